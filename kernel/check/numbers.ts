/** Two numbers agree when |a − b| ≤ relative · max(|a|, |b|) + floor. */
export interface Tolerance {
  relative: number;
  floor: number;
}

const DOUBLE_DIGITS = 17;
/** Rounding in doubles leaves residuals near 1e-16, and their squares. Anything far smaller has another source. */
const SMALLEST_ROUNDING_EXPONENT = -40;

export function agree(a: number, b: number, { relative, floor }: Tolerance): boolean {
  return Object.is(a, b) || Math.abs(a - b) <= relative * Math.max(Math.abs(a), Math.abs(b)) + floor;
}

/** ±0.digits × 10^exponent, with no zero at either end of the digits. */
interface Decimal {
  sign: string;
  digits: string;
  exponent: number;
}

function decimalOf(numeral: string): Decimal {
  const [, sign, whole, fraction = "", power = "0"] = /^(-?)(\d*)(?:\.(\d*))?(?:e(.+))?$/i.exec(numeral)!;
  const significant = (whole + fraction).replace(/^0+/, "");
  const exponent = significant ? Number(power) + significant.length - fraction.length : 0;
  let end = significant.length;
  while (significant[end - 1] === "0") end--;
  return { sign: significant && sign, digits: significant.slice(0, end), exponent };
}

/** Whether a numeral shows that it comes from many-digit arithmetic, in which small numbers are not rounding. */
export function isManyDigit(numeral: string): boolean {
  const { digits, exponent } = decimalOf(numeral);
  return digits.length > DOUBLE_DIGITS || exponent < SMALLEST_ROUNDING_EXPONENT;
}

/** Compares decimal numerals of any size. More digits than a double holds are there to be read, and must all match. */
export function numeralsAgree(a: string, b: string, { relative, floor }: Tolerance): boolean {
  if (a === b) return true;
  const [x, y] = [decimalOf(a), decimalOf(b)];
  if (Math.max(x.digits.length, y.digits.length) > DOUBLE_DIGITS)
    return x.sign === y.sign && x.digits === y.digits && x.exponent === y.exponent;
  const scale = Math.max(...[x, y].map(({ digits, exponent }) => (digits ? exponent : -Number.MAX_SAFE_INTEGER)));
  const scaled = ({ sign, digits, exponent }: Decimal) => Number(`${sign}0.${digits}0e${exponent - scale}`);
  return agree(scaled(x), scaled(y), { relative, floor: floor && floor / 10 ** scale });
}
