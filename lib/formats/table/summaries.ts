// Tells the rows that sum up others from the rows that only have such a name, by doing the sums.
import { greatest, least, mean, sum } from "../../support/numbers.js";
import { type DecimalMark, numberIn } from "./numbers.js";
import { isLabel, NEAR_THE_END, type Pattern } from "./pattern.js";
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
    "(?:sub-?)?totals?|totale|totaal|totalt|sums?|summe|summa|somme|suma|soma|gesamt(?:ergebnis|summe)?|insgesamt|razem|итого|всего|合计|合計|[Σ∑]",
    (values) => [sum(values)],
  ],
  mean: [
    "mean|average|avg|mittelwert|durchschnitt|moyenne|promedio|gemiddelde|среднее|平均",
    (values) => [mean(values)],
  ],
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
/** Words in a label that suggest a statistic, but that data has as often. */
const HINTS =
  /\b(?:(?<mean>mean|average|avg|m[eé]dia)|(?<sum>sum|overall|all)|(?<median>median)|(?<deviation>deviation|std)|(?<least>minimum|lowest)|(?<greatest>maximum|highest))\b/i;
/** Names that data hardly ever has, whether or not we can work out their values. */
const TECHNICAL =
  /(?:geometric|harmonic|weighted|trimmed) (?:mean|average)$|^st(?:an)?d(?:ard)?\.? ?(?:dev|err)|^mean ?±|^% ?(?:cv|rsd)$|^(?:cv|rsd) ?\(?%|^\d+% ci\b|\b(?:geomean|iqr|skewness|kurtosis)\b/i;
/** Names that nothing but a sum has. */
const NEVER_DATA = /^(?:sub-?|grand )total\b|^(?:totals?|sum|summe|gesamt|mean|average):$/i;

/** A row with no telling name is doubted if chance would make it the sum once in more than this many tables. */
const LEAST_ODDS = { usualName: 200, oddName: 50, noName: 0 };
/** A row with a statistic's name may agree by chance, as an "Average" of 3 does after 2 and 4, if the odds are below this. */
const SLIGHT_ODDS = 10;

interface Labelled {
  index: number;
  label: string;
  statistic: Statistic;
  /** Whether the label is just a word for a sum or a mean, which "Total protein" and "Max" are not. */
  isPlain: boolean;
}

/** A statistic is named in a row's first cell. A total may also be in a later one, as under a year, but not after its numbers. */
function labelled({ cells }: Row, index: number, { numeric }: Pattern): Labelled | undefined {
  const isTotal = (cell: string, j: number) => cell.length > 4 && j < numeric.at(-1)! && TOTAL.test(cell);
  const label = cells.find(isTotal) ?? cells.find(Boolean) ?? "";
  if (label.charCodeAt(0) <= "9".charCodeAt(0) && !label.includes("%")) return undefined;
  const namedBy = (pattern: RegExp) => {
    const groups = pattern.exec(label)?.groups;
    return groups && (Object.keys(STATISTICS) as Statistic[]).find((name) => groups[name]);
  };
  const own = namedBy(OWN_NAME);
  if (own) return { index, label, statistic: own, isPlain: own === "sum" || own === "mean" };
  const statistic = TOTAL.test(label) ? "sum" : (namedBy(HINTS) ?? (TECHNICAL.test(label) && "deviation"));
  return statistic ? { index, label, statistic, isPlain: false } : undefined;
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
  const span = statistic === "sum" ? Math.abs(total) : statistic === "count" ? values.length : high - low;
  const choices = place && span / (place + 2 * slack);
  return [{ agrees: isTelling && !differs, differs, isPossible, choices }];
}

/** A row against each group that it may sum up, with either decimal mark: a list of its columns for each. */
function comparisons(row: Row, groups: readonly Row[][], statistic: Statistic, { numeric }: Pattern): Comparison[][] {
  return groups
    .flatMap((group) => MARKS.map((mark) => numeric.flatMap((j) => compared(row, group, j, statistic, mark))))
    .filter((columns) => columns.length > 0);
}

/** Chance would make these columns agree once in about so many tables. */
const oddsOf = (columns: readonly Comparison[]): number =>
  columns.reduce((odds, { agrees, choices }) => (agrees && choices ? (odds || 1) * choices : odds), 0);

/** `summary` is certain, `doubtful` may be either, and `namesake` is data with a summary's name or numbers. */
export type Finding = "summary" | "doubtful" | "namesake";

/** The rows with a statistic's name, each with whether its numbers bear that out. */
function checked(rows: readonly Row[], pattern: Pattern) {
  const found = rows.flatMap((row, index) => labelled(row, index, pattern) ?? []);
  const isLabelled = new Set(found.map(({ index }) => index));
  const plain = rows.filter((_, index) => !isLabelled.has(index));
  const lastPlain = rows.findLastIndex((row, index) => !isLabelled.has(index) && pattern.hasNumber(row));
  const firstPlain = rows.indexOf(plain[0]);
  let [group, after]: [Row[], number] = [[], 0];
  return found.map((each, k) => {
    const { index, statistic, label, isPlain } = each;
    if (index > after) group = rows.slice(after, index);
    // The rows of a run share its group. No table has so long a run, so then the names are data.
    else if (isLabelled.has(index - NEAR_THE_END)) group = [];
    after = index + 1;
    const isLast = index > lastPlain;
    const isAtAnEnd = isLast ? index <= lastPlain + NEAR_THE_END : index < Math.min(firstPlain, NEAR_THE_END);
    const groups = isAtAnEnd ? [group, plain] : [group];
    // Offices also put each total above its parts.
    if (found[0].index === 0 && statistic === "sum") groups.push(rows.slice(index + 1, found[k + 1]?.index));
    // A named row above, such as "Total protein" or "Max", may be one of the parts.
    if (index === rows.length - 1) groups.push(rows.slice(0, -1));
    // A row that equals the one above it says little, unless it is called a total.
    const large = groups.filter(({ length }) => length > (TOTAL.test(label) && index > 0 ? 0 : 1));
    const tried = comparisons(rows[index], large, statistic, pattern);
    // Beside its sums, a row of totals may have overall rates.
    const fits = (c: Comparison) => (isPlain || TOTAL.test(label) ? statistic === "mean" || c.isPossible : !c.differs);
    const agreeing = tried.filter((columns) => columns.some((c) => c.agrees) && columns.every(fits));
    const odds = greatest(agreeing.map(oddsOf));
    const isPossible = tried.some((columns) => columns.every((c) => statistic !== "sum" || c.isPossible));
    return { ...each, isLast, isFirst: index < firstPlain, agrees: agreeing.length > 0, odds, isPossible };
  });
}

/** The odds against a row being a statistic of others in every column by chance; 0 if it is not one. */
function oddsInAll(
  row: Row,
  others: readonly Row[],
  statistic: Statistic,
  pattern: Pattern,
  mark: DecimalMark,
): number {
  const columns: Comparison[] = [];
  for (const j of pattern.numeric) {
    columns.push(...compared(row, others, j, statistic, mark));
    if (columns.at(-1)?.differs) return 0;
  }
  return oddsOf(columns);
}

/** Whether a row with any name, or none, is the sum or the mean of those above it, beyond what chance gives. */
function isUnnamedSummary(row: Row, above: readonly Row[], pattern: Pattern, isOdd: boolean): boolean {
  if (above.length < 3) return false;
  const sample = above.slice(-SAMPLE_ROWS);
  const lacksKey = !row.cells[pattern.key] && above.every(({ cells }) => cells[pattern.key]);
  const hasRemark = row.cells.some((cell, j) => isLabel(cell) && !sample.some(({ cells }) => cells[j]));
  const isApart = lacksKey || isOdd || hasRemark || row.followsGap;
  const leastOdds = LEAST_ODDS[lacksKey ? "noName" : isApart ? "oddName" : "usualName"];
  return MARKS.some((mark) => {
    // Most last rows are like their neighbours. In a column that doubles, each entry is about the sum of the rest.
    const isLarger = (j: number) => {
      const sizes = [...sample, row].map(({ cells }) => Math.abs(valueOf(cells[j], mark)) || 0);
      const [a, b, last] = sizes.slice(-3);
      return last > greatest(sizes.slice(0, -1)) && !(last === 2 * b && b === 2 * a);
    };
    // The centre of a design is the mean of its corners, but has no more decimals than they.
    const places = (j: number) => sample.map(({ cells }) => lastPlace(cells[j] ?? "", mark) || Infinity);
    const isFiner = (j: number) =>
      isLabel(row.cells[pattern.key]) && 2 * lastPlace(row.cells[j] ?? "", mark) < least(places(j));
    const is = (statistic: Statistic, standsOut: (j: number) => boolean) =>
      (isApart || pattern.numeric.some(standsOut)) && oddsInAll(row, above, statistic, pattern, mark) > leastOdds;
    return is("sum", isLarger) || is("mean", isFiner);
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
  const odd = pattern.oddEnding(rows);
  // "Sum A" and "Sum B" bear each other out.
  const closesGroup = ({ agrees, statistic }: (typeof all)[number]) =>
    agrees && (statistic === "sum" || statistic === "mean");
  const groups = all.filter(closesGroup);
  const groupOdds = groups.length < 2 ? 0 : groups.reduce((product, { odds }) => product * Math.max(1, odds), 1);
  // In a table of statistics, such names are everywhere, and not only at the end.
  const isOfStatistics = rows.length - all.length < 2 || all.some(({ isLast, agrees }) => !isLast && !agrees);
  // Among symbols, N is nitrogen and SE a direction.
  const isOfSymbols = rows.every(({ cells }) => /^\p{L}\p{L}?$/u.test(cells[pattern.key]));
  for (const each of all) {
    const { index, label, statistic, isPlain, isFirst, isLast, odds, isPossible } = each;
    const [row, { count, agreed }] = [rows[index], uses.get(label)!];
    const agrees = each.agrees && !(isFirst && opening);
    const isApart = (isStranger(row) && isLabel(label)) || (isLast && !pattern.hasNumber(row));
    // A name that comes again and again, or that opens the data, is a category unless its sums come out.
    const isCategory = count > 1 && (label === opening || 2 * agreed < count);
    const isInGroups = groupOdds > 0 && closesGroup(each);
    const isSure =
      TOTAL.test(label) ||
      (isPlain && (isLast || statistic === "sum" || agreed > 1)) ||
      (isInGroups && groupOdds > LEAST_ODDS.usualName);
    const mayBeChance = odds < SLIGHT_ODDS && !isInGroups && (isOfSymbols || !isLast);
    const closes = isLast && !isOfStatistics && !isOfSymbols;
    const isOdd = odd.includes(row) && isPossible && !TOTAL.test(label);
    let finding: Finding | undefined;
    if (NEVER_DATA.test(label) || (isApart && (isPlain || agrees))) finding = "summary";
    else if (isCategory) finding = isPlain ? "namesake" : undefined;
    else if (agrees && (isSure || agreeing.has(index - 1) || agreeing.has(index + 1))) finding = "summary";
    else if (agrees && (isLast || isPlain || isInGroups)) finding = mayBeChance ? "namesake" : "doubtful";
    else if (closes && (isOdd || TECHNICAL.test(label))) finding = "doubtful";
    else if (isPlain) finding = statistic === "sum" && isPossible && (isLast || agreed > 0) ? "doubtful" : "namesake";
    else if (closes && /^\p{L}{4,}$/u.test(label)) finding = "namesake";
    if (finding) findings.set(row, finding);
  }
  if (findings.size > 0) return findings;
  const last = rows.findLast((row) => pattern.hasNumber(row));
  for (const row of new Set([odd[0], last]))
    if (row && isUnnamedSummary(row, rows.slice(0, rows.indexOf(row)), pattern, odd.includes(row)))
      findings.set(row, "doubtful");
  // Offices put the whole, such as "World", above its parts. It is data to those who compare them.
  const isWhole = (mark: DecimalMark) => oddsInAll(rows[0], rows.slice(1), "sum", pattern, mark) > LEAST_ODDS.usualName;
  if (rows.length > 3 && isLabel(rows[0].cells[pattern.key]) && MARKS.some(isWhole)) findings.set(rows[0], "namesake");
  return findings;
}
