export type { PrimalDual } from "./paper-form.js";
export type { Problem } from "./problem.js";
export { problem, type ProblemSpec } from "./formula/formula-problem.js";
