// Points z = (x, λ, ν): reading them from users, and passing between their three parts and one vector.
import { isVector } from "../model/checks.js";
import type { PrimalDual } from "../model/paper-form.js";
import { checkKeys, InputError } from "../support/errors.js";
import { type OrMathjs, plain } from "../support/mathjs.js";
import { type Context, readNumber } from "./context.js";
import type { Arithmetic, Real } from "./numbers/arithmetic.js";

/** A point as users give it. An empty part may be left out, and x may be given by name. */
export interface GivenPoint {
  x: ArrayLike<Real> | Record<string, Real>;
  /** One for each inequality: the constraints in order, then the lower bounds, then the upper bounds. */
  lambda?: ArrayLike<Real>;
  /** One for each equation. */
  nu?: ArrayLike<Real>;
}

/** A point, or anything that holds one as `z`: a solution, an entry of its trace, or an iterate. */
export type PointLike = OrMathjs<GivenPoint> | { readonly z: GivenPoint };

export function readPoint<T>(
  ctx: Pick<Context<T>, "ar" | "place" | "problem" | "form">,
  given: PointLike,
  name = "z",
): PrimalDual<T> {
  const { ar, place, problem, form } = ctx;
  if (typeof given !== "object" || given === null || isVector(given))
    throw new InputError(`${name} in ${place} must be a point { x, lambda, nu } or a solution.`);
  const z = plain<GivenPoint>("z" in given && typeof given.z === "object" ? given.z : (given as GivenPoint), {
    exact: true,
  });
  checkKeys(z, ["x", "lambda", "nu"], `${name} in ${place}`, "part");

  const vector = (part: string, values: unknown, names: readonly string[], noun: string): T[] => {
    const what = `${name}.${part} in ${place}`;
    if (!isVector(values)) throw new InputError(`${what} must be an array of numbers.`);
    if (values.length !== names.length) {
      const listed = names.length === 0 ? "" : ` (${names.slice(0, 12).join("; ")}${names.length > 12 ? "; …" : ""})`;
      throw new InputError(
        `${what} has length ${values.length}, but needs ${names.length}, one for each ${noun}${listed}.`,
      );
    }
    return Array.from(values).map((value, i) =>
      Number.isFinite(value) ? ar.from(value as number) : readNumber(ar, value, `${name}.${part}[${i}] in ${place}`),
    );
  };
  const byName = (values: Record<string, Real>): T[] => {
    checkKeys(values, problem.variables, `${name}.x in ${place}`, "variable");
    const named = new Map(Object.entries(values));
    return problem.variables.map((key) =>
      readNumber(ar, named.get(key), `The variable "${key}" of ${name}.x in ${place}`),
    );
  };
  const { x = [], lambda = [], nu = [] } = z;
  return {
    x:
      typeof x === "object" && x && !isVector(x)
        ? byName(x as Record<string, Real>)
        : vector("x", x, problem.variables, "variable"),
    lambda: vector(
      "lambda",
      lambda,
      form.inequalities.map((one) => one.name),
      "inequality or bound",
    ),
    nu: vector(
      "nu",
      nu,
      form.equations.map((one) => one.name),
      "equation",
    ),
  };
}

export const flatten = <T>(z: PrimalDual<T>): T[] => z.x.concat(z.lambda, z.nu);

/** A vector cut into three parts, of the lengths that `like` has. */
export function shapedLike<T>(like: PrimalDual<unknown>, vector: T[]): PrimalDual<T> {
  const [n, p] = [like.x.length, like.lambda.length];
  return { x: vector.slice(0, n), lambda: vector.slice(n, n + p), nu: vector.slice(n + p) };
}

export const mapPoint = <T, U>(z: PrimalDual<T>, map: (a: T) => U): PrimalDual<U> => ({
  x: z.x.map((a) => map(a)),
  lambda: z.lambda.map((a) => map(a)),
  nu: z.nu.map((a) => map(a)),
});

/** ‖z − w‖∞ */
export function distance<T>(ar: Arithmetic<T>, z: PrimalDual<T>, w: PrimalDual<T>): T {
  let most = ar.zero;
  for (const part of ["x", "lambda", "nu"] as const) {
    const [u, v] = [z[part], w[part]];
    for (let i = 0; i < u.length; i++) most = ar.max(most, ar.abs(ar.sub(u[i], v[i])));
  }
  return most;
}
