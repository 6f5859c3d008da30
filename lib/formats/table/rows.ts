// From the bytes of a table's file to rows of cells.
import Papa from "papaparse";
import { InputError } from "../../support/errors.js";
import { decodeText, isLegacyText } from "../text-file.js";
import { numberIn } from "./numbers.js";

export interface Row {
  /** As a spreadsheet counts: from 1, with the empty rows. */
  number: number;
  /** Trimmed. */
  cells: string[];
  /** Whether the row above it is empty. */
  followsGap: boolean;
}

/** Stands for runs of spaces and tabs, as instruments and Fortran write them. */
export const SPACES = " ";
/** Stands for no separator, in a table of one column. The text holds no such character. */
export const ONE_COLUMN = "\x1f";

/** In order of preference, since a comma is often part of a number or a text, and a tab hardly ever. */
const SEPARATORS = ["\t", ";", "|", ",", SPACES];
/** The separator and the header are found from this many rows. */
export const SAMPLE_ROWS = 300;

/** A table's text. A file that is not Unicode does not name its code page, but the digits are the same in all of them. */
export function tableText(bytes: Uint8Array, path: string, encoding: string | undefined, notes: string[]): string {
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  if (start === "PK\x03\x04" || start === "\xd0\xcf\x11\xe0")
    throw new InputError(`"${path}" is a spreadsheet's own file or an archive; save the sheet as CSV.`);
  if (encoding === undefined && isLegacyText(bytes)) {
    encoding = "windows-1252";
    notes.push(`The file is not Unicode, and was read as Windows-1252. If its letters look wrong, give "encoding".`);
  }
  let decoder;
  try {
    decoder = encoding === undefined ? undefined : new TextDecoder(encoding);
  } catch {
    throw new InputError(`Unknown encoding "${encoding}"; give a name such as "windows-1251" or "shift_jis".`);
  }
  // As a stream, because some releases of Node otherwise decode Windows-1252 as Latin-1, which has no €.
  const text = decoder?.decode(bytes, { stream: true }).replace(/\r\r?\n|\r/g, "\n") ?? decodeText(bytes, path);
  // DOS ends a file with Ctrl-Z, and joined files keep their byte-order marks.
  return text
    .replaceAll("\x1a", "")
    .replaceAll(ONE_COLUMN, " ")
    .replace(/[\u200b\ufeff]/g, "");
}

/** The rows that are not empty, up to the row `most` if that is not 0, and the first row whose quotes do not match. */
function parsed(text: string, separator: string, most = 0): { rows: Row[]; unquoted?: number } {
  // Outside quotes, the parser takes neither runs of spaces for one separator, nor a space before an opening quote.
  // Between spaces, units in brackets are tied to their name by a no-break space.
  const outsideQuotes = (pattern: string, replace: (found: string) => string) =>
    text.replace(new RegExp(`"[^"]*"|${pattern}`, "gm"), (found) => (found[0] === '"' ? found : replace(found)));
  const tidy =
    separator === SPACES
      ? outsideQuotes("[ \\t]+", () => " ")
          .replace(/(?<=\p{L}) (?=[([][^ \n]*[^\d ][)\]])/gu, "\u00a0")
          .replace(/^ | $|(?<=^ ?#) /gm, "")
      : text.includes(' "')
        ? outsideQuotes(`(?<=^|[${separator}]) +(?=")`, () => "")
        : text;
  const { data, errors } = Papa.parse<string[]>(tidy, {
    delimiter: separator,
    newline: "\n",
    preview: most,
  });
  const isEmpty = (cells: string[]) => !cells.some(Boolean);
  // In a table of one column, programs write "" for a missing value, to tell it from an empty row.
  const lines = separator === ONE_COLUMN && /^""$/m.test(tidy) ? tidy.split("\n") : [];
  const rows: Row[] = [];
  data.forEach((given, i) => {
    const cells = given.map((cell) => cell.trim());
    if (!isEmpty(cells) || lines[i] === '""')
      rows.push({ number: i + 1, cells, followsGap: (rows.at(-1)?.number ?? 0) < i });
  });
  // A stray quote is harmless if it has a partner, and the search for that has swallowed no other cell.
  const isSpoilt = (cells: string[]) =>
    !cells.some((cell) => cell.includes('"')) ||
    cells.some((cell) => cell.trimEnd().includes("\n") || (cell.includes('"') && cell.includes(separator)));
  const broken = errors.find(({ row = 0 }) => data[row] && isSpoilt(data[row]));
  return { rows, unquoted: broken && broken.row! + 1 };
}

/**
 * R's write.table leaves the rows' names out of its header, and puts both in quotes. Without the quotes, the name that is
 * missing may as well be the last. Between commas, the cell too many may be the decimals of a number.
 */
function hasRowNames([header, ...data]: readonly Row[], text: string, separator: string): boolean {
  const isLonger = ({ cells }: Row) => cells.length === header.cells.length + 1 && cells.at(-1) !== "";
  if (data.length === 0 || !data.every(isLonger)) return false;
  const name = separator === "," ? String.raw`"\d+"` : String.raw`"[^"\n]*"`;
  const start = new RegExp(String.raw`^"[^\n]*"\n${name}[^\n]*[\s,;][^"\s]`);
  return start.test(text) && new Set(data.map(({ cells }) => cells[0])).size === data.length;
}

/** The rows that are not empty, and the first whose quotes do not match. */
export function rowsOf(text: string, separator: string): { rows: Row[]; unquoted?: number } {
  const { rows, unquoted } = parsed(text, separator);
  if (rows[0]?.number === 1 && /^sep=.?$/i.test(rows[0].cells.join(""))) rows.shift();
  if (hasRowNames(rows, text, separator)) rows[0].cells.unshift("");
  return { rows, unquoted };
}

/** The number of cells that most rows have, and of two such numbers the later. */
export function usualWidth(rows: readonly Row[]): number {
  const counts = new Map<number, number>();
  let usual = 0;
  for (const { cells } of rows) {
    counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
    if (counts.get(cells.length)! >= (counts.get(usual) ?? 0)) usual = cells.length;
  }
  return usual;
}

/**
 * How well a separator fits: the share of rows with the usual number of cells, plus the share of their cells that are
 * numbers. Only rows with a number count, if there are any, so that a long preamble does not decide.
 */
function fitOf(text: string, separator: string): number {
  const all = parsed(text, separator, SAMPLE_ROWS).rows;
  const numeric = all.filter(({ cells }) => cells.some(numberIn));
  const width = usualWidth(numeric.length > 0 ? numeric : all);
  if (width < 2) return 0;
  const usual = all.filter(({ cells }) => cells.length === width);
  const cells = usual.flatMap((row) => row.cells).filter(Boolean);
  // Cells with tabs inside them have not been parted yet.
  if (usual.every((row) => row.cells.some((cell) => cell.includes("\t")))) return 0;
  const hasHeader = numeric.length > 0 && usual.some((row) => !row.cells.some(numberIn));
  return usual.length / all.length + cells.filter(numberIn).length / cells.length + Number(hasHeader) / 2;
}

/** The separator that Excel's first line `sep=;` names, or else the one that fits best after some lines. */
export function separatorOf(text: string, skippedLines: number): string {
  const named = /^"?sep=([^\n"])/i.exec(text)?.[1];
  if (named && SEPARATORS.includes(named)) return named;
  let start = 0;
  for (let line = 0; line < skippedLines && text.includes("\n", start); line++) start = text.indexOf("\n", start) + 1;
  const sample = text.slice(start, start + 1_000_000);
  // Spaces also occur inside dates and texts, so they separate only where nothing else does.
  const fits = SEPARATORS.map((each) => Math.min(fitOf(sample, each), each === SPACES ? 0.6 : Infinity));
  const best = Math.max(...fits);
  return best > 0 ? SEPARATORS[fits.indexOf(best)] : ONE_COLUMN;
}
