export type { PrimalDual } from "./paper-form.js";
export type { Problem } from "./problem.js";
export { problem, type ProblemSpec } from "./formula/formula-problem.js";
export { expr, sum, type Expression } from "./indexed/expression.js";
export { dualsOf, valuesOf } from "./indexed/families.js";
export { range } from "./indexed/indices.js";
export { model, type Grid, type Model, type Vector } from "./indexed/model.js";
export { callbackProblem, type CallbackSpec } from "./callbacks/callback-problem.js";
export { checkDerivatives, type DerivativeCheck } from "./callbacks/check-derivatives.js";
