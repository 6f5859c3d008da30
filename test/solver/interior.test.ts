import { expect, it } from "vitest";
import { gallery, problem, solve } from "../../lib/index.js";
import { ATTEMPTS } from "../../lib/solver/phases/attempts.js";

const phasesOf = ({ trace }) => [...new Set(trace.map(({ phase }) => phase))];

it("begins outside on a small problem and inside on one with many bounds, and the exterior method finishes both", () => {
  expect(phasesOf(solve(gallery.disc))).toEqual(["exterior"]);
  const many = solve(gallery.rocket(50));
  expect([many.status, many.trace[0].phase, many.trace.at(-1).phase]).toEqual(["optimal", "interior", "exterior"]);
});

it("keeps to the method that is asked for", () => {
  expect(solve(gallery.disc, { method: "interior" }).trace[0].phase).toBe("interior");
  expect(phasesOf(solve(gallery.rocket(20), { method: "exterior" }))).not.toContain("interior");
  expect(() => solve(gallery.disc, { method: "inner" })).toThrow('"auto", "exterior" or "interior"');
});

it.each(["exterior", "interior"])("finds the published optimum of hs071 by the %s method", (method) => {
  const { status, objective } = solve(gallery.hs071, { method });
  expect(status).toBe("optimal");
  expect(objective).toBeCloseTo(17.0140173, 6);
});

it("stays strictly within the bounds while it is inside", () => {
  const inside = solve(gallery.hs071, { method: "interior" }).trace.filter(({ phase }) => phase === "interior");
  expect(inside.length).toBeGreaterThan(3);
  for (const { x } of inside) for (const value of x) expect(Math.abs(value - 3)).toBeLessThan(2 + 1e-8);
});

it("gives an interior step's M_k, which is the Hessian plus each multiplier over its slack", () => {
  const p = problem({ minimize: "(x + 1)^2", bounds: { x: [0, null] }, start: { x: 2 } });
  const [first] = solve(p, { method: "interior", scaling: false }).trace;
  expect(first.M.get(0, 0)).toBeCloseTo(2 + first.z.lambda[0] / 2, 7);
  expect(first.N.layout.note).toContain("interior");
});

it("gets past Wächter and Biegler's stall by restoration", () => {
  const p = problem({
    minimize: "x",
    subjectTo: ["x^2 - s == 1", "x - t == 0.5"],
    bounds: { s: [0, null], t: [0, null] },
    start: { x: -2, s: 3, t: 1 },
  });
  const result = solve(p, { method: "interior" });
  expect(phasesOf(result)).toContain("feasibility");
  expect(result.values.x).toBeCloseTo(1, 7);
});

it("calls a nonlinear problem infeasible only after both methods, and names each entry's row", () => {
  const result = solve(problem({ minimize: "x", subjectTo: ["x^2 + y^2 <= 1", "x + y >= 3"] }));
  expect(result.status).toBe("infeasible");
  expect(phasesOf(result)).toEqual(expect.arrayContaining(["exterior", "interior"]));
  const rows = [
    ...Object.values(ATTEMPTS)
      .flat()
      .map(({ name }) => name),
    "feasibility",
  ];
  for (const { attempt } of result.trace) expect(rows).toContain(attempt);
});

it("makes an interior for rows that leave none, and takes it away again", () => {
  // Only x = y = 0 is feasible, and it has no multipliers.
  const spec = { variables: { x: 6, y: 6 }, minimize: "sum((x - 1).^2) - sum(y)", subjectTo: ["x.^2 + y.^2 <= 0"] };
  const { status, objective, trace } = solve(
    problem({ ...spec, bounds: { x: [0, null], y: [0, null] }, start: { x: 1, y: 1 } }),
  );
  expect([status, objective]).toEqual(["optimal", expect.closeTo(6, 3)]);
  // With x² + y² ≤ 10⁻³, each of the six terms falls by about √5 · √10⁻³. The first stage ends there.
  const widened = trace.filter(({ phase }) => phase === "interior").map(({ objective }) => objective);
  expect(widened.filter((value) => Math.abs(value - (6 - 6 * Math.sqrt(5e-3))) < 0.02).length).toBeGreaterThan(1);
});
