import { isUtf8 } from "node:buffer";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import type writeFileAtomic from "write-file-atomic";
import { InputError } from "../support/errors.js";
import { LIMITS } from "../support/limits.js";

const REASONS: Record<string, string> = {
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EISDIR: "it is a folder",
  ENOTDIR: "part of its path is not a folder",
  ENAMETOOLONG: "its name is too long",
  ENOSPC: "the disk is full",
  EROFS: "the disk is read-only",
};

function fileError(verb: "read" | "write", path: string, error: unknown): InputError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  const missing = verb === "read" ? "there is no such file" : "its folder does not exist";
  const reason = code === "ENOENT" ? missing : (REASONS[code] ?? message);
  return new InputError(`Cannot ${verb} "${path}": ${reason}.`, { cause: error });
}

function checkPath(path: string): void {
  if (typeof path !== "string" || path === "") throw new InputError("A file's path must be a string, and not empty.");
}

/** A user's file as it is on disk. */
export function readBytes(path: string): Buffer {
  checkPath(path);
  let obstacle: string;
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) obstacle = "it is a folder";
    else if (!stats.isFile() && !stats.isFIFO()) obstacle = "it is not an ordinary file";
    else if (stats.size > LIMITS.fileBytes) obstacle = `it is larger than the limit of ${LIMITS.fileBytes >> 20} MB`;
    else return readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
  throw new InputError(`Cannot read "${path}": ${obstacle}.`);
}

/** Every format we read starts with an ASCII character or a byte-order mark, so the first bytes tell the encoding. */
function encodingOf([a, b, c, d]: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" | "utf-32" {
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) return "utf-32";
  if ((a === 0xff && b === 0xfe) || b === 0) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || a === 0) return "utf-16be";
  return "utf-8";
}

function decodeUtf16(bytes: Buffer, encoding: string, path: string): string {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new InputError(`"${path}" starts as UTF-16 text, but is damaged or cut short.`);
  }
}

function decodeUtf8(bytes: Buffer, path: string): string {
  const text = bytes.toString("utf8");
  if (isUtf8(bytes)) return text;
  if (bytes.includes(0)) throw new InputError(`"${path}" is not a text file.`);
  const line = text.slice(0, text.indexOf("\uFFFD")).split(/\r\n?|\n/).length;
  throw new InputError(
    `Line ${line} of "${path}" is not UTF-8, and the file does not say which code page it uses; save it as UTF-8.`,
  );
}

/** The text in UTF-8 or UTF-16 bytes, with no byte-order mark and with "\n" for every line ending. */
export function decodeText(bytes: Uint8Array, path: string): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const encoding = encodingOf(buffer);
  if (encoding === "utf-32") throw new InputError(`"${path}" is not UTF-8 or UTF-16 text; save it as UTF-8.`);
  const text = encoding === "utf-8" ? decodeUtf8(buffer, path) : decodeUtf16(buffer, encoding, path);
  const unmarked = text.replace(/^\uFEFF+/, "");
  return unmarked.includes("\r") ? unmarked.replace(/\r\r?\n|\r/g, "\n") : unmarked;
}

/** A user's text file, however it was saved. */
export function readText(path: string): string {
  return decodeText(readBytes(path), path);
}

/** Replaces a file in one step, so that a failure leaves the old one whole. */
export function writeAtomically(path: string, content: string | Buffer): void {
  checkPath(path);
  const { sync } = createRequire(import.meta.url)("write-file-atomic") as typeof writeFileAtomic;
  try {
    // A rename would put a file in the place of a device or pipe, such as /dev/stdout.
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) writeFileSync(path, content);
    else sync(path, content);
  } catch (error) {
    throw fileError("write", path, error);
  }
}
