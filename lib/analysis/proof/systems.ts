// The two linear systems that the proof of Theorem 2 compares, in any arithmetic.
import type { Context } from "../../method/context.js";
import { lagrangianGradient, rowWeights, updatedMultipliers } from "../../method/formulas.js";
import type { Functions } from "../../method/functions.js";
import { type AxisLabel, LabelledMatrix } from "../../method/labelled-matrix.js";
import { lagrangeSystem } from "../../method/newton.js";
import type { Arithmetic } from "../../method/numbers/arithmetic.js";
import * as dense from "../../method/numbers/dense.js";
import { epmStep, type Measured } from "../../method/step.js";
import type { PrimalDual } from "../../model/paper-form.js";

/** z₍ᵣ₊q₎: x, the active multipliers and ν, as one vector. */
export const activePart = <T>(z: PrimalDual<T>, active: readonly number[]): T[] =>
  z.x.concat(
    active.map((i) => z.lambda[i]),
    z.nu,
  );

/** A⁻¹, or undefined if A is singular to working precision or not finite. */
export function inverseOf<T>(ar: Arithmetic<T>, A: T[][]): T[][] | undefined {
  return A.every((row) => dense.allFinite(ar, row)) ? dense.inverse(ar, A) : undefined;
}

/** ‖A⁻¹‖, which is infinite if there is no inverse. */
export function inverseNorm<T>(ar: Arithmetic<T>, A: T[][]): T {
  const inverse = inverseOf(ar, A);
  return inverse ? dense.matrixNorm(ar, inverse) : ar.from(Infinity);
}

export function differenceNorm<T>(ar: Arithmetic<T>, A: T[][], B: T[][]): T {
  return dense.matrixNorm(
    ar,
    A.map((row, i) => dense.minus(ar, row, B[i])),
  );
}

/** (52): B = [∇²L, −∇c₍ᵣ₎ᵀ, −∇gᵀ; ∇c₍ᵣ₎, (−kΛΨ″)⁻¹, 0; ∇g, 0, I/k]. It is the B_k of Lemma 5 with D = (−ΛΨ″)⁻¹. */
export function matrixB<T>(ctx: Context<T>, at: Functions<T>, z: PrimalDual<T>, active: number[], k: T): T[][] {
  const { ar } = ctx;
  const weights = rowWeights(ctx, at, z, k);
  const diagonal = active
    .map((i) => weights[i])
    .concat(weights.slice(z.lambda.length))
    .map((w) => ar.div(ar.one, w));
  const J = active.map((i) => at.gradientC[i]).concat(at.gradientG);
  const hessian = dense.shifted(ar, at.hessian(z.lambda, z.nu), ctx.alpha);
  return dense.bordered(ar, hessian, J, dense.filled(J.length, ar.one), diagonal);
}

/** The norms in (58). */
export interface ProofNorms<R> {
  /** ‖A⁻¹‖ and ‖B⁻¹‖: infinite for a singular matrix. */
  inverseA: R;
  inverseB: R;
  /** ‖A − B‖, of (62). */
  matrixGap: R;
  a: R;
  /** ‖a − b‖, of (63). */
  rhsGap: R;
  /** ‖Δz′ₐ − Δz_b‖, of (64), and its bound (58). */
  directionGap: R;
  directionBound: R;
}

/** The EPM's step from a point, and Newton's on the active set. */
export interface Comparison<T> {
  k: T;
  A: T[][];
  a: T[];
  B: T[][];
  b: T[];
  /** Δz′ₐ, which is NaN if A is singular, and Δz_b. */
  newtonDirection: T[];
  epmDirection: T[];
  /** ẑ of (27). */
  next: PrimalDual<T>;
  norms: ProofNorms<T>;
}

/** Both systems at a point, or the reason why the EPM cannot step from it. */
export function compareSteps<T>(ctx: Context<T>, here: Measured<T>, active: number[]): Comparison<T> | string {
  const { ar } = ctx;
  const { at, z } = here;
  const { k, direction, next, failure } = epmStep(ctx, here);
  if (failure) return failure.message;
  const { A, a } = lagrangeSystem(ctx, at, z, active);
  const B = matrixB(ctx, at, z, active, k);

  // −∇ₓL + ∇c₍ₚ₋ᵣ₎ᵀ Δλ₍ₚ₋ᵣ₎ is −∇ₓL with the passive multipliers already moved.
  const lambda = z.lambda.map((old, i) => (active.includes(i) ? old : next.lambda[i]));
  const [updated, weights] = [updatedMultipliers(ctx, at, z, k).lambda, rowWeights(ctx, at, z, k)];
  const b = [
    ...dense.negated(ar, lagrangianGradient(ctx, at, { lambda, nu: z.nu })),
    ...active.map((i) => ar.div(ar.sub(updated[i], z.lambda[i]), weights[i])),
    ...dense.negated(ar, at.g),
  ];

  const inverse = inverseOf(ar, A);
  const newtonDirection = inverse?.map((row) => dense.dot(ar, row, a)) ?? a.map(() => ar.from(NaN));
  const epmDirection = activePart(direction, active);
  const inverseA = inverse ? dense.matrixNorm(ar, inverse) : ar.from(Infinity);
  const [inverseB, matrixGap] = [inverseNorm(ar, B), differenceNorm(ar, A, B)];
  const [size, rhsGap] = [dense.norm(ar, a), dense.norm(ar, dense.minus(ar, a, b))];
  const norms = {
    inverseA,
    inverseB,
    matrixGap,
    a: size,
    rhsGap,
    directionGap: inverse ? dense.norm(ar, dense.minus(ar, newtonDirection, epmDirection)) : ar.from(NaN),
    directionBound: ar.mul(inverseB, ar.add(ar.mul(ar.mul(inverseA, matrixGap), size), rhsGap)),
  };
  return { k, A, a, B, b, newtonDirection, epmDirection, next, norms };
}

/** A or B with its labels, rounded to doubles. */
export function labelledSystem<T>(
  ctx: Context<T>,
  name: "A" | "B",
  entries: T[][],
  active: number[],
  k?: T,
): LabelledMatrix {
  const { ar, form, problem } = ctx;
  const blocks = [
    { name: "x", size: problem.n },
    { name: "λ", size: active.length },
    { name: "ν", size: form.equations.length },
  ];
  const isA = name === "A";
  const formulas = [
    [isA ? "∇²L (active terms)" : ar.isZero(ctx.alpha) ? "∇²L" : "∇²L + αI", "−∇cᵀ", "−∇gᵀ"],
    ["∇c", isA ? "0" : "(−kΛΨ″)⁻¹", "0"],
    ["∇g", "0", isA ? "0" : "I/k"],
  ];
  const present = <U>(items: U[]) => items.filter((_, block) => blocks[block].size > 0);
  const labels: AxisLabel[] = [
    ...problem.variables.map((name) => ({ name, role: "variable" as const })),
    ...active.map((i) => ({ name: form.inequalities[i].name, role: "active" as const })),
    ...form.equations.map(({ name }) => ({ name, role: "equation" as const })),
  ];
  return new LabelledMatrix(
    entries.map((row) => row.map((entry) => ar.toNumber(entry) + 0)),
    {
      name,
      labels,
      blocks: present(blocks),
      blockFormulas: present(formulas).map(present),
      symmetrizer: labels.map(({ role }) => (role === "variable" ? 1 : -1)),
      k: k === undefined ? undefined : ar.toNumber(k),
    },
  );
}
