import { SparseLdl } from "../../linalg/ldl.js";
import { assemblePattern, multiplySymmetric, type SymmetricPattern } from "../../linalg/symmetric.js";
import { type Linearisation, type LinearisedConstraint, maxNorm } from "./linearisation.js";
import { scaledLength, type Scaling } from "./units.js";

const REFINEMENT_STEPS = 8;

/** Lets a singular system be solved, with almost no move along its null space. */
export const REGULARISATION = 1e-11;

/** The diagonal terms that are added to a saddle system, in its scaled units. */
export interface Diagonal {
  /** Added to the Hessian's block. It stays in the equations that are solved. */
  shift?: number;
  /** Added to the first block and taken from the second, so that a singular system can be factored. */
  regularisation?: number;
  /** Taken from the second block. It stays in the equations that are solved. */
  softness?: number;
}

/**
 * The symmetric form [H, Jᵀ; J, 0] of the paper's A, for a list of constraints, as a sparse matrix.
 * It is formed in scaled units, and J has rows of length 1, so that one set of thresholds suits every problem.
 */
export class SaddleSystem {
  readonly n: number;
  readonly size: number;
  readonly scaling: Scaling;
  readonly rows: LinearisedConstraint[];
  /** The length of each row's scaled gradient, by which it is divided. */
  readonly lengths: number[];
  readonly #pattern: SymmetricPattern;
  readonly #entries: Float64Array;
  readonly #ldl: SparseLdl;
  #matrix: Float64Array;

  /** Without the Hessian, the first block is only the shift. */
  constructor(point: Linearisation, constraints: readonly number[], scaling: Scaling, withHessian = true) {
    const n = (this.n = point.problem.n);
    this.rows = constraints.map((i) => point.constraints[i]);
    this.size = n + constraints.length;
    this.scaling = scaling;
    this.lengths = this.rows.map((constraint) => scaledLength(constraint, scaling));
    const { variables, objective } = scaling;
    const row = withHessian ? Array.from(point.hessian.row) : [];
    const column = withHessian ? Array.from(point.hessian.column) : [];
    const value = row.map((i, e) => (point.hessian.value[e] * variables[i] * variables[column[e]]) / objective);
    this.rows.forEach(({ columns, gradient }, i) => {
      for (let e = 0; e < columns.length; e++) {
        row.push(n + i);
        column.push(columns[e]);
        value.push((gradient[e] * variables[columns[e]]) / this.lengths[i]);
      }
    });
    const { pattern, position } = assemblePattern(this.size, row, column);
    this.#pattern = pattern;
    this.#matrix = this.#entries = new Float64Array(pattern.row.length);
    value.forEach((entry, e) => (this.#entries[position[e]] += entry));
    this.#ldl = new SparseLdl(pattern);
  }

  /** Factors the matrix, and says what the inertia shows of H + shift · I on the null space of J. */
  factor({ shift = 0, regularisation = 0, softness = 0 }: Diagonal): "definite" | "indefinite" | "singular" {
    this.#matrix = this.#withDiagonal(shift, softness);
    const factored = this.#withDiagonal(shift + regularisation, softness + regularisation);
    const { positive, zero } = this.#ldl.factor(factored, { pivoting: true });
    return zero > 0 ? "singular" : positive === this.n ? "definite" : "indefinite";
  }

  /** Solves the scaled system with iterative refinement. The residual is relative to the right-hand side. */
  solve(rhs: Float64Array): { solution: Float64Array; residual: number } {
    const size = maxNorm(rhs);
    let best = { solution: new Float64Array(this.size), residual: size === 0 ? 0 : Infinity };
    const remainder = rhs.slice();
    for (let pass = 0; pass < REFINEMENT_STEPS && best.residual > 1e-14; pass++) {
      this.#ldl.solve(remainder);
      const solution = best.solution.map((entry, i) => entry + remainder[i]);
      multiplySymmetric(this.#pattern, this.#matrix, solution, remainder);
      for (let i = 0; i < this.size; i++) remainder[i] = rhs[i] - remainder[i];
      const residual = maxNorm(remainder) / size;
      if (!(residual < best.residual / 2)) break;
      best = { solution, residual };
    }
    return best;
  }

  /** Solves ∇²L Δx − ∇cᵀ Δy = top and ∇c Δx = bottom, in the problem's own units. */
  solveUnscaled(top: Float64Array, bottom: readonly number[]): { dx: Float64Array; dy: number[]; residual: number } {
    const { n, lengths } = this;
    const { variables, objective } = this.scaling;
    const rhs = new Float64Array(this.size);
    top.forEach((entry, j) => (rhs[j] = (entry * variables[j]) / objective));
    lengths.forEach((length, i) => (rhs[n + i] = bottom[i] / length));
    const { solution, residual } = this.solve(rhs);
    const dy = lengths.map((length, i) => (-solution[n + i] * objective) / length);
    return { dx: variables.map((unit, j) => unit * solution[j]), dy, residual };
  }

  #withDiagonal(first: number, second: number): Float64Array {
    const values = this.#entries.slice();
    for (let j = 0; j < this.size; j++) values[this.#pattern.columnStart[j]] += j < this.n ? first : -second;
    return values;
  }
}
