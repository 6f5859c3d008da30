// The public interface. Each room lists its own exports; whatever is not listed is internal.
export * from "./model/index.js";
export * from "./formats/index.js";
export * from "./gallery/index.js";
export * from "./method/index.js";
export * from "./solver/index.js";
export * from "./analysis/index.js";
export * from "./display/index.js";
export { InputError } from "./support/errors.js";
