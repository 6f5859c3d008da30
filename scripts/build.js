// Builds dist/. TypeScript is called by path, because tslab's older copy takes the `tsc` link.
import { spawnSync } from "node:child_process";
import { chmodSync, cpSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { buildWasm } from "./build-wasm.js";
import { bundleLive } from "./bundle-live.js";
import { embedForBrowsers } from "./embed.js";
import { webAssemblyNotice } from "./notices.js";
import { bundle } from "./bundle.js";

await buildWasm();
writeFileSync("dist/lib/wasm.NOTICE.txt", `${webAssemblyNotice()}\n`);

const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
process.exitCode = spawnSync(process.execPath, [tsc], { stdio: "inherit" }).status ?? 1;
embedForBrowsers();
await bundle("dist/cli/program.js", "dist/cli/program.cjs");
// Node starts sooner on one CommonJS file than on the same code as modules.
await bundle("dist/cli/main.js", "dist/cli/epm.cjs", ["./all-commands.js"]);
await bundleLive();

cpSync("kernel/export/assets", "dist/kernel/export/assets", { recursive: true });
cpSync("kernel/logo", "dist/kernel/logo", { recursive: true });
for (const command of ["epm.cjs", "main.js"]) chmodSync(`dist/cli/${command}`, 0o755);
