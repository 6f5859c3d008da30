// Compiles lib/linalg/assembly to WebAssembly, unless the module is newer than its sources.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const SOURCES = "lib/linalg/assembly";
const OUTPUT = "dist/lib/linalg/ldl.wasm";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export async function buildWasm() {
  const inputs = [fileURLToPath(import.meta.url), ...readdirSync(SOURCES).map((name) => join(SOURCES, name))];
  if (inputs.every((path) => modified(path) < modified(OUTPUT))) return;
  const { main } = await import("assemblyscript/asc");
  const flags = "-O3 --noAssert --runtime stub --enable simd --use abort= --initialMemory 16".split(" ");
  const { error } = await main([`${SOURCES}/index.ts`, "--outFile", OUTPUT, ...flags], { stderr: process.stderr });
  if (error) throw error;
}
