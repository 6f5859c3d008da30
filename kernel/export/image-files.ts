import { readFileSync, realpathSync, statSync } from "node:fs";
import { extname, resolve, sep } from "node:path";
import { currentVersions } from "../../lib/formats/versions.js";
import { dataUrl, percentDecoded, TYPE_OF_EXTENSION } from "./images.js";

const LARGEST_FILE = 20 * 2 ** 20;

/** A picture file in or below `folder`. A notebook from elsewhere must not pull the reader's other files into a page. */
function imageFile(folder: string, path: string): string | undefined {
  try {
    const file = realpathSync(resolve(folder, percentDecoded(path)));
    const type = TYPE_OF_EXTENSION.get(extname(file).toLowerCase());
    if (!type || !file.startsWith(realpathSync(folder) + sep)) return undefined;
    const stats = statSync(file);
    return stats.isFile() && stats.size <= LARGEST_FILE ? dataUrl(type, readFileSync(file)) : undefined;
  } catch {
    return undefined; // The page says that the picture is missing.
  }
}

/** What an article needs of Node: our version, and the pictures in or below its notebook's folder, if it has one. */
export function onDisk(folder?: string): { version: string; image(path: string): string | undefined } {
  return {
    version: currentVersions()["epm-lab"],
    image: (path) => (folder === undefined ? undefined : imageFile(folder, path)),
  };
}
