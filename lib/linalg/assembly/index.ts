// The module's entry points. workspace.ts declares them for TypeScript.
import { Elimination, eliminationOf } from "./elimination";
import { equilibrate } from "./equilibrate";
import { graphOf } from "./graph";
import { Ints, Reals, record } from "./heap";
import { Inertia } from "./inertia";
import { PADDING, updateTriangle } from "./kernel";
import { MultifrontalFactors, multifrontalFactorsOf } from "./multifrontal";
import { PivotingPlan, pivotingPlanOf } from "./pivoting";
import { SimplicialFactors, simplicialFactorsOf } from "./simplicial";

export { heapEnd, resetHeap } from "./heap";

@unmanaged
class System {
  size: i32;
  columnStart: Ints;
  row: Ints;
  values: Reals;
  vector: Reals;
  inertia: Inertia;
  elimination: Elimination;
  /** Each is set up when it is first needed. */
  simplicial: SimplicialFactors | null;
  multifrontal: MultifrontalFactors | null;
  pivoting: PivotingPlan | null;
  /** The last factorisation, or null if it was simplicial; and the scales that it applied, if any. */
  latest: MultifrontalFactors | null;
  equilibrated: bool;
  scale: Reals;
}

export function create(size: i32, entries: i32): System {
  const system = record<System>();
  system.size = size;
  system.columnStart = Ints.allocate(size + 1);
  system.row = Ints.allocate(entries);
  system.values = Reals.allocate(entries + 2).from(2);
  system.values[-1] = 0;
  system.vector = Reals.allocate(size);
  system.scale = Reals.allocate(size);
  system.inertia = record<Inertia>();
  return system;
}

export function columnStartOf(system: System): Ints {
  return system.columnStart;
}

export function rowOf(system: System): Ints {
  return system.row;
}

export function valuesOf(system: System): Reals {
  return system.values;
}

export function vectorOf(system: System): Reals {
  return system.vector;
}

export function inertiaOf(system: System): Inertia {
  return system.inertia;
}

export function analyse(system: System): void {
  system.elimination = eliminationOf(graphOf(system.size, system.columnStart, system.row), null);
}

export function factorEntries(system: System): f64 {
  return system.elimination.entries;
}

export function flops(system: System): f64 {
  return system.elimination.flops;
}

function multifrontalOf(system: System): MultifrontalFactors {
  if (!system.multifrontal) system.multifrontal = multifrontalFactorsOf(system.elimination);
  return system.multifrontal!;
}

/** Each of the three paths starts here. */
function begin(system: System, maxNegative: i32, equilibrated: bool): void {
  system.inertia.reset(maxNegative);
  system.latest = null;
  system.equilibrated = equilibrated;
  if (equilibrated)
    equilibrate(system.size, system.columnStart, system.row, system.values, system.scale, system.vector);
}

export function factorSimplicial(system: System, maxNegative: i32): void {
  begin(system, maxNegative, false);
  if (!system.simplicial) system.simplicial = simplicialFactorsOf(system.elimination);
  system.simplicial!.factor(system.values, system.inertia);
}

export function factorMultifrontal(system: System, maxNegative: i32): void {
  begin(system, maxNegative, false);
  system.latest = multifrontalOf(system);
  system.latest!.factor(system.values, system.inertia, 0, Infinity);
}

export function factorPivoting(system: System, maxNegative: i32, threshold: f64): void {
  begin(system, maxNegative, true);
  if (!system.pivoting) system.pivoting = pivotingPlanOf(system.elimination, multifrontalOf(system));
  system.latest = system.pivoting!.factor(system.values, system.inertia, threshold);
}

/** The entries of L and D in the last factorisation, with its stored zeros and delayed pivots. */
export function storedEntries(system: System): f64 {
  const latest = system.latest;
  return latest ? f64(latest.columnsStart[latest.tree.fronts]) + system.size : system.elimination.entries;
}

function scaleVector(system: System): void {
  for (let i = 0; i < system.size; i++) system.vector[i] *= system.scale[i];
}

export function solve(system: System): void {
  if (system.equilibrated) scaleVector(system);
  if (system.latest) system.latest!.solve(system.vector);
  else system.simplicial!.solve(system.vector);
  if (system.equilibrated) scaleVector(system);
}

/** Runs the dense kernel alone, for the benchmarks: `times` updates of a triangle by `depth` columns. */
export function repeatUpdate(order: i32, depth: i32, times: i32): void {
  const stride = order + 2 * PADDING;
  const length = stride * (stride + 3 * depth);
  const triangle = Reals.allocate(length);
  for (let i = 0; i < length; i++) triangle[i] = 1;
  const l = triangle.from(stride * stride);
  const w = l.from(stride * depth);
  while (times-- > 0) updateTriangle(triangle, order, l, w, stride, depth, w.from(stride * depth));
}
