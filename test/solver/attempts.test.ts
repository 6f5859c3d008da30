// Each row of the table of attempts stays only while some problem is lost without it.
import { afterEach, describe, expect, it } from "vitest";
import { hockSchittkowski, problem, solve } from "../../lib/index.js";
import { ATTEMPTS } from "../../lib/solver/phases/attempts.js";

const whole = { ...ATTEMPTS };
function leaveOut(row) {
  for (const method in whole) ATTEMPTS[method] = whole[method].filter(({ name }) => name !== row);
}
afterEach(() => void Object.assign(ATTEMPTS, whole));

/** A problem of the collection from a far start, with its best known objective. */
function from(name, even, odd = even) {
  const p = hockSchittkowski[name];
  return [p.with({ start: p.variables.map((_, j) => (j % 2 === 0 ? even : odd)) }), p.known.objective];
}

/** Five copies of Wächter and Biegler's example, on which no interior step can reach the feasible set. Each x ends at 2. */
const stalls = problem({
  variables: { x: 5, y: 5, z: 5 },
  minimize: "sum(x)",
  subjectTo: ["x.^2 - y == 4", "x - z == 1"],
  bounds: { y: [0, null], z: [0, null] },
  start: { x: -4, y: 1, z: 1 },
});

const NEEDS = [
  ["interior, cautious", ...from("hs033", -1e4, 1e4), { method: "interior", restarts: false }],
  ["exterior", stalls, 10, { feasibility: false, restarts: false }],
  ["interior, going on", ...from("hs107", 1e6, -1e6), { restarts: false }],
  ["interior", ...from("hs090", 10), {}],
  ["other units", ...from("hs088", 1e6), {}],
  ["feasible edge", ...from("hs063", -1e6, 1e6), {}],
  ["perturbed start", ...from("hs091", -10), {}],
];

describe("the table of attempts", () => {
  it("has a problem for each row after the first", () => {
    const names = Object.values(whole).flatMap((rows) => rows.map(({ name }) => name));
    expect(new Set(names)).toEqual(new Set(["first", ...NEEDS.map(([name]) => name)]));
  });

  it.each(NEEDS)("needs the row %s", (row, p, least, options) => {
    const result = solve(p, options);
    expect([result.status, result.objective]).toEqual(["optimal", expect.closeTo(least, 4)]);
    leaveOut(row);
    expect(solve(p, options).digits).toBeUndefined();
  });

  it("goes back to a lower point after a worse minimum", () => {
    // The problem's two minima are 20/3 and 19/3.
    const { trace, objective } = solve(from("hs055", 1e4, -1e4)[0], { method: "interior" });
    expect(trace.findLast(({ attempt }) => attempt !== "lowest point").objective).toBeCloseTo(20 / 3, 6);
    expect(objective).toBeCloseTo(19 / 3, 9);
  });

  it("does not call a problem unbounded for a fall that is owed to a step over a bound", () => {
    // Within its bounds the objective of problem 93 is positive. Without the interior method, the iterates run off.
    leaveOut("interior");
    expect(solve(from("hs093", 1e4)[0]).status).not.toBe("unbounded");
  });
});
