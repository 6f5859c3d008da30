import { inspect } from "node:util";
import { expect, test } from "vitest";
import { problem } from "../../lib/index.js";
import { denseFirst } from "./derivatives/helpers.js";

const model = problem({ minimize: "a x^2 + y", subjectTo: { band: "a <= x + y <= 3" }, parameters: { a: 2 } });

test("new parameters change the functions and the limits, and share the set-up", () => {
  const changed = model.with({ parameters: { a: -1 } });
  expect([changed, model].map((p) => [p.rowLower[0], denseFirst(p, [3, 1]).values[0]])).toEqual([
    [-1, -8],
    [2, 19],
  ]);
  expect(changed.evaluator().hessianPattern).toBe(model.evaluator().hessianPattern);
});

test("a start is given by name or whole, and is copied", () => {
  const start = [1, 2];
  const moved = model.with({ start });
  start[0] = 9;
  expect([...moved.with({ start: { y: 5 } }).start, ...model.start]).toEqual([1, 5, 0, 0]);
  expect(moved.evaluator()).toBe(model.evaluator());
});

test.each([
  [{ parameter: {} }, /"parameter" in problem.with; did you mean "parameters"/],
  [{ parameters: { b: 1 } }, /Unknown parameter "b"/],
  [{ parameters: { a: "1" } }, /"a" in parameters must be a finite number, not "1"/],
  [{ parameters: new Map([["a", 1]]) }, /"parameters" must be an object/],
  [{ parameters: { a: 4 } }, /lower limit 4 of constraint "band" is above its upper limit 3/],
  [{ start: [1] }, /has 1 entry, but the problem has 2 variables/],
  [{ start: [1, NaN] }, /start of "y" must be a finite number, not NaN/],
])("refuses the change %j", (changes, message) => {
  expect(() => model.with(changes as never)).toThrow(message);
});

test("prints in one line", () => {
  expect(inspect(model)).toBe("Problem (minimize; 2 variables, 1 constraint, 1 parameter)");
});
