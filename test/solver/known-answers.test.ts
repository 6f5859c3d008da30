// Seeded problems that are built around their answers, in the kinds on which a test of optimality is most easily wrong.
import { describe, expect, it } from "vitest";
import { problem, solve } from "../../lib/index.js";
import { seededRandom } from "../../lib/support/random.js";

const list = (length, make) => Array.from({ length }, (_, index) => make(index));
const dot = (u, v) => u.reduce((sum, entry, j) => sum + entry * v[j], 0);
const SEEDS = list(8, (seed) => seed + 1);
/** The origins include a temperature in kelvins and a Unix time. */
const ORIGINS = [0, 273, -1e5, 1.7e9];

/** Whole numbers keep the data exact about any origin. */
function maker(seed, origin) {
  const random = seededRandom(seed);
  const whole = (low, high) => low + Math.floor((high - low + 1) * random());
  const u = (j) => `(x${j} - (${origin}))`;
  const sum = (weights) => weights.map((weight, j) => `(${weight}) * ${u(j)}`).join(" + ");
  const byName = (n, value) => Object.fromEntries(list(n, (j) => [`x${j}`, value(j)]));
  const offsets = (result) => list(result.x.length, (j) => result.values[`x${j}`] - origin);
  return { whole, u, sum, byName, offsets };
}

/**
 * A programme in u ≥ 0 with more rows through its solution than variables, some with the multiplier 0, a repeated equation,
 * and a row whose terms all vanish. The objective is Σ yᵢ · rowᵢ + Σ zⱼ uⱼ, plus squares that vanish at the solution.
 */
function degenerateProgramme(seed, origin, squares) {
  const { whole, u, sum, byName, offsets } = maker(seed, origin);
  const n = whole(6, 12);
  const solution = list(n, (j) => (j < 2 ? 0 : Math.max(0, whole(-3, 4))));
  const rows = list(n + 3, () => list(n, () => (whole(0, 2) ? 0 : whole(-4, 4))).with(whole(0, n - 1), whole(1, 3)));
  const y = rows.map(() => Math.max(0, whole(-2, 3)));
  const costs = solution.map(
    (value, j) =>
      dot(
        y,
        rows.map((row) => row[j]),
      ) + (value === 0 ? whole(0, 2) : 0),
  );
  const level = (row) => dot(row, solution);
  const twice = rows[0].map((entry) => 2 * entry);
  const curved = list(squares, () => list(n, () => whole(-2, 2))).map((row) => ` + (${sum(row)} - (${level(row)}))^2`);
  const spec = {
    minimize: sum(costs) + curved.join(""),
    subjectTo: [
      ...rows.map((row, i) => `${sum(row)} ${i === 0 ? "==" : ">="} ${level(row)}`),
      `${sum(twice)} == ${level(twice)}`,
      `${u(0)} + ${u(1)} <= 0`,
    ],
    bounds: byName(n, () => [origin, null]),
    start: byName(n, () => origin),
  };
  const violation = (result) => Math.max(...rows.map((row) => level(row) - dot(row, offsets(result))));
  return { spec, least: level(costs), violation };
}

describe.each(ORIGINS)("about the origin %d", (origin) => {
  /** Doubles are this far apart there. */
  const slack = 1e-6 + 1e-13 * Math.abs(origin);
  /** The search takes a start's size for the variable's, so about the farthest origin it needs several attempts. */
  const effort = Math.abs(origin) > 1e6 ? 10 : 1;

  it.each([0, 3])("solves degenerate programmes with %i squares", (squares) => {
    for (const seed of SEEDS) {
      const { spec, least, violation } = degenerateProgramme(seed, origin, squares);
      const result = solve(problem(spec));
      expect(["optimal", "acceptable"], `seed ${seed}: ${result.message}`).toContain(result.status);
      expect(Math.abs(result.objective - least), `seed ${seed}`).toBeLessThan(10 * slack);
      expect(violation(result), `seed ${seed}`).toBeLessThan(slack);
      expect(result.iterations, `seed ${seed}`).toBeLessThan(100 * effort);
    }
  });

  it("solves complementarity, which has no interior, in few steps", () => {
    for (const seed of SEEDS) {
      // Each pair is drawn to (a, −b) or to (−b, a), so its nearest point on the axes is (a, 0) or (0, a).
      const { whole, u, byName, offsets } = maker(seed, origin);
      const targets = list(6, () => (whole(0, 1) ? [whole(1, 5), -whole(1, 5)] : [-whole(1, 5), whole(1, 5)])).flat();
      const result = solve(
        problem({
          minimize: targets.map((target, j) => `(${u(j)} - (${target}))^2`).join(" + "),
          subjectTo: list(6, (pair) => `${u(2 * pair)} * ${u(2 * pair + 1)} <= 0`),
          bounds: byName(12, () => [origin, null]),
          start: byName(12, () => origin + whole(1, 3)),
        }),
      );
      expect(["optimal", "acceptable"], `seed ${seed}: ${result.message}`).toContain(result.status);
      offsets(result).forEach((value, j) => expect(Math.abs(value - Math.max(0, targets[j]))).toBeLessThan(slack));
      expect(result.iterations, `seed ${seed}`).toBeLessThan(60 * effort);
    }
  });

  it("gives Farkas's multipliers for rows that contradict each other, and solves them once they do not", () => {
    for (const seed of SEEDS) {
      const { whole, u, sum, byName } = maker(seed, origin);
      const rows = list(3, (i) => list(4, (j) => whole(-2, 2) + (i === j ? 7 : 0)));
      rows.push(list(4, (j) => -rows[0][j] - rows[1][j] - rows[2][j]));
      // The bodies add up to 0, so the limits may not add up to more.
      const solved = (limits) =>
        solve(
          problem({
            minimize: list(4, (j) => `${u(j)}^2`).join(" + "),
            subjectTo: rows.map((row, i) => `${sum(row)} >= ${limits[i]}`),
            start: byName(4, () => origin + whole(-9, 9)),
          }),
        );
      const { status, evidence, conflicts } = solved([1, 2, 3, -5]);
      expect([status, evidence.kind, conflicts.length]).toEqual(["infeasible", "farkas", 4]);
      for (const weight of evidence.multipliers) expect(weight / evidence.gap).toBeCloseTo(1, 3);
      expect(solved([1, 2, 3, -7]).status).toBe("optimal");
    }
  });

  it("gives the ray of an unbounded quadratic", () => {
    for (const seed of SEEDS) {
      const { whole, u, sum, byName } = maker(seed, origin);
      const row = [whole(1, 5), -whole(1, 5)];
      const spec = {
        minimize: `(${sum(row)})^2 - ${u(0)}`,
        subjectTo: [`${sum(row)} <= 0`],
        start: byName(2, () => origin),
      };
      const { status, evidence } = solve(problem(spec));
      expect([status, evidence.kind]).toEqual(["unbounded", "ray"]);
      expect(dot(row, evidence.direction)).toBeCloseTo(0, 9);
      expect(evidence.direction[0]).toBeGreaterThan(0);
    }
  });
});
