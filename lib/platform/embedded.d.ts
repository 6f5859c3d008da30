// What Node reads from the package's files, for browsers. scripts/embed.js writes the module into dist.

export const version: string;

/** Each WebAssembly module as text, by name. embedded-wasm.ts reads it. */
export const wasm: Record<string, string>;
