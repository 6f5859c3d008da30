// Written by scripts/wasm-declarations.js from assembly/index.ts, where the routines are described.
import { type HeapRoutines, Library } from "../support/wasm.js";

export interface Routines extends HeapRoutines {}

export const library: Library<Routines> = new Library("solver");
