// The C of (48) on a ball of given radius. The labels (B1) to (B8) are those of the derivation in docs/proofs.md.
import { doubleIntervals, type Interval, shortBound, UP } from "../intervals/intervals.js";
import { InverseBound } from "../intervals/matrices.js";
import { NoEnclosure } from "../intervals/rounding.js";
import { sumUp } from "../intervals/tape.js";
import { type BoxFunctions, LagrangeSystem } from "./box-functions.js";
import type { PsiBounds } from "./psi-bounds.js";
import type { SolutionProof } from "./solution-proof.js";

/** A row of the system B e = r that the error e after a step solves. */
export interface BoundRow {
  /** The variable, for a row of ∇ₓL, or else the constraint. */
  name: string;
  role: "stationarity" | "equation" | "active" | "passive";
  /** Proved: the row's |r| is at most this times ε^1.5. */
  bound: number;
  /** Roughly the part of C that comes from this row. What the rows leave is from the width of B over the ball. */
  share: number;
}

export interface StepBound {
  C: number;
  L2: number;
  rows: BoundRow[];
  /** The constant of (7) for the objective, then for each constraint. */
  lipschitz: number[];
}

// The scalars of the bound are intervals of doubles, of which the upper end counts unless it says otherwise.
const d = doubleIntervals;
const largestOf = (values: Iterable<number>): number => [...values].reduce((a, b) => Math.max(a, b), 0);

/** A proved bound in three digits. */
const roundedUp = (value: number): number => shortBound(value, 3, UP);

/** The bound, or what stands in its way on a ball this large. */
function boundOnBall<E>(
  { ia, z, rows: binding }: SolutionProof<E>,
  functions: BoxFunctions,
  psi: PsiBounds,
  radius: number,
): StepBound | string {
  const { problem, form, constraints: named } = functions;
  const [n, p] = [problem.n, form.inequalities.length];
  const roles = named.map((_, i) => (i >= p ? "equation" : binding.includes(i) ? "active" : "passive"));

  // (B1): the box, and the signs on it.
  const epsilon = d.hull(d.exact(radius), d.decimal(radius));
  const box = z.map((range) => ia.widened(range, ia.ends.from(epsilon.hi)));
  const system = new LagrangeSystem(ia, functions, [...named.keys()], box);
  const { tape, f, constraints } = system.at;
  const y = box.slice(n).map((range) => ia.toDoubles(range));
  const c = constraints.map(({ value }) => ia.toDoubles(value));
  for (const [i, role] of roles.entries()) {
    if (role === "active" && !d.isPositive(y[i])) return `the multiplier of "${named[i].name}" may reach 0`;
    if (role === "passive" && !d.isPositive(c[i])) return `"${named[i].name}" may become active`;
  }

  // (B2): G, and K for the constraints and for the rows of ∇ₓL.
  const G = constraints.map((term) => d.exact(tape.slopeOf(term)));
  const [ofObjective, ...sums] = tape.rowSums([f, ...constraints]);
  const entry = (row: Map<number, number>, j: number) => d.exact(row.get(j) ?? 0);
  const KOfConstraint = (i: number) => d.times(0.5, d.exact(sumUp(sums[i].second.values())));
  const KOfVariable = (j: number) =>
    d.sum([
      d.times(0.5, entry(ofObjective.third, j)),
      ...sums.map(({ second, third }, i) => d.add(d.times(0.5, d.abs(y[i]), entry(third, j)), entry(second, j))),
    ]);

  // (B3): L₂ is the largest slope of a term of the merit, and 1/k ≤ √(L₂ ε).
  const A = system.matrix();
  const L2 = largestOf([
    ...A.slice(0, n).map((row) => sumUp(row.map((range) => ia.size(range)))),
    ...G.map((slope, i) => (roles[i] === "passive" ? 1 : slope.hi)),
    d.sum(roles.slice(0, p).map((role, i) => (role === "active" ? d.mul(y[i], G[i]) : c[i]))).hi,
  ]);
  const [rootL2, rootEpsilon] = [d.sqrt(d.exact(L2)), d.sqrt(epsilon)];
  const overK = d.hull(d.zero, d.mul(rootL2, rootEpsilon));

  // (B4): the rows of ∇ₓL.
  const B = A.slice(0, n);
  const r = B.map((_, j) => d.mul(KOfVariable(j), rootEpsilon).hi);
  const addRow = (i: number, factor: Interval, diagonal: Interval, terms: Interval[]) => {
    const scale = ia.fromDoubles(factor);
    // A holds −∇c in this row.
    B.push(A[n + i].map((slope) => ia.mul(scale, ia.neg(slope))).with(n + i, ia.fromDoubles(diagonal)));
    r.push(d.sum(terms).hi);
  };
  roles.forEach((role, i) => {
    const curvature = d.mul(KOfConstraint(i), rootEpsilon);
    // (B5)
    if (role === "equation") return addRow(i, d.one, overK, [curvature, rootL2]);
    if (role === "active") {
      // (B6)
      const T = d.sqrt(d.div(G[i], y[i]));
      const [second, third] = psi.over(d.widened(d.zero, d.mul(T, rootEpsilon).hi));
      const weight = d.mul(y[i], second);
      const terms = [curvature, d.div(rootL2, weight), d.div(d.times(0.5, G[i], T, third), second)];
      return addRow(i, d.one, d.div(overK, weight), terms);
    }
    // (B7)
    const bend = d.div(d.mul(d.decimal(psi.b), epsilon), d.square(c[i]));
    const terms = [d.div(d.mul(rootL2, d.decimal(psi.a)), c[i]), d.times(1, rootL2, bend, G[i])];
    addRow(i, d.widened(d.zero, d.mul(overK, bend).hi), d.one, terms);
  });

  // (B8)
  const inverse = InverseBound.of(ia, B);
  const u = inverse?.solve(r);
  if (!inverse || !u) return "B may be singular";
  const largest = u.indexOf(largestOf(u));
  // With r = 0, as for a quadratic without constraints, e is 0.
  const C = r.some((bound) => bound > 0) ? roundedUp(u[largest]) : 0;
  if (!(d.mul(d.hull(d.exact(C), d.decimal(C)), rootEpsilon).hi < 1)) return "a step may leave the ball";
  const rows = r.map((bound, j): BoundRow => ({
    name: j < n ? problem.variables[j] : named[j - n].name,
    role: j < n ? "stationarity" : roles[j - n],
    bound: roundedUp(bound),
    share: (inverse.inverse[largest][j] * bound) / u[largest],
  }));
  const lipschitz = [ofObjective, ...sums].map(({ third }) => roundedUp(largestOf(third.values())));
  return { C, L2: roundedUp(L2), rows, lipschitz };
}

/** The C of (48) for all starts within `radius` of z*, if C √radius < 1; or else what stands in the way. */
export function stepBound<E>(
  proof: SolutionProof<E>,
  functions: BoxFunctions,
  psi: PsiBounds,
  radius: number,
): StepBound | string {
  try {
    return boundOnBall(proof, functions, psi, radius);
  } catch (error) {
    if (!(error instanceof NoEnclosure)) throw error;
    return error.message;
  }
}

/** An upper bound on ‖A⁻¹‖ at z*, the M of (32). */
export function boundOnInverse({ ia, A }: SolutionProof<unknown>): number {
  try {
    const u = InverseBound.of(ia, A)?.solve(A.map(() => 1));
    return u ? roundedUp(largestOf(u)) : Infinity;
  } catch (error) {
    if (!(error instanceof NoEnclosure)) throw error;
    return Infinity;
  }
}
