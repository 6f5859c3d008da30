// Finds the row that names a table's columns.
import { filled, isText, type Pattern } from "./pattern.js";
import type { Row } from "./rows.js";

const SIMPLE_UNIT = String.raw`(?:[kMGcmµμunp]?(?:m|g|s|A|K|mol|Hz|N|Pa|J|Wh?|V|Ω|[lL]|M|bar|eV)|h|hr|d|min|sec|days?|years?|yr|°[CF]?|deg[CF]?|rad|%|ppm|dB|ft|in|lb|psi|rpm|USD|EUR|GBP|\p{Sc}|units?)(?:\^?-?\d|[²³])?`;
const UNIT = new RegExp(
  String.raw`^(?:[([].*[)\]]|(?:1|${SIMPLE_UNIT})(?:[/·* ]${SIMPLE_UNIT})+|${SIMPLE_UNIT})$`,
  "u",
);

/** A row of dashes with no name, time or number of its own says "no unit" for each column. */
const isNameless = (row: Row) => filled(row).every((cell) => cell === "-");

/** Only numbers have units, so the "A" of a row that has nothing else is its name. A dash stands for none. */
export const isUnits = (row: Row, pattern: Pattern): boolean =>
  !pattern.isData(row) &&
  pattern.numeric.some((j) => UNIT.test(row.cells[j] ?? "") || (j > pattern.key && isNameless(row))) &&
  filled(row).every((cell) => cell === "-" || UNIT.test(cell));

/** A title has several words, a number or a colon, where a name has at most its units. */
const isTitle = ({ cells }: Row) => cells.some((cell) => /\s|:|\d{4}/.test(cell.replace(/\s*[([].*/, "")));

/** Of the rows above the data that name the most columns, the last that is not units; or those that could each be it. */
function rowsOfNames(above: readonly Row[], pattern: Pattern): Row[] {
  const headers = above.filter((row) => pattern.isHeader(row));
  const plain = headers.filter((row) => !pattern.isComment(row));
  const candidates = plain.length > 0 ? plain : headers;
  const most = Math.max(...candidates.map((row) => pattern.namesIn(row)));
  const fullest = candidates.filter((row) => pattern.namesIn(row) === most);
  const [last, before] = fullest.toReversed();
  if (!last) return [];
  if (before?.number !== last.number - 1 || plain.length === 0) return [last];
  if (isUnits(last, pattern) && !(isTitle(before) && pattern.used.length === 1)) return [before];
  if (isTitle(before) || before.cells.join() === last.cells.join()) return [last];
  // Loggers and offices write the names first, and more about each column under them. A wider row is about the file.
  const isJoined = (row: Row) => last.number - row.number === above.indexOf(last) - above.indexOf(row);
  return fullest.filter((row) => isJoined(row) && filled(row).length <= filled(before).length);
}

/**
 * The header among a table's first rows: none, one, or several that could each be it, with the likeliest first.
 * `start` is the position of the first row of data, if the user gave it.
 */
export function headersAmong(rows: readonly Row[], pattern: Pattern, start?: number): Row[] {
  if (pattern.numeric.length === 0)
    return rows
      .slice(0, start)
      .filter((row) => pattern.isHeader(row) && !pattern.isComment(row))
      .slice(0, 1);
  const complete = rows.findIndex((row) => pattern.isComplete(row));
  const first = start ?? Math.max(0, complete < 0 ? rows.findIndex((row) => pattern.isData(row)) : complete);
  const named = rowsOfNames(rows.slice(0, first), pattern);
  // A header with numbers in it passes for the first row of data.
  const reach = rows.slice(0, start ?? first + 1);
  const numbered = reach.findLast((row, i) => pattern.isNumberedHeader(row, rows.slice(i + 1, i + 4)));
  if (numbered && !named.some(({ number }) => number > numbered.number)) {
    const isRival = (row: Row) => row.number === numbered.number - 1 && pattern.namesIn(row) === pattern.used.length;
    return [numbered, ...named.filter(isRival)];
  }
  if (named.length > 0) return named;
  // Others are told by a name above a column of numbers, as in "t, 10, 20".
  const isPartly = (row: Row) => filled(row).length === pattern.width && isText(row.cells[0]);
  if (pattern.numeric[0] === 0) return reach.filter(isPartly).slice(0, 1);
  return start === undefined ? [] : reach.slice(-1).filter((row) => isPartly(row) && !pattern.isComplete(row));
}
