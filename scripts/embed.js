// A bundler follows only imports, so what Node reads from the package's files is also written as a module.
import { readFileSync, writeFileSync } from "node:fs";
import { MODULES } from "./build-wasm.js";
import { asComment, webAssemblyNotice } from "./notices.js";

export function embedForBrowsers() {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  const wasm = Object.keys(MODULES).map((name) => [name, readFileSync(`dist/lib/${name}.wasm`, "base64")]);
  writeFileSync(
    "dist/lib/platform/embedded.js",
    `${asComment(webAssemblyNotice())}export const version = ${JSON.stringify(version)};\nexport const wasm = ${JSON.stringify(Object.fromEntries(wasm))};\n`,
  );
}
