// Small models from design, economics and physics, in their own units.
import type { Classic } from "./classic.js";

const { cbrt, PI, sqrt, SQRT2 } = Math;
const canRadius = cbrt(330 / (2 * PI));

export const can: Classic = {
  title: "The lightest can",
  description:
    "The cylinder of volume V with the least surface. The dual is the metal that one more unit of volume costs.",
  spec: {
    minimize: "2*pi*r^2 + 2*pi*r*h",
    subjectTo: { volume: "pi*r^2*h == V" },
    bounds: { r: [0, null], h: [0, null] },
    start: { r: 2, h: 12 },
    parameters: { V: 330 },
  },
  known: { objective: 6 * PI * canRadius ** 2, x: [canRadius, 2 * canRadius], source: "h = 2r, by Lagrange's rule" },
  z: { x: [3.752, 7.475], lambda: [0.001, 0.001], nu: [0.5351] },
};

export const parcel: Classic = {
  title: "Rosenbrock's parcel",
  description: "The largest box whose length and girth add up to at most L.",
  spec: {
    maximize: "x*y*z",
    subjectTo: { size: "x + 2*y + 2*z <= L" },
    bounds: { x: [0, 42], y: [0, 42], z: [0, 42] },
    start: { x: 10, y: 10, z: 10 },
    parameters: { L: 72 },
  },
  known: { objective: 3456, x: [24, 12, 12], source: "x = 2y = 2z, by the inequality of the means" },
  z: { x: [24.05, 11.98, 12.02], lambda: [144.3, 0.001, 0.001, 0.001, 0.001, 0.001, 0.001], nu: [] },
};

export const consumer: Classic = {
  title: "A Cobb-Douglas consumer",
  description: "The best use of an income m at the prices p and q. The utility is undefined outside the bounds.",
  spec: {
    maximize: "x^α * y^(1 - α)",
    subjectTo: { budget: "p*x + q*y <= m" },
    bounds: { x: [0, null], y: [0, null] },
    start: { x: 1, y: 1 },
    parameters: { α: 0.4, p: 2, q: 1, m: 10 },
  },
  known: { objective: 2 ** 0.4 * 6 ** 0.6, x: [2, 6], source: "the share α of the income goes on x" },
  z: { x: [2.004, 5.988], lambda: [0.3874, 0.001, 0.001], nu: [] },
};

export const portfolio: Classic = {
  title: "Markowitz's portfolio",
  description:
    "The least variance, in percent squared, for a mean return of r percent. A sweep of r traces the efficient frontier.",
  spec: {
    minimize: "25*bonds^2 + 100*property^2 + 400*shares^2 + 100*property*shares",
    subjectTo: { mean: "2*bonds + 5*property + 8*shares >= r", budget: "bonds + property + shares == 1" },
    bounds: { bonds: [0, null], property: [0, null], shares: [0, null] },
    start: { bonds: 1, property: 0, shares: 0 },
    parameters: { r: 5 },
  },
  known: { objective: 64, x: [0.24, 0.52, 0.24], source: "on the two constraints, a parabola in one variable" },
  z: { x: [0.2405, 0.519, 0.2405], lambda: [38.74, 0.001, 0.001, 0.001], nu: [-65.46] },
};

export const dice: Classic = {
  title: "Jaynes's die",
  description: "The probabilities of greatest entropy for a die whose throws average μ.",
  spec: {
    maximize: "-(p1*log(p1) + p2*log(p2) + p3*log(p3) + p4*log(p4) + p5*log(p5) + p6*log(p6))",
    subjectTo: { total: "p1 + p2 + p3 + p4 + p5 + p6 == 1", mean: "p1 + 2*p2 + 3*p3 + 4*p4 + 5*p5 + 6*p6 == μ" },
    bounds: Array.from({ length: 6 }, () => [0, null]),
    start: [0.1, 0.1, 0.1, 0.1, 0.1, 0.1],
    parameters: { μ: 4.5 },
  },
  known: {
    objective: 1.61358109815383,
    x: [0.0543531678, 0.0787715456, 0.1141599772, 0.1654468031, 0.2397744404, 0.3474940658],
    source: "a geometric sequence with the given sum and mean",
  },
  z: {
    x: [0.05446, 0.07861, 0.1144, 0.1651, 0.2403, 0.3468],
    lambda: [0.001, 0.001, 0.001, 0.001, 0.001, 0.001],
    nu: [-2.288, 0.3703],
  },
};

export const truss: Classic = {
  title: "The three-bar truss",
  description: "The cross-sections of least volume that keep each bar's stress below 2 under the load P.",
  spec: {
    minimize: "100*(2*sqrt(2)*a + b)",
    subjectTo: {
      left: "P*(sqrt(2)*a + b)/(sqrt(2)*a^2 + 2*a*b) <= 2",
      middle: "P/(a + sqrt(2)*b) <= 2",
      right: "P*b/(sqrt(2)*a^2 + 2*a*b) <= 2",
    },
    bounds: { a: [0, 1], b: [0, 1] },
    start: { a: 0.5, b: 0.5 },
    parameters: { P: 2 },
  },
  known: {
    objective: 100 * (SQRT2 + sqrt(1.5)),
    x: [0.5 + sqrt(3) / 6, 1 / sqrt(6)],
    source: "Lagrange's rule for the left bar",
  },
  z: { x: [0.7903, 0.4074], lambda: [132.2, 0.001, 0.001, 0.001, 0.001, 0.001, 0.001], nu: [] },
};

export const spring: Classic = {
  title: "A coil spring",
  description: "The lightest spring, by wire diameter d, coil diameter D and turns N. Its scales differ by hundreds.",
  spec: {
    variables: ["d", "D", "N"],
    minimize: "(N + 2)*D*d^2",
    subjectTo: {
      deflection: "D^3*N/(71785*d^4) >= s",
      stress: "(4*D^2 - d*D)/(12566*(D*d^3 - d^4)) + 1/(5108*d^2) <= 1",
      surge: "140.45*d/(D^2*N) >= 1",
      diameter: "d + D <= 1.5",
    },
    bounds: { d: [0.05, 2], D: [0.25, 1.3], N: [2, 15] },
    start: { d: 0.07, D: 0.6, N: 8 },
    parameters: { s: 1 },
  },
  known: {
    objective: 0.012665232788,
    x: [0.0516890611, 0.35671774, 11.28896575],
    source: "Newton's method, with the deflection and stress limits active",
  },
  z: {
    x: [0.051699, 0.35665, 11.291],
    lambda: [0.010761, 0.024373, 0.001, 0.001, 0.001, 0.001, 0.001, 0.001, 0.001, 0.001],
    nu: [],
  },
};
