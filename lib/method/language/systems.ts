// Linear systems, and linear and quadratic programmes. These are the functions whose work is counted.
import { algebraOf } from "../numbers/algebra.js";
import { tabulate } from "../numbers/dense.js";
import { type LinearProgram, solveLinearProgram } from "../numbers/linear-program.js";
import { solveQuadraticProgram } from "../numbers/quadratic-program.js";
import * as sparse from "../numbers/sparse.js";
import { Mistake } from "./mistake.js";
import type { Operation } from "./operators.js";
import type { Caller } from "./session.js";
import { SPECTRA } from "./spectra.js";
import {
  asSquare,
  asSymmetric,
  asTruths,
  asVector,
  build,
  expanded,
  fromSparse,
  full,
  Halt,
  requireFinite,
  rowsOf,
  shapeOf,
  sparseOf,
  truth,
  type Value,
  vector,
} from "./value.js";

function factored({ session, textOf }: Caller, matrix: Value): Value {
  if (matrix.factors) return matrix;
  const A = asSquare(session.ctx.ar, matrix, "the matrix of a linear system");
  requireFinite(matrix);
  session.system = { matrix, name: textOf(0) };
  return { ...matrix, factors: session.factorize(A) };
}

/** A⁻¹B, with one solve for each column of B. */
function solved(caller: Caller, A: Value, B: Value): Value {
  const { ar } = caller.session.ctx;
  const [matrix, sides] = [expanded(ar, A, B.rows), full(ar, expanded(ar, B, A.rows))];
  if (matrix.rows !== sides.rows)
    throw new Mistake(`the system has ${shapeOf(matrix)} on the left, but ${shapeOf(sides)} on the right.`);
  const factors = factored(caller, matrix).factors!;
  requireFinite(sides);
  const solve = (b: unknown[]) => {
    const x = factors.solve(b);
    if (x) return x;
    throw new Halt({ status: "singular", message: caller.placed("the matrix is singular to working precision.") });
  };
  if (sides.columns === 1) return vector(solve(sides.entries));
  const rows = rowsOf(sides);
  const columns = tabulate(sides.columns, (j) => solve(rows.map((row) => row[j])));
  return build(sides.rows, sides.columns, (i, j) => columns[j][i]);
}

/** The numbers of positive, negative and zero eigenvalues. */
function inertia(caller: Caller, [A]: Value[]): Value {
  const { ar } = caller.session.ctx;
  if (A.identity) throw new Mistake("I has no order in inertia; write identity(n).");
  if (!A.symmetrizer) asSymmetric(ar, A, "the matrix in inertia, unless it is N,");
  const { positive, negative, zero } = factored(caller, A).factors!.inertia();
  return vector([positive, negative, zero].map((count) => ar.from(count)));
}

const ENDINGS = {
  infeasible: { status: "stopped", message: "the constraints of the programme have no common point." },
  singular: { status: "singular", message: "the equations of the programme have dependent gradients." },
  cycling: { status: "stopped", message: "rounding keeps the programme from settling on an active set." },
  unbounded: { status: "stopped", message: "the programme is unbounded below." },
} as const;

function ended(caller: Caller, ending: keyof typeof ENDINGS, kind: string): Halt {
  const { status, message } = ENDINGS[ending];
  return new Halt({ status, message: caller.placed(message.replace("programme", `${kind} programme`)) });
}

/** The parts that `lp` and `qp` share. `call` is as in "lp(h, A, a, B, b)". */
function linearPart({ session }: Caller, [h, A, a, B, b]: Value[], call: string): LinearProgram<unknown> {
  const { ar } = session.ctx;
  const n = h.rows;
  const block = (matrix: Value, which: string) => {
    if (matrix.rows === 0) return [sparse.zeros(ar, 0, n)];
    if (matrix.columns === n) return [sparseOf(ar, matrix)];
    throw new Mistake(`${which} in ${call} must have ${n} columns, as h has rows, not be ${shapeOf(matrix)}.`);
  };
  const [inequalities, equations] = [expanded(ar, A, n), expanded(ar, B, n)];
  return {
    gradient: asVector(h, n, `h in ${call}`, "rows(h)"),
    rows: sparse.fromBlocks(ar, [block(inequalities, "A"), block(equations, "B")]),
    constants: asVector(a, inequalities.rows, `a in ${call}`, "rows(A)").concat(
      asVector(b, equations.rows, `b in ${call}`, "rows(B)"),
    ),
    inequalities: inequalities.rows,
  };
}

const counted =
  ({ session }: Caller, name: string) =>
  (K: sparse.Sparse<unknown>) => {
    session.system = { matrix: fromSparse(session.ctx.ar, K), name };
    return session.factorize(K);
  };

/** qp(H, h, A, a, B, b, guess): minimises ½dᵀHd + hᵀd subject to a + Ad ≥ 0 and b + Bd = 0, and gives (d, λ, ν). */
function quadraticProgram(caller: Caller, args: Value[]): Value {
  const { ctx, notes } = caller.session;
  const { ar } = ctx;
  const [given, h, , , , , guess] = args;
  const H = expanded(ar, given, h.rows);
  const square = asSquare(ar, H, "H in qp(H, h, A, a, B, b)");
  // Only the symmetric part of H counts in dᵀHd.
  const mean = (u: unknown, v: unknown) => (ar.isZero(ar.sub(u, v)) ? u : ar.div(ar.add(u, v), ar.from(2)));
  const hessian = sparse.merged(ar, square, sparse.transposed(ar, square), mean);
  asVector(h, H.rows, "h in qp(H, h, A, a, B, b)", "rows(H)");
  const program = { hessian, ...linearPart(caller, args.slice(1), "qp(H, h, A, a, B, b)") };
  if (guess) asVector(guess, program.inequalities, "the guess in qp", "rows(A)");
  requireFinite(...args);
  const active = guess && asTruths(ar, guess, "the guess in qp");
  const factorize = counted(caller, "the QP's matrix");
  const found = solveQuadraticProgram(algebraOf(ctx), program, active, (K, b) => factorize(K).solve(b));
  if (typeof found === "string") throw ended(caller, found, "quadratic");
  if (found.shifted) notes.add("A quadratic programme was not strictly convex, so qp shifted its Hessian.");
  return vector(found.solution);
}

/** lp(h, A, a, B, b): the same without H. */
function linearProgram(caller: Caller, args: Value[]): Value {
  const program = linearPart(caller, args, "lp(h, A, a, B, b)");
  requireFinite(...args);
  const found = solveLinearProgram(algebraOf(caller.session.ctx), program, counted(caller, "the LP's matrix"));
  if (typeof found === "string") throw ended(caller, found, "linear");
  return vector(found);
}

const taking = (least: number, most: number, apply: Operation<Caller>["apply"]): Operation<Caller> => ({
  least,
  most,
  takesSparse: true,
  apply,
});

export const SYSTEMS: ReadonlyMap<string, Operation<Caller>> = new Map(
  Object.entries<Operation<Caller>>({
    ...SPECTRA,
    factor: taking(1, 1, (caller, [A]) => factored(caller, A)),
    solve: taking(2, 2, (caller, [A, B]) => solved(caller, A, B)),
    inv: taking(1, 1, (caller, [A]) => {
      const { ar } = caller.session.ctx;
      const identity = build(A.rows, A.rows, (i, j) => (i === j ? ar.one : ar.zero));
      return { ...solved(caller, A, identity), identity: A.identity };
    }),
    isSingular: taking(1, 1, (caller, [A]) => truth(caller.session.ctx.ar, factored(caller, A).factors!.isSingular())),
    inertia: taking(1, 1, inertia),
    qp: taking(6, 7, quadraticProgram),
    lp: taking(5, 5, linearProgram),
  }),
);
