// Every file that we write names its format and version, so that each later release can still open it.
import { described, isRecord } from "../model/checks.js";
import { platform } from "../platform/index.js";
import { InputError } from "../support/errors.js";

/** The newest version of each format. Each version only adds fields to the one before, so one reader serves them all. */
const NEWEST = { "epm-lab problem": 3, "epm-lab run": 3, "epm-lab experiment": 1 };

export type Format = keyof typeof NEWEST;

/** What a file was written with. */
export interface Versions {
  "epm-lab": string;
  /** "none" in a browser. */
  node: string;
}

export interface Header {
  format: Format;
  version: number;
  writtenWith: Versions;
}

export function currentVersions(): Versions {
  return platform.versions();
}

export function headerFor(format: Format): Header {
  return { format, version: NEWEST[format], writtenWith: currentVersions() };
}

/** The format that a file's content declares, if any. Throws if this release does not know it or its version. */
export function declaredFormat(content: unknown, path: string): Format | undefined {
  if (!isRecord(content) || content.format === undefined) return undefined;
  const { format, version, writtenWith } = content;
  if (typeof format !== "string" || !Object.hasOwn(NEWEST, format))
    throw new InputError(`"${path}" has the format ${described(format)}, which epm-lab does not know.`);
  if (typeof version !== "number" || !Number.isInteger(version) || version < 1)
    throw new InputError(`"${path}" is damaged: its format version is ${described(version)}.`);
  const newest = NEWEST[format as Format];
  if (version <= newest) return format as Format;
  const writer = isRecord(writtenWith) && writtenWith["epm-lab"];
  throw new InputError(
    `"${path}" is in version ${version} of the format "${format}"` +
      `${typeof writer === "string" ? `, from epm-lab ${writer}` : ""}, ` +
      `but epm-lab ${currentVersions()["epm-lab"]} reads up to version ${newest}; update epm-lab to open it.`,
  );
}
