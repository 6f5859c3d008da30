import { wasm } from "./embedded.js";

/**
 * The bytes of an embedded module. Each is held as the character 40 places on, which is past the control characters and
 * quotes. Base64 would hide the module's repeats from gzip, and make it a quarter larger in a page.
 */
export function embeddedWasm(name: string): { bytes: Uint8Array } {
  const text = wasm[name];
  return { bytes: new Uint8Array(text.length).map((_, at) => text.charCodeAt(at) - 40) };
}
