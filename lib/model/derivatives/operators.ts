import { Op } from "../graph.js";
import { erf } from "./error-function.js";

/** A function of one operand a. Its derivatives may use its value v. */
export interface UnaryRule {
  value: (a: number) => number;
  first: (a: number, v: number) => number;
  /** Absent if the function is piecewise linear. */
  second?: (a: number, v: number) => number;
}

const TWO_OVER_ROOT_PI = 2 / Math.sqrt(Math.PI);
const zero = (): number => 0;
const logistic = (a: number): number => (a >= 0 ? 1 / (1 + Math.exp(-a)) : Math.exp(a) / (1 + Math.exp(a)));
const logarithm = (value: (a: number) => number, scale: number): UnaryRule => ({
  value,
  first: (a) => scale / a,
  second: (a) => -scale / (a * a),
});

export const UNARY_RULES: Readonly<Record<number, UnaryRule>> = {
  [Op.Negate]: { value: (a) => -a, first: () => -1 },
  [Op.Abs]: { value: Math.abs, first: Math.sign },
  [Op.Sqrt]: { value: Math.sqrt, first: (_, v) => 0.5 / v, second: (a, v) => -0.25 / (a * v) },
  [Op.Cbrt]: { value: Math.cbrt, first: (_, v) => 1 / (3 * v * v), second: (a, v) => -2 / (9 * a * v * v) },
  [Op.Exp]: { value: Math.exp, first: (_, v) => v, second: (_, v) => v },
  [Op.Expm1]: { value: Math.expm1, first: Math.exp, second: Math.exp },
  [Op.Log]: logarithm(Math.log, 1),
  [Op.Log1p]: { value: Math.log1p, first: (a) => 1 / (1 + a), second: (a) => -1 / ((1 + a) * (1 + a)) },
  [Op.Log10]: logarithm(Math.log10, Math.LOG10E),
  [Op.Log2]: logarithm(Math.log2, Math.LOG2E),
  [Op.Sin]: { value: Math.sin, first: Math.cos, second: (_, v) => -v },
  [Op.Cos]: { value: Math.cos, first: (a) => -Math.sin(a), second: (_, v) => -v },
  [Op.Tan]: { value: Math.tan, first: (_, v) => 1 + v * v, second: (_, v) => 2 * v * (1 + v * v) },
  [Op.Asin]: {
    value: Math.asin,
    first: (a) => 1 / Math.sqrt((1 - a) * (1 + a)),
    second: (a) => a / ((1 - a) * (1 + a)) ** 1.5,
  },
  [Op.Acos]: {
    value: Math.acos,
    first: (a) => -1 / Math.sqrt((1 - a) * (1 + a)),
    second: (a) => -a / ((1 - a) * (1 + a)) ** 1.5,
  },
  [Op.Atan]: { value: Math.atan, first: (a) => 1 / (1 + a * a), second: (a) => (-2 * a) / (1 + a * a) ** 2 },
  [Op.Sinh]: { value: Math.sinh, first: Math.cosh, second: (_, v) => v },
  [Op.Cosh]: { value: Math.cosh, first: Math.sinh, second: (_, v) => v },
  [Op.Tanh]: { value: Math.tanh, first: (a) => 1 / Math.cosh(a) ** 2, second: (a, v) => (-2 * v) / Math.cosh(a) ** 2 },
  [Op.Asinh]: { value: Math.asinh, first: (a) => 1 / Math.hypot(1, a), second: (a) => -a / Math.hypot(1, a) ** 3 },
  [Op.Acosh]: {
    value: Math.acosh,
    first: (a) => 1 / Math.sqrt((a - 1) * (a + 1)),
    second: (a) => -a / ((a - 1) * (a + 1)) ** 1.5,
  },
  [Op.Atanh]: {
    value: Math.atanh,
    first: (a) => 1 / ((1 - a) * (1 + a)),
    second: (a) => (2 * a) / ((1 - a) * (1 + a)) ** 2,
  },
  [Op.Erf]: {
    value: erf,
    first: (a) => TWO_OVER_ROOT_PI * Math.exp(-a * a),
    second: (a) => -2 * a * TWO_OVER_ROOT_PI * Math.exp(-a * a),
  },
  [Op.Logistic]: {
    value: logistic,
    first: (a, v) => v * logistic(-a),
    second: (a, v) => -v * logistic(-a) * Math.tanh(a / 2),
  },
  [Op.Floor]: { value: Math.floor, first: zero },
  [Op.Ceil]: { value: Math.ceil, first: zero },
  [Op.Sign]: { value: Math.sign, first: zero },
  [Op.Not]: { value: (a) => (a === 0 ? 1 : a !== a ? NaN : 0), first: zero },
};

/** aᵖ. Small whole powers, which most are, avoid the general routine. */
export function power(a: number, p: number): number {
  if (p === 2) return a * a;
  if (p === 3) return a * a * a;
  if (p === 4) return a * a * (a * a);
  return p === 0 ? 1 : a ** p;
}

/** Whether v = aᵖ can be divided by a to give the lower powers, which is much quicker than raising a again. */
const isModerate = (v: number) => Math.abs(v) > 1e-200 && Math.abs(v) < 1e200;

/** The derivatives of v = aᵖ in a. A zero factor wins over 0⁻¹, so that x⁰ and x¹ are smooth at 0. */
export function powerFirst(a: number, p: number, v: number): number {
  if (p === 2) return 2 * a;
  return p === 0 ? 0 : p * (isModerate(v) ? v / a : a ** (p - 1));
}

export function powerSecond(a: number, p: number, v: number): number {
  if (p === 2) return 2;
  return p === 0 || p === 1 ? 0 : p * (p - 1) * (isModerate(v) ? v / a / a : a ** (p - 2));
}

/** factor · log a, with its limit 0 where a power of a = 0 is the factor. */
export const timesLog = (factor: number, a: number): number => (factor === 0 && a === 0 ? 0 : factor * Math.log(a));

export function binaryValue(op: Op, a: number, b: number): number {
  switch (op) {
    case Op.Add:
      return a + b;
    case Op.Subtract:
      return a - b;
    case Op.Multiply:
      return a * b;
    case Op.Divide:
      return a / b;
    case Op.Power:
      return power(a, b);
    case Op.Atan2:
      return Math.atan2(a, b);
    // `x > 0 and log(x) < 1` is false at x = −1, although its second half has no value.
    case Op.And:
      return a === 0 || b === 0 ? 0 : a !== a || b !== b ? NaN : 1;
    case Op.Or:
      return Math.abs(a) > 0 || Math.abs(b) > 0 ? 1 : a + b;
  }
  if (a !== a || b !== b) return NaN;
  return Number(op === Op.Less ? a < b : op === Op.LessOrEqual ? a <= b : op === Op.Equal ? a === b : a !== b);
}
