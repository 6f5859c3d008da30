// The module's entry points. ../engine.ts calls them in order.
import { power as powerOf } from "../binary-values.js";

export { heapEnd, releaseTo, reserve, resetHeap } from "../../../support/assembly/heap";
export { classify, formsOf, linearRows, objectiveForm, surveyOf } from "./survey";
export { adoptShape, commonShape, findTerms } from "./shapes";
export { fillNetwork, networkOf } from "./build-network";
export { stageOf } from "./network";
export { functionValues, interpretDerivatives, interpretValues, isAt, moveTo } from "./interpreter";
export { gradientPlanOf } from "./gradient-plan";
export { collectLinearParts, computeGradients, gradientsOf, spreadGradient } from "./gradients";
export { hessianPlanOf } from "./hessian-plan";
export { computeHessian, hessianOf, prepareHessian } from "./hessian";
export { markKinks, sweepWithIntervals, sweepWithNoise } from "./sweep";
export { domainVariables } from "./domain";
export {
  binaryDerivative,
  binaryOperation,
  powerFirst,
  powerSecond,
  timesLog,
  unaryFirst,
  unarySecond,
  unaryValue,
} from "./operators";

export function power(a: f64, p: f64): f64 {
  return powerOf(a, p);
}
