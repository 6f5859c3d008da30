// Written by scripts/wasm-declarations.js from assembly/index.ts, where the routines are described.
import { type Address, type Ints, type Reals, type HeapRoutines, Library } from "../support/wasm.js";

export interface Routines extends HeapRoutines {
  patternOf(size: number, columnStart: Ints, row: Ints): Address<"Pattern">;
  assemblePattern(size: number, count: number, row: Ints, column: Ints, position: Ints): Address<"Pattern">;
  systemOf(pattern: Address<"Pattern">, method: number): Address<"System">;
  valuesOf(system: Address<"System">): Reals;
  factor(system: Address<"System">, maxNegative: number, threshold: number, patient: boolean): void;
  frontalEntries(system: Address<"System">): number;
  solve(system: Address<"System">, vector: Reals): void;
  repeatUpdate(order: number, depth: number, times: number): void;
}

export const library: Library<Routines> = new Library("ldl");
