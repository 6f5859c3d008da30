// Divides a file's rows into the header, the data and what is left out, and says what it did.
import { described } from "../../model/checks.js";
import { headersAmong, isUnits } from "./header.js";
import { filled, Pattern } from "./pattern.js";
import { type Row, SAMPLE_ROWS } from "./rows.js";
import { type Doubt, sortRows } from "./strays.js";

export interface Layout {
  /** Absent if the file has none. */
  header?: Row;
  /** A row of units under the header. */
  units?: Row;
  data: Row[];
  /** What was left out, as sentences. */
  notes: string[];
  /** The rows that are used although they may not be data, as sentences. */
  warnings: string[];
  /** Why the file cannot be read without an option, and which. */
  refusal?: string;
}

/** The options that bear on the layout. A `header` of 0 says that there is none. */
export interface GivenRows {
  header?: number;
  firstRow?: number;
  lastRow?: number;
  names?: readonly string[];
}

/** A sentence about some rows, or none if there are none. */
function about(numbers: readonly number[], words: string): string[] {
  if (numbers.length === 0) return [];
  const places = numbers.length > 4 ? [numbers[0], numbers[1], "…", numbers.at(-1)] : numbers;
  return [`${numbers.length === 1 ? "Row" : "Rows"} ${places.join(", ")}: ${words}.`];
}

const numbersOf = (rows: readonly Row[]) => rows.map(({ number }) => number);
const leftOut = (rows: readonly Row[], what: string) => about(numbersOf(rows), `left out, as ${what}`);

/** The line that tables in plain text draw under their header. */
const isRule = (row: Row) => /^[-=:+ ]+$/.test(row.cells[0]) && filled(row).every((cell) => /^[-=:+ ]{3,}$/.test(cell));

function refusalFor({ row, reason, above }: Doubt, data: readonly Row[], path: string): string {
  const start = `Row ${row.number} of "${path}", ${described(filled(row).join(", "))}, may not be data, since ${reason}.`;
  if (above) return `${start} Give firstRow: ${above} to start below it, or firstRow: ${data[0].number} if it is data.`;
  const before = data[data.indexOf(row) - 1];
  const ways = [
    ...(before ? [`lastRow: ${before.number} to end above it`] : []),
    ...(row.followsGap && row !== data.at(-1) ? [`header: ${row.number} if it heads the table that you want`] : []),
  ];
  return `${start} Give ${ways.map((way) => `${way}, or `).join("")}lastRow: ${data.at(-1)!.number} if it is data.`;
}

/** The pattern of the data, and the rows that could be the header. */
function survey(rows: readonly Row[], { header, firstRow }: GivenRows): { pattern: Pattern; headers: Row[] } {
  const start = rows.filter(({ number }) => number < (firstRow ?? (header ?? 0) + 1)).length;
  const pattern = new Pattern(rows.slice(start, start + SAMPLE_ROWS));
  if (header !== undefined) return { pattern, headers: rows.slice(0, 1).filter(({ number }) => number === header) };
  const from = Math.max(0, start - SAMPLE_ROWS);
  return { pattern, headers: headersAmong(rows.slice(from, start + SAMPLE_ROWS), pattern, firstRow && start - from) };
}

export function layoutOf(all: readonly Row[], path: string, given: GivenRows): Layout {
  const { firstRow, lastRow } = given;
  const rows = all.filter(({ number }) => number >= (given.header ?? 0) && number <= (lastRow ?? Infinity));
  const { pattern, headers } = survey(rows, given);
  const header: Row | undefined = headers[0];
  const at = rows.indexOf(header);
  const next = header && rows[at + 1];
  const units = next && next.number < (firstRow ?? Infinity) && isUnits(next, pattern) ? next : undefined;

  const repeatsHeader = ({ cells }: Row) => !!header && header.cells.every((cell, j) => cell === (cells[j] ?? ""));
  const [skipped, between, body]: Row[][] = [[], [], []];
  for (const row of rows.slice(at + (units ? 2 : 1))) {
    const repeatsUnits = units && between.at(-1)?.number === row.number - 1 && isUnits(row, pattern);
    if (row.number < (firstRow ?? 0)) skipped.push(row);
    else if (pattern.isComment(row) || repeatsHeader(row) || repeatsUnits || (body.length === 0 && isRule(row)))
      between.push(row);
    else body.push(row);
  }
  const sorted = sortRows(body, pattern, { first: firstRow !== undefined, last: lastRow !== undefined });
  const { data, doubts } = sorted;

  const open = doubts.find(({ above }) => (above ? firstRow : lastRow) === undefined);
  let refusal = open && refusalFor(open, data, path);
  if (!header && data.length > 0 && !given.names && given.header !== 0 && firstRow === undefined) {
    const likeliest = doubts.find(({ row }) => pattern.isHeader(row))?.row ?? data[0];
    refusal = `"${path}" seems to have no header; give "names" for its columns, or header: ${likeliest.number} if that row holds them.`;
  }
  if (headers.length > 1 && firstRow === undefined) {
    const numbers = numbersOf(headers).sort((a, b) => a - b);
    const below = rows.filter(({ number }) => number > numbers.at(-1)!);
    const first = (open?.above && open.above > numbers.at(-1)! ? open.above : below[0]?.number) ?? numbers.at(-1)! + 1;
    refusal = `Rows ${numbers.slice(0, -1).join(", ")} and ${numbers.at(-1)} of "${path}" could each be the header; give header: ${header.number} and firstRow: ${first}, or other rows if those are not the names and the first data.`;
  }
  // In a table of one column, an empty row may have been meant as a missing value.
  const gaps = data.slice(header && pattern.used.length === 1 ? 0 : 1).filter((row) => row.followsGap);
  const empty = pattern.used.length === 1 ? "; write NA for a missing value" : ", and the data goes on below";
  const notes = [
    ...leftOut([...rows.slice(0, Math.max(0, at)), ...sorted.titles], "a title"),
    ...leftOut(skipped, `above "firstRow"`),
    ...about(
      gaps.map(({ number }) => number - 1),
      `left out, as empty${empty}`,
    ),
    ...leftOut(between, "a comment or a repeated header"),
    ...leftOut(sorted.summaries, "a summary of other rows"),
    ...leftOut(sorted.footnotes, `a footnote ("lastRow" overrides this)`),
  ];
  const warnings = [
    ...about([...new Set(numbersOf(doubts.map(({ row }) => row)))], "used as the options ask, but may not be data"),
    ...about(numbersOf(sorted.namesakes), "like a summary in name or in numbers, but used as data"),
    ...about(
      numbersOf(lastRow ? [] : sorted.odd),
      `named unlike the rows above, but used as data ("lastRow" settles this)`,
    ),
  ];
  return { header, units, data, notes, warnings, refusal };
}
