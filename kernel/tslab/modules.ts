// How cells load modules at run time. A user's file is loaded once, and again after an edit to it or to one it imports.
import Module, { createRequire } from "node:module";
import { dirname, isAbsolute, join, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import { types } from "node:util";
import * as library from "../../lib/index.js";
import { PACKAGE_ROOT } from "../package-root.js";
import { filesImportedBy, nativeImport, newEdition, requireAddress } from "./es-modules.js";
import { stampOf } from "./file-stamps.js";
import { IMPORT_META, IMPORT_MODULE, REQUIRE } from "./transforms.js";
import { requireFromTslab } from "./typescript.js";

const requireOurs = createRequire(import.meta.url);
const NOTEBOOK_FOLDER = join(process.cwd(), sep);

/** Whether a file belongs to no installed package. The notebook's own folder counts, even inside one. */
function isUsersFile(path: string): boolean {
  const below = path.startsWith(NOTEBOOK_FOLDER) ? path.slice(NOTEBOOK_FOLDER.length) : path;
  return (
    isAbsolute(path) && !below.split(sep).includes("node_modules") && !path.startsWith(`${PACKAGE_ROOT}dist${sep}`)
  );
}

/** The packages that cells and the user's files get from us, as the very copies that the library uses. */
function sharedPackage(id: string): unknown {
  if (id === "epm-lab") return library;
  if (id === "epm-lab/globals") return requireOurs("../../lib/globals.js");
  if (id === "mathjs") return requireOurs(requireOurs.resolve("mathjs"));
  return id === "ml-matrix" ? requireOurs(requireOurs.resolve("ml-matrix")) : undefined;
}

/**
 * Runs the body of a function of `names`. The names belong to an outer function, so the body may declare them
 * for itself, as in `const __dirname = …`.
 */
export function runBody(body: string, names: Record<string, unknown>, filename: string, self?: unknown): unknown {
  const outer = compileFunction(`return function () {\n${body}\n}`, Object.keys(names), { filename, lineOffset: -1 });
  return outer(...Object.values(names)).call(self);
}

export class Modules {
  /** The JavaScript of the `.ts` and `.js` files and `@module` cells that have been type-checked, by a `.js` path. */
  private readonly compiled = new Map<string, string>();
  private readonly compiledModules = new Map<string, Module>();
  /** Each file that Node has loaded for the user, as it was then. */
  private readonly stamps = new Map<string, string>();
  private readonly importers = new Map<string, Set<string>>();
  /** The user's ES modules that Node has loaded, or tried to, under their own addresses. */
  private readonly esModules = new Set<string>();
  /** Those that have been edited since, each with its latest address or the reason that it cannot be read. */
  private readonly editions = new Map<string, string | Error>();

  constructor() {
    const { require: load } = Module.prototype;
    const forUser = (from: string, id: string, byNode: () => unknown) => this.load(from, id, byNode);
    Module.prototype.require = function (this: Module, id: string) {
      const byNode = () => load.call(this, id);
      return this.filename && isUsersFile(this.filename) ? forUser(this.filename, id, byNode) : byNode();
    };
  }

  /** Takes the files that the type checker has compiled, and forgets whatever has been edited since it was loaded. */
  async refresh(files: readonly { path: string; code: string }[]): Promise<void> {
    for (const { path, code } of files) {
      if (this.compiled.get(path) !== code) this.forget(path);
      this.compiled.set(path, code);
    }
    for (const [path, stamp] of this.stamps) if (stampOf(path) !== stamp) this.forget(path);
    for (const path of this.esModules) {
      if (this.stamps.has(path) && !(this.editions.get(path) instanceof Error)) continue;
      this.noteEsModule(path);
      this.editions.set(path, await newEdition(path).catch((error: Error) => error));
    }
  }

  private forget(path: string): void {
    const importers = this.importers.get(path) ?? [];
    for (const table of [this.importers, this.stamps, this.compiledModules]) table.delete(path);
    delete requireOurs.cache[path];
    for (const importer of importers) this.forget(importer);
  }

  /** An interrupt can stop a module half way through loading. The next import must start it again. */
  forgetUnfinished(): void {
    for (const [path, module] of Object.entries(requireOurs.cache))
      if (module?.loaded === false) delete requireOurs.cache[path];
    for (const [path, module] of this.compiledModules) if (!module.loaded) this.compiledModules.delete(path);
  }

  /** The names that code in the file `path` can use without declaring them. */
  namesFor(path: string, module: Module = new Module(path)): Record<string, unknown> {
    const require = createRequire(path);
    module.filename = path;
    const meta = {
      url: pathToFileURL(path).href,
      filename: path,
      dirname: dirname(path),
      resolve(id: string): string {
        const found = id.startsWith(".") ? resolve(dirname(path), id) : require.resolve(id);
        return isAbsolute(found) ? pathToFileURL(found).href : found;
      },
    };
    return {
      module,
      exports: module.exports,
      require,
      __filename: path,
      __dirname: dirname(path),
      [REQUIRE]: require,
      [IMPORT_META]: meta,
      [IMPORT_MODULE]: (id: string) => this.importModule(require, String(id)),
    };
  }

  private noteImport(from: string, path: string): void {
    this.importers.set(path, (this.importers.get(path) ?? new Set<string>()).add(from));
  }

  private load(from: string, id: string, byNode: () => unknown): unknown {
    const shared = id === "tslab" ? requireFromTslab("..") : sharedPackage(id);
    if (shared) return shared;
    const stem = resolve(dirname(from), id);
    const candidates = id.startsWith(".") || isAbsolute(id) ? [stem, `${stem}.js`, join(stem, "index.js")] : [];
    const compiled = candidates.find((candidate) => this.compiled.has(candidate));
    const path = compiled ?? usersFileAt(createRequire(from), id);
    if (!path) return byNode();
    this.noteImport(from, path);
    if (compiled) return this.loadCompiled(compiled);
    if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
    if (this.editions.has(path)) return requireAddress(this.address(path));
    if (path.endsWith(".mjs") && !this.esModules.has(path)) this.noteEsModule(path);
    const exports = byNode();
    if (types.isModuleNamespaceObject(exports) && !this.esModules.has(path)) this.noteEsModule(path);
    return exports;
  }

  private loadCompiled(path: string): unknown {
    let module = this.compiledModules.get(path);
    if (module) return module.exports;
    this.compiledModules.set(path, (module = new Module(path)));
    try {
      runBody(this.compiled.get(path)!, this.namesFor(path, module), path, module.exports);
    } catch (error) {
      this.compiledModules.delete(path);
      throw error;
    }
    module.loaded = true;
    return module.exports;
  }

  /** Records an ES module and the user's files below it, which Node loads without passing through `require`. */
  private noteEsModule(path: string, seen = new Set<string>()): void {
    if (seen.has(path)) return;
    seen.add(path);
    if (!this.stamps.has(path)) this.stamps.set(path, stampOf(path));
    if (seen.size === 1 || path.endsWith(".mjs")) this.esModules.add(path);
    for (const imported of filesImportedBy(path).filter(isUsersFile)) {
      this.noteImport(path, imported);
      this.noteEsModule(imported, seen);
    }
  }

  private address(path: string): string {
    const edition = this.editions.get(path) ?? pathToFileURL(path).href;
    if (edition instanceof Error) throw edition;
    return edition;
  }

  /** `import(id)`: by `require` as for a static import, and by Node for what `require` cannot load. */
  private async importModule(require: NodeJS.Require, id: string): Promise<unknown> {
    if (/^(file|data):/.test(id)) return nativeImport(id);
    try {
      const loaded = require(id);
      return "__esModule" in Object(loaded) ? loaded : { default: loaded, ...loaded };
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code !== "ERR_REQUIRE_ASYNC_MODULE" && code !== "ERR_PACKAGE_PATH_NOT_EXPORTED") throw error;
      const path = usersFileAt(require, id);
      if (path) this.noteEsModule(path);
      return nativeImport(path ? this.address(path) : id);
    }
  }
}

/** The path that `id` names, if that is a file of the user's own. */
function usersFileAt(require: NodeJS.Require, id: string): string | undefined {
  try {
    const path = require.resolve(id);
    return isUsersFile(path) ? path : undefined;
  } catch {
    // Loading it will fail in the same way, and report that.
    return undefined;
  }
}
