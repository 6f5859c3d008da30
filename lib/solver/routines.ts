// Written by scripts/wasm-declarations.js from assembly/index.ts, where the routines are described.
// Each reader copies the fields that a record has at that moment.
import { platform } from "../platform/index.js";
import {
  type Address,
  type Bytes,
  type Ints,
  type Reals,
  type Heap,
  type HeapRoutines,
  Library,
} from "../support/wasm.js";

export interface Routines extends HeapRoutines {
  combine(out: Reals, a: Reals, factor: number, b: Reals, length: number): void;
  divide(out: Reals, v: Reals, divisor: number, length: number): void;
  dot(a: Reals, b: Reals, length: number): number;
  largest(vector: Reals, length: number): number;
  countConstraints(model: Address<"Model">): Address<"ConstraintCounts">;
  derivativesAreFinite(model: Address<"Model">, sample: Address<"Sample">): 0 | 1;
  dropHugeLimits(model: Address<"Model">): void;
  modelOf(n: number, m: number, sign: number, rowStart: Ints, column: Ints, hessianCount: number): Address<"Model">;
  rowsAreFinite(model: Address<"Model">, sample: Address<"Sample">): 0 | 1;
  sampleOf(model: Address<"Model">): Address<"Sample">;
  moveInside(n: number, x: Reals, lower: Reals, upper: Reals, units: Reals, margin: number, kept: Bytes): void;
  moveNearby(n: number, x: Reals, lower: Reals, upper: Reals, units: Reals, radius: number, seed: number): void;
  isStale(program: Address<"Program">, point: Address<"Point">): 0 | 1;
  pointOf(program: Address<"Program">, user: Address<"Sample">): Address<"Point">;
  programOf(model: Address<"Model">, form: number): Address<"Program">;
  scaleDerivatives(program: Address<"Program">, point: Address<"Point">): void;
  scaledViolation(program: Address<"Program">, point: Address<"Point">): number;
  scalePoint(program: Address<"Program">, point: Address<"Point">): void;
  scaleProgram(program: Address<"Program">, objectiveScale: number, rescaledVariables: boolean): void;
  scaleValues(program: Address<"Program">, point: Address<"Point">, objective: number): number;
  unscalePoint(program: Address<"Program">, point: Address<"Point">): void;
  chooseFactors(sizes: Reals, sizesNearby: Reals, from: number, to: number, floor: number, ceiling: number): void;
  measureGradients(model: Address<"Model">, sample: Address<"Sample">, units: Reals, sizes: Reals): number;
  roundToPowersOfTwo(values: Reals, length: number): void;
  spreadOf(values: Reals, length: number, factor: number): Address<"Spread">;
  spreadOfGradients(model: Address<"Model">, sample: Address<"Sample">, units: Reals): number;
  moveOffZero(model: Address<"Model">, x: Reals, typical: Reals): void;
  sizeFromBounds(model: Address<"Model">, typical: Reals): number;
  sizeFromCurvature(
    model: Address<"Model">,
    sample: Address<"Sample">,
    objectiveWeight: number,
    typical: Reals,
  ): number;
  sizeFromRows(
    model: Address<"Model">,
    sample: Address<"Sample">,
    typical: Reals,
    rowSizes: Reals,
    depth: number,
  ): number;
  sizeFromStart(model: Address<"Model">, x: Reals, typical: Reals): number;
  sizeTheRest(model: Address<"Model">, typical: Reals): void;
  weighBySizes(
    model: Address<"Model">,
    sample: Address<"Sample">,
    objective: number,
    typical: Reals,
    rowSizes: Reals,
  ): number;
  boundMultipliers(state: Address<"State">, out: Reals): void;
  listSides(state: Address<"State">, kept: Bytes | 0): Address<"Sides">;
  measure(state: Address<"State">): Address<"Measures">;
  stateOf(program: Address<"Program">, point: Address<"Point">, trial: Address<"Point">): Address<"State">;
  swapPoints(state: Address<"State">): void;
  unscaleMultipliers(state: Address<"State">, out: Reals): void;
  assemble(matrix: Address<"KktMatrix">, state: Address<"State">, weights: Reals): number;
  factorShifted(matrix: Address<"KktMatrix">, alpha: number, rowShift: number, pivoting: boolean): Address<"Inertia">;
  forgetPivots(matrix: Address<"KktMatrix">): void;
  kktMatrixOf(program: Address<"Program">): Address<"KktMatrix">;
  solveRefined(matrix: Address<"KktMatrix">, rhs: Reals, solution: Reals, goal: number): number;
  weighRows(state: Address<"State">): void;
  followRows(state: Address<"State">, vector: Reals): void;
  placeTrial(step: Address<"Step">, t: number, bent: boolean, share: number): void;
  setRightSide(step: Address<"Step">, whole: boolean): void;
  stepOf(state: Address<"State">): Address<"Step">;
  takeSolution(step: Address<"Step">): Address<"StepMeasures">;
  adoptMultipliers(state: Address<"State">, least: number): void;
  linearise(state: Address<"State">, k: number, equationK: number, mu: number, tabulated: boolean): number;
  measureLevel(
    state: Address<"State">,
    point: Address<"Point">,
    k: number,
    equationK: number,
    mu: number,
    tabulated: boolean,
  ): Address<"LevelTerms">;
  weighLimits(state: Address<"State">): number;
  resetMultipliers(state: Address<"State">): void;
  settleColdMultipliers(state: Address<"State">): void;
  settleWarmMultipliers(state: Address<"State">, mu: number): void;
  takeMultipliers(state: Address<"State">, ofRows: Reals, ofBounds: Reals | 0): void;
  addGradientChange(step: Address<"Step">, t: number): void;
  addLastBend(step: Address<"Step">): void;
  measureMiss(step: Address<"Step">, t: number): number;
  normalise(state: Address<"State">, vector: Reals, out: Reals): void;
  removeMove(step: Address<"Step">, vector: Reals): void;
  restoreMultipliers(step: Address<"Step">): void;
  setRandomSide(step: Address<"Step">): void;
  slopeOfEquations(step: Address<"Step">): number;
  stepMultipliers(step: Address<"Step">, share: number): void;
  stepToBoundary(step: Address<"Step">, share: number): number;
  takeBend(step: Address<"Step">): void;
  barrierSlope(slacks: Address<"Slacks">, mu: number): number;
  blendDirections(slacks: Address<"Slacks">, share: number): void;
  completeDirection(slacks: Address<"Slacks">): void;
  correctResiduals(slacks: Address<"Slacks">, t: number): void;
  lineariseSlacks(slacks: Address<"Slacks">, equationK: number): void;
  measureSlacks(slacks: Address<"Slacks">): Address<"InteriorErrors">;
  measureTrial(slacks: Address<"Slacks">, t: number, follow: number): Address<"TrialLevel">;
  reachOf(slacks: Address<"Slacks">, share: number, fraction: number): Address<"Reach">;
  recentreTargets(slacks: Address<"Slacks">, primal: number, dual: number, low: number, high: number): void;
  relaxLimits(state: Address<"State">, guarded: Bytes, share: number): void;
  saveDirection(slacks: Address<"Slacks">): void;
  setTargets(slacks: Address<"Slacks">, mu: number): void;
  slackLogs(slacks: Address<"Slacks">): number;
  slacksOf(step: Address<"Step">): Address<"Slacks">;
  startSlacks(slacks: Address<"Slacks">, margin: number, guarded: Bytes, most: number): void;
  takeInteriorStep(slacks: Address<"Slacks">, length: number, equationLength: number, mu: number): void;
  clampToBounds(model: Address<"Model">, sample: Address<"Sample">): void;
  completeMultipliers(model: Address<"Model">, sample: Address<"Sample">, weight: number, multipliers: Reals): void;
  measureAllowance(model: Address<"Model">, sample: Address<"Sample">, multipliers: Reals, out: Reals): void;
  measureResiduals(
    model: Address<"Model">,
    sample: Address<"Sample">,
    multipliers: Reals,
    allowance: Reals | 0,
  ): Address<"Residuals">;
  activeSystemOf(matrix: Address<"KktMatrix">): Address<"ActiveSystem">;
  balance(
    system: Address<"ActiveSystem">,
    sample: Address<"Sample">,
    z: Reals,
    sizes: Reals,
    gradient: Reals | 0,
    terms: Reals,
  ): void;
  factorActive(system: Address<"ActiveSystem">, shift: number, pivoting: boolean): number;
  lengthOf(system: Address<"ActiveSystem">, step: Reals, count: number): number;
  multiplySizes(system: Address<"ActiveSystem">, v: Reals, out: Reals): void;
  placeEntries(system: Address<"ActiveSystem">, sample: Address<"Sample">): void;
  solveActive(system: Address<"ActiveSystem">, vector: Reals, goal: number): number;
  weighByShift(system: Address<"ActiveSystem">, step: Reals, shift: number): void;
  guessSides(refinement: Address<"Refinement">): void;
  leftByShift(refinement: Address<"Refinement">, shift: number): number;
  pin(refinement: Address<"Refinement">, share: number): void;
  refinementOf(system: Address<"ActiveSystem">): Address<"Refinement">;
  reviewStep(refinement: Address<"Refinement">, mayChange: boolean): Address<"StepReview">;
  takeNoise(refinement: Address<"Refinement">, pairs: Reals | 0): void;
  takeSample(refinement: Address<"Refinement">, sample: Address<"Sample">, weight: number): void;
  takeStep(refinement: Address<"Refinement">, last: boolean): void;
  weakSlots(refinement: Address<"Refinement">, change: number, floor: number): number;
  writeErrors(refinement: Address<"Refinement">, share: number, out: Reals): void;
  writePairs(refinement: Address<"Refinement">, weight: number, pairs: Reals): void;
  writeRandomStep(system: Address<"ActiveSystem">, out: Reals): void;
  writeResiduals(refinement: Address<"Refinement">, out: Reals): void;
}

export const library: Library<Routines> = new Library("solver", platform);

export interface ActiveSystemFields {
  readonly model: Address<"Model">;
  /** The search's matrix lends its pattern and ordering. They leave out the fixed variables. */
  readonly matrix: Address<"KktMatrix">;
  /** The slot of each of its rows. */
  readonly slot: Ints;
  /** Its entries for all the constraints, in the user's units. */
  readonly entries: Reals;
  /** For each slot: 1 if it is active at its lower limit, −1 at its upper, and 0 if it is passive. */
  readonly side: Ints;
  /** The unit of each slot's own quantity, for all the constraints and for the active ones. The other's is its inverse. */
  readonly unit: Reals;
  readonly activeUnit: Reals;
  readonly ceiling: Reals;
  /** Where the violation is minimised, an active row misses its limit by this times its multiplier. Otherwise 0. */
  readonly softness: Reals;
  /** In those units, the largest term of any value, and of any multiplier. */
  readonly valueSize: number;
  readonly multiplierSize: number;
}

export function readActiveSystem(heap: Heap<Routines>, address: Address<"ActiveSystem">): ActiveSystemFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 56);
  return {
    model: view.getInt32(at, true) as Address<"Model">,
    matrix: view.getInt32(at + 4, true) as Address<"KktMatrix">,
    slot: view.getInt32(at + 8, true) as Ints,
    entries: view.getInt32(at + 12, true) as Reals,
    side: view.getInt32(at + 16, true) as Ints,
    unit: view.getInt32(at + 20, true) as Reals,
    activeUnit: view.getInt32(at + 24, true) as Reals,
    ceiling: view.getInt32(at + 28, true) as Reals,
    softness: view.getInt32(at + 32, true) as Reals,
    valueSize: view.getFloat64(at + 40, true),
    multiplierSize: view.getFloat64(at + 48, true),
  };
}

export interface ConstraintCountsFields {
  /** The variables that are not fixed, and those among them that have a bound. */
  readonly variables: number;
  readonly bounded: number;
  /** The rows that are equations, and the others. */
  readonly equations: number;
  readonly inequalities: number;
}

export function readConstraintCounts(
  heap: Heap<Routines>,
  address: Address<"ConstraintCounts">,
): ConstraintCountsFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 16);
  return {
    variables: view.getInt32(at, true),
    bounded: view.getInt32(at + 4, true),
    equations: view.getInt32(at + 8, true),
    inequalities: view.getInt32(at + 12, true),
  };
}

/** The signs of the pivots so far. */
export interface InertiaFields {
  readonly positive: number;
  readonly negative: number;
  readonly zero: number;
  readonly maxNegative: number;
}

export function readInertia(heap: Heap<Routines>, address: Address<"Inertia">): InertiaFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 16);
  return {
    positive: view.getInt32(at, true),
    negative: view.getInt32(at + 4, true),
    zero: view.getInt32(at + 8, true),
    maxNegative: view.getInt32(at + 12, true),
  };
}

/** The errors of an interior point. */
export interface InteriorErrorsFields {
  /** The sum, the largest and the sum of squares of the residuals' sizes. */
  readonly residualSum: number;
  readonly largestResidual: number;
  readonly residualSquares: number;
  /** ‖∇L‖₂² */
  readonly dualSquares: number;
  /** Of the products yᵢ dᵢ. */
  readonly meanProduct: number;
  readonly leastProduct: number;
  readonly largestProduct: number;
  readonly productSquares: number;
  /** The mean size of a multiplier. */
  readonly meanMultiplier: number;
  /** The largest multiplier of an inequality. */
  readonly largestMultiplier: number;
}

export function readInteriorErrors(heap: Heap<Routines>, address: Address<"InteriorErrors">): InteriorErrorsFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 80);
  return {
    residualSum: view.getFloat64(at, true),
    largestResidual: view.getFloat64(at + 8, true),
    residualSquares: view.getFloat64(at + 16, true),
    dualSquares: view.getFloat64(at + 24, true),
    meanProduct: view.getFloat64(at + 32, true),
    leastProduct: view.getFloat64(at + 40, true),
    largestProduct: view.getFloat64(at + 48, true),
    productSquares: view.getFloat64(at + 56, true),
    meanMultiplier: view.getFloat64(at + 64, true),
    largestMultiplier: view.getFloat64(at + 72, true),
  };
}

export interface KktMatrixFields {
  readonly program: Address<"Program">;
  readonly system: Address<"System">;
  /** The slot of each entry of the user's Hessian, or −1; and then of each entry of the program's Jacobian. */
  readonly position: Ints;
  /** The diagonal, without α. */
  readonly diagonal: Reals;
  readonly residual: Reals;
  readonly previous: Reals;
  /** How many passes of refinement the last solve took. */
  readonly refinements: number;
}

export function readKktMatrix(heap: Heap<Routines>, address: Address<"KktMatrix">): KktMatrixFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 28);
  return {
    program: view.getInt32(at, true) as Address<"Program">,
    system: view.getInt32(at + 4, true) as Address<"System">,
    position: view.getInt32(at + 8, true) as Ints,
    diagonal: view.getInt32(at + 12, true) as Reals,
    residual: view.getInt32(at + 16, true) as Reals,
    previous: view.getInt32(at + 20, true) as Reals,
    refinements: view.getInt32(at + 24, true),
  };
}

/** The terms of 𝓛_k at an evaluated point, and how far that is from feasible. */
export interface LevelTermsFields {
  /** Those of the inequalities that ψ transforms, or 0 if ψ is tabulated. */
  readonly rescaled: number;
  readonly barrier: number;
  /** Those of the equations. */
  readonly penalty: number;
  /** Σ |gⱼ| */
  readonly equations: number;
  /** The largest violation. */
  readonly violation: number;
}

export function readLevelTerms(heap: Heap<Routines>, address: Address<"LevelTerms">): LevelTermsFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 40);
  return {
    rescaled: view.getFloat64(at, true),
    barrier: view.getFloat64(at + 8, true),
    penalty: view.getFloat64(at + 16, true),
    equations: view.getFloat64(at + 24, true),
    violation: view.getFloat64(at + 32, true),
  };
}

/** The terms of the merit at a point, and the sizes that they are judged against. */
export interface MeasuresFields {
  readonly stationarity: number;
  /** The largest violations. */
  readonly inequalities: number;
  readonly equations: number;
  /** The complementarity of the sides that ψ transforms, and of those that the barrier keeps. */
  readonly transformedComplementarity: number;
  readonly keptComplementarity: number;
  /** ‖x‖∞ */
  readonly size: number;
  /** ‖∇f‖∞ */
  readonly steepness: number;
}

export function readMeasures(heap: Heap<Routines>, address: Address<"Measures">): MeasuresFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 56);
  return {
    stationarity: view.getFloat64(at, true),
    inequalities: view.getFloat64(at + 8, true),
    equations: view.getFloat64(at + 16, true),
    transformedComplementarity: view.getFloat64(at + 24, true),
    keptComplementarity: view.getFloat64(at + 32, true),
    size: view.getFloat64(at + 40, true),
    steepness: view.getFloat64(at + 48, true),
  };
}

/** The user's problem, in the user's units. */
export interface ModelFields {
  readonly n: number;
  readonly m: number;
  /** The factor that turns the objective into one to minimise. */
  readonly sign: number;
  /** The limits of the variables, and after them of the rows. */
  readonly lower: Reals;
  readonly upper: Reals;
  readonly pattern: Address<"Rows">;
  /** What the evaluator is given for a Hessian, and what it writes. */
  readonly rowWeights: Reals;
  readonly hessian: Reals;
  readonly hessianCount: number;
  readonly hessianRow: Ints;
  readonly hessianColumn: Ints;
}

export function readModel(heap: Heap<Routines>, address: Address<"Model">): ModelFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 48);
  return {
    n: view.getInt32(at, true),
    m: view.getInt32(at + 4, true),
    sign: view.getFloat64(at + 8, true),
    lower: view.getInt32(at + 16, true) as Reals,
    upper: view.getInt32(at + 20, true) as Reals,
    pattern: view.getInt32(at + 24, true) as Address<"Rows">,
    rowWeights: view.getInt32(at + 28, true) as Reals,
    hessian: view.getInt32(at + 32, true) as Reals,
    hessianCount: view.getInt32(at + 36, true),
    hessianRow: view.getInt32(at + 40, true) as Ints,
    hessianColumn: view.getInt32(at + 44, true) as Ints,
  };
}

/** A point of a program, with the values and first derivatives there. */
export interface PointFields {
  /** The variables, and after them the rows' bodies. */
  readonly body: Reals;
  readonly gradient: Reals;
  readonly jacobian: Reals;
  readonly user: Address<"Sample">;
}

export function readPoint(heap: Heap<Routines>, address: Address<"Point">): PointFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 16);
  return {
    body: view.getInt32(at, true) as Reals,
    gradient: view.getInt32(at + 4, true) as Reals,
    jacobian: view.getInt32(at + 8, true) as Reals,
    user: view.getInt32(at + 12, true) as Address<"Sample">,
  };
}

/** The problem that the iteration sees: a minimisation, scaled, without fixed variables, in one of the forms. */
export interface ProgramFields {
  readonly model: Address<"Model">;
  readonly form: number;
  readonly n: number;
  readonly m: number;
  /** The user's index of each of the first variables. The elastic variables follow them. */
  readonly free: Ints;
  readonly freeCount: number;
  /** The place of each of the user's variables among those, or −1. */
  readonly place: Ints;
  /** Each row's elastic variable, or −1. It has the last entry of the row's gradient. */
  readonly added: Ints;
  readonly pattern: Address<"Rows">;
  /** The rest depends on the scaling. These are the limits of the variables, and after them of the rows. */
  readonly lower: Reals;
  readonly upper: Reals;
  /** As in `Scaling`. */
  readonly objectiveScale: number;
  readonly rowScales: Reals;
  readonly units: Reals;
  readonly rescaledVariables: boolean;
}

export function readProgram(heap: Heap<Routines>, address: Address<"Program">): ProgramFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 65);
  return {
    model: view.getInt32(at, true) as Address<"Model">,
    form: view.getInt32(at + 4, true),
    n: view.getInt32(at + 8, true),
    m: view.getInt32(at + 12, true),
    free: view.getInt32(at + 16, true) as Ints,
    freeCount: view.getInt32(at + 20, true),
    place: view.getInt32(at + 24, true) as Ints,
    added: view.getInt32(at + 28, true) as Ints,
    pattern: view.getInt32(at + 32, true) as Address<"Rows">,
    lower: view.getInt32(at + 36, true) as Reals,
    upper: view.getInt32(at + 40, true) as Reals,
    objectiveScale: view.getFloat64(at + 48, true),
    rowScales: view.getInt32(at + 56, true) as Reals,
    units: view.getInt32(at + 60, true) as Reals,
    rescaledVariables: view.getUint8(at + 64) !== 0,
  };
}

/** How far a direction can go, and where that leads. */
export interface ReachFields {
  /** The longest steps up to 1 that go at most a given fraction of the way to d = 0, and to y = 0. */
  readonly primal: number;
  readonly dual: number;
  /** Σ (yᵢ dᵢ)² after those steps. */
  readonly productSquares: number;
}

export function readReach(heap: Heap<Routines>, address: Address<"Reach">): ReachFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 24);
  return {
    primal: view.getFloat64(at, true),
    dual: view.getFloat64(at + 8, true),
    productSquares: view.getFloat64(at + 16, true),
  };
}

export interface RefinementFields {
  readonly system: Address<"ActiveSystem">;
  /** x and the rows' multipliers: as given, and now. */
  readonly given: Reals;
  readonly z: Reals;
  /** What follows from z: the variables' multipliers, and the rows' values. */
  readonly follows: Reals;
  /** The size of the terms in each of those, as far as the matrix shows them. */
  readonly terms: Reals;
  /** Two draws of their magnified rounding errors, one after the other, and the Newton steps that these would cause. */
  readonly noise: Reals;
  readonly kicks: Reals;
  /** The next Newton step, and each entry's largest so far. */
  readonly step: Reals;
  readonly longest: Reals;
  /** How far each entry of z, and of what follows, may still be from where the steps end. */
  readonly spread: Reals;
  readonly followingSpread: Reals;
}

export function readRefinement(heap: Heap<Routines>, address: Address<"Refinement">): RefinementFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 44);
  return {
    system: view.getInt32(at, true) as Address<"ActiveSystem">,
    given: view.getInt32(at + 4, true) as Reals,
    z: view.getInt32(at + 8, true) as Reals,
    follows: view.getInt32(at + 12, true) as Reals,
    terms: view.getInt32(at + 16, true) as Reals,
    noise: view.getInt32(at + 20, true) as Reals,
    kicks: view.getInt32(at + 24, true) as Reals,
    step: view.getInt32(at + 28, true) as Reals,
    longest: view.getInt32(at + 32, true) as Reals,
    spread: view.getInt32(at + 36, true) as Reals,
    followingSpread: view.getInt32(at + 40, true) as Reals,
  };
}

/** The errors of a point and its multipliers. */
export interface ResidualsFields {
  readonly primal: number;
  readonly dual: number;
  /** The largest violation in the user's own units, and the variable or row that has it. */
  readonly violation: number;
  readonly violated: number;
  /** The variable or row with the largest dual error. */
  readonly unbalanced: number;
  /** Σ |multiplier| · violation: how much of its objective the point owes to its violations. */
  readonly unearned: number;
  /** The largest |multiplier| · distance at a limit that is near, which is what reaching it would gain. */
  readonly slackness: number;
  /** max(1, ‖∇f‖∞) */
  readonly slope: number;
}

export function readResiduals(heap: Heap<Routines>, address: Address<"Residuals">): ResidualsFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 56);
  return {
    primal: view.getFloat64(at, true),
    dual: view.getFloat64(at + 8, true),
    violation: view.getFloat64(at + 16, true),
    violated: view.getInt32(at + 24, true),
    unbalanced: view.getInt32(at + 28, true),
    unearned: view.getFloat64(at + 32, true),
    slackness: view.getFloat64(at + 40, true),
    slope: view.getFloat64(at + 48, true),
  };
}

/** Compressed rows, as in `JacobianPattern`. */
export interface RowsFields {
  readonly count: number;
  readonly start: Ints;
  readonly column: Ints;
}

export function readRows(heap: Heap<Routines>, address: Address<"Rows">): RowsFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 12);
  return {
    count: view.getInt32(at, true),
    start: view.getInt32(at + 4, true) as Ints,
    column: view.getInt32(at + 8, true) as Ints,
  };
}

/** The user's functions and first derivatives at one point. The four arrays follow each other. */
export interface SampleFields {
  readonly x: Reals;
  readonly rows: Reals;
  readonly gradient: Reals;
  readonly jacobian: Reals;
}

export function readSample(heap: Heap<Routines>, address: Address<"Sample">): SampleFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 16);
  return {
    x: view.getInt32(at, true) as Reals,
    rows: view.getInt32(at + 4, true) as Reals,
    gradient: view.getInt32(at + 8, true) as Reals,
    jacobian: view.getInt32(at + 12, true) as Reals,
  };
}

/**
 * The paper's cᵢ and gⱼ for a program. Two words here are ours. A *slot* is a variable or a row, numbered with the
 * variables first. A *side* is one limit of a slot, so a range has two sides and an equation one. Side s has the value
 * sign[s] · (body[slot[s]] − limit[s]), which makes bounds and rows alike. The inequalities that ψ transforms come first,
 * then those that a barrier keeps, then the equations.
 */
export interface SidesFields {
  /** Where the barrier's inequalities begin, and where the equations begin. */
  readonly firstKept: number;
  readonly firstEquation: number;
  readonly count: number;
  readonly slot: Ints;
  readonly sign: Reals;
  readonly limit: Reals;
}

export function readSides(heap: Heap<Routines>, address: Address<"Sides">): SidesFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 24);
  return {
    firstKept: view.getInt32(at, true),
    firstEquation: view.getInt32(at + 4, true),
    count: view.getInt32(at + 8, true),
    slot: view.getInt32(at + 12, true) as Ints,
    sign: view.getInt32(at + 16, true) as Reals,
    limit: view.getInt32(at + 20, true) as Reals,
  };
}

/** The arrays have an entry for each side, in the order of `Sides`. */
export interface SlacksFields {
  readonly step: Address<"Step">;
  readonly slack: Reals;
  readonly trialSlack: Reals;
  /** What the direction is to remove: cᵢ − dᵢ, and gⱼ for an equation. A second-order correction changes it. */
  readonly residual: Reals;
  /** What the direction is to make of each yᵢ dᵢ. It is μ, unless a corrector has moved it. */
  readonly target: Reals;
  /** Δd. With the step's `move` and `dy` it makes up the direction. */
  readonly dSlack: Reals;
  /** A second direction, to blend with the first or to return to. */
  readonly otherMove: Reals;
  readonly otherDy: Reals;
  readonly otherDSlack: Reals;
}

export function readSlacks(heap: Heap<Routines>, address: Address<"Slacks">): SlacksFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 36);
  return {
    step: view.getInt32(at, true) as Address<"Step">,
    slack: view.getInt32(at + 4, true) as Reals,
    trialSlack: view.getInt32(at + 8, true) as Reals,
    residual: view.getInt32(at + 12, true) as Reals,
    target: view.getInt32(at + 16, true) as Reals,
    dSlack: view.getInt32(at + 20, true) as Reals,
    otherMove: view.getInt32(at + 24, true) as Reals,
    otherDy: view.getInt32(at + 28, true) as Reals,
    otherDSlack: view.getInt32(at + 32, true) as Reals,
  };
}

/** How far some numbers are from 1. */
export interface SpreadFields {
  readonly least: number;
  readonly most: number;
  /** The share of them that are further from 1 than the given factor. */
  readonly outlying: number;
}

export function readSpread(heap: Heap<Routines>, address: Address<"Spread">): SpreadFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 24);
  return {
    least: view.getFloat64(at, true),
    most: view.getFloat64(at + 8, true),
    outlying: view.getFloat64(at + 16, true),
  };
}

export interface StateFields {
  readonly program: Address<"Program">;
  readonly sides: Address<"Sides">;
  readonly point: Address<"Point">;
  readonly trial: Address<"Point">;
  readonly y: Reals;
  readonly lambda: Reals;
  readonly kFactors: Reals;
  /** c(x) and g(x) at the point, and at the point last given to `measureLevel`. */
  readonly c: Reals;
  readonly levelC: Reals;
  /** y, summed by variable and row. */
  readonly multipliers: Reals;
  readonly updated: Reals;
  readonly weights: Reals;
  readonly residual: Reals;
}

export function readState(heap: Heap<Routines>, address: Address<"State">): StateFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 52);
  return {
    program: view.getInt32(at, true) as Address<"Program">,
    sides: view.getInt32(at + 4, true) as Address<"Sides">,
    point: view.getInt32(at + 8, true) as Address<"Point">,
    trial: view.getInt32(at + 12, true) as Address<"Point">,
    y: view.getInt32(at + 16, true) as Reals,
    lambda: view.getInt32(at + 20, true) as Reals,
    kFactors: view.getInt32(at + 24, true) as Reals,
    c: view.getInt32(at + 28, true) as Reals,
    levelC: view.getInt32(at + 32, true) as Reals,
    multipliers: view.getInt32(at + 36, true) as Reals,
    updated: view.getInt32(at + 40, true) as Reals,
    weights: view.getInt32(at + 44, true) as Reals,
    residual: view.getInt32(at + 48, true) as Reals,
  };
}

export interface StepFields {
  readonly state: Address<"State">;
  /** Δx, and after it JΔx; and the second-order part of a bent step, shaped alike. */
  readonly move: Reals;
  readonly bend: Reals;
  /** Δy by side, and y before the last step was taken. */
  readonly dy: Reals;
  readonly savedY: Reals;
  /** ∇𝓛_k. */
  readonly gradient: Reals;
  /** ȳ and D, summed by variable and row. */
  readonly updated: Reals;
  readonly weights: Reals;
  /** Minus the multipliers that the system's last block corrects, by row. */
  readonly base: Reals;
  readonly rhs: Reals;
  readonly solution: Reals;
  /** A spare vector like the move. */
  readonly direction: Reals;
}

export function readStep(heap: Heap<Routines>, address: Address<"Step">): StepFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 48);
  return {
    state: view.getInt32(at, true) as Address<"State">,
    move: view.getInt32(at + 4, true) as Reals,
    bend: view.getInt32(at + 8, true) as Reals,
    dy: view.getInt32(at + 12, true) as Reals,
    savedY: view.getInt32(at + 16, true) as Reals,
    gradient: view.getInt32(at + 20, true) as Reals,
    updated: view.getInt32(at + 24, true) as Reals,
    weights: view.getInt32(at + 28, true) as Reals,
    base: view.getInt32(at + 32, true) as Reals,
    rhs: view.getInt32(at + 36, true) as Reals,
    solution: view.getInt32(at + 40, true) as Reals,
    direction: view.getInt32(at + 44, true) as Reals,
  };
}

/** The measures of Δx. */
export interface StepMeasuresFields {
  /** ∇𝓛_kᵀΔx */
  readonly slope: number;
  /** ‖Δx‖∞ */
  readonly length: number;
  /** ‖Δx‖₂² */
  readonly squaredLength: number;
}

export function readStepMeasures(heap: Heap<Routines>, address: Address<"StepMeasures">): StepMeasuresFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 24);
  return {
    slope: view.getFloat64(at, true),
    length: view.getFloat64(at + 8, true),
    squaredLength: view.getFloat64(at + 16, true),
  };
}

/** What the next step shows. */
export interface StepReviewFields {
  /** How many entries are more than rounding, and have not yet shrunk to a negligible share of their longest. */
  readonly unsettled: number;
  /** How many slots are clearly beyond a limit, or have a multiplier of clearly the wrong sign. They change sides. */
  readonly changed: number;
}

export function readStepReview(heap: Heap<Routines>, address: Address<"StepReview">): StepReviewFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 8);
  return { unsettled: view.getInt32(at, true), changed: view.getInt32(at + 4, true) };
}

/** What the filter weighs at a trial point, beside its objective. */
export interface TrialLevelFields {
  /** As `slackLogs`. */
  readonly logs: number;
  readonly residualSum: number;
}

export function readTrialLevel(heap: Heap<Routines>, address: Address<"TrialLevel">): TrialLevelFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 16);
  return { logs: view.getFloat64(at, true), residualSum: view.getFloat64(at + 8, true) };
}
