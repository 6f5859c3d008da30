import { setFlagsFromString } from "node:v8";

/**
 * Most of a solve's loops run for milliseconds only, so compiled code that arrives sooner beats code that is a little
 * faster. These flags were measured on V8 11 (Node 20). Later versions have a quick compiler of their own.
 */
const COMPILE_SOONER = [
  "--always-sparkplug",
  "--no-lazy-feedback-allocation",
  "--no-turbo-inlining",
  "--no-turbo-loop-peeling",
  "--no-turbo-escape",
  "--no-turbo-load-elimination",
  "--no-turbo-store-elimination",
  "--no-turbo-move-optimization",
  "--no-turbo-splitting",
];

/**
 * Imports a module that solves one problem. V8 would skim each function now and parse it again at its first call, which
 * weighs on a small solve. Nearly all of the solver does run, so it is compiled as it loads.
 */
export async function loadSolver<T>(load: () => Promise<T>): Promise<T> {
  // The solver imports these, but seldom calls them.
  await Promise.all([import("../lib/method/labelled-matrix.js"), import("../lib/method/psi-formula.js")]);
  if (process.versions.v8.startsWith("11.")) for (const flag of COMPILE_SOONER) setFlagsFromString(flag);
  setFlagsFromString("--no-lazy");
  try {
    return await load();
  } finally {
    setFlagsFromString("--lazy");
  }
}
