import { doubles } from "../../method/numbers/arithmetic.js";
import type { PointLike } from "../../method/point.js";
import type { Problem } from "../../model/problem.js";
import { host, longRunning } from "../../support/host.js";
import type { WithMathjs } from "../../support/mathjs.js";
import { positiveNumber, type Solved } from "../arguments.js";
import { differenceNorm } from "../proof/systems.js";
import { samplingOf, type SamplingOptions, type Setting, settingOf } from "./setting.js";

export interface LipschitzOptions extends SamplingOptions {
  /** The ε₀ of the neighbourhood of x*. Default 0.1. */
  radius?: number;
}

/** The constant of (7) for one function. A sampled maximum is a lower bound on the true one. */
export interface LipschitzEstimate {
  name: string;
  role: "objective" | "inequality" | "equation";
  /** The largest ‖∇²(x₁) − ∇²(x₂)‖ / ‖x₁ − x₂‖ seen. 0 for a quadratic; NaN if no pair had a value. */
  estimate: number;
  /** The same in a neighbourhood 1000 times smaller. */
  nearer: number;
  /** True if the quotient grows as the neighbourhood shrinks, which suggests that there is no constant. */
  unbounded: boolean;
}

/** Estimates of the Lipschitz constants (7) of the Hessians around x*. */
export interface Lipschitz {
  readonly kind: "lipschitz";
  radius: number;
  /** The pairs of points used, and those left out because a Hessian has no value there. */
  pairs: number;
  skipped: number;
  /** The objective, then each constraint. Bounds are linear, and are left out. */
  functions: LipschitzEstimate[];
}

const SHRINK = 1000;
/** The growth of the quotient, over that shrinking, that marks it as unbounded. */
const GROWTH = 3;

function lipschitzAt({ ctx, star, options }: Setting<LipschitzOptions>): Lipschitz {
  const radius = positiveNumber(options.radius ?? 0.1, `"radius" in lipschitz`);
  const [count, random] = samplingOf(options, 100, "lipschitz");
  const { inequalities, equations } = ctx.form;
  const p = inequalities.length;
  const rows = [...inequalities, ...equations].flatMap(({ name, of }, i) => (of === "row" ? [{ name, i }] : []));
  const functions = [{ name: "objective", i: -1 }, ...rows];
  const hessians = (x: number[]) => {
    const at = ctx.at(x);
    const only = (length: number, index: number) => Array.from({ length }, (_, j) => (j === index ? -1 : 0));
    return functions.map(({ i }) => at.hessian(only(p, i), only(equations.length, i - p), i < 0 ? 1 : 0));
  };

  const [far, near] = [functions.map(() => -Infinity), functions.map(() => -Infinity)];
  let skipped = 0;
  for (let done = 0; done < count; done++) {
    host.progress?.({ task: "lipschitz", done, total: count });
    // In the l∞ norm the largest quotients are along the diagonals of the cube, so every pair lies along one.
    const centre = star.x.map(() => 0.95 * (2 * random() - 1));
    const diagonal = star.x.map(() => (random() < 0.5 ? -0.05 : 0.05));
    for (const [size, largest] of [
      [radius, far],
      [radius / SHRINK, near],
    ] as const) {
      const [first, second] = [1, -1].map((sign) =>
        hessians(star.x.map((x, j) => x + size * (centre[j] + sign * diagonal[j]))),
      );
      const quotients = first.map((hessian, f) => differenceNorm(doubles, hessian, second[f]) / (0.1 * size));
      if (largest === far && !quotients.every(Number.isFinite)) skipped++;
      quotients.forEach(
        (quotient, f) => (largest[f] = Number.isFinite(quotient) ? Math.max(largest[f], quotient) : largest[f]),
      );
    }
  }
  const seen = (largest: number) => (largest < 0 ? NaN : largest);
  const estimates = functions.map(({ name, i }, f): LipschitzEstimate => {
    const role = i < 0 ? "objective" : i < p ? "inequality" : "equation";
    // A constant Hessian may differ by rounding, which the shrinking magnifies too.
    const unbounded = near[f] > GROWTH * seen(far[f]) && (near[f] * radius) / SHRINK > 1e-10;
    return { name, role, estimate: Math.max(seen(far[f]), unbounded ? near[f] : 0), nearer: seen(near[f]), unbounded };
  });
  return { kind: "lipschitz", radius, pairs: count - skipped, skipped, functions: estimates };
}

/**
 * Estimates the Lipschitz constants (7) of the Hessians of f, c and g from seeded pairs of points around x*.
 * @example lipschitz(solve(gallery.hs071), { radius: 0.05 }).functions
 */
export function lipschitz(solution: Solved, options?: WithMathjs<LipschitzOptions>): Lipschitz;
export function lipschitz(problem: Problem, z: PointLike, options?: WithMathjs<LipschitzOptions>): Lipschitz;
export function lipschitz(subject: Solved | Problem, ...rest: unknown[]): Lipschitz {
  return longRunning(() => lipschitzAt(settingOf("lipschitz", ["radius", "samples", "seed"], subject, rest)));
}
