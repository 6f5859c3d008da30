import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { problem, solve } from "../../lib/index.js";

const casesOf = (name) => JSON.parse(readFileSync(new URL(`../fixtures/${name}.json`, import.meta.url), "utf8"));
const reported = casesOf("awkward");
const positive = { x: [0, null], y: [0, null] };
const rough = ["optimal", "acceptable", "stalled"];

/** A second problem of each kind in awkward.json, under the same name, with answers derived by hand. */
const twins = [
  {
    name: "start outside the domain",
    problem: { minimize: "x + 2*y - log(x) - log(y)", bounds: positive, start: { x: -3, y: 0 } },
    values: { x: 1, y: 0.5 },
  },
  {
    name: "a bound protects a log",
    problem: { minimize: "1000*x - log(x) + y*log(y)", bounds: positive, start: { x: 5, y: 5 } },
    values: { x: 1e-3, y: 1 / Math.E },
  },
  {
    name: "fractional power at a bound",
    problem: { minimize: "(2 - x)^2.5 - x + sqrt(y) + y", bounds: { x: [null, 2], y: [0, 9] }, start: { x: 0, y: 4 } },
    values: { x: 2, y: 0 },
  },
  {
    name: "overflow at a trial point",
    problem: { minimize: "exp(exp(x)) - exp(1)*x", start: { x: -30 } },
    objective: Math.E,
    values: { x: 0 },
  },
  {
    name: "redundant equations",
    problem: { minimize: "x^2 + y^2 + z^2", subjectTo: ["x + y == 2", "y + z == 2", "x + 2*y + z == 4"] },
    values: { x: 2 / 3, y: 4 / 3, z: 2 / 3 },
  },
  {
    name: "more equations than variables",
    problem: { minimize: "x", subjectTo: ["x^2 == 4", "x^3 == 8", "exp(x) == exp(2)"], start: { x: 0.5 } },
    values: { x: 2 },
  },
  {
    name: "inconsistent equations",
    problem: { minimize: "x*y", subjectTo: ["x + y == 1", "2*x + 2*y == 3"] },
    status: ["infeasible"],
  },
  {
    name: "equal bounds",
    problem: { minimize: "sqrt(x) + (y - 3 - x)^2", bounds: { x: [0, 0] } },
    values: { x: 0, y: 3 },
  },
  {
    name: "every variable fixed",
    problem: { maximize: "x*y", subjectTo: ["x + y <= 7"], bounds: { x: [2, 2], y: [3, 3] } },
    objective: 6,
    duals: [0],
  },
  { name: "infeasible", problem: { minimize: "y", subjectTo: ["y >= exp(x)", "y <= x"] }, status: ["infeasible"] },
  {
    name: "unbounded along a curve",
    problem: { maximize: "x + y", subjectTo: ["x*y == 1"], start: { x: 2, y: 0.5 } },
    status: ["unbounded"],
  },
  {
    name: "start at a maximum",
    problem: { minimize: "cos(x) + cos(y)", bounds: { x: [-4, 4], y: [-4, 4] } },
    objective: -2,
  },
  {
    name: "tiny objective",
    problem: { maximize: "1e-20 * x * y", subjectTo: ["x + 2*y <= 4"], bounds: positive, start: { x: 1, y: 1 } },
    values: { x: 2, y: 1 },
    duals: [1e-20],
  },
  {
    name: "all gradients vanish at the start",
    problem: { minimize: "x^2 + 4*y^2", subjectTo: ["x^2 + y^2 >= 9"] },
    objective: 9,
    duals: [1],
  },
  {
    name: "dual signs when maximising",
    problem: { maximize: "-x^2 - y^2 - z^2", subjectTo: ["x == 3", "1 <= y <= 2", "z <= -2"] },
    objective: -14,
    duals: [-6, -2, 4],
  },
  {
    name: "Waechter and Biegler's stall",
    problem: {
      minimize: "x",
      subjectTo: ["x^2 - y == 4", "x - z == 1"],
      bounds: { y: [0, null], z: [0, null] },
      start: { x: -4, y: 1, z: 1 },
    },
    values: { x: 2, y: 0, z: 1 },
  },
  {
    name: "Maratos effect",
    problem: { minimize: "100*(x^2 + y^2 - 4) - x", subjectTo: ["x^2 + y^2 == 4"], start: { x: 1.6, y: 1.2 } },
    objective: -2,
    duals: [99.75],
  },
  {
    name: "constant objective",
    problem: {
      minimize: "0",
      subjectTo: ["exp(x) + y == 3", "x*y == 0"],
      bounds: { y: [1, null] },
      start: { x: 1, y: 1 },
    },
    values: { x: 0, y: 2 },
  },
  {
    name: "unused variable",
    problem: { variables: ["u", "x"], minimize: "cosh(x - 1)", start: { u: -7 } },
    values: { u: -7, x: 1 },
  },
  {
    name: "powers at zero",
    problem: { minimize: "x^4 + y^1 * x^0 + y^2 + x^2 * y^2" },
    objective: -0.25,
    values: { y: -0.5 },
  },
  {
    name: "kink at the answer",
    problem: { minimize: "max(x^2, (x - 2)^2)", start: { x: 5 } },
    status: rough,
    tolerance: 1e-4,
    values: { x: 1 },
    message: "max",
  },
  {
    name: "no multiplier exists",
    problem: { minimize: "-x", subjectTo: ["(1 - x)^3 >= y"], bounds: positive },
    status: rough,
    tolerance: 1e-2,
    values: { x: 1, y: 0 },
  },
];

const others = [
  {
    name: "a start in the tail of a bell curve",
    problem: { maximize: "exp(-(x - 5)^2 - (y - 6)^2)" },
    values: { x: 5, y: 6 },
  },
  {
    name: "a constraint in its tail",
    problem: { minimize: "x^2", subjectTo: ["exp(-(x - 8)^2) >= 0.5"] },
    values: { x: 8 - Math.sqrt(Math.LN2) },
  },
  {
    name: "a constraint far out in an exponential's tail",
    problem: { minimize: "x^2", subjectTo: ["exp(x - 100) >= 1"] },
    values: { x: 100 },
  },
  {
    name: "a linear objective that leads back into the tail",
    problem: { minimize: "x", subjectTo: ["exp(x - 50) >= 2"] },
    values: { x: 50 + Math.LN2 },
  },
  {
    name: "a run that swings between a tail and a wall",
    problem: { minimize: "(x - 1)^2 + y^2", subjectTo: ["exp(-x - y - 40) >= 3"] },
    objective: (41 + Math.log(3)) ** 2 / 2,
  },
  {
    name: "a very distant limit",
    problem: { maximize: "x", subjectTo: ["x^2 <= 1e30"] },
    objective: 1e15,
  },
  {
    name: "a start that is a minimum along every line, but not along a parabola",
    problem: { minimize: "(y - x^2)*(y - 3*x^2)", bounds: { x: [-1, 1] } },
    // On y = 2x² the objective is −x⁴.
    objective: -1,
  },
  {
    name: "the same, with the valley in an equation's null space",
    problem: { minimize: "(y - x^2)*(z - 3*x^2) + x^6", subjectTo: ["y == z"] },
    // −x⁴ + x⁶ is least at x² = 2/3.
    objective: -4 / 27,
  },
  { name: "a start far up a wall", problem: { minimize: "cosh(x) + y^4 - y^2", start: { x: 60 } }, objective: 0.75 },
  {
    name: "a distant minimum is not unbounded",
    problem: { minimize: "1e-12*x^6 - x^4", start: { x: 1 } },
    // Rounding in the gradient is far above the tolerance there.
    status: rough,
    values: { x: Math.sqrt(2e12 / 3) },
  },
  {
    name: "a steep objective within bounds is not unbounded",
    problem: { minimize: "-1/x^2", bounds: { x: [1e-12, 1] }, start: { x: 1 } },
    objective: -1e24,
  },
  {
    name: "a pole is not optimal",
    problem: { minimize: "log(x)", bounds: { x: [0, 1] }, start: { x: 0.5 } },
    status: ["stalled", "limit"],
  },
  {
    name: "a shallow saddle beside a steep valley",
    problem: { minimize: "1e6*(x - 1)^2 - 1e-3*y^2", bounds: { y: [-100, 100] } },
    objective: -10,
  },
  {
    name: "start at an inflection in a flat space",
    problem: { minimize: "x^3 + y^4 + z^4", bounds: { x: [-1, null] } },
    objective: -1,
  },
  {
    name: "start at a kink that is a maximum",
    problem: { minimize: "-abs(x)", bounds: { x: [-1, 1] } },
    objective: -1,
  },
  {
    name: "a fixed variable does not excuse a violation",
    problem: { minimize: "y^2", subjectTo: ["1e9*x + y >= 1", "y <= 0"], bounds: { x: [0, 0] } },
    status: ["infeasible"],
  },
  {
    name: "a constraint, not a bound, protects a root",
    problem: { minimize: "x^1.5 + 2*x + (y - 1)^2", subjectTo: ["3*x >= 0"], start: { x: -1 } },
    values: { x: 0, y: 1 },
  },
  {
    name: "a sum protects a log",
    problem: { minimize: "(1 - x - y) * log(1 - x - y) - 9*(x + y) + (x - y)^2", subjectTo: ["x + y <= 1"] },
    values: { x: (1 - Math.exp(-10)) / 2 },
  },
  {
    name: "no bounds, and nothing can be evaluated at the start",
    problem: { minimize: "x - log(x - 4)" },
    values: { x: 5 },
  },
  {
    name: "no gradient at the start",
    problem: { minimize: "sqrt(x^2 + y^2) + (x - 3)^2 + y^2" },
    values: { x: 2.5, y: 0 },
  },
  {
    name: "a saddle on the way",
    problem: { minimize: "(x - 1)^2 + y^4 - 2*y^2", start: { x: 9, y: 0 } },
    objective: -1,
  },
  { name: "start at an inflection", problem: { minimize: "x^3", bounds: { x: [-2, 2] } }, values: { x: -2 } },
  {
    name: "an inflection on the way",
    problem: { minimize: "x^3", bounds: { x: [-2, null] }, start: { x: 1 } },
    values: { x: -2 },
  },
  { name: "start at a flat maximum", problem: { minimize: "x^6 - 1.5*x^4" }, objective: -0.5 },
  {
    name: "start at a constrained maximum",
    problem: { minimize: "y", subjectTo: ["x^2 + y^2 == 1"], start: { x: 0, y: 1 } },
    objective: -1,
  },
  {
    name: "huge objective",
    problem: { minimize: "1e15 * ((x - 3)^2 + y^2)", subjectTo: ["x <= 1"] },
    values: { x: 1, y: 0 },
    duals: [-4e15],
  },
  {
    name: "tiny constraint",
    problem: { minimize: "x + y", subjectTo: ["1e-12 * (x^2 + y^2) <= 2e-12"] },
    values: { x: -1, y: -1 },
  },
  {
    name: "tiny and huge variables",
    problem: { minimize: "(1e9*x - 2)^2 + (y/1e9 - 3)^2", subjectTo: ["1e9*x + y/1e9 <= 3"], bounds: positive },
    values: { x: 1e-9, y: 2e9 },
  },
  { name: "a distant bound is not unbounded", problem: { maximize: "x", bounds: { x: [0, 1e15] } }, objective: 1e15 },
  {
    name: "a huge optimum is not unbounded",
    problem: { maximize: "exp(x)", bounds: { x: [0, 60] } },
    values: { x: 60 },
  },
  { name: "slowly unbounded", problem: { maximize: "log(x)", bounds: { x: [1, null] } }, status: ["unbounded"] },
  {
    name: "unbounded linear programme",
    problem: { minimize: "x - 2*y", subjectTo: ["y <= x + 1"], bounds: positive },
    status: ["unbounded"],
  },
  {
    name: "infeasible, though unbounded outside",
    problem: { minimize: "-z", subjectTo: ["x >= 1", "x <= 0"] },
    status: ["infeasible"],
  },
  {
    name: "every variable fixed, and infeasible",
    problem: { minimize: "x", subjectTo: ["x >= 3"], bounds: { x: [2, 2] } },
    status: ["infeasible"],
  },
];

/** A status in `orElse` is an honest failure. No digit may be claimed of a `free` variable, nor too many of an `exact` one. */
function check({ problem: spec, status = ["optimal"], orElse = [], message, mostIterations = Infinity, ...truth }) {
  const { tolerance = 1e-6, objective, values = {}, duals = [], exact = {}, free = [] } = truth;
  const result = solve(problem(spec));
  const near = (got, want) => expect(Math.abs(got - want)).toBeLessThanOrEqual(tolerance * (Math.abs(want) || 1));
  expect([...status, ...orElse], result.message).toContain(result.status);
  expect(result.iterations).toBeLessThanOrEqual(mostIterations);
  if (message && !result.digits) expect(result.message).toContain(message);
  if (orElse.includes(result.status)) return;
  if (objective !== undefined) near(result.objective, objective);
  for (const [name, want] of Object.entries(values)) near(result.values[name], want);
  duals.forEach((want, row) => near(result.duals[row], want));
  result.digits?.forEach((digits, j) => {
    const name = result.problem.variables[j];
    if (free.includes(name)) expect(digits, name).toBe(0);
    if (name in exact)
      expect(Math.abs(result.x[j] - exact[name])).toBeLessThanOrEqual(10 * result.sizes[j] * 10 ** -digits);
  });
}

describe("problems that people report against other solvers", () => it.each(reported)("$name", check));
describe("a second problem of each kind", () => {
  it("covers every kind", () => expect(twins.map(({ name }) => name)).toEqual(reported.map(({ name }) => name)));
  it.each(twins)("$name", check);
});
describe("further kinds", () => it.each(others)("$name", check));
describe("ordinary models in their own units", () => it.each(casesOf("units"))("$name", check));
describe("everyday models, about any origin", () => it.each(casesOf("everyday"))("$name", check));
