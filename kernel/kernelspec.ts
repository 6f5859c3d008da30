// Registers the kernel with Jupyter and VS Code, with no need of Python.
import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { filesToCopy, replaceFiles } from "../lib/platform/node/replace-files.js";
import { InputError } from "../lib/support/errors.js";
import { KERNELSPEC } from "./notebook/language.js";
import { PACKAGE_ROOT } from "./package-root.js";

export { KERNELSPEC };
export const KERNEL_SCRIPT: string = join(PACKAGE_ROOT, "dist", "kernel", "main.js");

/** The user's own Jupyter data folder, by the rules of jupyter_core. */
export function jupyterDataFolder(
  platform: NodeJS.Platform = process.platform,
  env: NodeJS.ProcessEnv = process.env,
  home: string = homedir(),
): string {
  if (env.JUPYTER_DATA_DIR) return resolve(env.JUPYTER_DATA_DIR);
  // Jupyter counts any value as "yes" but these. On Linux the setting leads to the usual folder.
  if (!/^(no?|false|off|0|0\.0)$/i.test(env.JUPYTER_PLATFORM_DIRS ?? "no")) {
    if (platform === "win32") return join(env.LOCALAPPDATA || join(home, "AppData", "Local"), "Jupyter");
    if (platform === "darwin")
      return join(env.XDG_DATA_HOME || join(home, "Library", "Application Support"), "Jupyter");
  }
  if (platform === "darwin") return join(home, "Library", "Jupyter");
  if (platform !== "win32") return join(env.XDG_DATA_HOME || join(home, ".local", "share"), "jupyter");
  return env.APPDATA ? join(env.APPDATA, "jupyter") : join(env.JUPYTER_CONFIG_DIR || join(home, ".jupyter"), "data");
}

/** `prefix` is the root of a Python environment, for a kernel that only its Jupyter lists. */
function kernelFolder(prefix?: string): string {
  return join(prefix ? resolve(prefix, "share", "jupyter") : jupyterDataFolder(), "kernels", KERNELSPEC.name);
}

function refuseAnotherKernel(folder: string): void {
  const file = join(folder, "kernel.json");
  if (existsSync(file) && !readFileSync(file, "utf8").includes(KERNELSPEC.display_name))
    throw new InputError(`The folder "${folder}" holds another kernel, so it is left as it is.`);
}

/** Writes the kernelspec, and returns its folder. */
export function installKernel(prefix?: string): string {
  const folder = kernelFolder(prefix);
  refuseAnotherKernel(folder);
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(`Cannot write to "${folder}" (${code}); set JUPYTER_DATA_DIR to another folder.`);
  }
  const spec = {
    // Absolute paths, because Jupyter may be started with no Node on its PATH.
    argv: [process.execPath, KERNEL_SCRIPT, "{connection_file}"],
    display_name: KERNELSPEC.display_name,
    language: KERNELSPEC.language,
    interrupt_mode: process.platform === "win32" ? "message" : "signal",
    metadata: { debugger: false },
  };
  const logos = filesToCopy(join(PACKAGE_ROOT, "dist", "kernel", "logo"), folder);
  replaceFiles([...logos, [join(folder, "kernel.json"), `${JSON.stringify(spec, null, 2)}\n`]]);
  return folder;
}

/** Removes the kernelspec, and says whether there was one. */
export function uninstallKernel(prefix?: string): { folder: string; removed: boolean } {
  const folder = kernelFolder(prefix);
  const removed = existsSync(folder);
  refuseAnotherKernel(folder);
  rmSync(folder, { recursive: true, force: true });
  return { folder, removed };
}
