// What a table's rows of data are like, which is the measure of every other row.
import { holdsNumbers, isMissing, isNumber } from "./numbers.js";
import { type Row, SAMPLE_ROWS, usualWidth } from "./rows.js";

/** A spreadsheet's errors, such as #N/A and #DIV/0!, start as a comment does. */
const COMMENT = /^(?:#(?![A-Z/0]+[!?]|N\/?[AV]|#+$)|\/\/|% |```)/;
/** A cell that stands for a value which is missing, spoilt or infinite. */
const NO_NAME =
  /^(?:[-–—.?:]+|n\/?a|nan|null|[-+]?inf(?:inity)?|#N\/A|#[A-Z/0]+[!?]|[<>~≈≤≥].*\d|(?:about|approx\.?|ca\.) [-\d.,]+)$/i;

/** What follows a table's data, be it statistics or settings, is taken to have no more rows than this. */
export const NEAR_THE_END = 30;

export const filled = ({ cells }: Row): string[] => cells.filter(Boolean);
export const isText = (cell = ""): boolean => !isMissing(cell) && !isNumber(cell);
export const isName = (cell = ""): boolean => isText(cell) && !NO_NAME.test(cell);
/** A text that does not start as a number does. So dates, "10+" and "72.0 p" are not labels. */
export const isLabel = (cell = ""): boolean => !/^[-+−]?[.,]?\d/.test(cell) && isName(cell);
/** The name of a setting, as in "Samples:". */
export const isSetting = ({ cells }: Row): boolean => /.[:=]$/.test(cells[0]);

/** The columns in which numbers are usual, judged from the rows that have about as many numbers as any. */
function numericColumns(rows: readonly Row[]): number[] {
  const countsOf = (pattern: RegExp) =>
    rows.map(({ cells }) => cells.filter((cell) => pattern.test(cell) && isNumber(cell)).length);
  // Words such as "no" count only where there are no digits, since they may as well be names.
  const withDigits = countsOf(/\p{N}/u);
  const counts = withDigits.some(Boolean) ? withDigits : countsOf(/./);
  const most = Math.max(0, ...counts);
  const body = rows.filter((_, i) => 2 * counts[i] > most);
  const columns = Array.from({ length: usualWidth(body) }, (_, j) => j);
  return columns.filter((j) => {
    const column = body.map(({ cells }) => cells[j] ?? "");
    return (
      holdsNumbers(column) && (column.some((cell) => /\p{N}/u.test(cell) && isNumber(cell)) || !column.some(isLabel))
    );
  });
}

export class Pattern {
  readonly numeric: number[];
  readonly width: number;
  /** The columns that hold any data. */
  readonly used: number[];
  /** The first of them, where a row has its name, its time or its number. */
  readonly key: number;

  constructor(rows: readonly Row[]) {
    this.numeric = numericColumns(rows);
    const data = rows.filter((row) => this.isData(row));
    const body = data.length > 0 ? data : rows;
    this.width = usualWidth(body);
    this.used = Array.from({ length: this.width }, (_, j) => j).filter((j) => body.some(({ cells }) => cells[j]));
    this.key = this.used[0] ?? 0;
  }

  hasNumber({ cells }: Row): boolean {
    return this.numeric.some((j) => isNumber(cells[j] ?? ""));
  }

  /** Whether a numeric column holds a number, and fewer than half of them a label. */
  isData(row: Row): boolean {
    return this.hasNumber(row) && 2 * this.numeric.filter((j) => isLabel(row.cells[j])).length < this.numeric.length;
  }

  /** A line of the preamble such as "Samples:, 100" may pass for data, but it does not fill every numeric column. */
  isComplete(row: Row): boolean {
    return this.numeric.every((j) => row.cells[j] && !isText(row.cells[j])) && this.isData(row) && !isSetting(row);
  }

  /** How many of the columns in use a row names. An index, which comes first, needs no name. */
  namesIn({ cells }: Row): number {
    return this.used.filter((j) => (cells[j] ? !NO_NAME.test(cells[j]) : j === 0 && this.used.length > 1)).length;
  }

  /** Whether a row names most columns, and has no number in a numeric one. */
  isHeader(row: Row): boolean {
    return 2 * this.namesIn(row) > this.used.length && !this.hasNumber(row);
  }

  /**
   * Whether a row heads its columns with numbers, as the next ones do not. They are whole and in order, and they are years
   * beside names, or the corner above the rows' names is empty, or they count from 1 above a plate's rows A, B, C.
   */
  isNumberedHeader(row: Row, below: readonly Row[]): boolean {
    const next = below.filter((_, i) => !below.slice(1, i + 1).some(({ followsGap }) => followsGap));
    const cells = filled(row);
    const from = cells.findIndex((cell) => !isName(cell));
    const numbers = cells.slice(from);
    if (from < 0 || numbers.length < 2 || next.length === 0 || !numbers.every((cell) => /^\d+$/.test(cell)))
      return false;
    const steps = new Set(numbers.slice(1).map((cell, k) => Math.sign(Number(cell) - Number(numbers[k]))));
    if (steps.size > 1 || steps.has(0)) return false;
    if (from === 0) return !row.cells[this.key] && next.every(({ cells }) => isLabel(cells[this.key]));
    const isLettered = next.length > 1 && next.every(({ cells }, i) => cells[this.key] === "ABC"[i]);
    if (from === 1 && isLettered && numbers.every((cell, k) => Number(cell) === k + 1)) return true;
    const isYear = (cell = "") => /^(?:1[89]|2[01])\d\d$/.test(cell);
    const places = numbers.map((cell) => row.cells.indexOf(cell));
    const areNear = numbers.slice(1).every((cell, k) => Math.abs(Number(cell) - Number(numbers[k])) <= 25);
    return numbers.every(isYear) && areNear && !next.some(({ cells }) => places.every((j) => isYear(cells[j])));
  }

  /**
   * The last rows, if they break the way in which all before them are named: "Slope" after s1, s2, s3, or no name after
   * names. That alone is no proof, since "Control" may be a sample.
   */
  oddEnding(all: readonly Row[]): Row[] {
    const rows = all.slice(-SAMPLE_ROWS);
    const keys = rows.map(({ cells }) => cells[this.key] ?? "");
    const isLettered = keys.slice(0, 3).join().toUpperCase() === "A,B,C";
    const kindOf = (key: string) =>
      key &&
      (/\d/.test(key) ? (isNumber(key) ? "number" : "code") : isLettered && key.length === 1 ? "letter" : "word");
    const formOf = (key: string) => (kindOf(key) === "code" ? key.replace(/\d+/g, "0") : kindOf(key));
    const usual = kindOf(keys[0] ?? "");
    const start = keys.findIndex((key) => (usual === "word" ? !key : kindOf(key) !== usual));
    if (this.used.length < 2 || !usual || start < 3 || rows.length - start > NEAR_THE_END) return [];
    const forms = new Set(keys.slice(0, start).map(formOf));
    return keys.slice(start).some((key) => forms.has(formOf(key))) ? [] : rows.slice(start);
  }

  isComment(row: Row): boolean {
    return COMMENT.test(row.cells[0]) && !this.isData(row);
  }
}
