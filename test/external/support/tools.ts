// The programs that the external tests run. A missing one fails a test: nothing here skips.
import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
export const TOUR = join(ROOT, "notebooks/01-tour.ipynb");

/** A Python that has the packages of .ci/requirements.txt. */
export function python(): string {
  const path = process.env.EPM_TEST_PYTHON;
  if (!path) throw new Error("Set EPM_TEST_PYTHON to a Python with the packages of .ci/requirements.txt.");
  return path;
}

export interface Place {
  cwd?: string;
  env?: Record<string, string | undefined>;
}

/** Runs a program to its end and gives what it printed. It throws, with all the output, unless the exit code is 0. */
export function run(program: string, args: string[], { cwd, env }: Place = {}): Promise<string> {
  const options = { cwd, env: { ...process.env, ...env }, maxBuffer: 2 ** 26, timeout: 540_000 };
  return new Promise((resolve, reject) => {
    const child = execFile(program, args, options, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
    child.stdin?.end();
  });
}

/** The built command line. */
export function epm(args: string[], place?: Place): Promise<string> {
  return run(process.execPath, [join(ROOT, "dist/cli/epm.cjs"), ...args], place);
}

/** A new folder that is removed when the enclosing file or `describe` ends. */
export function temporaryFolder(): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "epm test ")));
  afterAll(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** The environment that keeps Jupyter's kernels, settings and trust database inside `folder`. */
export function privateJupyter(folder: string): Record<string, string> {
  return {
    JUPYTER_DATA_DIR: join(folder, "data"),
    JUPYTER_PATH: join(folder, "data"),
    JUPYTER_CONFIG_DIR: join(folder, "config"),
    JUPYTER_RUNTIME_DIR: join(folder, "runtime"),
    JUPYTERLAB_SETTINGS_DIR: join(folder, "settings"),
    JUPYTERLAB_WORKSPACES_DIR: join(folder, "workspaces"),
  };
}

/** The tutorials' paths, whatever they are today. */
export const TUTORIALS: string[] = readdirSync(join(ROOT, "notebooks"))
  .filter((name) => name.endsWith(".ipynb"))
  .map((name) => join(ROOT, "notebooks", name));
