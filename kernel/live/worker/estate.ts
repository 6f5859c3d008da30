// All that cells pass on to later ones. It is put together afresh for each task, from what the cells above have left.
import { memoryFiles } from "../../../lib/platform/memory-files.js";
import type { Files } from "../../../lib/platform/platform.js";

export interface Holdings {
  variables: Record<string, unknown>;
  files: Record<string, Uint8Array | undefined>;
  /** The source of each module that a cell defines, and each module that has been loaded, by their paths. */
  defined: Record<string, string | undefined>;
  loaded: Record<string, { exports: unknown } | undefined>;
}

const KINDS = ["variables", "files", "defined", "loaded"] as const;

const holdingsOf = (make: (kind: keyof Holdings) => object): Holdings =>
  Object.fromEntries(KINDS.map((kind) => [kind, Object.assign(Object.create(null), make(kind))])) as never;

export class Estate {
  /** What a running cell sees. Compiled cells hold on to these objects, so they are refilled and never replaced. */
  readonly now: Holdings = holdingsOf(() => ({}));
  /** What is there before the first cell. */
  readonly given: Holdings = holdingsOf(() => ({}));
  /** Takes the path of each file that is read or looked for. */
  read = new Set<string>();
  private before: Holdings = this.given;

  /** The files, as the library sees them. */
  readonly files: Files = memoryFiles({
    get: (path) => (this.read.add(path), this.now.files[path]),
    set: (path, bytes) => (this.now.files[path] = bytes),
  });

  restore(legacies: Holdings[]): void {
    for (const kind of KINDS) {
      for (const key of Object.keys(this.now[kind])) delete this.now[kind][key];
      Object.assign(this.now[kind], ...[this.given, ...legacies].map((holdings) => holdings[kind]));
    }
    this.before = holdingsOf((kind) => this.now[kind]);
  }

  /** What has changed since `restore`, and the variables that were `declared`, whatever their values were before. */
  legacy(declared: string[]): Holdings {
    const isNew = (kind: keyof Holdings, key: string) =>
      !Object.is(this.now[kind][key], this.before[kind][key]) || (kind === "variables" && declared.includes(key));
    return holdingsOf((kind) => Object.fromEntries(Object.entries(this.now[kind]).filter(([key]) => isNew(kind, key))));
  }
}
