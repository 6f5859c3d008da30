import { describe, expect, test } from "vitest";
import { iterate, log10Of, step } from "../../lib/method/index.js";
import { flatten } from "../../lib/method/point.js";
import { oracleCases } from "../fixtures/oracle.js";

function expectClose(actual: (number | string)[], expected: number[], tolerance: number) {
  expect(actual).toHaveLength(expected.length);
  actual.forEach((value, i) => expect(Math.abs(Number(value) - expected[i])).toBeLessThan(tolerance));
}

describe.each(oracleCases)("$name with $psi", ({ problem, start, psi, step: expected, errors, solution, active }) => {
  test.each([undefined, 40])("the first step equals the oracle's, with digits %s", (digits) => {
    const s = step(problem, start, { psi, digits });
    expect(s.status).toBe("ok");
    expectClose([s.merit, s.k], [expected.merit, expected.k], 1e-10);
    for (const name of ["N", "M"] as const) expectClose(s[name].to2DArray().flat(), expected[name].flat(), 1e-10);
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
