import { platform } from "../platform/index.js";
import type { FileToWrite } from "../platform/platform.js";
import { InputError } from "../support/errors.js";

function checkPath(path: string): void {
  if (typeof path !== "string" || path === "") throw new InputError("A file's path must be a string, and not empty.");
}

/** A user's file as it is on disk. */
export function readBytes(path: string): Uint8Array {
  checkPath(path);
  return platform.files.read(path);
}

/** The last part of a path: the name without its extension, and the extension with its dot. */
export function fileNameOf(path: string): { stem: string; extension: string } {
  const name = platform.files.nameOf(path);
  const dot = name.lastIndexOf(".") > 0 ? name.lastIndexOf(".") : name.length;
  return { stem: name.slice(0, dot), extension: name.slice(dot) };
}

/** Every format we read starts with an ASCII character or a byte-order mark, so the first bytes tell the encoding. */
function encodingOf([a, b, c, d]: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" | "utf-32" {
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) return "utf-32";
  if ((a === 0xff && b === 0xfe) || b === 0) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || a === 0) return "utf-16be";
  return "utf-8";
}

function decodeUtf16(bytes: Uint8Array, encoding: string, path: string): string {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new InputError(`"${path}" starts as UTF-16 text, but is damaged or cut short.`);
  }
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** Whether bytes are text, but in some code page that they do not name. */
export function isLegacyText(bytes: Uint8Array): boolean {
  return encodingOf(bytes) === "utf-8" && !bytes.includes(0) && !isUtf8(bytes);
}

function decodeUtf8(bytes: Uint8Array, path: string): string {
  const text = platform.decodeUtf8(bytes);
  if (!text.includes("\uFFFD") || isUtf8(bytes)) return text;
  if (bytes.includes(0)) throw new InputError(`"${path}" is not a text file.`);
  const line = text.slice(0, text.indexOf("\uFFFD")).split(/\r\n?|\n/).length;
  throw new InputError(
    `Line ${line} of "${path}" is not UTF-8, and the file does not say which code page it uses; save it as UTF-8.`,
  );
}

/** The text in UTF-8 or UTF-16 bytes, with no byte-order mark and with "\n" for every line ending. */
export function decodeText(bytes: Uint8Array, path: string): string {
  const encoding = encodingOf(bytes);
  if (encoding === "utf-32") throw new InputError(`"${path}" is not UTF-8 or UTF-16 text; save it as UTF-8.`);
  const text = encoding === "utf-8" ? decodeUtf8(bytes, path) : decodeUtf16(bytes, encoding, path);
  const unmarked = text.replace(/^\uFEFF+/, "");
  return unmarked.includes("\r") ? unmarked.replace(/\r\r?\n|\r/g, "\n") : unmarked;
}

/** A user's text file, however it was saved. */
export function readText(path: string): string {
  return decodeText(readBytes(path), path);
}

/** Replaces a file in one step, so that a failure leaves the old one whole. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  checkPath(path);
  platform.files.write(path, content);
}

/** Replaces files that belong together, so that a failure leaves all the old ones. */
export function writeTogether(files: readonly FileToWrite[]): void {
  if (platform.files.writeTogether) platform.files.writeTogether(files);
  else for (const [path, content] of files) platform.files.write(path, content);
}
