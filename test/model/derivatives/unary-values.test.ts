// Every unary operation has its value from the WebAssembly, so the engine's own functions are an outside check.
import { expect, test } from "vitest";
import { operationValue } from "../../../lib/model/derivatives/node-values.js";
import { Op } from "../../../lib/model/op.js";

const valueOf = (op: Op, a: number) => operationValue(op, [0], Float64Array.of(a));
const NAMES =
  "Abs Sqrt Cbrt Exp Expm1 Log Log1p Log10 Log2 Sin Cos Tan Asin Acos Atan Sinh Cosh Tanh Asinh Acosh Atanh Floor Ceil Sign";

test.each(NAMES.split(" "))("%s agrees with JavaScript's, inside its domain and outside", (name) => {
  for (const a of [-Infinity, -700, -2.5, -1, -0.3, 0, 1e-9, 0.7, 1, 3, 1e5, Infinity, NaN]) {
    const [ours, right] = [valueOf(Op[name as keyof typeof Op], a), Math[name.toLowerCase() as "exp"](a)];
    if (Number.isFinite(right)) expect(Math.abs(ours - right), `at ${a}`).toBeLessThanOrEqual(1e-15 * Math.abs(right));
    else expect(ours, `at ${a}`).toBe(right);
  }
});

test("logarithms and roots that are whole come out whole, as the end of a range needs", () => {
  for (let k = 0; k <= 22; k++)
    expect([valueOf(Op.Log10, Number(`1e${k}`)), valueOf(Op.Log2, 2 ** k), valueOf(Op.Cbrt, k ** 3)]).toEqual([
      k,
      k,
      k,
    ]);
});
