// Compiles the AssemblyScript folders to WebAssembly, unless a module is newer than its sources.
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** Each module's folder. Its entry points are in index.ts there. */
export const MODULES = {
  ldl: "lib/linalg/assembly",
  derivatives: "lib/model/derivatives/assembly",
  solver: "lib/solver/assembly",
};
/** Where the modules with bounds checks go. They are no part of the package. */
export const CHECKED_FOLDER = "out/checked";
const SCRIPTS = ["build-wasm", "wasm-declarations", "assembly-sources"].map((name) => `scripts/${name}.js`);
// --debug only keeps the functions' names, for profiles. Warning 112 is of SIMD values in exports, which the modules lack.
const CODE = "--debug --runtime stub --use abort= --enable simd,threads --disableWarning 112";
// Assertions turn on the bounds checks of lib/support/assembly/bounds.ts.
const FAST = "-O3 --noAssert";
const CHECKED = "-O2";
// No other thread sees the memory. But growing one that is not shared detaches its ArrayBuffer, and once any buffer has
// been detached, V8 checks for that at each typed-array access in the whole program, which can halve a loop's speed.
const MEMORY = "--sharedMemory --initialMemory 64 --maximumMemory 65536";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** A file and all that it imports, directly or not. */
function importedFrom(path, found = new Set()) {
  if (found.has(path)) return found;
  found.add(path);
  for (const [, name] of readFileSync(path, "utf8").matchAll(
    /^(?:import|export|\})[^"\n]* from "(\.[^"]*?)(?:\.js)?";/gm,
  ))
    importedFrom(join(dirname(path), `${name}.ts`), found);
  return found;
}

function isCurrent(output, folder) {
  return [...SCRIPTS, ...importedFrom(join(folder, "index.ts"))].every((input) => modified(input) < modified(output));
}

/** The files that both compilers read import each other as ".js", to which AssemblyScript adds ".ts". */
export function readFile(name, folder) {
  const path = join(folder, name.replace(/\.js\.ts$/, ".ts"));
  return existsSync(path) ? readFileSync(path, "utf8") : null;
}

async function compile(folder, output, variant) {
  const { main } = await import("assemblyscript/asc");
  const flags = `${variant} ${CODE} ${MEMORY}`.split(" ");
  const options = { stderr: process.stderr, readFile };
  const { error } = await main([`${folder}/index.ts`, "--outFile", output, ...flags], options);
  if (error) throw error;
}

export async function buildWasm() {
  for (const [name, folder] of Object.entries(MODULES)) {
    const output = `dist/lib/${name}.wasm`;
    const path = join(dirname(folder), "routines.ts");
    if (existsSync(path) && isCurrent(output, folder)) continue;
    // It loads TypeScript and Prettier, which a build with nothing to do should not wait for.
    const { declarationsOf } = await import("./wasm-declarations.js");
    const declarations = await declarationsOf(name, folder, path);
    if (!existsSync(path) || readFileSync(path, "utf8") !== declarations) writeFileSync(path, declarations);
    await compile(folder, output, FAST);
  }
}

export async function buildCheckedWasm() {
  for (const [name, folder] of Object.entries(MODULES)) {
    const output = `${CHECKED_FOLDER}/${name}.wasm`;
    if (!isCurrent(output, folder)) await compile(folder, output, CHECKED);
  }
}
