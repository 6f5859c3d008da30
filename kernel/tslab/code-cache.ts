// Keeps V8's compiled form of a large module between runs. The cache is optional: any fault in it is a miss.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, statSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { homedir } from "node:os";
import { dirname, isAbsolute, join } from "node:path";
import { Script } from "node:vm";
import { crc32 } from "node:zlib";
import writeFileAtomic from "write-file-atomic";

const CHECKSUM_BYTES = 4;

/** The cache holds code, so a folder that someone else could write to is not used. */
function cacheFile(name: string): string {
  const chosen = [process.env.XDG_CACHE_HOME, process.env.LOCALAPPDATA].find((path) => path && isAbsolute(path));
  const folder = join(chosen ?? join(homedir(), ".cache"), "epm-lab");
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const { uid, mode } = statSync(folder);
  if (process.getuid && (uid !== process.getuid() || mode & 0o022)) throw new Error(`"${folder}" is not private.`);
  return join(folder, name);
}

/** V8 trusts the bytes that it is given, so damage has to be caught here. */
function readCode(name: string): Buffer | undefined {
  try {
    const stored = readFileSync(cacheFile(name));
    const code = stored.subarray(CHECKSUM_BYTES);
    return stored.readUInt32BE() === crc32(code) ? code : undefined;
  } catch {
    return undefined;
  }
}

function writeCode(name: string, script: Script): void {
  try {
    const file = cacheFile(name);
    const code = script.createCachedData();
    const checksum = Buffer.alloc(CHECKSUM_BYTES);
    checksum.writeUInt32BE(crc32(code));
    writeFileAtomic.sync(file, Buffer.concat([checksum, code]), { mode: 0o600, fsync: false });
  } catch {
    // The next start compiles the module again.
  }
}

/**
 * Loads a CommonJS file, so that `require` finds it loaded. The function returned stores its code, unless that came
 * from the cache. V8 compiles each function on first use, so it is best called after the module has done some work.
 */
export function preloadWithCodeCache(filename: string): () => void {
  const require = createRequire(filename);
  if (require.cache[filename]) return () => {};
  const source = readFileSync(filename);
  const key = createHash("sha256").update(`${process.version} ${process.arch} ${source.length} ${crc32(source)}`);
  const name = `${key.digest("hex").slice(0, 24)}.v8`;
  const cachedData = readCode(name);
  const script = new Script(Module.wrap(`${source}`), { filename, cachedData });
  const module = Object.assign(new Module(filename), { filename });
  script.runInThisContext().call(module.exports, module.exports, require, module, filename, dirname(filename));
  require.cache[filename] = Object.assign(module, { loaded: true });
  return () => {
    if (!cachedData || script.cachedDataRejected) writeCode(name, script);
  };
}
