// Numbers as spreadsheets and people write them.

export type DecimalMark = "." | ",";

/** A cell's value if the decimal mark is a point, and if it is a comma. NaN means that it cannot be read that way. */
export type Readings = Record<DecimalMark, number>;

const PLAIN = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?$/;
const CURRENCY = /^([-+]?)\p{Sc}\s*|\s*\p{Sc}$/u;
const TRUTHS: ReadonlyMap<string, number> = new Map(Object.entries({ true: 1, false: 0, yes: 1, no: 0 }));
const INFINITE = /^([-+−]?)(?:inf|infinity|∞)$/i;
const MISSING = /^(?:|n\/?a|nan|null|none|missing|[-–—.?:]+|#.*)$/i;

/** Digits before the mark may be grouped in threes, or in twos and a last three as in India, by one sign throughout. */
const patternFor = (mark: string, other: string) =>
  new RegExp(
    String.raw`^([-+]?)(?=[${mark}]?\d)(\d*|[1-9]\d{0,2}([${other} '’_])(?:\d{2,3}\3)*\d{3})(?:[${mark}](\d*))?(?:[eEdD]([-+]?\d+))?$`,
  );
const PATTERNS = { ".": patternFor(".", ","), ",": patternFor(",", ".") };

/** Whether a cell is empty, or holds one of the usual signs for a missing value. */
export const isMissing = (cell: string): boolean => MISSING.test(cell);

/** Both readings of a trimmed cell, or undefined if it is not a number either way. */
export function readingsOf(cell: string): Readings | undefined {
  const sign = INFINITE.exec(cell)?.[1];
  const word = sign === undefined ? TRUTHS.get(cell.toLowerCase()) : /[-−]/.test(sign) ? -Infinity : Infinity;
  if (word !== undefined) return { ".": word, ",": word };
  if (cell.length > 400 || /^\p{L}/u.test(cell)) return undefined;
  const signed = cell
    .replace(/^="(.*)"$|^'(.*)$/, "$1$2")
    .replace(/[−–]/g, "-")
    .replace(/\s/g, " ")
    // Accounts write a negative number in brackets, or with its sign last.
    .replace(/^(\p{Sc}? ?)\((.*)\)$/u, "-$1$2")
    .replace(/^([^-+].*)-$/, "-$1")
    .replace(CURRENCY, "$1")
    .normalize(/[！-～]/.test(cell) ? "NFKC" : "NFC");
  const bare = signed.replace(/ ?%$/, "");
  const read = (mark: DecimalMark) => {
    const [match, sign, whole, , fraction = "", exponent = 0] = PATTERNS[mark].exec(bare) ?? [];
    if (match === undefined) return NaN;
    const value = Number(
      `${sign}0${whole.replace(/\D/g, "")}.${fraction}e${Number(exponent) - (bare === signed ? 0 : 2)}`,
    );
    return Number.isFinite(value) ? value : NaN;
  };
  const readings = { ".": read("."), ",": read(",") };
  return Number.isNaN(readings["."]) && Number.isNaN(readings[","]) ? undefined : readings;
}

/** The same, and quicker for the plain numbers that most cells hold. */
export function numberIn(cell: string): Readings | undefined {
  if (!PLAIN.test(cell) || /^[-+]?[1-9]\d{0,2}\.\d{3}(?:[eE]|$)/.test(cell)) return readingsOf(cell);
  const value = Number(cell);
  return Number.isFinite(value) ? { ".": value, ",": cell.includes(".") ? NaN : value } : undefined;
}

/** Whether a cell is a number with either mark. Most cells plainly are, or plainly are not. */
export const isNumber = (cell: string): boolean =>
  PLAIN.test(cell) ? Number.isFinite(Number(cell)) : readingsOf(cell) !== undefined;

/**
 * Whether at least half of a column's cells that are not missing are numbers. Among other words and no other numbers,
 * "no" and "inf" are words too, as in the countries NO, NA and SE.
 */
export function holdsNumbers(cells: readonly string[]): boolean {
  let [numbers, words, texts] = [0, 0, 0];
  for (const cell of cells) {
    if (PLAIN.test(cell)) numbers++;
    else if (/^(?:no|inf)$/i.test(cell)) words++;
    else if (readingsOf(cell)) numbers++;
    else if (!isMissing(cell)) texts++;
  }
  return numbers > 0 ? numbers + words >= texts : words > 0 && texts === 0;
}
