// The module's entry points. workspace.ts declares them for TypeScript.
import { Elimination, eliminationOf } from "./elimination";
import { equilibrate } from "./equilibrate";
import { graphOf } from "./graph";
import { Ints, Reals, record } from "./heap";
import { Inertia } from "./inertia";
import { PADDING, updateTriangle } from "./kernel";
import { MultifrontalFactors, multifrontalFactorsOf } from "./multifrontal";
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
  scale: Reals;
  /** How the last factorisation was done. */
  light: bool;
  equilibrated: bool;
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
  system.elimination = eliminationOf(graphOf(system.size, system.columnStart, system.row));
}

export function factorEntries(system: System): f64 {
  return system.elimination.entries;
}

export function flops(system: System): f64 {
  return system.elimination.flops;
}

/** `light` chooses the simplicial factors, which have static pivots only. A threshold of 0 asks for static pivots. */
export function factor(system: System, light: bool, threshold: f64, maxNegative: i32): void {
  system.inertia.reset(maxNegative);
  system.light = light;
  system.equilibrated = threshold > 0;
  if (system.equilibrated)
    equilibrate(system.size, system.columnStart, system.row, system.values, system.scale, system.vector);
  if (light) {
    if (!system.simplicial) system.simplicial = simplicialFactorsOf(system.elimination);
    changetype<SimplicialFactors>(system.simplicial).factor(system.values, system.inertia);
  } else {
    if (!system.multifrontal) system.multifrontal = multifrontalFactorsOf(system.elimination);
    changetype<MultifrontalFactors>(system.multifrontal).factor(system.values, system.inertia, threshold);
  }
}

function scaleVector(system: System): void {
  for (let i = 0; i < system.size; i++) system.vector[i] *= system.scale[i];
}

export function solve(system: System): void {
  if (system.equilibrated) scaleVector(system);
  if (system.light) changetype<SimplicialFactors>(system.simplicial).solve(system.vector);
  else changetype<MultifrontalFactors>(system.multifrontal).solve(system.vector);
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
