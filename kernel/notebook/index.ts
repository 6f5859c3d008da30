export * from "./types.js";
export { readNotebook, writeNotebook } from "./file.js";
