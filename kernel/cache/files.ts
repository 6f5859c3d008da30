// The files in which compiled code is kept between runs. The cache is optional: any fault in it is a miss.
import { mkdirSync, readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";
import { crc32 } from "node:zlib";
import { replaceFiles } from "../../lib/platform/node/replace-files.js";

const CHECKSUM_BYTES = 4;

/**
 * Each module has one file for each version of Node, so a new build replaces the old one's code.
 * The cache holds code, so a folder that someone else could write to is not used.
 */
function cacheFile(filename: string): string {
  const chosen = [process.env.XDG_CACHE_HOME, process.env.LOCALAPPDATA].find((path) => path && isAbsolute(path));
  const folder = join(chosen ?? join(homedir(), ".cache"), "epm-lab");
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const { uid, mode } = statSync(folder);
  if (process.getuid && (uid !== process.getuid() || mode & 0o022)) throw new Error(`"${folder}" is not private.`);
  return join(folder, `${crc32(filename).toString(16)}-${process.version}-${process.arch}.v8`);
}

/**
 * V8 trusts the bytes that it is given, and compares no more than the source's length. Nor does it notice all of Node's
 * options, such as the one that decides whether machine code must check its addresses. The checksum covers all three.
 */
function checksumOf(source: Uint8Array, code: Uint8Array): number {
  const options = [...process.execArgv, process.env.NODE_OPTIONS].join(" ");
  return crc32(code, crc32(source, crc32(options)));
}

/** The code that was kept for the module in a file, if it is whole and was made from this source. */
export function readCode(filename: string, source: Uint8Array): Buffer | undefined {
  try {
    const stored = readFileSync(cacheFile(filename));
    const code = stored.subarray(CHECKSUM_BYTES);
    return stored.readUInt32BE() === checksumOf(source, code) ? code : undefined;
  } catch {
    return undefined;
  }
}

/** `serialise` is called only if there is a place for its result. */
export function writeCode(filename: string, source: Uint8Array, serialise: () => Uint8Array): void {
  try {
    const file = cacheFile(filename);
    const code = serialise();
    const checksum = Buffer.alloc(CHECKSUM_BYTES);
    checksum.writeUInt32BE(checksumOf(source, code));
    replaceFiles([[file, Buffer.concat([checksum, code])]], { isPrivate: true });
  } catch {
    // The next start compiles the module again.
  }
}
