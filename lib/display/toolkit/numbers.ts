export { log10Of } from "../../method/numbers/arithmetic.js";

/** A double, or a decimal string for what a double cannot hold, as in "1.25e-412". */
export type Numeric = number | string;

/** A number ready to print: `mantissa × 10^exponent`, with no exponent if it reads well without one. */
export interface Rounded {
  mantissa: string;
  exponent?: number;
}

/** ±0.d₁d₂… × 10^(exponent + 1), with d₁ ≠ 0. Zero has no digits. */
interface Decimal {
  negative: boolean;
  digits: string;
  exponent: number;
}

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

/** Residuals of doubles below this differ from machine to machine, and mean no more than "zero". */
export const ROUNDING_LEVEL = 1e-11;

function decimalOf(value: Numeric): Decimal | undefined {
  const match = DECIMAL.exec(String(value));
  if (!match) return undefined;
  const [, sign, whole, fraction = "", exponent = "0"] = match;
  const all = whole + fraction;
  const lead = all.search(/[1-9]/);
  if (lead < 0) return { negative: false, digits: "", exponent: 0 };
  return { negative: sign === "-", digits: all.slice(lead), exponent: Number(exponent) + whole.length - lead - 1 };
}

export const isNumeric = (value: unknown): value is Numeric =>
  typeof value === "number" || (typeof value === "string" && (DECIMAL.test(value) || /^(-?Infinity|NaN)$/.test(value)));

/** 10^log10, as a decimal string where a double would underflow or overflow. */
export function powerOfTen(log10: number): Numeric {
  if (!Number.isFinite(log10) || Math.abs(log10) < 300) return 10 ** log10;
  const exponent = Math.floor(log10);
  return `${10 ** (log10 - exponent)}e${exponent}`;
}

/** Rounds to significant digits. Trailing zeros go, unless `keepZeros` asks for a column of equal widths. */
export function round(value: Numeric, significant: number, keepZeros = false): Rounded {
  const decimal = decimalOf(value);
  if (!decimal) return { mantissa: String(value).replace("Infinity", "∞") };
  if (decimal.digits === "") return { mantissa: "0" };
  const padded = decimal.digits.padEnd(significant + 1, "0");
  const raised = String(BigInt(padded.slice(0, significant)) + (padded[significant] >= "5" ? 1n : 0n));
  const exponent = decimal.exponent + raised.length - significant;
  const digits = keepZeros ? raised.slice(0, significant) : raised.replace(/0+$/, "");
  const sign = decimal.negative ? "-" : "";
  const pointAfter = (count: number): string =>
    digits.length > count ? `${digits.slice(0, count)}.${digits.slice(count)}` : digits.padEnd(count, "0");
  const [least, most] = significant <= 3 ? [-2, 3] : [-3, Math.max(significant - 1, 4)];
  if (exponent < least || exponent > most) return { mantissa: sign + pointAfter(1), exponent };
  return { mantissa: sign + (exponent < 0 ? `0.${"0".repeat(-exponent - 1)}${digits}` : pointAfter(exponent + 1)) };
}

/** A number as plain text, as in "0.25" or "1.5e-412". */
export function formatNumber(value: Numeric, significant = 6): string {
  const { mantissa, exponent } = round(value, significant);
  return exponent === undefined ? mantissa : `${mantissa}e${exponent}`;
}

/** "1 variable", "12,000 variables". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${count === 1 ? singular : plural}`;
}

/** The least and greatest finite values; [Infinity, −Infinity] if there are none. */
export function extent(values: Iterable<number>): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}
