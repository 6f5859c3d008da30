// How cells load modules at run time.
import Module, { createRequire } from "node:module";
import { join, sep } from "node:path";
import * as library from "../../lib/index.js";

const requireOurs = createRequire(import.meta.url);

/** Gives cells, and the user's own files, the very copies that the library uses, so that `instanceof` holds. */
export function shareOurPackages(): void {
  const { require: load } = Module.prototype;
  const ours = (id: string) => requireOurs(requireOurs.resolve(id));
  Module.prototype.require = function (this: Module, id: string) {
    const isUsers = !this.filename?.includes(`${sep}node_modules${sep}`);
    if (isUsers && id === "epm-lab") return library;
    return isUsers && (id === "ml-matrix" || id === "mathjs") ? ours(id) : load.call(this, id);
  };
}

/** An interrupt can stop a package half way through loading. The next import must start it again. */
export function forgetUnfinishedModules(): void {
  for (const [path, module] of Object.entries(requireOurs.cache))
    if (module?.loaded === false) delete requireOurs.cache[path];
}

/** Node's own `import()`, resolving from the notebook's folder. */
function nativeImport(id: string): Promise<unknown> {
  const path = join(process.cwd(), "cell.cjs");
  const module = new Module(path) as Module & { _compile(code: string, path: string): void };
  module._compile("module.exports = (id) => import(id);", path);
  return module.exports(id);
}

/** `import(id)` in a cell: by `load` as for a static import, and by Node for what `require` cannot load. */
export async function importModule(load: (id: string) => object, id: string): Promise<unknown> {
  try {
    const loaded = load(id);
    return "__esModule" in Object(loaded) ? loaded : { default: loaded, ...loaded };
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ERR_REQUIRE_ASYNC_MODULE" || code === "ERR_PACKAGE_PATH_NOT_EXPORTED") return nativeImport(id);
    throw error;
  }
}
