// A bundler follows only imports, so what Node reads from the package's files is also written as a module.
import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { MODULES } from "./build-wasm.js";
import { asComment, webAssemblyNotice } from "./notices.js";

/** A module without its custom sections, which hold only the functions' names, for profiles. */
function withoutNames(module) {
  const kept = [module.subarray(0, 8)];
  for (let at = 8; at < module.length;) {
    const start = at++;
    let size = 0;
    for (let shift = 0, byte = 128; byte & 128; shift += 7) size |= ((byte = module[at++]) & 127) << shift;
    at += size;
    if (module[start] !== 0) kept.push(module.subarray(start, at));
  }
  return Buffer.concat(kept);
}

/** One character for each byte, as lib/platform/embedded-wasm.ts reads it. */
const asText = (bytes) => Array.from(bytes, (byte) => String.fromCharCode(byte + 40)).join("");

export function embedForBrowsers() {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  const wasm = Object.keys(MODULES).map((name) => [name, asText(withoutNames(readFileSync(`dist/lib/${name}.wasm`)))]);
  writeFileSync(
    "dist/lib/platform/embedded.js",
    `${asComment(webAssemblyNotice())}export const version = ${JSON.stringify(version)};\nexport const wasm = ${JSON.stringify(Object.fromEntries(wasm))};\n`,
  );
}
