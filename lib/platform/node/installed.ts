// The library where it was installed. Packages are required when first used, since an import would slow every start.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { OwnFiles } from "./own-files.js";

/**
 * One file of mathjs, which loads in milliseconds where the whole takes most of a second. Its exports are public, but
 * its path is not. If that moves, all of mathjs is loaded instead.
 */
function partOfMathjs(path: string): Record<string, unknown> {
  const require = createRequire(import.meta.url);
  const file = join(dirname(require.resolve("mathjs")), path);
  return require(existsSync(file) ? file : "mathjs");
}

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
    createBigNumberClass: () => partOfMathjs("type/bignumber/BigNumber.js").createBigNumberClass,
    hockSchittkowski: () => createRequire(folder)(fileURLToPath(new URL("data/hock-schittkowski/index.js", folder))),
  },
};
