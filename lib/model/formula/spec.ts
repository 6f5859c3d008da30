import type { Parameters } from "../parameters.js";
import type { GivenBounds, GivenSizes } from "../problem.js";
import type { ArrayOf } from "../shapes.js";
import type { Variables } from "./declarations.js";
import type { IndexedBy } from "./name-lists.js";

/** A problem in formulas. The same object, as JSON, is a problem file. */
export interface ProblemSpec {
  name?: string;
  /**
   * The variables in order, as names or with their sizes: `{ w: 3, X: [2, 4], t: null }` is a vector, a matrix and a
   * number, and `{ x: "city" }` has an entry for each name in a column of text. By default they are the formulas' names, in order of first appearance.
   */
  variables?: Variables;
  minimize?: string;
  maximize?: string;
  /** As in `["A * x <= b", "0 <= x*y <= 1"]`, or `{ move: "x[i+1] == x[i] + u[i] for i in 0..9" }` to name them. */
  subjectTo?: readonly string[] | Readonly<Record<string, string>>;
  /** Named subexpressions and functions, as in `{ r: "A * x - b", "mid(a, b)": "(a + b) / 2" }`. */
  where?: Readonly<Record<string, string>>;
  /** As in `{ x: [0, null], "x[0]": [1, 1], u: [0, "most"] }`. null or ±Infinity means no bound. */
  bounds?: GivenBounds;
  /** By name, as numbers or formulas in the parameters, or one array for all the variables. A variable that is left out starts at 0. */
  start?: Readonly<Record<string, number | string | ArrayOf<number | string>>> | ArrayLike<number>;
  /** Named numbers, vectors and matrices, which `with({ parameters })` changes without rebuilding the problem. */
  parameters?: Parameters;
  /** The column of text that names a parameter's entries, as in `{ price: "town" }`, where several could. */
  indexedBy?: IndexedBy;
  /** The sizes to expect, as in `{ variables: { h: 1e-7 } }`, where the start does not show them. */
  typical?: GivenSizes;
}
