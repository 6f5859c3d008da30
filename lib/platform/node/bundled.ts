// The library inside a program that webpack or esbuild has built for Node. A bundler follows only imports, and the
// program may run far from the package, so all that it needs is imported. Only threads must start from files.
import { contours } from "d3-contour";
import { Matrix } from "ml-matrix";
import { dirname, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import * as hockSchittkowski from "../../data/hock-schittkowski/index.js";
import { embeddedWasm } from "../embedded-wasm.js";
import { version } from "../embedded.js";
import type { OwnFiles } from "./own-files.js";

/** The same release, if it is installed where the program can find it. Bundlers would rewrite an imported createRequire. */
function installedFolder(): URL | undefined {
  try {
    const fromProgram = process.getBuiltinModule("node:module").createRequire(resolve(process.argv[1] ?? "program"));
    if (fromProgram("epm-lab/package.json").version !== version) return undefined;
    return pathToFileURL(dirname(fromProgram.resolve("epm-lab")) + sep);
  } catch {
    return undefined;
  }
}

export const ownFiles: OwnFiles = {
  folder: installedFolder(),
  version: () => version,
  wasm: embeddedWasm,
  packages: {
    Matrix: () => Matrix,
    contours: () => contours,
    hockSchittkowski: () => hockSchittkowski,
  },
};
