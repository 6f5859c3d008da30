import { setFlagsFromString } from "node:v8";

/**
 * Imports a module that solves one problem. V8 would skim each function now and parse it again at its first call, which
 * weighs on a small solve. Nearly all of the solver does run, so it is compiled as it loads.
 */
export async function loadSolver<T>(load: () => Promise<T>): Promise<T> {
  // The solver imports these, but seldom calls them.
  await Promise.all([import("../lib/method/labelled-matrix.js"), import("../lib/method/psi-formula.js")]);
  // Most loops run for milliseconds only, so optimised code that arrives sooner beats code that is a little faster.
  setFlagsFromString("--no-turbo-loop-peeling");
  setFlagsFromString("--no-lazy");
  try {
    return await load();
  } finally {
    setFlagsFromString("--lazy");
  }
}
