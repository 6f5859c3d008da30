import type { Platform } from "../platform.js";

/**
 * How the library reaches its own files and its dependencies in Node. The import "#own-files" is installed.ts, unless a
 * bundler reads it: the "imports" of package.json then give bundled.ts.
 */
export interface OwnFiles extends Pick<Platform, "wasm" | "packages"> {
  version(): string;
  /** The address of the installed package's folder `dist/lib/`, from which threads start. A bundle may have none. */
  folder: URL | undefined;
}
