// Written by scripts/wasm-declarations.js from assembly/index.ts, where the routines are described.
// Each reader copies the fields that a record has at that moment.
import { platform } from "../../platform/index.js";
import {
  type Address,
  type Bytes,
  type Ints,
  type Reals,
  type Heap,
  type HeapRoutines,
  Library,
} from "../../support/wasm.js";

export interface Routines extends HeapRoutines {
  classify(survey: Address<"Survey">, parameters: Reals): void;
  formsOf(survey: Address<"Survey">): Bytes;
  linearRows(survey: Address<"Survey">): Bytes;
  objectiveForm(survey: Address<"Survey">): number;
  surveyOf(
    size: number,
    op: Bytes,
    first: Ints,
    second: Ints,
    value: Reals,
    lists: Ints,
    n: number,
    m: number,
    functions: Ints,
  ): Address<"Survey">;
  adoptShape(terms: Address<"Terms">, shape: Address<"Shape">, pairs: Ints, pairCount: number): void;
  commonShape(terms: Address<"Terms">, from: number, leastTerms: number, leastTokens: number): Address<"Shape"> | 0;
  findTerms(survey: Address<"Survey">): Address<"Terms">;
  fillNetwork(network: Address<"Network">, survey: Address<"Survey">, terms: Address<"Terms"> | 0): void;
  networkOf(survey: Address<"Survey">, terms: Address<"Terms"> | 0): Address<"Network">;
  stageOf(network: Address<"Network">, s: number): Address<"Stage">;
  functionValues(network: Address<"Network">, rows: Reals): number;
  interpretDerivatives(network: Address<"Network">, from: number, to: number): void;
  interpretValues(network: Address<"Network">, from: number, to: number): void;
  isAt(network: Address<"Network">, x: Reals): 0 | 1;
  moveTo(network: Address<"Network">, x: Reals): void;
  gradientPlanOf(network: Address<"Network">, limit: number): Address<"GradientPlan"> | 0;
  collectLinearParts(gradients: Address<"Gradients">): void;
  computeGradients(gradients: Address<"Gradients">): void;
  gradientsOf(plan: Address<"GradientPlan">): Address<"Gradients">;
  spreadGradient(gradients: Address<"Gradients">, out: Reals): void;
  hessianPlanOf(gradients: Address<"GradientPlan">, limit: number): Address<"HessianPlan"> | 0;
  computeHessian(hessian: Address<"Hessian">, objectiveWeight: number, rowWeights: Reals): Reals;
  hessianOf(
    survey: Address<"Survey">,
    plan: Address<"HessianPlan">,
    gradients: Address<"Gradients">,
  ): Address<"Hessian">;
  prepareHessian(hessian: Address<"Hessian">): void;
  markKinks(survey: Address<"Survey">, box: Reals): Bytes;
  sweepWithIntervals(survey: Address<"Survey">, pairs: Reals): number;
  sweepWithNoise(survey: Address<"Survey">, pairs: Reals): void;
  domainVariables(survey: Address<"Survey">): Bytes;
  binaryDerivative(op: number, by: number, a: number, b: number): number;
  binaryOperation(op: number, a: number, b: number): number;
  powerFirst(a: number, p: number, v: number): number;
  powerSecond(a: number, p: number, v: number): number;
  timesLog(factor: number, a: number): number;
  unaryFirst(op: number, a: number, v: number): number;
  unarySecond(op: number, a: number, v: number): number;
  unaryValue(op: number, a: number): number;
  power(a: number, p: number): number;
}

export const library: Library<Routines> = new Library("derivatives", platform);

/**
 * Where each product of one reverse sweep goes, so that the sweep gives every function's gradient. Each function, and
 * each node that several of them share, is an owner: it has a sparse gradient, and a link to each owner that it uses.
 * The sweep's totals are an adjoint for each node, then the links' weights, then from `firstEntry` the gradients.
 */
export interface GradientPlanFields {
  readonly network: Address<"Network">;
  readonly owner: Ints;
  readonly firstEntry: number;
  /** A node's gradient has the entries `entryStart[node] … entryStart[node + 1] − 1`; none unless it is an owner. */
  readonly entryStart: Ints;
  readonly column: Ints;
  readonly entries: number;
  /** The total that each edge, linear term, and factor of a quadratic term adds to. */
  readonly edgeTarget: Ints;
  readonly linearTarget: Ints;
  readonly quadraticTarget: Ints;
  /** The two ends of each link, with the users in rising order. */
  readonly linkUser: Ints;
  readonly linkUsed: Ints;
  readonly links: number;
  /** For each variable its latest entry, and for each owner its latest link. */
  readonly latest: Ints;
  /** Chains the nodes of one owner. */
  readonly nextMember: Ints;
}

export function readGradientPlan(heap: Heap<Routines>, address: Address<"GradientPlan">): GradientPlanFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 56);
  return {
    network: view.getInt32(at, true) as Address<"Network">,
    owner: view.getInt32(at + 4, true) as Ints,
    firstEntry: view.getInt32(at + 8, true),
    entryStart: view.getInt32(at + 12, true) as Ints,
    column: view.getInt32(at + 16, true) as Ints,
    entries: view.getInt32(at + 20, true),
    edgeTarget: view.getInt32(at + 24, true) as Ints,
    linearTarget: view.getInt32(at + 28, true) as Ints,
    quadraticTarget: view.getInt32(at + 32, true) as Ints,
    linkUser: view.getInt32(at + 36, true) as Ints,
    linkUsed: view.getInt32(at + 40, true) as Ints,
    links: view.getInt32(at + 44, true),
    latest: view.getInt32(at + 48, true) as Ints,
    nextMember: view.getInt32(at + 52, true) as Ints,
  };
}

export interface GradientsFields {
  readonly network: Address<"Network">;
  readonly plan: Address<"GradientPlan">;
  readonly totals: Reals;
  /** The owners' gradients, in the plan's order: the end of `totals`. */
  readonly entries: Reals;
  readonly position: Ints;
  /** The Jacobian as compressed rows. The objective's gradient follows, as row m. */
  readonly rowStart: Ints;
  readonly column: Ints;
  readonly jacobian: Reals;
}

export function readGradients(heap: Heap<Routines>, address: Address<"Gradients">): GradientsFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 32);
  return {
    network: view.getInt32(at, true) as Address<"Network">,
    plan: view.getInt32(at + 4, true) as Address<"GradientPlan">,
    totals: view.getInt32(at + 8, true) as Reals,
    entries: view.getInt32(at + 12, true) as Reals,
    position: view.getInt32(at + 16, true) as Ints,
    rowStart: view.getInt32(at + 20, true) as Ints,
    column: view.getInt32(at + 24, true) as Ints,
    jacobian: view.getInt32(at + 28, true) as Reals,
  };
}

export interface HessianFields {
  readonly network: Address<"Network">;
  readonly plan: Address<"HessianPlan">;
  readonly gradients: Address<"Gradients">;
  readonly W: Reals;
  /** The result, in the order of the plan's pattern: the end of W. */
  readonly entries: Reals;
  readonly count: number;
  readonly adjoint: Reals;
  readonly rowSums: Reals;
  /** Squares of long sums are dear to multiply out, so a quadratic objective's matrix is kept. */
  readonly keepsObjective: boolean;
  readonly objective: Reals;
  readonly linearRows: boolean;
}

export function readHessian(heap: Heap<Routines>, address: Address<"Hessian">): HessianFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 41);
  return {
    network: view.getInt32(at, true) as Address<"Network">,
    plan: view.getInt32(at + 4, true) as Address<"HessianPlan">,
    gradients: view.getInt32(at + 8, true) as Address<"Gradients">,
    W: view.getInt32(at + 12, true) as Reals,
    entries: view.getInt32(at + 16, true) as Reals,
    count: view.getInt32(at + 20, true),
    adjoint: view.getInt32(at + 24, true) as Reals,
    rowSums: view.getInt32(at + 28, true) as Reals,
    keepsObjective: view.getUint8(at + 32) !== 0,
    objective: view.getInt32(at + 36, true) as Reals,
    linearRows: view.getUint8(at + 40) !== 0,
  };
}

/**
 * The pattern of W, the lower triangle of second derivatives between the network's nodes. Each operation puts its own
 * curvature between its children. Then, from the last node to the first, the chain rule moves a node's row of W on to
 * its children, until only the variables' rows are left: the Hessian. This is the edge pushing of Gower and Mello,
 * except that each row pulls what is due to it, so that no position need be stored for each product.
 */
export interface HessianPlanFields {
  readonly network: Address<"Network">;
  readonly gradients: Address<"GradientPlan">;
  /** Rows are stored from the last to the first: row r has the entries `rowEnd[r + 1] … rowEnd[r] − 1`. */
  readonly rowEnd: Ints;
  readonly column: Ints;
  readonly entries: number;
  /** Each row's diagonal entry, or −1. */
  readonly diagonal: Ints;
  /** The entry that each pair, and then each quadratic term, adds to. Until its row is made, its column. */
  readonly target: Ints;
  readonly route: Bytes;
  /** The Hessian's own entries, which are the last of W. */
  readonly hessianCount: number;
  readonly hessianRow: Ints;
  readonly hessianColumn: Ints;
  /**
   * Each pull, in order: the row that pulls, the node pulled from, and either the edge (or gradient entry) from that
   * node to the row, or the complement ~k of their entry k of W.
   */
  readonly pulls: Address<"Triples">;
  /** Each column's latest entry. */
  readonly latest: Ints;
  /** For each row, a chain through the indices of `target` that are put there. */
  readonly firstPlaced: Ints;
  readonly nextPlaced: Ints;
  /** For each row, a chain of the pulls due to it: the node, the edge or entry, and the next in the chain. */
  readonly firstDue: Ints;
  readonly due: Address<"Triples">;
}

export function readHessianPlan(heap: Heap<Routines>, address: Address<"HessianPlan">): HessianPlanFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 68);
  return {
    network: view.getInt32(at, true) as Address<"Network">,
    gradients: view.getInt32(at + 4, true) as Address<"GradientPlan">,
    rowEnd: view.getInt32(at + 8, true) as Ints,
    column: view.getInt32(at + 12, true) as Ints,
    entries: view.getInt32(at + 16, true),
    diagonal: view.getInt32(at + 20, true) as Ints,
    target: view.getInt32(at + 24, true) as Ints,
    route: view.getInt32(at + 28, true) as Bytes,
    hessianCount: view.getInt32(at + 32, true),
    hessianRow: view.getInt32(at + 36, true) as Ints,
    hessianColumn: view.getInt32(at + 40, true) as Ints,
    pulls: view.getInt32(at + 44, true) as Address<"Triples">,
    latest: view.getInt32(at + 48, true) as Ints,
    firstPlaced: view.getInt32(at + 52, true) as Ints,
    nextPlaced: view.getInt32(at + 56, true) as Ints,
    firstDue: view.getInt32(at + 60, true) as Ints,
    due: view.getInt32(at + 64, true) as Address<"Triples">,
  };
}

/**
 * A graph reduced to what varies with x. Its nodes are the n variables, then sums and nonlinear operations, each after
 * its children, and last a sum for each function: the m rows and the objective. A function is that sum plus its linear
 * and quadratic parts. Only the arrays of reals depend on the parameters' values.
 */
export interface NetworkFields {
  readonly n: number;
  readonly m: number;
  readonly size: number;
  /** An `Op` or a `Fused`. */
  readonly op: Bytes;
  readonly edgeStart: Ints;
  readonly child: Ints;
  /** For each edge, ∂node/∂child. A sum's are its coefficients, and the others are written at each point. */
  readonly partial: Reals;
  /** A sum's constant term, or a power's exponent. */
  readonly constant: Reals;
  readonly termConstants: Reals;
  /** A node's pairs are those of its children in which its second derivative is not always zero. */
  readonly pairStart: Ints;
  readonly linear: Address<"Part">;
  readonly quadratic: Address<"Part">;
  readonly stages: number;
  readonly stageCount: number;
  /** At the latest point: each node's value, and for each pair the second derivative. */
  readonly value: Reals;
  readonly curvature: Reals;
}

export function readNetwork(heap: Heap<Routines>, address: Address<"Network">): NetworkFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 64);
  return {
    n: view.getInt32(at, true),
    m: view.getInt32(at + 4, true),
    size: view.getInt32(at + 8, true),
    op: view.getInt32(at + 12, true) as Bytes,
    edgeStart: view.getInt32(at + 16, true) as Ints,
    child: view.getInt32(at + 20, true) as Ints,
    partial: view.getInt32(at + 24, true) as Reals,
    constant: view.getInt32(at + 28, true) as Reals,
    termConstants: view.getInt32(at + 32, true) as Reals,
    pairStart: view.getInt32(at + 36, true) as Ints,
    linear: view.getInt32(at + 40, true) as Address<"Part">,
    quadratic: view.getInt32(at + 44, true) as Address<"Part">,
    stages: view.getUint32(at + 48, true),
    stageCount: view.getInt32(at + 52, true),
    value: view.getInt32(at + 56, true) as Reals,
    curvature: view.getInt32(at + 60, true) as Reals,
  };
}

/** Function i has the terms `start[i] … start[i + 1] − 1`: a coefficient times a variable, and perhaps one `other`. */
export interface PartFields {
  readonly start: Ints;
  readonly variable: Ints;
  readonly other: Ints;
  readonly coefficient: Reals;
}

export function readPart(heap: Heap<Routines>, address: Address<"Part">): PartFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 16);
  return {
    start: view.getInt32(at, true) as Ints,
    variable: view.getInt32(at + 4, true) as Ints,
    other: view.getInt32(at + 8, true) as Ints,
    coefficient: view.getInt32(at + 12, true) as Reals,
  };
}

export interface ShapeFields {
  readonly tokens: Ints;
  readonly length: number;
  readonly inputs: number;
  readonly constants: number;
  /** How many terms have this shape. */
  readonly count: number;
  /** Its place among all the shapes, once `commonShape` has returned it. */
  readonly place: number;
  /** 1 + its place among the compiled shapes, or 0. */
  readonly number: number;
  /** The pairs of inputs in which its second derivative is not always zero, two numbers for each. */
  readonly pairs: Ints;
  readonly pairCount: number;
}

export function readShape(heap: Heap<Routines>, address: Address<"Shape">): ShapeFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 36);
  return {
    tokens: view.getInt32(at, true) as Ints,
    length: view.getInt32(at + 4, true),
    inputs: view.getInt32(at + 8, true),
    constants: view.getInt32(at + 12, true),
    count: view.getInt32(at + 16, true),
    place: view.getInt32(at + 20, true),
    number: view.getInt32(at + 24, true),
    pairs: view.getInt32(at + 28, true) as Ints,
    pairCount: view.getInt32(at + 32, true),
  };
}

/** A run of nodes that one loop computes: that of a compiled shape, or the interpreter's. */
export interface StageFields {
  readonly shape: Address<"Shape"> | 0;
  readonly from: number;
  readonly to: number;
  /** Where the constants of its first term are in `termConstants`. */
  readonly firstConstant: number;
}

export function readStage(heap: Heap<Routines>, address: Address<"Stage">): StageFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 16);
  return {
    shape: view.getInt32(at, true) as Address<"Shape"> | 0,
    from: view.getInt32(at + 4, true),
    to: view.getInt32(at + 8, true),
    firstConstant: view.getInt32(at + 12, true),
  };
}

/** A problem's graph, as in `Graph`, and what set-up needs to know of each node. */
export interface SurveyFields {
  readonly size: number;
  readonly op: Bytes;
  readonly first: Ints;
  readonly second: Ints;
  readonly lists: Ints;
  readonly n: number;
  readonly m: number;
  /** The node of each row, and then of the objective. */
  readonly functions: Ints;
  readonly form: Bytes;
  /** The value of each node that is free of variables. Nothing else depends on the parameters' values. */
  readonly constant: Reals;
  /** How often the problem's functions use the node: 0, 1, or 2 for more. */
  readonly uses: Bytes;
  /** The number of all those uses, which bounds the edges and the terms of the network. */
  readonly operands: number;
}

export function readSurvey(heap: Heap<Routines>, address: Address<"Survey">): SurveyFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 48);
  return {
    size: view.getInt32(at, true),
    op: view.getInt32(at + 4, true) as Bytes,
    first: view.getInt32(at + 8, true) as Ints,
    second: view.getInt32(at + 12, true) as Ints,
    lists: view.getInt32(at + 16, true) as Ints,
    n: view.getInt32(at + 20, true),
    m: view.getInt32(at + 24, true),
    functions: view.getInt32(at + 28, true) as Ints,
    form: view.getInt32(at + 32, true) as Bytes,
    constant: view.getInt32(at + 36, true) as Reals,
    uses: view.getInt32(at + 40, true) as Bytes,
    operands: view.getInt32(at + 44, true),
  };
}

/** The nonlinear terms of a graph, grouped by shape. */
export interface TermsFields {
  /** The shapes in the order of discovery, and as a hash table. */
  readonly shapes: Ints;
  readonly table: Ints;
  readonly shapeCount: number;
  readonly compiledCount: number;
  /** The number of constants in all the terms of the compiled shapes. */
  readonly constants: number;
  /** For each node of the graph: where its term is in `leaves`, or 0. A term is its shape, inputs and constants. */
  readonly termAt: Ints;
  readonly leaves: Ints;
  readonly leafCount: number;
}

export function readTerms(heap: Heap<Routines>, address: Address<"Terms">): TermsFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 32);
  return {
    shapes: view.getInt32(at, true) as Ints,
    table: view.getInt32(at + 4, true) as Ints,
    shapeCount: view.getInt32(at + 8, true),
    compiledCount: view.getInt32(at + 12, true),
    constants: view.getInt32(at + 16, true),
    termAt: view.getInt32(at + 20, true) as Ints,
    leaves: view.getInt32(at + 24, true) as Ints,
    leafCount: view.getInt32(at + 28, true),
  };
}

/** Triples of numbers, added one at a time. */
export interface TriplesFields {
  readonly room: Address<"Buffer">;
  /** Three times their number. */
  readonly end: number;
}

export function readTriples(heap: Heap<Routines>, address: Address<"Triples">): TriplesFields {
  const at = address >>> 0;
  const view = heap.viewUpTo(at + 8);
  return { room: view.getInt32(at, true) as Address<"Buffer">, end: view.getInt32(at + 4, true) };
}
