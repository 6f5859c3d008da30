import { problem } from "../../lib/index.js";
import { seededRandom } from "../../lib/support/random.js";

/** How a problem is disguised: variable j is written as unit[j] times the original, and so on. */
export interface Disguise {
  decades?: number;
  shuffled?: boolean;
}

/**
 * A convex problem built around a chosen KKT point, which is therefore its only solution: convex quadratic
 * inequalities, linear equations and bounds, and an objective whose linear term cancels their pull.
 */
export function convexProblem(seed: number, { decades = 0, shuffled = false }: Disguise = {}) {
  const random = seededRandom(seed);
  const between = (low, high) => low + (high - low) * random();
  const list = (length, make) => Array.from({ length }, (_, index) => make(index));
  const n = 3 + Math.floor(6 * random());
  const solution = list(n, () => between(-2, 2));
  const start = list(n, () => between(-10, 10));
  const pull = list(n, () => 0);
  let room = n - 1;
  const multiplier = () => (room > 0 && random() < 0.5 ? (room--, between(0.3, 3)) : 0);

  const rows = list(2 + Math.floor(5 * random()), () => {
    const dual = multiplier();
    const equation = dual > 0 && random() < 0.4;
    const slopes = list(n, () => between(-2, 2));
    const curvatures = list(n, () => (equation || random() < 0.5 ? 0 : between(0.1, 1)));
    slopes.forEach((slope, j) => (pull[j] += dual * slope));
    return { dual, equation, slopes, curvatures, gap: dual > 0 ? 0 : between(0.5, 3) };
  });
  const lower = list(n, (j) => {
    const dual = multiplier();
    pull[j] += dual;
    return dual > 0 ? solution[j] : random() < 0.5 ? solution[j] - between(0.5, 3) : null;
  });
  const weights = list(n, () => between(0.2, 3));

  const disguise = seededRandom(seed + 1);
  const factor = () => 10 ** (decades * (2 * disguise() - 1));
  const units = list(n, factor);
  const rowFactors = rows.map(factor);
  const objectiveFactor = factor();
  const order = (length) =>
    list(length, (index) => ({ index, key: shuffled ? disguise() : index }))
      .sort((a, b) => a.key - b.key)
      .map(({ index }) => index);
  const offset = (j) => `(x${j} / ${units[j]} - (${solution[j]}))`;
  const total = (term) => list(n, term).join(" + ");
  const constraint = (i) => {
    const { equation, slopes, curvatures, gap } = rows[i];
    const body = total((j) => `(${slopes[j]}) * ${offset(j)} - ${curvatures[j]} * ${offset(j)}^2`);
    return `${rowFactors[i]} * (${body}) ${equation ? "==" : ">="} ${-gap * rowFactors[i]}`;
  };
  const rowOrder = order(rows.length);
  const byName = (value) => Object.fromEntries(list(n, (j) => [`x${j}`, value(j)]));
  return {
    problem: problem({
      variables: order(n).map((j) => `x${j}`),
      minimize: `${objectiveFactor} * (${total((j) => `${weights[j]} * (${offset(j)}^2 + 0.1 * ${offset(j)}^4) + (${pull[j]}) * ${offset(j)}`)})`,
      subjectTo: rowOrder.map(constraint),
      bounds: byName((j) => [lower[j] === null ? null : lower[j] * units[j], null]),
      start: byName((j) => (seed % 3 === 0 ? 0 : start[j] * units[j])),
    }),
    /** The largest distance from the solution, in the undisguised variables and multipliers. */
    distance: (result) =>
      Math.max(
        ...list(n, (j) => Math.abs(result.values[`x${j}`] / units[j] - solution[j])),
        ...rowOrder.map((i, place) => Math.abs((result.duals[place] * rowFactors[i]) / objectiveFactor - rows[i].dual)),
      ),
  };
}
