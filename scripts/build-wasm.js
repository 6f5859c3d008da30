// Compiles lib/linalg/assembly to WebAssembly, unless the module is newer than its sources.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const SOURCES = "lib/linalg/assembly";
const OUTPUT = "dist/lib/linalg/ldl.wasm";
const CODE = "-O3 --noAssert --runtime stub --use abort= --enable simd,threads";
// No other thread sees the memory. But growing one that is not shared detaches its ArrayBuffer, and once any buffer has
// been detached, V8 checks for that at each typed-array access in the whole program, which can halve a loop's speed.
const MEMORY = "--sharedMemory --initialMemory 16 --maximumMemory 65536";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export async function buildWasm() {
  const inputs = [fileURLToPath(import.meta.url), ...readdirSync(SOURCES).map((name) => join(SOURCES, name))];
  if (inputs.every((path) => modified(path) < modified(OUTPUT))) return;
  const { main } = await import("assemblyscript/asc");
  const flags = `${CODE} ${MEMORY}`.split(" ");
  const { error } = await main([`${SOURCES}/index.ts`, "--outFile", OUTPUT, ...flags], { stderr: process.stderr });
  if (error) throw error;
}
