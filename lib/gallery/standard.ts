// Test problems that every paper on nonlinear solvers uses.
import type { Classic } from "./classic.js";

export const hs035: Classic = {
  title: "Beale's quadratic programme",
  description: "A convex quadratic with one active linear constraint.",
  spec: {
    minimize: "9 - 8*x1 - 6*x2 - 4*x3 + 2*x1^2 + 2*x2^2 + x3^2 + 2*x1*x2 + 2*x1*x3",
    subjectTo: ["x1 + x2 + 2*x3 <= b"],
    bounds: { x1: [0, null], x2: [0, null], x3: [0, null] },
    start: { x1: 0.5, x2: 0.5, x3: 0.5 },
    parameters: { b: 3 },
  },
  known: { objective: 1 / 9, x: [4 / 3, 7 / 9, 4 / 9], source: "Hock and Schittkowski (1981), problem 35" },
  z: { x: [1.336, 0.7762, 0.4453], lambda: [0.2227, 0.001, 0.001, 0.001], nu: [] },
};

export const hs043: Classic = {
  title: "Rosen and Suzuki's problem",
  description: "A convex problem with three quadratic constraints, of which the second is passive.",
  spec: {
    minimize: "x1^2 + x2^2 + 2*x3^2 + x4^2 - 5*x1 - 5*x2 - 21*x3 + 7*x4",
    subjectTo: [
      "x1^2 + x2^2 + x3^2 + x4^2 + x1 - x2 + x3 - x4 <= b",
      "x1^2 + 2*x2^2 + x3^2 + 2*x4^2 - x1 - x4 <= 10",
      "2*x1^2 + x2^2 + x3^2 + 2*x1 - x2 - x4 <= 5",
    ],
    parameters: { b: 8 },
  },
  known: { objective: -44, x: [0, 1, 2, -1], source: "Hock and Schittkowski (1981), problem 43" },
  z: { x: [0.002, 1.003, 1.998, -1.001], lambda: [1.01, 0.002, 1.99], nu: [] },
};

export const hs071: Classic = {
  title: "Hock and Schittkowski's problem 71",
  description: "Nonconvex, with an inequality, an equation and bounds: every block of N_k is present.",
  spec: {
    variables: ["x1", "x2", "x3", "x4"],
    minimize: "x1*x4*(x1 + x2 + x3) + x3",
    subjectTo: { product: "x1*x2*x3*x4 >= a", sphere: "x1^2 + x2^2 + x3^2 + x4^2 == b" },
    bounds: { x1: [1, 5], x2: [1, 5], x3: [1, 5], x4: [1, 5] },
    start: { x1: 1, x2: 5, x3: 5, x4: 1 },
    parameters: { a: 25, b: 40 },
  },
  known: {
    objective: 17.0140172891563,
    x: [1, 4.742999637264417, 3.821149984184874, 1.379408293172672],
    source: "Hock and Schittkowski (1981), problem 71",
  },
  z: {
    x: [1.001, 4.742, 3.822, 1.379],
    lambda: [0.55, 1.09, 0.001, 0.001, 0.001, 0.001, 0.001, 0.001, 0.001],
    nu: [-0.16],
  },
};

export const hs100: Classic = {
  title: "Wong's first problem",
  description: "Seven variables and four constraints, with powers up to the sixth.",
  spec: {
    minimize: "(x1 - 10)^2 + 5*(x2 - 12)^2 + x3^4 + 3*(x4 - 11)^2 + 10*x5^6 + 7*x6^2 + x7^4 - 4*x6*x7 - 10*x6 - 8*x7",
    subjectTo: [
      "2*x1^2 + 3*x2^4 + x3 + 4*x4^2 + 5*x5 <= b",
      "7*x1 + 3*x2 + 10*x3^2 + x4 - x5 <= 282",
      "23*x1 + x2^2 + 6*x6^2 - 8*x7 <= 196",
      "4*x1^2 + x2^2 - 3*x1*x2 + 2*x3^2 + 5*x6 - 11*x7 <= 0",
    ],
    start: [1, 2, 0, 4, 0, 1, 1],
    parameters: { b: 127 },
  },
  known: {
    objective: 680.6300573744,
    x: [2.330499373, 1.951372373, -0.477541392, 4.365726234, -0.624486971, 1.038131019, 1.594226712],
    source: "Hock and Schittkowski (1981), problem 100",
  },
  z: { x: [2.335, 1.947, -0.4785, 4.357, -0.6257, 1.036, 1.597], lambda: [1.142, 0.001, 0.001, 0.3679], nu: [] },
};

export const waechterBiegler: Classic = {
  title: "Wächter and Biegler's example",
  description: "A regular problem on which line-search interior methods stall, because they keep y and z positive.",
  spec: {
    minimize: "x",
    subjectTo: ["x^2 - y == a", "x - z == 0.5"],
    bounds: { y: [0, null], z: [0, null] },
    start: { x: -2, y: 3, z: 1 },
    parameters: { a: 1 },
  },
  known: { objective: 1, x: [1, 0, 0.5], source: "the constraints say x² ≥ a and x ≥ 1/2" },
  z: { x: [1.002, 0.001, 0.501], lambda: [0.501, 0.001], nu: [0.501, 0.001] },
};
