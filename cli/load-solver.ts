import { setFlagsFromString } from "node:v8";

/**
 * V8 would compile each WebAssembly function at its first call, and optimise it once it had run for a while. Many of
 * the solver's loops are called only a few times, so one other thread optimises them all, while this one reads on.
 */
const COMPILE_AHEAD = ["--no-wasm-lazy-compilation", "--no-wasm-dynamic-tiering", "--wasm-num-compilation-tasks=1"];

/** Imports a module that solves one problem, and compiles the solver as it loads, since nearly all of it will run. */
export async function loadSolver<T>(load: () => Promise<T>): Promise<T> {
  for (const flag of COMPILE_AHEAD) setFlagsFromString(flag);
  const modules = [import("../lib/model/derivatives/routines.js"), import("../lib/solver/routines.js")];
  for (const { library } of await Promise.all(modules)) library.load();
  // The solver imports these, but seldom calls them.
  await Promise.all([import("../lib/method/labelled-matrix.js"), import("../lib/method/psi-formula.js")]);
  // V8 would also skim each JavaScript function now, and parse it again at its first call.
  setFlagsFromString("--no-lazy");
  try {
    return await load();
  } finally {
    setFlagsFromString("--lazy");
  }
}
