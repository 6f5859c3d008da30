// The module's entry points. workspace.ts declares them for TypeScript.
import { Elimination, eliminationOf } from "./elimination";
import { graphOf } from "./graph";
import { Ints, Reals, record } from "./heap";
import { Inertia } from "./inertia";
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
  simplicial: SimplicialFactors;
}

export function create(size: i32, entries: i32): System {
  const system = record<System>();
  system.size = size;
  system.columnStart = Ints.allocate(size + 1);
  system.row = Ints.allocate(entries);
  system.values = Reals.allocate(entries + 2).from(2);
  system.values[-1] = 0;
  system.vector = Reals.allocate(size);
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
  system.simplicial = simplicialFactorsOf(system.elimination);
}

export function factorEntries(system: System): f64 {
  return system.elimination.entries;
}

export function flops(system: System): f64 {
  return system.elimination.flops;
}

export function factor(system: System, maxNegative: i32): void {
  system.inertia.reset(maxNegative);
  system.simplicial.factor(system.values, system.inertia);
}

export function solve(system: System): void {
  system.simplicial.solve(system.vector);
}
