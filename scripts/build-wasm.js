// Compiles the AssemblyScript folders to WebAssembly, unless a module is newer than its sources.
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { declarationsOf } from "./wasm-declarations.js";

/** Each module's folder, and the sources outside it that it uses. */
const MODULES = {
  ldl: ["lib/linalg/assembly"],
  derivatives: [
    "lib/model/derivatives/assembly",
    "lib/model/op.ts",
    ...["codes", "error-function", "binary-values"].map((name) => `lib/model/derivatives/${name}.ts`),
  ],
  solver: ["lib/solver/assembly", "lib/linalg/assembly"],
};
// --debug only keeps the functions' names, for profiles.
const CODE = "-O3 --debug --noAssert --runtime stub --use abort= --enable simd,threads";
// No other thread sees the memory. But growing one that is not shared detaches its ArrayBuffer, and once any buffer has
// been detached, V8 checks for that at each typed-array access in the whole program, which can halve a loop's speed.
const MEMORY = "--sharedMemory --initialMemory 64 --maximumMemory 65536";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const filesOf = (path) => (path.endsWith(".ts") ? [path] : readdirSync(path).map((name) => join(path, name)));

/** The files that both compilers read import each other as ".js", to which AssemblyScript adds ".ts". */
function readFile(name, folder) {
  const path = join(folder, name.replace(/\.js\.ts$/, ".ts"));
  return existsSync(path) ? readFileSync(path, "utf8") : null;
}

async function compile(folder, output) {
  const { main } = await import("assemblyscript/asc");
  const flags = `${CODE} ${MEMORY}`.split(" ");
  const options = { stderr: process.stderr, readFile };
  const { error } = await main([`${folder}/index.ts`, "--outFile", output, ...flags], options);
  if (error) throw error;
}

export async function buildWasm() {
  for (const [name, sources] of Object.entries(MODULES)) {
    const [folder] = sources;
    const output = `dist/lib/${name}.wasm`;
    const inputs = [fileURLToPath(import.meta.url), ...[...sources, "lib/support/assembly"].flatMap(filesOf)];
    if (inputs.every((path) => modified(path) < modified(output))) continue;
    const path = join(dirname(folder), "routines.ts");
    const declarations = await declarationsOf(name, folder, path);
    if (!existsSync(path) || readFileSync(path, "utf8") !== declarations) writeFileSync(path, declarations);
    await compile(folder, output);
  }
}
