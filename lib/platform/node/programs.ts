import { accessSync, constants, existsSync, mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import type { ProgramCall, ProgramEnd, Programs } from "../platform.js";

/** A solver's summary is at the end of its log, which can be of any length. */
const KEPT_CHARACTERS = 1 << 16;
/** How long to wait for the last output of a program that has ended. A child of its own may hold the pipes open. */
const DRAIN_MILLISECONDS = 200;

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function exists(program: string): boolean {
  const folders = basename(program) === program ? (process.env.PATH ?? "").split(delimiter) : [""];
  const endings = process.platform === "win32" ? ["", ".exe"] : [""];
  return folders.some((folder) => endings.some((ending) => isProgram(join(folder, program + ending))));
}

function runToEnd(program: string, args: string[], signal: AbortSignal): Promise<Omit<ProgramEnd, "result">> {
  const { spawn } = process.getBuiltinModule("node:child_process");
  return new Promise((resolve, reject) => {
    const begun = performance.now();
    const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"], signal, killSignal: "SIGKILL" });
    const streams = [child.stdout, child.stderr];
    let [output, seconds] = ["", NaN];
    for (const stream of streams)
      stream.setEncoding("utf8").on("data", (text: string) => (output = (output + text).slice(-KEPT_CHARACTERS)));
    child.on("error", (error) => error.name !== "AbortError" && reject(error));
    child.on("exit", () => {
      seconds = (performance.now() - begun) / 1000;
      setTimeout(() => setImmediate(() => streams.forEach((stream) => stream.destroy())), DRAIN_MILLISECONDS).unref();
    });
    child.on("close", (code, killedBy) => resolve({ exit: code ?? killedBy!, output, seconds }));
  });
}

async function run({ program, prepare, result, signal }: ProgramCall): Promise<ProgramEnd> {
  const { tmpdir } = process.getBuiltinModule("node:os");
  const folder = mkdtempSync(join(tmpdir(), "epm-"));
  const pathOf = (name: string) => join(folder, name);
  try {
    const end = await runToEnd(program, prepare(pathOf), signal);
    return { ...end, result: existsSync(pathOf(result)) ? readFileSync(pathOf(result), "utf8") : undefined };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const programs: Programs = { exists, run };
