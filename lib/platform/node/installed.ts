// The library where it was installed. Packages are required when first used, since an import would slow every start.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import type { OwnFiles } from "./own-files.js";

const folder = new URL("../../", import.meta.url);

export const ownFiles: OwnFiles = {
  folder,
  version: () => createRequire(import.meta.url)("epm-lab/package.json").version,
  wasm(name, from = folder) {
    const file = new URL(`${name}.wasm`, from);
    return { bytes: readFileSync(file), file };
  },
  packages: {
    Matrix: () => createRequire(import.meta.url)("ml-matrix").Matrix,
    contours: () => createRequire(import.meta.url)("d3-contour").contours,
    hockSchittkowski: () => createRequire(folder)(fileURLToPath(new URL("data/hock-schittkowski/index.js", folder))),
  },
};
