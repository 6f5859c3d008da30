// The solver's loops. The decisions are made in TypeScript, in the folders of the same names beside this one.
export { heapEnd, releaseTo, reserve, resetHeap } from "../../support/assembly/heap";
export { combine, divide, dot, largest } from "./vectors";

export {
  countConstraints,
  derivativesAreFinite,
  dropHugeLimits,
  modelOf,
  rowsAreFinite,
  sampleOf,
} from "./problem/model";
export { moveInside, moveNearby } from "./problem/start";
export {
  isStale,
  pointOf,
  programOf,
  scaleDerivatives,
  scaledViolation,
  scalePoint,
  scaleProgram,
  scaleValues,
  unscalePoint,
} from "./problem/program";

export { chooseFactors, measureGradients, roundToPowersOfTwo, spreadOf, spreadOfGradients } from "./scaling/scaling";
export {
  moveOffZero,
  sizeFromBounds,
  sizeFromCurvature,
  sizeFromRows,
  sizeFromStart,
  sizeTheRest,
  weighBySizes,
} from "./scaling/typical-sizes";

export { boundMultipliers, listSides, measure, stateOf, swapPoints, unscaleMultipliers } from "./newton/state";
export { assemble, factorShifted, forgetPivots, kktMatrixOf, solveRefined, weighRows } from "./newton/kkt-matrix";
export { followRows, placeTrial, setRightSide, stepOf, takeSolution } from "./newton/newton-step";

export { adoptMultipliers, linearise, measureLevel, weighLimits } from "./exterior/lagrangian";
export { resetMultipliers, settleColdMultipliers, settleWarmMultipliers, takeMultipliers } from "./exterior/start";
export {
  addGradientChange,
  addLastBend,
  measureMiss,
  normalise,
  removeMove,
  restoreMultipliers,
  setRandomSide,
  slopeOfEquations,
  stepMultipliers,
  stepToBoundary,
  takeBend,
} from "./exterior/search";

export {
  barrierSlope,
  blendDirections,
  completeDirection,
  correctResiduals,
  lineariseSlacks,
  measureSlacks,
  measureTrial,
  reachOf,
  recentreTargets,
  relaxLimits,
  saveDirection,
  setTargets,
  slackLogs,
  slacksOf,
  startSlacks,
  takeInteriorStep,
} from "./interior/slacks";

export { clampToBounds, completeMultipliers, measureAllowance, measureResiduals } from "./verdict/residuals";
export {
  activeSystemOf,
  balance,
  factorActive,
  lengthOf,
  multiplySizes,
  placeEntries,
  solveActive,
  weighByShift,
} from "./verdict/active-system";
export {
  guessSides,
  leftByShift,
  pin,
  refinementOf,
  reviewStep,
  takeNoise,
  takeSample,
  takeStep,
  weakSlots,
  writeErrors,
  writePairs,
  writeRandomStep,
  writeResiduals,
} from "./verdict/refinement";
