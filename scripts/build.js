// Builds dist/. TypeScript is called by path, because tslab's older copy takes the `tsc` link.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync } from "node:fs";
import { createRequire } from "node:module";
import { buildWasm } from "./build-wasm.js";

await buildWasm();

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
process.exitCode = spawnSync(process.execPath, [tsc], { stdio: "inherit" }).status ?? 1;

cpSync("kernel/export/assets", "dist/kernel/export/assets", { recursive: true });
cpSync("kernel/logo", "dist/kernel/logo", { recursive: true });
chmodSync("dist/cli/main.js", 0o755);
