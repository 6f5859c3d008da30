import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { type Certificate, certificate, problem, type ProblemSpec, solve } from "../../lib/index.js";

const cases: { name: string; problem: ProblemSpec; status?: string[] }[] = JSON.parse(
  readFileSync(new URL("../fixtures/units.json", import.meta.url), "utf8"),
);
const verdictOf = ({ kkt, findings, holds }: Certificate) =>
  holds ? "holds" : kkt ? findings.map(({ check }) => check).join() : "not KKT";

describe("problems in awkward units", () => {
  it.each(cases.filter(({ status }) => !status))("are KKT where solve ends: $name", ({ name, problem: spec }) => {
    const result = certificate(solve(problem(spec)));
    expect(result.kkt).toBe(true);
    if (/fit|decay|Michaelis|likelihood|pH|CRRA/.test(name)) expect(result.holds).toBe(true);
  });

  it("are not KKT where the residuals are merely small", () => {
    const utility = problem({ maximize: "-1/a^2 - 1/b^2", subjectTo: ["a + b <= 100000"], start: [1, 1] });
    expect(certificate(utility, { x: [4775, 4775], lambda: [2 / 4775 ** 3], nu: [] }).kkt).toBe(false);
    expect(certificate(utility, { x: [50000, 50000], lambda: [2 / 50000 ** 3], nu: [] }).holds).toBe(true);
    const water = problem({ subjectTo: ["H * OH == 1e-14", "H == OH"], start: [1, 1] });
    const at = (amount: number) => certificate(water, { x: [amount, amount], lambda: [], nu: [0, 0] });
    expect([at(3.1e-8).kkt, at(1e-7).holds]).toEqual([false, true]);
  });

  it("are not KKT far along a narrow valley, which only the Newton step shows", () => {
    const valley = problem({ minimize: "(a + b - 2)^2 + (a + 1.0001 b - 2.0001)^2", start: [1, 1] });
    const result = certificate(valley, { x: [1.25, 0.75], lambda: [], nu: [] });
    expect([result.kkt, result.step]).toEqual([false, expect.closeTo(1 / 4, 4)]);
    expect(result.findings[0].cause).toContain("Newton's method would still move");
  });
});

/** A problem in X and Y, with constraints c ≥ 0, and a point whose verdict is known by hand. */
type Example = [verdict: string, objective: string, constraints: string[], x: number[], lambda: number[]];

const root5 = Math.sqrt(5);
const EXAMPLES: Example[] = [
  ["holds", "(X-2)^2 + (Y-1)^2", ["1 - X^2 - Y^2", "X + 1"], [2 / root5, 1 / root5], [root5 - 1, 0]],
  ["holds", "X + (Y-1)^2", ["X"], [0, 1], [1]],
  ["holds", "(X + Y - 2)^2 + (X + 1.001*Y - 2.001)^2", [], [1, 1], []],
  ["holds", "(X-1)^2 + (Y-1)^2 + abs(Y)", [], [1, 0.5], []],
  ["strictComplementarity", "(X-1)^2 + (Y+1)^2", ["X - 1", "Y"], [1, 0], [0, 2]],
  ["independence", "X + (Y-1)^2", ["X - 1", "3*X - 3"], [1, 1], [0.4, 0.2]],
  ["curvature", "3*X^2 + Y^2", ["X^2 + Y^2 - 1"], [1, 0], [3]],
  ["curvature", "X^2 + Y^2", ["X^2 + Y^2 - 1"], [0.6, 0.8], [1]],
  ["not KKT", "(X + Y - 2)^2 + (X + 1.001*Y - 2.001)^2", [], [1.01, 0.99], []],
  ["not KKT", "(X-2)^2 + (Y-1)^2", ["1 - X^2 - Y^2"], [2 / root5, 1 / root5], [1.2]],
  ["not KKT", "(X-2)^2 + (Y-1)^2", ["1 - X"], [2, 1], [0]],
];

it.each(EXAMPLES)("says %s of %s in all units from 1e-12 to 1e12", (verdict, objective, constraints, x, lambda) => {
  const unit = fc.integer({ min: -120, max: 120 }).map((tenths) => 10 ** (tenths / 10));
  const property = (ofX: number, ofY: number, ofObjective: number, ...ofRows: number[]) => {
    const scaled = (formula: string, factor: number) =>
      `${factor} * (${formula.replaceAll("X", `(u / ${ofX})`).replaceAll("Y", `(v / ${ofY})`)})`;
    const stated = problem({
      variables: ["u", "v"],
      minimize: scaled(objective, ofObjective),
      subjectTo: constraints.map((formula, i) => `${scaled(formula, ofRows[i])} >= 0`),
      start: [0.7 * ofX, 0.4 * ofY],
    });
    const multipliers = lambda.map((multiplier, i) => (multiplier * ofObjective) / ofRows[i]);
    expect(verdictOf(certificate(stated, { x: [x[0] * ofX, x[1] * ofY], lambda: multipliers, nu: [] }))).toBe(verdict);
  };
  fc.assert(fc.property(unit, unit, unit, unit, unit, property), { seed: 1, numRuns: 40 });
});

it("finds a weakly active row whose multiplier has faded with x", () => {
  const weak = problem({ minimize: "x^2 + (y + 1)^2", subjectTo: ["x >= 0", "y >= 0"], start: [1, 1] });
  for (const x of [1e-18, 1e-6])
    expect(verdictOf(certificate(weak, { x: [x, 0], lambda: [2 * x, 2], nu: [] }))).toBe("strictComplementarity");
});

it("reports m in the problem's own units, however unlike they are", () => {
  const bowl = problem({ minimize: "(x / 1e10 - 1)^2 + (y / 1e-10 - 1)^2" });
  const { holds, checks } = certificate(bowl, { x: [1e10, 1e-10], lambda: [], nu: [] });
  expect([holds, checks.curvature.value / 2e-20]).toEqual([true, expect.closeTo(1, 9)]);
});
