// The covariance Z (Zᵀ H Z)⁻¹ Zᵀ of an estimate, where H is the information and Z spans the directions that the active
// constraints leave. Each variable is first scaled to unit information, so nothing here depends on the user's units.
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition } from "ml-matrix";
import type { SparseVector } from "../../model/quantities.js";
import type { Linearisation } from "../certificate/linearisation.js";

/** Below this part of the largest, a singular value of a Jacobian, or an eigenvalue of a Hessian, may be rounding. */
const FLAT = 1e-12;
/** A gradient with a larger part than this along the flat directions is not determined. */
const ALONG_FLAT = 1e-7;
/** A gradient with a smaller part than this along the directions that are left is fixed by the constraints. */
const ALONG_FREE = 1e-10;

/** H, as the rows of a J with H = JᵀJ, or as its own lower triangle. */
export type Information = { rows: SparseVector[] } | Linearisation["hessian"];

/** `error` is Infinity for what is not determined, and 0 for what the active constraints hold. */
export interface Scatter {
  state: "free" | "held" | "undetermined";
  error: number;
}

const length = (vector: number[]) => vector.reduce((sum, entry) => Math.hypot(sum, entry), 0);
const indices = (count: number) => Array.from({ length: count }, (_, k) => k);

/** The square R of a QR factorisation, by Givens rotations. It takes one row at a time, so there may be any number. */
function triangle(rows: Iterable<number[]>, n: number): Matrix {
  const R = Array.from({ length: n }, () => new Float64Array(n));
  for (const row of rows)
    for (let j = 0; j < n; j++) {
      if (row[j] === 0) continue;
      const [top, radius] = [R[j], Math.hypot(R[j][j], row[j])];
      const [cosine, sine] = [top[j] / radius, row[j] / radius];
      for (let k = j; k < n; k++) {
        const above = top[k];
        top[k] = cosine * above + sine * row[k];
        row[k] = cosine * row[k] - sine * above;
      }
    }
  return new Matrix(R);
}

function singularPairs(matrix: Matrix): { sizes: number[]; vectors: Matrix } {
  const svd = new SingularValueDecomposition(matrix, { computeLeftSingularVectors: false });
  return { sizes: svd.diagonal, vectors: svd.rightSingularVectors };
}

/** 1/√H_jj. A variable that only the constraints hold gets the scale at which it matters there as much as the others. */
function scalesOf(information: Information, constraints: readonly SparseVector[], n: number): number[] {
  const roots = new Array<number>(n).fill(0);
  if ("rows" in information)
    for (const { columns, gradient } of information.rows)
      for (let e = 0; e < columns.length; e++) roots[columns[e]] = Math.hypot(roots[columns[e]], gradient[e]);
  else
    information.row.forEach((j, e) => {
      if (information.column[e] === j) roots[j] = Math.sqrt(Math.abs(information.value[e]));
    });
  const scales = roots.map((root) => (1 / root < Infinity ? 1 / root : 0));
  for (let isGrowing = true; isGrowing;) {
    isGrowing = false;
    for (const { columns, gradient } of constraints) {
      const size = length(Array.from(columns, (j, e) => scales[j] * gradient[e]));
      for (let e = 0; size > 0 && e < columns.length; e++)
        if (scales[columns[e]] === 0 && gradient[e] !== 0)
          [scales[columns[e]], isGrowing] = [size / Math.abs(gradient[e]), true];
    }
  }
  return scales.map((scale) => scale || 1);
}

export class Spread {
  /** The standard error that each variable would have if all the others were known, before any factor σ. */
  readonly scales: number[];
  /** How many directions the data determine. */
  readonly rank: number;
  /** Whether the objective gets better along some direction, so that the point is no optimum. */
  readonly isSaddle: boolean;
  /** For each variable, its entries in a basis of the directions that are left: first those determined, then the flat. */
  private readonly basis: number[][];
  /** The standard deviation along each of the determined directions. */
  private readonly deviations: number[];

  /** The variables in `held` are on a bound. `constraints` has the gradients of the other active constraints. */
  constructor(n: number, information: Information, held: ReadonlySet<number>, constraints: readonly SparseVector[]) {
    const scales = (this.scales = scalesOf(information, constraints, n));
    const free = indices(n).filter((j) => !held.has(j));
    const places = new Int32Array(n).fill(-1);
    free.forEach((j, place) => (places[j] = place));
    const scaled = ({ columns, gradient }: SparseVector) => {
      const row = new Array<number>(free.length).fill(0);
      for (let e = 0; e < columns.length; e++)
        if (places[columns[e]] >= 0) row[places[columns[e]]] = gradient[e] * scales[columns[e]];
      return row;
    };

    let Z = Matrix.eye(free.length);
    if (constraints.length > 0 && free.length > 0) {
      const units = constraints.map(scaled).map((row) => {
        const size = length(row) || 1;
        return row.map((entry) => entry / size);
      });
      const { sizes, vectors } = singularPairs(triangle(units, free.length));
      const kept = indices(free.length).filter((k) => sizes[k] <= FLAT);
      Z = kept.length > 0 ? vectors.subMatrixColumn(kept) : new Matrix(free.length, 0);
    }

    let [sizes, vectors]: [number[], Matrix] = [[], Z];
    if (Z.columns > 0 && "rows" in information) {
      const rows = (function* () {
        for (const row of information.rows) yield scaled(row);
      })();
      ({ sizes, vectors } = singularPairs(triangle(rows, free.length).mmul(Z)));
    } else if (Z.columns > 0 && "row" in information) {
      const H = Matrix.zeros(free.length, free.length);
      information.row.forEach((i, e) => {
        const j = information.column[e];
        const entry = information.value[e] * scales[i] * scales[j];
        if (places[i] >= 0 && places[j] >= 0) H.set(places[i], places[j], entry).set(places[j], places[i], entry);
      });
      const eigen = new EigenvalueDecomposition(Z.transpose().mmul(H).mmul(Z), { assumeSymmetric: true });
      [sizes, vectors] = [eigen.realEigenvalues, eigen.eigenvectorMatrix];
    }
    const floor = FLAT * Math.max(1, ...sizes);
    const order = indices(sizes.length).sort((a, b) => sizes[b] - sizes[a]);
    const directions = sizes.length > 0 ? Z.mmul(vectors).to2DArray() : [];
    this.deviations = order
      .filter((k) => sizes[k] > floor)
      .map((k) => 1 / ("rows" in information ? sizes[k] : Math.sqrt(sizes[k])));
    this.rank = this.deviations.length;
    this.isSaddle = sizes.some((size) => size < -Math.sqrt(floor));
    this.basis = Array.from(places, (place) => order.map((k) => (place < 0 ? 0 : directions[place][k])));
  }

  /** A gradient's parts along the basis. */
  private parts({ columns, gradient }: SparseVector): number[] {
    const parts = this.basis[0].map(() => 0);
    for (let e = 0; e < columns.length; e++) {
      const [row, entry] = [this.basis[columns[e]], gradient[e] * this.scales[columns[e]]];
      for (let k = 0; k < parts.length; k++) if (row[k] !== 0) parts[k] += entry * row[k];
    }
    return parts;
  }

  /** How a function with this gradient moves with each of `rank` independent errors of size 1. */
  loadings(gradient: SparseVector): number[] {
    const parts = this.parts(gradient);
    return this.deviations.map((deviation, k) => deviation * parts[k]);
  }

  /** The change of the variables for some values of those errors. */
  change(errors: readonly number[]): number[] {
    return this.basis.map(
      (row, j) => this.scales[j] * errors.reduce((sum, error, k) => sum + row[k] * this.deviations[k] * error, 0),
    );
  }

  scatterOf(gradient: SparseVector): Scatter {
    const parts = this.parts(gradient);
    const size = length(Array.from(gradient.columns, (j, e) => gradient.gradient[e] * this.scales[j]));
    if (size === 0) return { state: "free", error: 0 };
    if (length(parts) <= ALONG_FREE * size && size < Infinity) return { state: "held", error: 0 };
    if (length(parts.slice(this.rank)) > ALONG_FLAT * length(parts)) return { state: "undetermined", error: Infinity };
    return { state: "free", error: length(this.deviations.map((deviation, k) => deviation * parts[k])) };
  }
}
