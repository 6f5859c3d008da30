// Replaces files so that each is whole or untouched. The packages for this, write-file-atomic and atomically, take a
// short write for a whole one, and so put a cut file in the place of a good one when the disk fills.
import * as fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../support/errors.js";
import type { FileToWrite } from "../platform.js";

const REASONS: Record<string, string> = {
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EISDIR: "it is a folder",
  ENOTDIR: "part of its path is not a folder",
  ENAMETOOLONG: "its name is too long",
  ELOOP: "its links lead in a circle",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "it would be larger than the system allows",
  EROFS: "the disk is read-only",
};

export function fileError(verb: "read" | "write", path: string, error: unknown): InputError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  const missing = verb === "read" ? "there is no such file" : "its folder does not exist";
  const reason = code === "ENOENT" ? missing : (REASONS[code] ?? message);
  return new InputError(`Cannot ${verb} "${path}": ${reason}.`, { cause: error });
}

function writing<T>(path: string, act: () => T): T {
  try {
    return act();
  } catch (error) {
    throw fileError("write", path, error);
  }
}

/**
 * The temporary files that exist. A notebook's interrupt skips `finally` blocks, so what it leaves is removed by the
 * next write, or when the process ends.
 */
const drafts = new Set<string>();

function removeDrafts(): void {
  for (const draft of drafts) {
    try {
      fs.unlinkSync(draft);
    } catch {
      // It has taken its file's place, or was never made.
    }
  }
  drafts.clear();
  process.off("exit", removeDrafts);
}

/** Where a path's links lead, whether or not a file is there yet. Renaming onto the path would replace the link. */
function targetOf(path: string): string {
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return targetOf(resolve(fs.realpathSync(dirname(path)), fs.readlinkSync(path)));
}

/** Only root may give a file away, and some disks know neither owners nor permissions. */
function ifAllowed(act: () => void): void {
  try {
    act();
  } catch (error) {
    if (!["EPERM", "EINVAL", "ENOSYS", "ENOTSUP"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
  }
}

interface Manner {
  /** A file that holds a key or code: only its owner may read it. It is not waited for until it is on the disk. */
  isPrivate?: boolean;
}

/** Writes the content beside its file, with that file's owner and permissions. The result puts it in place. */
function draft([path, content]: FileToWrite, { isPrivate }: Manner): () => void {
  const old = fs.statSync(path, { throwIfNoEntry: false });
  if (old?.isDirectory()) throw Object.assign(new Error(), { code: "EISDIR" });
  // A rename would put a file in the place of a device or pipe, such as /dev/stdout.
  if (old && !old.isFile()) return () => fs.writeFileSync(path, content);
  const target = targetOf(path);
  const temporary = join(dirname(target), `.epm-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  drafts.add(temporary);
  const file = fs.openSync(temporary, "wx", isPrivate || old ? 0o600 : 0o666);
  try {
    // Unlike writeSync, this goes on after a short write, and so meets the error that caused it.
    fs.writeFileSync(file, content);
    if (old && !isPrivate) {
      ifAllowed(() => fs.fchownSync(file, old.uid, old.gid));
      ifAllowed(() => fs.fchmodSync(file, old.mode));
    }
    // A network disk may report that it is full no sooner than here.
    if (!isPrivate) fs.fsyncSync(file);
  } finally {
    fs.closeSync(file);
  }
  return () => fs.renameSync(temporary, target);
}

function withDrafts(files: readonly FileToWrite[], manner: Manner, use: (moves: (() => void)[]) => void): void {
  process.once("exit", removeDrafts);
  try {
    use(files.map((file) => writing(file[0], () => draft(file, manner))));
  } finally {
    removeDrafts();
  }
}

/** No file is replaced until all are written, so a full disk leaves every old one as it was. */
export function replaceFiles(files: readonly FileToWrite[], manner: Manner = {}): void {
  withDrafts(files, manner, (moves) => moves.forEach((move, i) => writing(files[i][0], move)));
}

/** Throws the error that writing to a path would, and leaves a file there as it is. */
export function checkWritable(path: string): void {
  withDrafts([[path, ""]], {}, () => {});
}

/** The files under one folder, each with its path under another. */
export function filesToCopy(from: string, to: string): FileToWrite[] {
  const names = fs.readdirSync(from, { recursive: true, encoding: "utf8" });
  return names
    .filter((name) => fs.statSync(join(from, name)).isFile())
    .map((name) => [join(to, name), fs.readFileSync(join(from, name))]);
}
