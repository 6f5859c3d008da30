import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { callbackProblem, hockSchittkowski, problem, solve } from "../../lib/index.js";
import { caveatsOf, evidenceInWords } from "../../lib/analysis/evidence.js";
import { Incumbent } from "../../lib/solver/monitor/incumbent.js";
import { Progress } from "../../lib/solver/monitor/progress.js";
import { withFunctions } from "../../lib/solver/problem/functions.js";
import { withJudge } from "../../lib/solver/verdict/examine.js";

const verdictOn = (spec, x, y = []) =>
  withJudge(problem(spec), (judge) => judge.judge(Float64Array.from(x), Float64Array.from(y), 1e-8));
const fixture = (name) =>
  problem(JSON.parse(readFileSync(new URL(`../fixtures/${name}.json`, import.meta.url), "utf8")));

describe("the verdict on a point", () => {
  it.each([1e-12, 1, 1e12])("refines a regular solution by Newton's method, in units of %d", (unit) => {
    const { evidence, x } = verdictOn({ minimize: `${unit} * (exp(x) - 2*x)`, start: { x: 1 } }, [0.6932]);
    expect(evidence).toEqual({ kind: "newton" });
    expect(x[0]).toBeCloseTo(Math.LN2, 14);
  });

  it("refuses a multiplier of the wrong sign", () => {
    expect(
      verdictOn({ minimize: "x", subjectTo: ["x^3 <= 1"], start: { x: 1 } }, [1], [1 / 3]).evidence,
    ).toBeUndefined();
  });

  it("does not divide a violation by its limit", () => {
    const spec = { minimize: "(t - 1.7e9)^2", subjectTo: ["t >= 1.7e9 + 10"] };
    expect(verdictOn(spec, [1.7e9 + 1], [2]).x[0]).toBe(1.7e9 + 10);
  });

  it("accepts a singular minimum by its backward error, and a tail never", () => {
    expect(verdictOn({ minimize: "(x - 1)^4", start: { x: 3 } }, [1 + 1e-6]).evidence.kind).toBe("backward error");
    expect(verdictOn({ minimize: "exp(-x)" }, [60]).objection).toEqual({ kind: "unsettled", slot: 0 });
    expect(verdictOn({ minimize: "0", subjectTo: ["1 / (1 + exp(x)) == 0"] }, [359], [0]).evidence).toBeUndefined();
  });

  it("never accepts a point whose derivatives have underflowed", () => {
    expect(verdictOn({ minimize: "y^2 + exp(-x)", start: { y: 1, x: 1 } }, [0, 800]).objection.slot).toBe(1);
  });
});

describe("a result holds its evidence, and says why the run stopped apart", () => {
  it.each([
    ["newton", "optimal", "contracts", { minimize: "cosh(x - 1)" }],
    ["convex", "optimal", "global", { minimize: "x + y", subjectTo: ["x + y >= 1"] }],
    ["backward error", "optimal", "KKT", { minimize: "(x*y - 1)^2", start: { x: 2, y: 3 } }],
    ["farkas", "infeasible", "0 ≥", { minimize: "x", subjectTo: ["x + y >= 2", "x + y <= 1"] }],
    ["range", "infeasible", "is at most 1", { minimize: "x", subjectTo: ["sin(x) >= 2"] }],
    ["least violation", "infeasible", "local minimum", { minimize: "y", subjectTo: ["y >= exp(x)", "y <= x"] }],
    ["ray", "unbounded", "ray", { minimize: "(3*x - 2*y)^2 - x", subjectTo: ["3*x - 2*y <= 0"] }],
    ["descent", "unbounded", "no proof", { maximize: "log(x)", bounds: { x: [1, null] } }],
  ])("%s", (kind, status, words, spec) => {
    const result = solve(problem(spec));
    expect([result.status, result.evidence.kind, result.stop]).toEqual([status, kind, "verdict"]);
    expect(evidenceInWords(result)).toContain(words);
  });

  it("has none at a limit", () => {
    const result = solve(problem({ minimize: "100*(y - x^2)^2 + (1 - x)^2", start: { x: -1.2 } }), {
      maxIterations: 2,
    });
    expect([result.status, result.stop, result.evidence]).toEqual(["limit", "maxIterations", undefined]);
  });
});

describe("what the problem leaves open", () => {
  it("gives no digits to variables that can move together, and names them", () => {
    const t = [0, 1, 2, 3, 4];
    const parameters = { t, y: t.map((time) => 5 * Math.exp(-time / 2)) };
    const result = solve(
      problem({ minimize: "sum((a * exp(b - k*t) - y)^2)", parameters, start: { a: 1, b: 1, k: 1 } }),
    );
    const digits = Object.fromEntries(result.problem.variables.map((name, j) => [name, result.digits[j]]));
    expect([digits.a, digits.b]).toEqual([0, 0]);
    expect(digits.k).toBeGreaterThan(6);
    expect(caveatsOf(result)[0]).toContain("does not determine a and b");
  });

  it("marks duals that are not unique", () => {
    expect(solve(fixture("dual-not-unique")).ambiguousDuals.length).toBeGreaterThan(1);
    expect(solve(problem({ minimize: "x^2 + y^2", subjectTo: ["x + y >= 2", "x >= 0"] })).ambiguousDuals).toEqual([]);
  });

  it("calls a trace amount passive", () => {
    const result = solve(fixture("trace-species"));
    expect(result.values["n[5]"] / 5.5e-21).toBeCloseTo(1, 1);
    expect(result.active).toEqual([]);
    expect(result.boundDuals.every((dual) => dual === 0)).toBe(true);
  });

  it("finds the active bounds of a large problem without forming its Hessian", () => {
    const n = 20_000;
    const total = (x) => x.reduce((sum, entry) => sum + entry, 0);
    const pull = (j) => (j % 2 === 0 ? 1 : -1);
    const dense = callbackProblem({
      variables: n,
      bounds: new Array(n).fill([0, null]),
      minimize: (x) => total(x.map((entry, j) => (entry - pull(j)) ** 2)) + (total(x) - n / 2) ** 2 / n,
      gradient: (x) => {
        const shared = (2 * (total(x) - n / 2)) / n;
        return x.map((entry, j) => 2 * (entry - pull(j)) + shared);
      },
    });
    expect(solve(dense, { hessian: "limited-memory" }).active).toHaveLength(n / 2);
  });
});

describe("the verdict does not change", () => {
  it.each([-1e9, 1e9])("with the constant %d in the objective", (constant) => {
    const result = solve(problem({ minimize: `${constant} + 100*(y - x^2)^2 + (1 - x)^2`, start: { x: -1.2, y: 1 } }));
    expect(result.status).toBe("optimal");
    expect(result.values.x).toBeCloseTo(1, 9);
    expect(solve(problem({ minimize: `${constant} + exp(-x)` })).evidence).toBeUndefined();
  });

  it("with a warm start from a run that ran off", () => {
    const tail = problem({ minimize: "log(1 + exp(-w)) + (b - 1)^2" });
    const first = solve(tail);
    expect([first.status, solve(tail, { warmStart: first }).status]).toEqual(["stalled", "stalled"]);
  });
});

it("keeps a steep constraint to a tolerance in its own units, if one is given", () => {
  // The minimum is singular in z, so Newton's method cannot take it to rounding.
  const steep = problem({ minimize: "x + y + z^4", subjectTo: ["1e6 * (x^2 + y^2) <= 2e6"], start: { z: 1 } });
  const { status, x } = solve(steep, { tolerance: 1e-3, violationTolerance: 1e-6 });
  expect(["optimal", "acceptable"]).toContain(status);
  expect(1e6 * (x[0] ** 2 + x[1] ** 2 - 2)).toBeLessThanOrEqual(1e-6);
  expect(() => solve(steep, { violationTolerance: 0 })).toThrow("violationTolerance");
});

it.each([
  [-2.05, 0.535, false],
  [0, 3, true],
  [1.2, 1.128, true],
])("weighs a local conflict against the point %d, which violates its row by %d", (seen, _, isKept) => {
  // x³ − 3x + 3 has a local minimum of 1 at x = 1.
  withFunctions(problem({ minimize: "0", subjectTo: ["x^3 - 3*x + 3 == 0"] }), (functions) => {
    const incumbent = new Incumbent(functions);
    const conflict = { x: Float64Array.of(1), evidence: { kind: "least violation" }, residuals: { violation: 1 } };
    incumbent.offerConflict(conflict, Float64Array.of(1));
    incumbent.best.x[0] = seen;
    incumbent.dropBeatenConflict();
    expect(incumbent.conflict !== undefined).toBe(isKept);
  });
});

describe("a phase gives way", () => {
  const firstStop = (patience, move, error) => {
    const progress = new Progress(patience);
    for (let s = 0; s < 100; s++) {
      const stop = progress.count({ kind: "newton", length: 1, flat: false, ...move }, error(s), Infinity);
      if (stop) return [stop, s];
    }
  };

  it("when its error stays, but not while that keeps halving", () => {
    expect(firstStop({ idle: 10 }, {}, () => 1)).toEqual(["slow", 10]);
    expect(firstStop({ idle: 10 }, {}, (s) => 0.9 ** s)).toBeUndefined();
  });

  it("when its steps are cut short, or gain only rounding", () => {
    expect(firstStop({ idle: Infinity, shortSteps: 5 }, { length: 0.01 }, () => 1)).toEqual(["crawling", 4]);
    expect(firstStop({ idle: Infinity }, { flat: true }, () => 1)[0]).toBe("stuck");
  });
});

it("accepts at a looser tolerance whatever it accepts at the default", () => {
  for (const p of hockSchittkowski.all.slice(0, 60)) {
    const { status, x, duals } = solve(p);
    const verdict = withJudge(p, (judge) => judge.judge(Float64Array.from(x), Float64Array.from(duals), 1e-6));
    if (status === "optimal") expect(verdict.objection, p.name).toBeUndefined();
  }
});

describe("nothing untrue is claimed", () => {
  const t = [0, 1, 2, 3, 4, 5];
  const start = { x: 2, y: 1 };

  it.each([
    ["of rows that hold only in the limit", { minimize: "0", subjectTo: ["x*y == 1", "x == 0"], start }],
    ["of a hyperbola and its asymptote", { minimize: "0", subjectTo: ["x^2 - y^2 == 1", "x == y"], start }],
    ["of a fall along a row that is never met", { minimize: "-x", subjectTo: ["y^2 + 1/(1 + x^2) <= 0"], start }],
    ["of a saturating fit to a line", { minimize: "sum((x*(1 - exp(-y*t)) - t).^2)", parameters: { t }, start }],
  ])("%s", (_, spec) => {
    expect(["stalled", "limit"]).toContain(solve(problem(spec)).status);
  });

  it("of a point far along a curved valley that keeps falling", () => {
    // On xy = 1 the objective is x², which has no minimum there.
    const valley = problem({ minimize: "x^2 + (x*y - 1)^2", start });
    expect(solve(valley, { warmStart: solve(valley) }).evidence).toBeUndefined();
  });

  it.each([
    { minimize: "((x - 3)*(y + 2) - 1)^2 + (x - 3)^4" },
    { minimize: "(y - log(x))^2 + 1/x" },
    { minimize: "(y - exp(x))^2 + y^2" },
    { minimize: "(x*y - 1)^2 + 1/(1 + x^2)", start: { x: 1000, y: 0.001 } },
    { minimize: "x^2", subjectTo: ["x*y >= 1"], start },
    { minimize: "y", subjectTo: ["x*y >= 1", "x >= 0"] },
  ])("of the endless valley of $minimize", (spec) => {
    expect(solve(problem(spec)).evidence).toBeUndefined();
  });

  it.each([8, 10])("of a minimum of order %d further along a curved valley", (order) => {
    const { status, iterations } = solve(
      problem({ minimize: `(y - x^2)^2 + (x - 1)^${order}`, start: { x: 0.5, y: 2 } }),
    );
    expect([status, iterations < 100]).toEqual(["optimal", true]);
  });

  it("of a saddle at a limit of iterations", () => {
    expect(solve(problem({ minimize: "(x - 1)^2 + cos(y)" }), { maxIterations: 1 }).message).not.toContain("saddle");
  });

  it("of a curved set of minima", () => {
    const { status, undetermined } = solve(problem({ minimize: "(x*y - 1)^4" }));
    expect([status, undetermined]).toEqual(["optimal", [0, 1]]);
  });

  it.each([
    [["y*x >= 1", "x >= 0"], { x: -1.5 }],
    [["y*(x - 5) >= 1", "x >= 5"], { x: 3.5 }],
    [["y*x >= 1", "x >= z", "z >= 0"], { x: -1.5 }],
    [["y*(x - z) >= 1", "x >= z"], { x: -1.5, z: 2 }],
  ])("of a fall that is owed to a slight violation of %j", (subjectTo, first) => {
    // y is positive wherever the rows hold.
    const p = problem({ minimize: "y", subjectTo, start: { ...first, y: -3 } });
    for (const options of [{}, { restarts: false }, { scaling: false }])
      expect(solve(p, options).status).not.toBe("unbounded");
  });

  it.each([
    ["(x - 1)^2 + 1e-12*cos(y)", -1e-12],
    ["1e10*(x - 1)^2 + cos(y)", -1],
    ["1e20*(x - 1)^2 + cos(y)", -1],
  ])("of the saddle of %s, whose way down is slight beside its walls", (minimize, least) => {
    expect(solve(problem({ minimize })).objective / least).toBeCloseTo(1, 9);
    const { evidence, objective, message } = solve(problem({ minimize }), { restarts: false });
    if (evidence) expect(objective / least).toBeCloseTo(1, 9);
    else expect(message).toContain("It is near a saddle");
  });

  it("of a saddle that the interior method hands over", () => {
    expect(solve(problem({ minimize: "(x*y - 1)^2" }), { method: "interior" }).objective).toBeCloseTo(0, 12);
  });

  it("of a point beside the pole of a row that it meets", () => {
    // The feasible set is −1 ≤ x < 0, so the least value is not attained.
    expect(solve(problem({ minimize: "x^2", subjectTo: ["1/x <= -1"], start: { x: -0.5 } })).evidence).toBeUndefined();
  });

  it("of a quadratic with a slight curvature of either sign", () => {
    expect(solve(problem({ minimize: "(x - y)^2 - 1e-8*(x + y)^2" })).digits).toBeUndefined();
    expect(solve(problem({ minimize: "-x + 1e-30*x^2" })).status).not.toBe("unbounded");
  });

  it("of a plateau that falls away on one side", () => {
    expect(verdictOn({ minimize: "1 - exp(-(x - 2)^2)", bounds: { x: [0, null] } }, [20]).evidence).toBeUndefined();
    expect(solve(hockSchittkowski.hs057).objective).toBeCloseTo(hockSchittkowski.hs057.known.objective, 8);
  });

  it("of the digits of a corner where the gradients are dependent", () => {
    const bounds = { x: [0, null], y: [0, null] };
    const { x, sizes, digits } = solve(problem({ minimize: "(x - 1)^2 + (y - 1)^2", subjectTo: ["x*y == 0"], bounds }));
    x.forEach((value, j) =>
      expect(Math.abs(value - Math.round(value))).toBeLessThanOrEqual(sizes[j] * 10 ** -digits[j]),
    );
  });

  it("after a Newton step that is far longer than x", () => {
    const [u, v] = ["(2*a - b)/4", "(-3*a - b)/4"].map((sum) =>
      sum.replace("a", "(x - 1700000000.75)").replace("b", "(y - 1699999998.75)"),
    );
    const spec = { minimize: `(${u})^4 + (${u})^2 + exp(${v}) - ${v} - 1`, start: { x: 1699999997, y: 1.7e9 } };
    const row = "2*(x - 1700000000.75) + 2*(y - 1699999998.75) >= -2.5";
    expect(solve(problem({ ...spec, subjectTo: [row] })).objective).toBeCloseTo(0, 9);
  });
});
