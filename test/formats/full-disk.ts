import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";

export const LIBRARY = new URL("../../dist/lib/index.js", import.meta.url).href;
export const COMMAND = fileURLToPath(new URL("../../dist/cli/epm.cjs", import.meta.url));
export const TOO_LARGE = "it would be larger than the system allows";

/**
 * Runs Node among the files given, where no file may grow past `blocks` of 512 bytes. As on a full disk, the write
 * that passes the limit is cut short and reports no error; only the next one does. Afterwards the folder, which also
 * serves for temporary files and the cache, must hold just what it held before.
 */
export function onFullDisk(files: Record<string, string>, args: string[], blocks = 1) {
  const cwd = mkdtempSync(join(tmpdir(), "epm full "));
  try {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(cwd, name)), { recursive: true });
      writeFileSync(join(cwd, name), content);
    }
    const env = { ...process.env, TMPDIR: cwd, XDG_CACHE_HOME: cwd, JUPYTER_DATA_DIR: cwd };
    const shell = ["-c", `ulimit -f ${blocks} && exec "$@"`, "sh", process.execPath, ...args];
    const ended = spawnSync("sh", shell, { cwd, env, encoding: "utf8" });
    const names = readdirSync(cwd, { recursive: true, encoding: "utf8" });
    const left = names.filter((name) => statSync(join(cwd, name)).isFile());
    expect(Object.fromEntries(left.map((name) => [name, readFileSync(join(cwd, name), "utf8")]))).toEqual(files);
    return ended;
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
