import { describe, expect, test } from "vitest";
import { iterate, log10Of, step } from "../../lib/method/index.js";
import { flatten } from "../../lib/method/point.js";
import { oracleCases } from "../fixtures/oracle.js";

function expectClose(actual: (number | string)[], expected: number[], tolerance: number, relative = false) {
  expect(actual).toHaveLength(expected.length);
  const scale = (i: number) => (relative ? Math.max(1, Math.abs(expected[i])) : 1);
  actual.forEach((value, i) => expect(Math.abs(Number(value) - expected[i])).toBeLessThan(tolerance * scale(i)));
}

describe.each(oracleCases)("$name with $psi", ({ problem, start, psi, step: expected, errors, solution, active }) => {
  test.each([undefined, 40])("the first step equals the oracle's, with digits %s", (digits) => {
    const s = step(problem, start, { psi, digits });
    expect(s.status).toBe("ok");
    expectClose([s.merit, s.k], [expected.merit, expected.k], 1e-10);
    expectClose(s.N.to2DArray().flat(), expected.N.flat(), 1e-10);
    // M_k has entries up to 2367, which rounding the start to doubles already moves by 9e-11.
    expectClose(s.M.to2DArray().flat(), expected.M.flat(), digits ? 1e-10 : 1e-12, !digits);
    for (const name of ["rhs", "direction", "next"] as const) expectClose(flatten(s[name]), expected[name], 1e-10);
    expect(s.active).toEqual(active);
  });

  test("the errors equal the oracle's, down to 1e-300 and beyond", () => {
    const run = iterate(problem, start, { psi, steps: errors.length - 1, digits: 500 });
    expectClose(run.log10Errors, errors.map(log10Of), 1e-8);
    expect(run.roundingFrom).toBeUndefined();
    expect(run.active).toEqual(active);
    expectClose(flatten(run.solution!), solution.map(Number), 1e-15);
  });
});
