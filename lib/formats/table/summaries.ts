// Tells the rows that sum up others from the rows that only have such a name, by doing the sums.
import { greatest, least, mean, sum } from "../../support/numbers.js";
import { type DecimalMark, numberIn } from "./numbers.js";
import { isLabel, type Pattern } from "./pattern.js";
import { type Row, SAMPLE_ROWS } from "./rows.js";

/** Of a sample, and of a population. */
function variances(values: number[]): number[] {
  const centre = mean(values);
  const squares = sum(values.map((value) => (value - centre) ** 2));
  return [squares / (values.length - 1), squares / values.length];
}

function median(values: number[]): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(values.length - 1) >> 1] + sorted[values.length >> 1]) / 2;
}

/** Each statistic's names, and the values that it may have for a column. */
const STATISTICS = {
  sum: [
    "(?:sub-?)?totals?|totale|totaal|totalt|sums?|summe|summa|somme|suma|gesamt|insgesamt|итого|всего|合计|合計",
    (values) => [sum(values)],
  ],
  mean: ["mean|average|avg|mittelwert|durchschnitt|moyenne|promedio|среднее|平均", (values) => [mean(values)]],
  median: ["median", (values) => [median(values)]],
  deviation: [
    String.raw`s\.?d|st(?:an)?d(?:ard)?\.? ?dev(?:iation)?|st\.? ?dev|std|stabw|standardabweichung|écart[- ]type`,
    (values) => variances(values).map(Math.sqrt),
  ],
  error: [
    String.raw`s\.?e\.?m?|st(?:an)?d(?:ard)?\.? ?err(?:or)?`,
    (values) => variances(values).map((variance) => Math.sqrt(variance / values.length)),
  ],
  variance: ["var|variance", variances],
  least: ["min|minimum", (values) => [least(values)]],
  greatest: ["max|maximum", (values) => [greatest(values)]],
  range: ["range", (values) => [greatest(values) - least(values)]],
  count: ["n|count|anzahl", (values) => [values.length]],
} satisfies Record<string, [string, (values: number[]) => number[]]>;

type Statistic = keyof typeof STATISTICS;

const NAMES = Object.entries(STATISTICS).map(([name, [words]]) => `(?<${name}>${words})`);
/** A statistic's name, alone or with a remark in brackets. */
const OWN_NAME = new RegExp(`^(?:${NAMES.join("|")})[.:]?(?: ?\\(.*\\))?$`, "iu");
const TOTAL = /\b(?:sub)?totals?\b/i;
/** Labels that suggest a sum or a mean, but that data has as often. */
const HINTS = { sum: /\b(?:sum|overall|all)\b/i, mean: /\b(?:mean|average|media)\b/i };
/** Names that nothing but a sum has. */
const NEVER_DATA = /^(?:sub-?|grand )total\b|^(?:totals?|sum|summe|gesamt|mean|average):$/i;
/** A row this near the end may sum up the whole table, and not only its own group. */
const NEAR_THE_END = 30;

/** A row with no telling name is doubted if chance would make it the sum once in more than this many tables. */
const LEAST_ODDS = 200;

interface Labelled {
  index: number;
  label: string;
  statistic: Statistic;
  /** Whether the label is just a word for a sum or a mean, which "Total protein" and "Max" are not. */
  isPlain: boolean;
}

/** A statistic is named in a row's first cell. A total may also be in a later one, as under a year. */
function labelled({ cells }: Row, index: number): Labelled | undefined {
  const label = cells.find((cell) => cell.length > 4 && TOTAL.test(cell)) ?? cells.find(Boolean) ?? "";
  if (label.charCodeAt(0) <= "9".charCodeAt(0)) return undefined;
  const groups = OWN_NAME.exec(label)?.groups;
  const own = groups && (Object.keys(STATISTICS) as Statistic[]).find((name) => groups[name]);
  if (own) return { index, label, statistic: own, isPlain: own === "sum" || own === "mean" };
  if (TOTAL.test(label) || HINTS.sum.test(label)) return { index, label, statistic: "sum", isPlain: false };
  return HINTS.mean.test(label) ? { index, label, statistic: "mean", isPlain: false } : undefined;
}

const MARKS = [".", ","] as const;
const valueOf = (cell: string | undefined, mark: DecimalMark) => numberIn(cell ?? "")?.[mark] ?? NaN;

/** What a change of one in a number's last digit is worth. */
function lastPlace(cell: string, mark: DecimalMark): number {
  const changed = cell.replace(/\d(?=\D*(?:[eEdD][-+]?\d+)?$)/, (digit) => String(Number(digit) ^ 1));
  return Math.abs(valueOf(changed, mark) - valueOf(cell, mark)) || 0;
}

/** How one cell of a row stands to the cells of a group in its column. */
interface Comparison {
  /** It is the statistic, as far as both were rounded. */
  agrees: boolean;
  /** It is not. Both are false where agreement says nothing, as of a column of zeros. */
  differs: boolean;
  /** It would do for a total: an overall rate lies among the parts, and a sum with hidden parts lies past theirs. */
  isPossible: boolean;
  /** About how many other values it might have had. */
  choices: number;
}

function compared(row: Row, group: readonly Row[], j: number, statistic: Statistic, mark: DecimalMark): Comparison[] {
  const value = valueOf(row.cells[j], mark);
  if (!Number.isFinite(value)) return [];
  const parts = group.map(({ cells }) => cells[j] ?? "");
  const values = parts.map((cell) => valueOf(cell, mark)).filter(Number.isFinite);
  if (values.length === 0) return [];
  const [low, high, total, place] = [least(values), greatest(values), sum(values), lastPlace(row.cells[j], mark)];
  // Rounded parts miss their sum a little, as three shares of 33% do.
  const most = statistic !== "sum" ? 0 : (value === 1 || value === 100 ? 0.02 : 0.005) * Math.abs(total);
  const slack =
    most && Math.min(most, (values.length * greatest(parts.slice(0, 100).map((c) => lastPlace(c, mark)))) / 2);
  const isNear = (right: number) => Math.abs(value - right) <= 0.51 * place + slack + 1e-9 * Math.abs(right);
  // Zeros have any sum, and a constant column has any mean.
  const isTelling = statistic === "sum" ? total !== 0 || low < high : low < high || statistic === "count";
  const differs = !STATISTICS[statistic][1](values).some(isNear);
  const isPossible = !differs || (value >= low && value <= high) || value / total >= 0.98;
  return [
    { agrees: isTelling && !differs, differs, isPossible, choices: place && Math.abs(total) / (place + 2 * slack) },
  ];
}

/** A row against each group that it may sum up, with either decimal mark: a list of its columns for each. */
function comparisons(row: Row, groups: readonly Row[][], statistic: Statistic, { numeric }: Pattern): Comparison[][] {
  return groups
    .flatMap((group) => MARKS.map((mark) => numeric.flatMap((j) => compared(row, group, j, statistic, mark))))
    .filter((columns) => columns.length > 0);
}

/** `summary` is certain, `doubtful` may be either, and `namesake` is data with a summary's name. */
export type Finding = "summary" | "doubtful" | "namesake";

/** The rows with a statistic's name, each with whether its numbers bear that out. */
function checked(rows: readonly Row[], pattern: Pattern) {
  const found = rows.flatMap((row, index) => labelled(row, index) ?? []);
  const isLabelled = new Set(found.map(({ index }) => index));
  const plain = rows.filter((_, index) => !isLabelled.has(index));
  const lastPlain = rows.findLastIndex((row, index) => !isLabelled.has(index) && pattern.hasNumber(row));
  let [group, after]: [Row[], number] = [[], 0];
  return found.map((each, k) => {
    const { index, statistic, label, isPlain } = each;
    if (index > after) group = rows.slice(after, index);
    // The rows of a run share its group. No table has so long a run, so then the names are data.
    else if (isLabelled.has(index - NEAR_THE_END)) group = [];
    after = index + 1;
    const isLast = index > lastPlain;
    const groups = (isLast && index <= lastPlain + NEAR_THE_END) || index === 0 ? [group, plain] : [group];
    // Offices also put each total above its parts.
    if (found[0].index === 0 && statistic === "sum") groups.push(rows.slice(index + 1, found[k + 1]?.index));
    // A named row above, such as "Total protein" or "Max", may be one of the parts.
    if (index === rows.length - 1) groups.push(rows.slice(0, -1));
    // A row that equals the one above it says little, unless it is called a total.
    const large = groups.filter(({ length }) => length > (TOTAL.test(label) && index > 0 ? 0 : 1));
    const tried = comparisons(rows[index], large, statistic, pattern);
    // Beside its sums, a row of totals may have overall rates.
    const fits = (c: Comparison) => (isPlain || TOTAL.test(label) ? statistic === "mean" || c.isPossible : !c.differs);
    const agrees = tried.some((columns) => columns.some((c) => c.agrees) && columns.every(fits));
    return { ...each, isLast, agrees, isPossible: tried.some((columns) => columns.every(fits)) };
  });
}

/** Whether a last row with any name, or none, is the sum of the others in every column, beyond what chance gives. */
function isUnnamedSum(rows: readonly Row[], pattern: Pattern): boolean {
  const end = rows.findLastIndex((row) => pattern.hasNumber(row));
  if (end < 3) return false;
  const above = rows.slice(0, end);
  const lacksKey = !rows[end].cells[pattern.key] && above.every(({ cells }) => cells[pattern.key]);
  return MARKS.some((mark) => {
    // Most last rows are like their neighbours. In a column that doubles, each entry is about the sum of the rest.
    const standsOut = (j: number) => {
      const sizes = rows
        .slice(0, end + 1)
        .slice(-SAMPLE_ROWS)
        .map(({ cells }) => Math.abs(valueOf(cells[j], mark)) || 0);
      const [a, b, last] = sizes.slice(-3);
      return last > greatest(sizes.slice(0, -1)) && !(last === 2 * b && b === 2 * a);
    };
    if (!lacksKey && !pattern.numeric.some(standsOut)) return false;
    let choices = 0;
    for (const j of pattern.numeric)
      for (const column of compared(rows[end], above, j, "sum", mark)) {
        if (column.differs) return false;
        if (column.agrees && column.choices) choices = (choices || 1) * column.choices;
      }
    return choices > (lacksKey ? 0 : LEAST_ODDS);
  });
}

/**
 * What each row is that has a statistic's name, or the numbers of a sum. One agreement can be chance, as when Max has
 * the highest mark. It is certain for a sum, for a mean at the end, and where its neighbour agrees too.
 * `isStranger` says that a row has a label where the others have a number or a date.
 */
export function summariesAmong(
  rows: readonly Row[],
  pattern: Pattern,
  isStranger: (row: Row) => boolean,
): Map<Row, Finding> {
  const findings = new Map<Row, Finding>();
  if (pattern.numeric.length === 0) return findings;
  const all = checked(rows, pattern);
  const uses = new Map<string, { count: number; agreed: number }>();
  for (const { label, agrees } of all) {
    const { count, agreed } = uses.get(label) ?? { count: 0, agreed: 0 };
    uses.set(label, { count: count + 1, agreed: agreed + Number(agrees) });
  }
  const agreeing = new Set(all.filter(({ agrees }) => agrees).map(({ index }) => index));
  const opening = all[0]?.index === 0 && !all[0].agrees ? all[0].label : undefined;
  for (const { index, label, statistic, isPlain, isLast, agrees, isPossible } of all) {
    const [row, { count, agreed }] = [rows[index], uses.get(label)!];
    const isApart = (isStranger(row) && isLabel(label)) || (isLast && !pattern.hasNumber(row));
    // A name that comes again and again, or that opens the data, is a category unless its sums come out.
    const isCategory = count > 1 && (label === opening || 2 * agreed < count);
    const isSure = TOTAL.test(label) || (isPlain && (isLast || statistic === "sum" || agreed > 1));
    let finding: Finding | undefined;
    if (NEVER_DATA.test(label) || (isApart && (isPlain || agrees))) finding = "summary";
    else if (isCategory) finding = isPlain ? "namesake" : undefined;
    else if (agrees && (isSure || agreeing.has(index - 1) || agreeing.has(index + 1))) finding = "summary";
    else if (agrees) finding = isLast || isPlain ? "doubtful" : undefined;
    else if (isPlain) finding = statistic === "sum" && isPossible && (isLast || agreed > 0) ? "doubtful" : "namesake";
    if (finding) findings.set(row, finding);
  }
  if (findings.size === 0 && isUnnamedSum(rows, pattern))
    findings.set(
      rows.findLast((row) => pattern.hasNumber(row))!,
      "doubtful",
    );
  return findings;
}
