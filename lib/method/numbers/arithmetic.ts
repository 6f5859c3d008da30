import { atan, cbrt, cos, erf, exp, expm1, log, log10, log1p, pow, sin } from "./elementary.js";

/** A number as users give and get it: a double, or a decimal string that holds any number of digits. */
export type Real = number | string;

/** The numbers in a result: decimal strings if the call had `digits`, and doubles if not. */
export type RealIn<Digits> = [Digits] extends [never] ? number : string;

/** The operations that the method needs of a number type. As in doubles, a domain error gives NaN and never throws. */
export interface Arithmetic<T> {
  /** Significant decimal digits; undefined for doubles. */
  readonly digits: number | undefined;
  readonly zero: T;
  readonly one: T;
  /** The gap between 1 and the next number. */
  readonly epsilon: T;
  /** A double is read as its shortest decimal form, so that 0.1 is one tenth. */
  from(value: Real): T;
  toNumber(a: T): number;
  toReal(a: T): Real;
  /** log₁₀|a| as a double, which holds it even where a itself would underflow. */
  log10(a: T): number;

  isFinite(a: T): boolean;
  isNaN(a: T): boolean;
  isZero(a: T): boolean;
  less(a: T, b: T): boolean;

  add(a: T, b: T): T;
  sub(a: T, b: T): T;
  mul(a: T, b: T): T;
  div(a: T, b: T): T;
  pow(a: T, b: T): T;
  max(a: T, b: T): T;
  neg(a: T): T;
  abs(a: T): T;
  floor(a: T): T;
  sqrt(a: T): T;
  cbrt(a: T): T;
  exp(a: T): T;
  expm1(a: T): T;
  log(a: T): T;
  log1p(a: T): T;
  sin(a: T): T;
  cos(a: T): T;
  atan(a: T): T;
  erf(a: T): T;
  pi(): T;
}

const SMALLEST_NORMAL = 2 ** -1022;

/**
 * log₁₀ of a number's magnitude, also for a decimal string beyond the range of doubles.
 * @example log10Of("1e-900"); // -900
 */
export function log10Of(value: Real): number {
  const size = Math.abs(Number(value));
  if (typeof value === "number" || (size >= SMALLEST_NORMAL && size < Infinity)) return Math.log10(size);
  const [mantissa, exponent = "0"] = value.toLowerCase().replace("infinity", "Infinity").split("e");
  return Math.log10(Math.abs(Number(mantissa))) + Number(exponent);
}

export const doubles: Arithmetic<number> = {
  digits: undefined,
  zero: 0,
  one: 1,
  epsilon: Number.EPSILON,
  from: Number,
  toNumber: (a) => a,
  // Adding 0 turns −0, which only confuses a reader, into 0.
  toReal: (a) => a + 0,
  log10: (a) => log10(Math.abs(a)),
  isFinite: Number.isFinite,
  isNaN: Number.isNaN,
  isZero: (a) => a === 0,
  less: (a, b) => a < b,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  pow,
  max: (a, b) => Math.max(a, b),
  neg: (a) => -a,
  abs: Math.abs,
  floor: Math.floor,
  sqrt: Math.sqrt,
  cbrt,
  exp,
  expm1,
  log,
  log1p,
  sin,
  cos,
  atan,
  erf,
  pi: () => Math.PI,
};
