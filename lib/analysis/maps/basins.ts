// How large is ε₀? The starts, in a plane of z, from which the pure step and `solve` reach z*.
import { checkCount, type Context } from "../../method/context.js";
import { follow, LOCAL_KEYS, type LocalOptions } from "../../method/follow.js";
import { findSolution } from "../../method/newton.js";
import { distance, flatten, type PointLike, readPoint, shapedLike } from "../../method/point.js";
import { isRule } from "../../method/rules.js";
import { type MethodContext, methodContext } from "../../method/stepper.js";
import type { PrimalDual } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import type { SolveOptions, WarmStart } from "../../solver/options.js";
import { solve } from "../../solver/solve.js";
import { InputError } from "../../support/errors.js";
import { host, longRunning } from "../../support/host.js";
import { LIMITS } from "../../support/limits.js";
import { plain, type WithMathjs } from "../../support/mathjs.js";
import { claimsOptimum } from "../../support/words.js";
import { type GridAxis, type Range, readCoordinates, readGrid } from "./axes.js";

export interface BasinOptions extends LocalOptions {
  /**
   * Two coordinates of z: a variable's name, a constraint's name for its multiplier, or as in "lambda[0]" and "nu[0]".
   * Default: the first two. The others keep their values in z.
   */
  over?: string[];
  /** The ranges of the two coordinates. Default: 2 · max(1, |z*ᵢ|) either side of z*; for a λ, from just above 0. */
  x?: Range;
  y?: Range;
  /** The starts along each side. Default 51. */
  points?: number;
  /** The pure steps allowed from each start. Default 60. */
  steps?: number;
  /** z*. By default it is found from z by Newton's method on (53)-(55). */
  solution?: PointLike;
  /** Options for the map of `solve`, or false to leave it out. */
  solve?: SolveOptions | false;
}

/** Where a start leads: to z*; to another KKT point; to a pole of ψ; to a singular N_k; or nowhere. */
export type Fate = "solution" | "other" | "pole" | "singular" | "lost";

export interface BasinMap {
  /** By row (the second coordinate) and column (the first). */
  fates: Fate[][];
  /** The steps taken from each start. */
  steps: number[][];
  /** The share of the starts that reach z*. */
  share: number;
  /** The start nearest to z* in this plane that does not reach it, and its distance ‖z − z*‖∞. */
  nearestFailure?: { z: PrimalDual; fate: Fate; distance: number };
}

export interface Basins {
  readonly kind: "basins";
  problem: Problem;
  /** What took the steps of the map `pure`, if not the paper's step. */
  method?: string;
  /** The name of ψ. */
  psi: string;
  axes: [GridAxis, GridAxis];
  /** The point that holds the other coordinates. */
  z: PrimalDual;
  solution: PrimalDual;
  /** The pure step (25)-(27). Its `nearestFailure.distance` is an upper bound on the ε₀ of Theorem 2. */
  pure: BasinMap;
  solve?: BasinMap;
}

type Ending = [fate: Fate, steps: number];

const KEYS = [...LOCAL_KEYS, "over", "x", "y", "points", "steps", "solution", "solve"];
/** A run whose merit is below this has reached a KKT point. */
const KKT_MERIT = 1e-9;
/** Two KKT points are the same if their x agree to this, relatively. */
const SAME_POINT = 1e-4;

const fateAt = (x: number[], star: PrimalDual): Fate =>
  x.every((value, j) => Math.abs(value - star.x[j]) <= SAME_POINT * Math.max(1, Math.abs(star.x[j])))
    ? "solution"
    : "other";

function pureEnding(ctx: MethodContext, start: PrimalDual, star: PrimalDual, most: number): Ending {
  const { status, z, steps } = follow(ctx, start, most, (_, merit) => merit < KKT_MERIT);
  if (status === "converged") return [fateAt(z.x, star), steps];
  return [status === "pole" || status === "singular" ? status : "lost", steps];
}

/** The multipliers of z as `solve` takes them: d(objective)/d(limit). */
function warmStartAt({ problem, form }: Context<number>, z: PrimalDual): WarmStart {
  const duals = { row: new Float64Array(problem.m), variable: new Float64Array(problem.n) };
  const y = z.lambda.concat(z.nu);
  [...form.inequalities, ...form.equations].forEach(
    ({ of, index, sign }, i) => (duals[of][index] += form.objectiveSign * sign * y[i]),
  );
  return { x: z.x, duals: duals.row, boundDuals: duals.variable };
}

function solveEnding(
  ctx: Context<number>,
  start: PrimalDual,
  star: PrimalDual,
  options: SolveOptions,
  warm: boolean,
): Ending {
  const { status, x, iterations } = warm
    ? solve(ctx.problem, { ...options, warmStart: warmStartAt(ctx, start) })
    : solve(ctx.problem.with({ start: start.x }), options);
  return [claimsOptimum({ status }) ? fateAt(x, star) : "lost", iterations];
}

function mapOf(
  ctx: Context<number>,
  { axes, z, solution }: Pick<Basins, "axes" | "z" | "solution">,
  task: string,
  endingFrom: (start: PrimalDual) => Ending,
): BasinMap {
  const [across, up] = axes;
  const star = flatten(solution);
  const total = across.values.length * up.values.length;
  let [done, reached, least] = [0, 0, Infinity];
  let nearestFailure: BasinMap["nearestFailure"];
  const endings = up.values.map((v) =>
    across.values.map((u) => {
      host.progress?.({ task, done: done++, total });
      const start = shapedLike(z, flatten(z).with(across.index, u).with(up.index, v));
      const ending = endingFrom(start);
      const [fate] = ending;
      const away = Math.max(Math.abs(u - star[across.index]), Math.abs(v - star[up.index]));
      if (fate === "solution") reached++;
      else if (away < least)
        [least, nearestFailure] = [away, { z: start, fate, distance: distance(ctx.ar, start, solution) }];
      return ending;
    }),
  );
  return {
    fates: endings.map((row) => row.map(([fate]) => fate)),
    steps: endings.map((row) => row.map(([, steps]) => steps)),
    share: reached / total,
    ...(nearestFailure && { nearestFailure }),
  };
}

/**
 * A map of the starts from which the pure step, or another `method`, converges, over two coordinates of z, beside the
 * same map for `solve`.
 * @example basins(gallery.disc, gallery.disc.z, { points: 9, solve: false }).pure.share
 */
export function basins(problem: Problem, z: PointLike, givenOptions: WithMathjs<BasinOptions> = {}): Basins {
  const options = plain<BasinOptions>(givenOptions);
  const stepping = methodContext(problem, options, "basins", KEYS);
  const ctx = stepping as Context<unknown> as Context<number>;
  const { points = 51, steps = 60, solve: solveOptions = {} } = options;
  checkCount(points, 2, LIMITS.mapPoints, "points", "basins");
  checkCount(steps, 1, LIMITS.methodSteps, "steps", "basins");
  if (solveOptions !== false && (typeof solveOptions !== "object" || solveOptions === null))
    throw new InputError('The option "solve" of basins must be false, or an object of options for solve.');
  const coordinates = readCoordinates(ctx, options.over, 2);
  const base = readPoint(ctx, z);

  return longRunning(() => {
    const solution = options.solution ? readPoint(ctx, options.solution, "solution") : findSolution(ctx, base)?.z;
    if (!solution)
      throw new InputError(
        "Newton's method found no z* from the z of basins; pass a solution as z, or as the option solution.",
      );
    const axes = coordinates.map((coordinate, i) => {
      const centre = flatten(solution)[coordinate.index];
      const reach = 2 * Math.max(1, Math.abs(centre));
      const from = coordinate.part === "lambda" ? (centre + reach) / (2 * points) : centre - reach;
      const key = i === 0 ? "x" : "y";
      return {
        ...coordinate,
        values: readGrid(options[key], [from, centre + reach], points, `The option "${key}" of basins`),
      };
    }) as Basins["axes"];
    const plane = { axes, z: base, solution };
    const warm = coordinates.some(({ part }) => part !== "x");
    const solved =
      solveOptions &&
      mapOf(ctx, plane, "basins of solve", (start) => solveEnding(ctx, start, solution, solveOptions, warm));
    const { k, alpha, stepLength } = options;
    const changed = isRule(k) || isRule(alpha) || stepLength !== undefined;
    const method = stepping.method?.name ?? (changed ? "EPM with your rules" : undefined);
    const pure = mapOf(ctx, plane, `basins of ${method ?? "the pure step"}`, (start) =>
      pureEnding(stepping, start, solution, steps),
    );
    return {
      kind: "basins",
      problem,
      ...(method && { method }),
      psi: ctx.psi.name,
      ...plane,
      pure,
      ...(solved && { solve: solved }),
    };
  });
}
