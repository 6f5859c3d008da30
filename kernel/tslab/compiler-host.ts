// What the type checker of cells sees: our package from any folder, and modern module resolution.
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import type TypeScript from "@tslab/typescript-for-tslab";
import { PACKAGE_ROOT } from "../package-root.js";
import { ts } from "./typescript.js";

export type WatchHost = TypeScript.WatchCompilerHostOfFilesAndCompilerOptions<TypeScript.BuilderProgram>;

/** tslab's names for the cell being compiled, and for the declarations of the cells before it. */
export const CELL_FILE = "__tslab__.ts";
const EARLIER_CELLS_FILE = "__prev__.d.ts";

const TYPED_ARRAYS = ["Float64", "Float32", "Int32", "Uint32", "Int16", "Uint16", "Int8", "Uint8"];

/** Node has these methods, but TypeScript 5.0 does not declare them. */
const COPYING_METHODS = [
  ...["Array<T>", "ReadonlyArray<T>"].map(
    (array) => `interface ${array} {
      toSorted(compare?: (a: T, b: T) => number): T[];
      toReversed(): T[];
      toSpliced(start: number, deleteCount?: number, ...items: T[]): T[];
      with(index: number, value: T): T[];
    }`,
  ),
  ...TYPED_ARRAYS.map(
    (type) => `interface ${type}Array {
      toSorted(compare?: (a: number, b: number) => number): ${type}Array;
      toReversed(): ${type}Array;
      with(index: number, value: number): ${type}Array;
    }`,
  ),
].join("\n");

/** Dependencies are hoisted in one layout and nested in another, so they are resolved, never joined onto our root. */
function typesOf(dependency: string): string {
  const options = { moduleResolution: ts.ModuleResolutionKind.Node10 };
  return ts.resolveModuleName(dependency, `${PACKAGE_ROOT}index.ts`, options, ts.sys).resolvedModule!.resolvedFileName;
}

function cellOptions(stock: TypeScript.CompilerOptions): TypeScript.CompilerOptions {
  const slashed = (...parts: string[]) => join(...parts).replaceAll("\\", "/");
  return {
    ...stock,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    lib: ["lib.es2023.d.ts"],
    sourceMap: true,
    types: ["node"],
    typeRoots: [slashed(createRequire(import.meta.url).resolve("@types/node/package.json"), "../..")],
    pathsBasePath: slashed(PACKAGE_ROOT),
    paths: {
      "epm-lab": [slashed(PACKAGE_ROOT, "dist/lib/index.d.ts")],
      "ml-matrix": [typesOf("ml-matrix")],
      mathjs: [typesOf("mathjs")],
      // The type of a variable passes to later cells as text, which needs a name for each of our modules.
      "epm-lab/*": [slashed(PACKAGE_ROOT, "*")],
    },
  };
}

export function isCellFile(path: string): boolean {
  return [CELL_FILE, EARLIER_CELLS_FILE].includes(basename(path));
}

/**
 * Resolves the user's imports afresh in each cell, so that a file or package added later is found. tslab watches
 * folders for that, which is slow to start in a large tree and can throw when two changes come together.
 */
function resolveWithoutWatching(host: WatchHost): void {
  const isLibrary = (path: string) => path.endsWith(".d.ts") && !isCellFile(path);
  const cache = ts.createModuleResolutionCache(process.cwd(), (name) => name, host.options);
  host.resolveModuleNameLiterals = (literals, from) =>
    literals.map(({ text }) =>
      ts.resolveModuleName(text, from, host.options, host, isLibrary(from) ? cache : undefined),
    );
  host.hasInvalidatedResolutions = (path) => !isLibrary(path);
  const unwatched = { close() {} };
  const { watchFile } = host;
  // A change to a package's manifest, as by `npm install`, would start a second timer, and tslab has room for one.
  const isInstalled = (path: string) => isLibrary(path) || /[\\/]node_modules[\\/].*\bpackage\.json$/.test(path);
  host.watchFile = (path, ...rest) => (isInstalled(path) ? unwatched : watchFile(path, ...rest));
  host.watchDirectory = () => unwatched;
}

/** tslab ends a cell with a line that exports its names, but writes `__x` as TypeScript stores it: `___x`. */
function withPlainExportNames(cell: string): string {
  return cell.replace(/\nexport \{[^\n]*\}$/, (line) => line.replace(/(?<=[{ ])___/g, "__"));
}

/** Turns the host that tslab asks for into ours. */
export function adaptHost(host: WatchHost): WatchHost {
  host.options = cellOptions(host.options);
  const { readFile } = host;
  host.readFile = (path, encoding) => {
    const text = readFile(path, encoding);
    if (basename(path) === CELL_FILE) return text && withPlainExportNames(text);
    return basename(path) === "lib.es2023.array.d.ts" ? text + COPYING_METHODS : text;
  };
  resolveWithoutWatching(host);
  return host;
}
