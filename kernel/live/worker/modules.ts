// What cells can import on a live page: the library's own packages, and the user's files that came with the page.
import * as mlMatrix from "ml-matrix";
import { transform } from "sucrase";
import { readText } from "../../../lib/formats/text-file.js";
import * as library from "../../../lib/index.js";
import { platform } from "../../../lib/platform/index.js";
import { InputError } from "../../../lib/support/errors.js";
import { isRelative, resolveModule } from "../module-paths.js";
import type { Holdings } from "./estate.js";
import { evaluate } from "./evaluate.js";

export class Modules {
  /** How to load each package. That is put off until it is imported. */
  readonly packages = new Map<string, () => unknown>([
    ["epm-lab", () => library],
    ["epm-lab/globals", () => void Object.assign(globalThis, { epm: library, show: library.show })],
    ["ml-matrix", () => mlMatrix],
  ]);

  constructor(private readonly held: Pick<Holdings, "defined" | "loaded">) {}

  /** Adds or replaces the module of a `@module` cell. */
  define(name: string, source: string): void {
    this.held.defined[`${name}.ts`] = source;
    for (const path of Object.keys(this.held.loaded)) this.held.loaded[path] = undefined;
  }

  require(specifier: string, importer = ""): unknown {
    if (this.packages.has(specifier)) {
      const exports = this.packages.get(specifier)!();
      this.packages.set(specifier, () => exports);
      return exports;
    }
    const isFile = (path: string) => path in this.held.defined || platform.files.exists(path);
    const path = isRelative(specifier) ? resolveModule(specifier, importer, isFile) : undefined;
    if (path !== undefined) return (this.held.loaded[path] ?? this.load(path)).exports;
    const known = [...this.packages.keys()].filter((name) => !name.includes("/")).join(", ");
    throw new InputError(`"${specifier}" cannot be imported on this page, which has only ${known} and its own files.`);
  }

  /** A module as `import * as` gives it. One that is not an ES module is its own default export. */
  import(specifier: string): unknown {
    const loaded = this.require(specifier) as object;
    return "__esModule" in Object(loaded) ? loaded : { default: loaded, ...loaded };
  }

  private load(path: string): { exports: unknown } {
    const source = this.held.defined[path] ?? readText(path);
    const module = { exports: path.endsWith(".json") ? JSON.parse(source) : {} };
    // It is listed before it runs, so that modules may import each other.
    this.held.loaded[path] = module;
    if (path.endsWith(".json")) return module;
    try {
      const transforms = [...(path.endsWith("ts") ? (["typescript"] as const) : []), "imports" as const];
      const { code } = transform(source, { transforms, disableESTransforms: true, filePath: path });
      const run = evaluate<(...names: unknown[]) => void>(
        `(function (module, exports, require) {${code}\n})`,
        `./${path}`,
      );
      run(module, module.exports, (specifier: string) => this.require(specifier, path));
      return module;
    } catch (error) {
      this.held.loaded[path] = undefined;
      throw error;
    }
  }
}
