// Runs a script in the worker's global scope, under a name that its frames in a stack trace can be traced to.

declare const importScripts: (url: string) => void;

/** The name of each script that was loaded from an address of its own. */
const names = new Map<string, string>();

const byEval = <T>(script: string, name: string): T => (0, eval)(`${script}\n//# sourceURL=${encodeURI(name)}`);

function byAddress<T>(expression: string, name: string): T {
  const url = URL.createObjectURL(new Blob([`globalThis.__value = ${expression}`], { type: "text/javascript" }));
  names.set(url, name);
  try {
    importScripts(url);
    return Reflect.get(globalThis, "__value");
  } finally {
    Reflect.deleteProperty(globalThis, "__value");
    URL.revokeObjectURL(url);
  }
}

/** Safari gives no place for a frame in evaluated code. */
const placesEvaluatedCode = byEval<string>("new Error().stack", "probe").includes("probe:1");

/** The value of an expression. */
export const evaluate: <T>(expression: string, name: string) => T = placesEvaluatedCode ? byEval : byAddress;

/** A stack trace in which each of those scripts has its name, as `encodeURI` writes that. */
export const withScriptNames = (stack: string): string =>
  stack.replace(/blob:\S+?(?=:\d+:\d+\)?$)/gm, (url) => encodeURI(names.get(url) ?? url));
