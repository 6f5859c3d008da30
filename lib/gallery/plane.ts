// Problems in two variables, which can be drawn whole.
import type { Classic } from "./classic.js";

const { sqrt } = Math;

export const disc: Classic = {
  title: "The nearest point of a disc",
  description: "The point of the unit disc nearest to (a, 1). One constraint is active and one is passive.",
  spec: {
    minimize: "(x1 - a)^2 + (x2 - 1)^2",
    subjectTo: { disc: "x1^2 + x2^2 <= 1", wall: "x1 >= -1" },
    start: { x1: -0.5, x2: 1.5 },
    parameters: { a: 2 },
  },
  known: { objective: 6 - 2 * sqrt(5), x: [2 / sqrt(5), 1 / sqrt(5)], source: "(a, 1), scaled to length 1" },
  z: { x: [0.9, 0.45], lambda: [1.2, 0.01], nu: [] },
};

export const rosenbrock: Classic = {
  title: "Rosenbrock's valley",
  description: "A narrow, curved valley with no constraints, where the method is Newton's.",
  spec: { minimize: "(a - x)^2 + b*(y - x^2)^2", start: { x: -1.2, y: 1 }, parameters: { a: 1, b: 100 } },
  known: { objective: 0, x: [1, 1], source: "both squares vanish at (a, a²)" },
  z: { x: [1.002, 0.998], lambda: [], nu: [] },
};

export const rosenbrockDisc: Classic = {
  title: "Rosenbrock's valley in a disc",
  description: "The valley leaves the disc of radius r before it reaches its lowest point, until r = √2.",
  spec: {
    minimize: "(1 - x)^2 + 100*(y - x^2)^2",
    subjectTo: { disc: "x^2 + y^2 <= r^2" },
    start: { x: -1.2, y: 1 },
    parameters: { r: 1 },
  },
  known: { objective: 0.0456748087195, x: [0.7864151541684, 0.6176983125234], source: "the least value on the circle" },
  z: { x: [0.788, 0.6165], lambda: [0.1217], nu: [] },
};

export const himmelblau: Classic = {
  title: "Himmelblau's function",
  description: "Four minima of equal value, with a maximum and four saddles between them.",
  spec: { minimize: "(x^2 + y - a)^2 + (x + y^2 - b)^2", start: { x: 1, y: 1 }, parameters: { a: 11, b: 7 } },
  known: { objective: 0, x: [3, 2], source: "both squares vanish" },
  z: { x: [3.006, 1.996], lambda: [], nu: [] },
};

export const camel: Classic = {
  title: "The six-hump camel",
  description: "Six local minima in a box, two of them global, so that the start decides the answer.",
  spec: {
    minimize: "(4 - a*x^2 + x^4/3)*x^2 + x*y + (4*y^2 - 4)*y^2",
    bounds: { x: [-3, 3], y: [-2, 2] },
    start: { x: 0.5, y: -1 },
    parameters: { a: 2.1 },
  },
  known: {
    objective: -1.0316284534899,
    x: [0.0898420131003, -0.7126564030207],
    source: "the lowest stationary point, by Newton's method",
  },
  z: { x: [0.09002, -0.7112], lambda: [0.001, 0.001, 0.001, 0.001], nu: [] },
};

export const maratos: Classic = {
  title: "The Maratos effect",
  description:
    "Near the solution a full Newton step raises both the objective and the violation, yet it is the right step.",
  spec: {
    minimize: "t*(x^2 + y^2 - 1) - x",
    subjectTo: { circle: "x^2 + y^2 == 1" },
    start: { x: 0.6, y: 0.8 },
    parameters: { t: 2 },
  },
  known: { objective: -1, x: [1, 0], source: "on the circle the objective is −x" },
  z: { x: [1.002, 0.001], lambda: [], nu: [1.503] },
};

export const hs006: Classic = {
  title: "Along a parabola",
  description: "Rosenbrock's valley with its floor as an equation. The multiplier is 0.",
  spec: {
    minimize: "(a - x1)^2",
    subjectTo: { parabola: "10*(x2 - x1^2) == 0" },
    start: { x1: -1.2, x2: 1 },
    parameters: { a: 1 },
  },
  known: { objective: 0, x: [1, 1], source: "Hock and Schittkowski (1981), problem 6" },
  z: { x: [1.002, 0.998], lambda: [], nu: [0.001] },
};

export const hs007: Classic = {
  title: "The top of an oval",
  description: "A nonconvex objective on a closed quartic curve.",
  spec: {
    minimize: "log(1 + x1^2) - x2",
    subjectTo: { oval: "(1 + x1^2)^2 + x2^2 == b" },
    start: { x1: 2, x2: 2 },
    parameters: { b: 4 },
  },
  known: { objective: -sqrt(3), x: [0, sqrt(3)], source: "Hock and Schittkowski (1981), problem 7" },
  z: { x: [0.001, 1.729], lambda: [], nu: [-0.2893] },
};

export const hs014: Classic = {
  title: "Bracken and McCormick's problem",
  description: "A line through an ellipse: the smallest problem with both a λ and a ν.",
  spec: {
    minimize: "(x1 - 2)^2 + (x2 - 1)^2",
    subjectTo: { ellipse: "x1^2/4 + x2^2 <= 1", line: "x1 - 2*x2 == b" },
    start: { x1: 2, x2: 2 },
    parameters: { b: -1 },
  },
  known: {
    objective: 9 - (23 * sqrt(7)) / 8,
    x: [(sqrt(7) - 1) / 2, (sqrt(7) + 1) / 4],
    source: "Hock and Schittkowski (1981), problem 14",
  },
  z: { x: [0.8245, 0.9096], lambda: [1.85], nu: [-1.598] },
};

export const crescent: Classic = {
  title: "The horns of a crescent",
  description: "A nonconvex region between two circles, with a local optimum at each horn.",
  spec: {
    maximize: "x + y/4",
    subjectTo: { inside: "x^2 + y^2 <= 4", outside: "(x - d)^2 + y^2 >= 4" },
    start: { x: -2.5, y: 1 },
    parameters: { d: 2 },
  },
  known: { objective: 1 + sqrt(3) / 4, x: [1, sqrt(3)], source: "the circles meet at x = d/2" },
  z: { x: [1.002, 1.729], lambda: [0.2867, 0.2135], nu: [] },
};

export const polygon: Classic = {
  title: "A linear programme",
  description: "A vertex of a polygon. The Lagrangian has no curvature, so all of M_k comes from the constraints.",
  spec: {
    maximize: "p*x + 2*y",
    subjectTo: { labour: "2*x + y <= 10", material: "x + 2*y <= 8" },
    bounds: { x: [0, null], y: [0, null] },
    start: { x: 1, y: 5 },
    parameters: { p: 3 },
  },
  known: { objective: 16, x: [4, 2], source: "the best of the four vertices" },
  z: { x: [4.008, 1.996], lambda: [1.336, 0.3327, 0.001, 0.001], nu: [] },
};
