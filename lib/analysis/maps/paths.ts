// Two curves that lead to a solution: the central path from inside, and the minimisers of 𝓛_k from outside.
/* eslint @typescript-eslint/no-unused-expressions: ["error", { "allowTaggedTemplates": true }] -- math`…` assigns */
import { checkCount, context, type PrecisionOptions } from "../../method/context.js";
import { nral } from "../../method/nral.js";
import type { Real, RealIn } from "../../method/numbers/arithmetic.js";
import { method } from "../../method/own/method.js";
import { mapPoint, type PointLike, readPoint } from "../../method/point.js";
import type { PsiChoice } from "../../method/psi.js";
import { measure, pointValues } from "../../method/step.js";
import { methodContext, Stepper, STEPPER_KEYS } from "../../method/stepper.js";
import { counted } from "../../model/checks.js";
import { paperForm, type PrimalDual } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import { solve } from "../../solver/solve.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { host } from "../../support/host.js";
import { LIMITS } from "../../support/limits.js";
import { plain, type WithMathjs } from "../../support/mathjs.js";
import { claimsOptimum } from "../../support/words.js";
import { geometricallySpaced, numberList, positiveNumber } from "../arguments.js";
import { onBehalfOf } from "../rates/on-behalf.js";

/** Points along a curve, each for one value of a parameter. `plotPath` draws it beside runs. */
export interface Path<R extends Real = number> {
  readonly kind: "path";
  name: string;
  problem: Problem;
  parameter: "μ" | "k";
  /** In the order of approach to the solution. A value for which no point was found is left out, with a note. */
  points: { value: number; z: PrimalDual<R>; objective: R }[];
  notes: string[];
}

type Found = { z: PrimalDual<Real>; objective: Real };

/** Follows a curve, starting the search for each point from the one before. A search that fails gives its reason. */
function trace(
  about: Pick<Path, "name" | "problem" | "parameter">,
  values: number[],
  place: string,
  find: (value: number, last: (Found & { value: number }) | undefined) => Found | string,
): Path<Real> {
  checkCount(values.length, 1, LIMITS.methodSteps, about.parameter === "k" ? "k" : "mu", place);
  const points: Path<Real>["points"] = [];
  const missed: { value: number; reason: string }[] = [];
  values.forEach((value, done) => {
    host.progress?.({ task: place, done, total: values.length });
    const found = find(value, points.at(-1));
    if (typeof found === "string") missed.push({ value, reason: found });
    else points.push({ value, ...found });
  });
  const first = missed[0] && `${about.parameter} = ${Number(missed[0].value.toPrecision(3))}: ${missed[0].reason}`;
  if (points.length === 0) throw new InputError(`${place} found no point of the path. At ${first}`);
  const notes = first ? [`No point was found for ${counted(missed.length, "value")}, the first at ${first}`] : [];
  return { kind: "path", ...about, points, notes };
}

/** One "step" finds the point of the central path for mu, by damped Newton steps with slacks w for the inequalities. */
const centring = () =>
  method({
    name: "centring",
    parameters: { mu: 1, warm: 0 },
    step(math) {
      math`
        w = warm == 1 ? c : max(c, min(1, mu))
        next = warm == 1 ? z : [x; mu / w; nu]
        longest(v, dv) = min([1; dv < 0 ? -0.99 * v / dv : 1])
        barrier(u, w, price) = f(u) - mu * sum(log(w)) + dot(price, abs([c(u) - w; g(u)]))
        previous = 1 / 0`;
      for (let count = 0; count < 200; count++) {
        // A shift keeps the steps heading for a minimiser of the barrier function, and not a saddle.
        math`
          y = lambda(next); A = Jc(next); B = Jg(next); H = hessL(next)
          curvature = A' * (y / w .* A) + 1e4 * max(1, norm(H)) * B' * B
          shift = 1e-6 * max(1, norm(H))`;
        if (math.holds`not isFinite(H + curvature)`) math.stop("a function has no value on the way there.");
        while (math.holds`not isPositiveDefinite(H + curvature + 100 * epsilon * norm(curvature) * I)`)
          math`H = H + shift * I; shift = 4 * shift`;
        math`F = factor([H, -A', -B'; y .* A, diag(w), 0; B, 0, 0])`;
        if (math.holds`isSingular(F)`) math.stop("Newton's system is singular.");
        math`
          du = -solve(F, [gradL(next); y .* c(next) - mu; g(next)])
          dw = A * x(du) + c(next) - w
          size = max(norm(du) / max(1, norm(next)), norm(dw) / max(1, norm(w)))
          price = 2 * max(abs([y; nu(next)]), abs([lambda(next + du); nu(next + du)]))
          ceiling = barrier(next, w, price) + sqrt(epsilon) * (1 + norm(price) + abs(f(next)))
          t = longest(w, dw)`;
        while (math.holds`t > epsilon and not barrier(next + t * du, w + t * dw, price) <= ceiling`) math`t = t / 2`;
        math`w = w + t * dw; next = next + [t * x(du); longest(y, lambda(du)) * lambda(du); t * nu(du)]`;
        const settled = math.holds`size <= epsilon or (size >= previous and size < sqrt(epsilon))`;
        if (settled && math.holds`all(c(next) > 0) and norm(lambda(next) .* c(next) - mu) < mu / 2`) return;
        math`previous = size`;
      }
      math.stop("Newton's method did not converge; the feasible set may have no interior, or the barrier no minimum.");
    },
  });

/** Between two values of μ that lie further apart than this factor, the path is followed through points in between. */
const LARGEST_FALL = 4;

function nearSolution(problem: Problem): ArrayLike<number> {
  const { status, x } = solve(problem);
  return claimsOptimum({ status }) ? x : problem.start;
}

export interface CentralPathOptions<Digits extends number = number> extends PrecisionOptions<Digits> {
  /** The values of μ. Default: 61 from 100 down to 1e-8. */
  mu?: ArrayLike<number>;
}

/**
 * The central path: for each μ, the point with ∇ₓL = 0, λᵢcᵢ = μ, c > 0 and g = 0, by Newton's method.
 * @example plotPath([centralPath(gallery.polygon), solve(gallery.polygon)])
 */
export function centralPath<Digits extends number = never>(
  problem: Problem,
  givenOptions: WithMathjs<CentralPathOptions<Digits>> = {},
): Path<RealIn<Digits>> {
  const options = plain<CentralPathOptions<Digits>>(givenOptions);
  const place = "centralPath";
  const ctx = context(problem, options, place, ["mu", "digits"]);
  const { inequalities, equations } = paperForm(problem);
  if (inequalities.length === 0) throw new InputError("centralPath needs a problem with an inequality or a bound.");
  const mus = numberList(
    options.mu ?? geometricallySpaced(100, 1e-8, 61),
    `the option "mu" of ${place}`,
    positiveNumber,
  );
  // The centring sets its own multipliers. These only keep the start from being a KKT point, where no step is taken.
  const start = { lambda: inequalities.map(() => -1), nu: equations.map(() => 0) };
  const centre = centring();
  const centreFrom = (z: PointLike, mu: number, warm: 0 | 1): Found | string => {
    const chosen = { digits: options.digits, method: centre.with({ mu, warm }) };
    const stepper = new Stepper(methodContext(problem, chosen, place, STEPPER_KEYS));
    const taken = stepper.take(measure(ctx, readPoint(ctx, z)), 0);
    if (taken.failure) return taken.failure.message;
    return { z: mapPoint(taken.next.z, ctx.ar.toReal), objective: pointValues(ctx, taken.next).objective };
  };
  // Damped Newton steps can jam far from the feasible set, so the search for the first point starts at a solution.
  let cold: PointLike | undefined;
  const find = (mu: number, last: (Found & { value: number }) | undefined): Found | string => {
    if (!last) return centreFrom((cold ??= { ...start, x: nearSolution(problem) }), mu, 0);
    const count = Math.ceil(Math.log(last.value / mu) / Math.log(LARGEST_FALL));
    let found: Found | string = last;
    for (let left = count - 1; left >= 0 && typeof found !== "string"; left--)
      found = centreFrom(found.z, mu * (last.value / mu) ** (left / count), 1);
    return typeof found === "string" ? found : { z: found.z, objective: found.objective };
  };
  const about = { name: "central path", problem, parameter: "μ" } as const;
  const falling = mus.toSorted((a, b) => b - a);
  return onBehalfOf(place, () => trace(about, falling, place, find)) as Path<RealIn<Digits>>;
}

export interface MinimizerPathOptions<Digits extends number = number> extends PrecisionOptions<Digits> {
  /** The values of k. Default: 49 from 0.01 up to 1e6. */
  k?: ArrayLike<number>;
  /** Default "modifiedLogarithmic", which has no pole for a distant start to meet. */
  psi?: PsiChoice;
}

/**
 * The minimisers of 𝓛_k in x as k grows, with the multipliers held at those of z. Each point carries the updated
 * multipliers of (14) and (15).
 * @example plotPath(minimizerPath(gallery.disc, { x: [0, 0], lambda: [0.2, 0.2] }))
 */
export function minimizerPath<Digits extends number = never>(
  problem: Problem,
  z: PointLike,
  givenOptions: WithMathjs<MinimizerPathOptions<Digits>> = {},
): Path<RealIn<Digits>> {
  const options = plain<MinimizerPathOptions<Digits>>(givenOptions);
  const place = "minimizerPath";
  checkKeys(options, ["k", "psi", "digits"], place);
  const { psi = "modifiedLogarithmic", digits } = options;
  const ctx = context(problem, { psi, digits }, place);
  const held = mapPoint(readPoint(ctx, z), ctx.ar.toReal);
  const ks = numberList(options.k ?? geometricallySpaced(0.01, 1e6, 49), `the option "k" of ${place}`, positiveNumber);
  const find = (k: number, last: Found | undefined): Found | string => {
    // Naming a z*, which nothing here reads, spares nral the search for one.
    const run = nral<number>(
      problem,
      { ...held, x: last?.z.x ?? held.x },
      { psi, digits, k, steps: 1, solution: held },
    );
    return run.iterates.length > 1
      ? { z: run.z, objective: run.iterates[1].objective }
      : run.message.replace(/^Stopped after 0 steps\. /, "");
  };
  const about = { name: "minimisers of 𝓛ₖ", problem, parameter: "k" } as const;
  const rising = ks.toSorted((a, b) => a - b);
  return onBehalfOf(place, () => trace(about, rising, place, find)) as Path<RealIn<Digits>>;
}
