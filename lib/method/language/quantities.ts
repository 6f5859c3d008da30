// The problem's and the paper's quantities. Each is a function of a point, and without one it is taken at z.
import type { PrimalDual } from "../../model/paper-form.js";
import type { Context } from "../context.js";
import { psiFailure } from "../diagnosis.js";
import * as formulas from "../formulas.js";
import type { Functions } from "../functions.js";
import { labelledM, labelledN } from "../matrices.js";
import { allFinite } from "../numbers/dense.js";
import { entrywise, type Operation } from "./operators.js";
import type { Caller } from "./session.js";
import { Mistake } from "./mistake.js";
import {
  asScalar,
  asVector,
  expanded,
  fromSparse,
  isScalar,
  LONG,
  sparseOf,
  scalar,
  shapeOf,
  type Value,
  vector,
} from "./value.js";

type Point = PrimalDual<unknown>;
type Ctx = Context<unknown>;

const rowCount = ({ form }: Ctx) => form.inequalities.length + form.equations.length;

/** Most formulas of a step cut the same few points, and values never change. */
const cuts = new WeakMap<unknown[], Point>();

/** A vector of length n + p + q, cut into x, λ and ν. */
export function asPoint(ctx: Ctx, value: Value, what: string): Point {
  const [n, p] = [ctx.problem.n, ctx.form.inequalities.length];
  const entries = asVector(value, n + rowCount(ctx), what, "n + p + q");
  const known = cuts.get(entries);
  if (known?.x.length === n && known.lambda.length === p) return known;
  const z = { x: entries.slice(0, n), lambda: entries.slice(n, n + p), nu: entries.slice(n + p) };
  if (entries.length > LONG) cuts.set(entries, z);
  return z;
}

/** One k for all rows, or a vector with one for each inequality and then each equation. */
export function asScaling(ctx: Ctx, value: Value): formulas.Scaling<unknown> {
  return isScalar(value) ? asScalar(value, "k") : asVector(value, rowCount(ctx), "k, if it is not a number,", "p + q");
}

const pointOf = (caller: Caller, given: Value | undefined) =>
  asPoint(caller.session.ctx, given ?? caller.z(), "the point");

const part = (name: keyof Point): Operation<Caller> => ({
  least: 0,
  most: 1,
  apply: (caller, [w]) => vector(pointOf(caller, w)[name]),
});

/** A quantity that x alone decides, so that its argument may be a whole point or just an x. */
const ofX = (compute: (at: Functions<unknown>, ar: Ctx["ar"]) => Value): Operation<Caller> => ({
  least: 0,
  most: 1,
  apply(caller, [given]) {
    const { ctx } = caller.session;
    const { n } = ctx.problem;
    const w = given ?? caller.z();
    if (w.columns !== 1 || (w.rows !== n && w.rows !== n + rowCount(ctx)))
      throw new Mistake(
        `the argument must be an x of length ${n} or a whole point of length ${n + rowCount(ctx)}, not ${shapeOf(w)}.`,
      );
    return compute(caller.session.at(w.rows === n ? w.entries : asPoint(ctx, w, "the point").x), ctx.ar);
  },
});

const ofPoint = (compute: (ctx: Ctx, at: Functions<unknown>, z: Point) => Value): Operation<Caller> => ({
  least: 0,
  most: 1,
  apply(caller, [w]) {
    const z = pointOf(caller, w);
    return compute(caller.session.ctx, caller.session.at(z.x), z);
  },
});

/** The arguments of a quantity of the paper's system, with `at` holding the Hessian that the caller chose. */
type System = [ctx: Ctx, at: Functions<unknown>, z: Point, k: formulas.Scaling<unknown>];

/** A quantity of (point, k), or with `isMatrix` of (point, k, Hessian). What is left out is z, k and ∇²L. */
const ofSystem = (isMatrix: boolean, compute: (...system: System) => Value): Operation<Caller> => ({
  least: 0,
  most: isMatrix ? 3 : 2,
  takesSparse: true,
  apply(caller, [w, givenK, givenHessian]) {
    const { session } = caller;
    const { ar, problem } = session.ctx;
    const z = pointOf(caller, w);
    const [scaling, alpha] = [givenK ?? caller.named("k"), isMatrix ? caller.named("alpha") : scalar(ar.zero)];
    const k = asScaling(session.ctx, scaling);
    const ctx = { ...session.ctx, alpha: asScalar(alpha, "alpha") };
    const hessian = givenHessian && expanded(ar, givenHessian, problem.n);
    if (hessian && (hessian.rows !== problem.n || hessian.columns !== problem.n))
      throw new Mistake(`the Hessian must be a ${problem.n} × ${problem.n} matrix, not ${shapeOf(hessian)}.`);
    const at = hessian ? session.at(z.x).with({ hessian: () => sparseOf(ar, hessian) }) : session.at(z.x);
    session.used.add("psi");
    const value = compute(ctx, at, z, k);
    if (allFinite(ar, value.entries)) return value;
    const inherited = [w, scaling, alpha, hessian].find((argument) => argument?.flaw)?.flaw;
    const outside = inherited ? undefined : psiFailure(ctx, at, k);
    return { ...value, flaw: outside ? () => outside : inherited };
  },
});

function matrixN(...system: System): Value {
  const [ctx, at, z, k] = system;
  const N = formulas.sparseN(...system);
  const labelled = { N: () => labelledN(ctx, N, at, z, k), M: () => labelledM(ctx, formulas.sparseM(...system), k) };
  return { ...fromSparse(ctx.ar, N), labelled };
}

const ofPsi = (derivative: "value" | "first" | "second"): Operation<Caller> => ({
  least: 1,
  most: 1,
  apply({ session }, args) {
    session.used.add("psi");
    return entrywise(session.ctx.ar, args, session.ctx.psi[derivative]);
  },
});

const constant = (value: (ctx: Ctx) => unknown): Operation<Caller> => ({
  least: 0,
  most: 0,
  apply: ({ session }) => scalar(value(session.ctx)),
});

export const QUANTITIES: ReadonlyMap<string, Operation<Caller>> = new Map(
  Object.entries<Operation<Caller>>({
    z: { least: 0, most: 0, apply: (caller) => caller.z() },
    x: part("x"),
    lambda: part("lambda"),
    nu: part("nu"),
    n: constant(({ ar, problem }) => ar.from(problem.n)),
    p: constant(({ ar, form }) => ar.from(form.inequalities.length)),
    q: constant(({ ar, form }) => ar.from(form.equations.length)),
    f: ofX((at) => scalar(at.f)),
    c: ofX((at) => vector(at.c)),
    g: ofX((at) => vector(at.g)),
    gradf: ofX((at) => vector(at.gradientF)),
    Jc: ofX((at, ar) => fromSparse(ar, at.jacobianC)),
    Jg: ofX((at, ar) => fromSparse(ar, at.jacobianG)),
    L: ofPoint((ctx, at, z) => scalar(formulas.lagrangianValue(ctx, at, z))),
    gradL: ofPoint((ctx, at, z) => vector(formulas.lagrangianGradient(ctx, at, z))),
    hessL: ofPoint(({ ar }, at, z) => fromSparse(ar, at.sparseHessian(z.lambda, z.nu))),
    merit: ofPoint((ctx, at, z) => scalar(formulas.meritOf(ctx, formulas.meritTerms(ctx, at, z)))),
    N: ofSystem(true, matrixN),
    M: ofSystem(true, (...system) => fromSparse(system[0].ar, formulas.sparseM(...system))),
    rhs: ofSystem(false, (...system) => vector(formulas.rightHandSide(...system))),
    Lk: ofSystem(false, (...system) => scalar(formulas.rescaledValue(...system))),
    gradLk: ofSystem(false, (...system) => vector(formulas.rescaledGradient(...system))),
    hessLk: ofSystem(false, (...system) => fromSparse(system[0].ar, formulas.sparseRescaledHessian(...system))),
    psi: ofPsi("value"),
    dpsi: ofPsi("first"),
    d2psi: ofPsi("second"),
  }),
);
