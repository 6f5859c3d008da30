import { createRequire } from "node:module";
import { dirname, sep } from "node:path";

/** The folder that holds our package.json, with a trailing separator. */
export const PACKAGE_ROOT: string = dirname(createRequire(import.meta.url).resolve("epm-lab/package.json")) + sep;
