import { existsSync, readFileSync, statSync } from "node:fs";
import { basename } from "node:path";
import { InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import type { Files } from "../platform.js";
import { fileError, replaceFiles } from "./replace-files.js";

export const asBuffer = (bytes: Uint8Array): Buffer =>
  Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

function read(path: string): Uint8Array {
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

export const files: Files = {
  read,
  write: (path, content) => replaceFiles([[path, content]]),
  writeTogether: replaceFiles,
  exists: existsSync,
  nameOf: (path) => basename(path),
};
