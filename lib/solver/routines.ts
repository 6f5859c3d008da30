// Written by scripts/wasm-declarations.js from assembly/index.ts, where the routines are described.
import { type Address, type Bytes, type Ints, type Reals, type HeapRoutines, Library } from "../support/wasm.js";

export interface Routines extends HeapRoutines {
  largest(vector: Reals, length: number): number;
  dot(a: Reals, b: Reals, length: number): number;
  divide(out: Reals, v: Reals, divisor: number, length: number): void;
  modelOf(n: number, m: number, sign: number, rowStart: Ints, column: Ints, hessianCount: number): Address<"Model">;
  countInequalities(model: Address<"Model">): number;
  sampleOf(model: Address<"Model">): Address<"Sample">;
  rowsAreFinite(model: Address<"Model">, sample: Address<"Sample">): 0 | 1;
  derivativesAreFinite(model: Address<"Model">, sample: Address<"Sample">): 0 | 1;
  measureResiduals(model: Address<"Model">, sample: Address<"Sample">, multipliers: Reals): void;
  gainAtBounds(model: Address<"Model">, sample: Address<"Sample">, multipliers: Reals, reach: number): number;
  clampToBounds(model: Address<"Model">, sample: Address<"Sample">): void;
  tidyAnswer(model: Address<"Model">, sample: Address<"Sample">, multipliers: Reals): void;
  moveInside(n: number, x: Reals, lower: Reals, upper: Reals, units: Reals, margin: number, kept: Bytes): void;
  moveNearby(n: number, x: Reals, lower: Reals, upper: Reals, units: Reals, radius: number, seed: number): void;
  measureGradients(model: Address<"Model">, sample: Address<"Sample">, units: Reals, sizes: Reals): 0 | 1;
  chooseFactors(m: number, sizes: Reals, sizesNearby: Reals): void;
  fitUnits(
    model: Address<"Model">,
    sample: Address<"Sample">,
    start: Reals,
    hessianRow: Ints,
    hessianColumn: Ints,
    tolerated: number,
    misfit: number,
  ): 0 | 1;
  looksBadlyScaled(model: Address<"Model">, sample: Address<"Sample">, scratch: Reals): 0 | 1;
  programOf(model: Address<"Model">, form: number): Address<"Program">;
  scaleProgram(program: Address<"Program">, objectiveScale: number, rescaledVariables: boolean): void;
  pointOf(program: Address<"Program">, user: Address<"Sample">): Address<"Point">;
  unscalePoint(program: Address<"Program">, point: Address<"Point">): void;
  scaleValues(program: Address<"Program">, point: Address<"Point">, objective: number): number;
  scaleDerivatives(program: Address<"Program">, point: Address<"Point">): void;
  scaledViolation(program: Address<"Program">, point: Address<"Point">): number;
  isStale(program: Address<"Program">, point: Address<"Point">): 0 | 1;
  stateOf(program: Address<"Program">, point: Address<"Point">, trial: Address<"Point">): Address<"State">;
  listSides(state: Address<"State">, kept: Bytes): void;
  swapPoints(state: Address<"State">): void;
  measure(state: Address<"State">): void;
  linearise(state: Address<"State">, k: number, equationK: number, mu: number, tabulated: boolean): number;
  measureLevel(
    state: Address<"State">,
    point: Address<"Point">,
    k: number,
    equationK: number,
    mu: number,
    tabulated: boolean,
  ): void;
  weighLimits(state: Address<"State">): number;
  adoptMultipliers(state: Address<"State">, least: number): void;
  unscaleMultipliers(state: Address<"State">, out: Reals): void;
  scalePoint(state: Address<"State">, margin: number): void;
  resetMultipliers(state: Address<"State">): void;
  settleColdMultipliers(state: Address<"State">, boost: number): void;
  takeMultipliers(state: Address<"State">, ofRows: Reals, ofBounds: Reals | 0): void;
  settleWarmMultipliers(state: Address<"State">, mu: number): void;
  kktMatrixOf(program: Address<"Program">, row: Ints, column: Ints): Address<"KktMatrix">;
  forgetPivots(matrix: Address<"KktMatrix">): void;
  weighRows(state: Address<"State">): void;
  assemble(matrix: Address<"KktMatrix">, state: Address<"State">, weights: Reals): number;
  factorShifted(matrix: Address<"KktMatrix">, alpha: number, pivoting: boolean): void;
  solveRefined(matrix: Address<"KktMatrix">, rhs: Reals, solution: Reals, goal: number): number;
  stepOf(state: Address<"State">): Address<"Step">;
  setRightSide(step: Address<"Step">): void;
  followRows(state: Address<"State">, vector: Reals): void;
  takeSolution(step: Address<"Step">): void;
  slopeOfEquations(step: Address<"Step">): number;
  measureMiss(step: Address<"Step">, t: number): number;
  addLastBend(step: Address<"Step">): void;
  addGradientChange(step: Address<"Step">, t: number): void;
  removeMove(step: Address<"Step">, vector: Reals): void;
  takeBend(step: Address<"Step">): void;
  stepToBoundary(step: Address<"Step">, share: number): number;
  placeTrial(step: Address<"Step">, t: number, bent: boolean, share: number): void;
  stepMultipliers(step: Address<"Step">, share: number, equationLength: number): void;
  restoreMultipliers(step: Address<"Step">): void;
  setRandomSide(step: Address<"Step">): void;
  normalise(state: Address<"State">, vector: Reals, out: Reals): void;
}

export const library: Library<Routines> = new Library("solver");
