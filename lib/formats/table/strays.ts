// The rule for the rows under a header: one that may not be data is never used without a word. It is left out where
// that is certain. Otherwise it is a doubt, which refuses the file until `firstRow` or `lastRow` settles it.
import { isMissing, isNumber, numberIn } from "./numbers.js";
import { filled, isLabel, isName, isSetting, isText, type Pattern } from "./pattern.js";
import type { Row } from "./rows.js";
import { summariesAmong } from "./summaries.js";

export interface Doubt {
  row: Row;
  /** The end of the sentence "It may not be data, since …". */
  reason: string;
  /** It lies above the first row that is plainly data, whose number this is. */
  above?: number;
}

export interface Sorted {
  data: Row[];
  titles: Row[];
  summaries: Row[];
  footnotes: Row[];
  /** Rows of `data`, in order. */
  doubts: Doubt[];
  /** Rows of `data` that have the name or the numbers of a summary, but not both. */
  namesakes: Row[];
  /** The last rows of `data`, if they are named unlike the others, and nothing else speaks against them. */
  odd: Row[];
}

/** By its start. Classes such as "18-24" and "65+" are names, and "Unknown" may be one of them. */
const DATE_OR_TIME = /^(?:(?:1[89]|2[01])\d\d\D|\d\d?[-/. ]+[\p{L}\d]+[-/. ]+\d|\d\d?[-/.]\d{4}$|\d+:\d\d)/u;

/**
 * Tells the rows with a label in a first column that otherwise holds numbers, dates or times. Where labels also come
 * between those, or are most of a column of codes, they are its own.
 */
function strangersAmong(rows: readonly Row[], pattern: Pattern): (row: Row) => boolean {
  const keyOf = ({ cells }: Row) => cells[pattern.key] ?? "";
  const keys = rows.filter((row) => pattern.hasNumber(row) && !isMissing(keyOf(row))).map(keyOf);
  const isFigure = (key: string) => DATE_OR_TIME.test(key) || (/\d/.test(key) && isNumber(key));
  const [figures, labels] = [keys.filter(isFigure), keys.filter(isLabel)];
  const isShort =
    figures.length > 1 &&
    keys.slice(0, figures.length).every((key) => !/\p{L}{2}|^\p{L}|\p{L}$/u.test(key)) &&
    !labels.every((label) => /\d/.test(label));
  const holdsFigures = pattern.used.length > 1 && (figures.length > labels.length || isShort);
  return (row) => holdsFigures && isLabel(keyOf(row));
}

/** Whether a last row is a remark. A label with no numbers beside it is data, unless it stands apart or is a sentence. */
function isFootnote(row: Row, pattern: Pattern, standsApart: boolean): boolean {
  const { numeric, used, width } = pattern;
  const [first] = row.cells;
  if (/^(?:source|note)s?:/i.test(first)) return true;
  if (!isText(first) || pattern.isData(row) || numeric.length === 0) return false;
  if (used.length === 1) return standsApart;
  if (numeric.some((j) => j > 0 && numberIn(row.cells[j] ?? ""))) return false;
  const isShort = row.cells.length < width;
  return standsApart || isShort || (filled(row).length === 1 && (numeric[0] === 0 || /[:*]|(?:\s\S+){3}/.test(first)));
}

/** The runs of rows between empty ones. A file with an empty row after each of its rows is one run. */
function blocksOf(rows: readonly Row[]): Row[][] {
  const blocks: Row[][] = [];
  for (const row of rows) {
    if (row.followsGap || blocks.length === 0) blocks.push([]);
    blocks.at(-1)!.push(row);
  }
  return rows.length > 2 && blocks.length === rows.length ? [[...rows]] : blocks;
}

/** Why a run of rows may be a table of its own, or a list of settings. `hasGaps` says that rows with no number are usual. */
function blockDoubt(block: readonly Row[], isFirst: boolean, hasGaps: boolean, pattern: Pattern): string | undefined {
  const [head] = block;
  if (!isFirst && pattern.isNumberedHeader(head, block.slice(1, 4))) return "it looks like the header of another table";
  const isHeading = pattern.numeric.some((j) => isLabel(head.cells[j])) || (!hasGaps && head.cells.some(isLabel));
  if (!isFirst && !pattern.hasNumber(head) && isHeading) return "it follows an empty row, and has no number";
  const isNamed = block.every(({ cells }) => isLabel(cells[pattern.key]));
  const lacks = (j: number) => block.every(({ cells }) => isLabel(cells[j]) || (isNamed && !isFirst && !cells[j]));
  if (pattern.numeric.some(lacks)) return "empty rows set it apart, and it lacks numbers that the other rows have";
  return undefined;
}

function doubtsAmong(rows: readonly Row[], pattern: Pattern, isStranger: (row: Row) => boolean): Doubt[] {
  const isPlain = (row: Row) => pattern.hasNumber(row) && !isStranger(row);
  const [first, last] = [rows.findIndex(isPlain), rows.findLastIndex(isPlain)];
  if (first < 0) return [];
  const doubts = rows.flatMap((row, i): Doubt[] => {
    const above = i < first ? rows[first].number : undefined;
    const hasNumber = pattern.hasNumber(row);
    if ((i < first || i > last || !hasNumber) && isStranger(row))
      return [{ row, above, reason: "it starts with a label, where the other rows have a number or a date" }];
    if (hasNumber) return [];
    // Among the data, one word again and again stands for missing values, where a header's names differ.
    const names = pattern.numeric.map((j) => row.cells[j]).filter(above ? isName : isLabel);
    const looksLikeNames = 2 * names.length > pattern.numeric.length && (above || new Set(names).size > 1);
    return looksLikeNames ? [{ row, above, reason: "it has text where the other rows have numbers" }] : [];
  });
  const blocks = pattern.used.length > 1 ? blocksOf(rows) : [];
  const hasGaps = blocks.length > 1 && rows.some((row) => !row.followsGap && !pattern.hasNumber(row));
  if (blocks.length > 1)
    blocks.forEach((block, k) => {
      const reason = blockDoubt(block, k === 0, hasGaps, pattern);
      if (reason) doubts.push({ row: block[0], reason, above: k === 0 ? blocks[1][0].number : undefined });
    });
  return doubts;
}

/** What else speaks against the last rows, when their names break the pattern. */
function endingDoubt(odd: readonly Row[], before: readonly Row[], pattern: Pattern): string | undefined {
  if (odd[0].followsGap && !before.slice(1).some((row) => row.followsGap)) return "an empty row sets it apart";
  const lacksNumber = ({ cells }: Row) =>
    pattern.numeric.some((j) => j > pattern.key && (j >= cells.length || isLabel(cells[j])));
  return odd.some(lacksNumber) && !before.some(lacksNumber) ? "from there on numbers are lacking" : undefined;
}

/** `given` says which ends of the data the user has fixed. The row at such an end is data, whatever it looks like. */
export function sortRows(rows: readonly Row[], pattern: Pattern, given: { first: boolean; last: boolean }): Sorted {
  const isStranger = strangersAmong(rows, pattern);
  const findings = summariesAmong(rows, pattern, isStranger);
  if (given.first) findings.delete(rows[0]);
  if (given.last) findings.delete(rows.at(-1)!);
  const isLeftOut = (row: Row) => findings.get(row) === "summary" && !(given.first && given.last);
  const rest = rows.filter((row) => !isLeftOut(row));

  const areSettingsRare = 2 * rest.filter(isSetting).length < rest.length;
  const isLoneLabel = (row: Row) => filled(row).length === 1 && isStranger(row);
  const isRemark = (row: Row) => (areSettingsRare && isSetting(row)) || isLoneLabel(row);
  let [start, end] = [0, rest.length];
  while (!given.first && start < end - 1 && isRemark(rest[start])) start++;
  const lastData = rest.findLastIndex((row) => pattern.isData(row) && !isRemark(row));
  const firstApart = lastData < 0 ? -1 : rest.findIndex((row, i) => i > lastData && row.followsGap);
  const endsInRemark = () =>
    isRemark(rest[end - 1]) || isFootnote(rest[end - 1], pattern, firstApart >= 0 && end > firstApart);
  while (!given.last && end > start + 1 && endsInRemark()) end--;
  const data = rest.slice(start, end);

  const doubts = doubtsAmong(data, pattern, isStranger);
  const found = (finding: string) => data.filter((row) => findings.get(row) === finding);
  const firstPlain = data.find((row) => !findings.has(row))?.number ?? 0;
  for (const row of [...found("doubtful"), ...found("summary")])
    doubts.push({ row, reason: "it may sum up other rows", above: row.number < firstPlain ? firstPlain : undefined });
  const odd = pattern.oddEnding(data);
  const otherSign = odd.length > 0 && endingDoubt(odd, data.slice(0, -odd.length), pattern);
  if (otherSign) doubts.push({ row: odd[0], reason: `it is named unlike the rows above it, and ${otherSign}` });
  // Statistics come in runs, and not all of them have a name that we know.
  const summaries = rows.filter(isLeftOut);
  const closing =
    summaries[0] !== rows[0] && summaries.findLast(({ cells }) => !cells.some((cell) => /^sub/i.test(cell)));
  const after = closing && data.find(({ number }) => number > closing.number);
  if (after) doubts.push({ row: after, reason: `it follows the summary in row ${closing.number}` });
  doubts.sort((a, b) => a.row.number - b.row.number);
  const [titles, footnotes] = [rest.slice(0, start), rest.slice(end)];
  const unremarked = odd.filter((row) => !findings.has(row) && !doubts.some((doubt) => doubt.row === row));
  return { data, titles, summaries, footnotes, doubts, namesakes: found("namesake"), odd: unremarked };
}
