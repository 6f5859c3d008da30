export type { PrimalDual } from "./paper-form.js";
export type { Problem } from "./problem.js";
