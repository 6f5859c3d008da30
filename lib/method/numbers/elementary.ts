// The elementary functions in doubles, with the same bits on every engine. JavaScript leaves the last bit of Math.exp
// and of ** to the engine, and an unguarded iteration can turn that bit into another ending. So these come from the
// WebAssembly in which `solve` evaluates formulas.
import { library } from "../../model/derivatives/routines.js";
import { Op } from "../../model/op.js";

type Unary = (a: number) => number;

const unary =
  (op: Op): Unary =>
  (a) =>
    library.load().unaryValue(op, a);

export const cbrt: Unary = unary(Op.Cbrt);
export const exp: Unary = unary(Op.Exp);
export const expm1: Unary = unary(Op.Expm1);
export const log: Unary = unary(Op.Log);
export const log1p: Unary = unary(Op.Log1p);
export const log10: Unary = unary(Op.Log10);
export const sin: Unary = unary(Op.Sin);
export const cos: Unary = unary(Op.Cos);
export const atan: Unary = unary(Op.Atan);
export const cosh: Unary = unary(Op.Cosh);
export const erf: Unary = unary(Op.Erf);

export const pow = (a: number, p: number): number => library.load().power(a, p);

/** The value and two derivatives of an operation of one operand. */
export function unaryCurve(op: Op, a: number): [value: number, first: number, second: number] {
  const { unaryValue, unaryFirst, unarySecond } = library.load();
  const value = unaryValue(op, a);
  return [value, unaryFirst(op, a, value), unarySecond(op, a, value)];
}
