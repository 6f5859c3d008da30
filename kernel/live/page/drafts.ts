// The reader's changes, kept in the browser. A tab writes over a draft only if it has seen that draft as it stands, and
// otherwise starts one of its own. So no tab can erase what another has done.
import type { Cell } from "../../notebook/types.js";
import { Blobs } from "./blobs.js";
import { newId } from "./cell.js";
import type { Changes } from "./notebook.js";

export interface Draft extends Changes {
  time: number;
  title: string;
  /** The stamp of the notebook that was opened in the place of the page's own, if one was. */
  opened?: string;
  /** Where the page was, and the ids of its own cells. By these a page that is published there later takes the draft up. */
  origin?: { address: string; cells: string[] };
}

const KIND = "epm-lab draft ";
const ADDRESS = location.href.replace(/[?#].*/, "");

/** A draft's key is its page's prefix, and then an id. */
const prefixOf = (key: string): string => key.slice(0, key.lastIndexOf(" ") + 1);

const stampsOf = (draft: Draft | undefined): string[] =>
  [draft?.opened, ...(draft?.files ?? []).map(([, stamp]) => stamp)].filter((stamp) => typeof stamp === "string");

/** A browser may refuse a page its storage, or have no room in it. */
function attempt<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

function parsed(text: string | null | undefined): Draft | undefined {
  const isCell = ({ id, type, source = "" }: Draft["cells"][number]) =>
    typeof id === "string" && typeof source === "string" && ["code", "markdown", "raw"].includes(type);
  return attempt(() => {
    const draft: Draft = JSON.parse(text!);
    return draft.cells.every(isCell) && draft.files.every(([path]) => typeof path === "string") ? draft : undefined;
  });
}

/** Pages of epm-lab 0.2.0 kept the code of each edited or added cell, with the place of the saved cell that it follows. */
function fromEdits(edits: { id: string; place: number; source: string }[], saved: Cell[]): Draft {
  const addedAfter = (place: number) =>
    edits.filter((edit) => edit.place === place && !saved.some(({ id }) => id === edit.id));
  const cells = [...saved, undefined].flatMap((cell, place): Draft["cells"] => [
    ...(cell ? [{ id: cell.id!, type: cell.cell_type, source: edits.find(({ id }) => id === cell.id)?.source }] : []),
    ...addedAfter(place).map(({ id, source }) => ({ id, type: "code" as const, source })),
  ]);
  return { cells, files: [], time: Date.now(), title: document.title };
}

/**
 * A draft of an earlier edition, for the cells that the page has now. All that the reader wrote stays. Otherwise the
 * author's changes hold: what they removed goes, and what they added follows the cell before it.
 */
function carriedOver(draft: Draft, saved: Cell[]): Draft {
  if (draft.opened) return draft;
  const cells = draft.cells.filter(({ id, source }) => source !== undefined || saved.some((cell) => cell.id === id));
  let next = 0;
  for (const { id, cell_type: type } of saved) {
    const at = cells.findIndex((cell) => cell.id === id);
    if (at >= 0) next = at + 1;
    else if (!draft.origin?.cells.includes(id!)) cells.splice(next++, 0, { id: id!, type });
  }
  return { ...draft, cells };
}

export class Drafts {
  readonly blobs: Blobs;
  private readonly prefix: string;
  /** This tab's draft, and its text when this tab last read or wrote it. */
  private key: string | undefined;
  private seen: string | undefined;
  /** Stores this tab's latest changes again. */
  private storeAgain: (() => void) | undefined;
  private isStored = true;

  /** `saved` are the page's own cells. `changed` is told when there may be other drafts, or storing has failed. */
  constructor(
    pageId: string,
    private readonly saved: Cell[],
    private readonly changed: () => void,
  ) {
    this.prefix = `${KIND}${pageId} `;
    this.blobs = new Blobs(this.prefix, changed);
    attempt(() => {
      const old = `epm-lab edits ${pageId}`;
      localStorage.setItem(this.prefix + newId(), JSON.stringify(fromEdits(JSON.parse(localStorage[old]), saved)));
      localStorage.removeItem(old);
    });
    const keepOwn = () => this.isOverwritten() && this.storeAgain?.();
    addEventListener("storage", () => (keepOwn(), changed()));
    addEventListener("pagehide", keepOwn);
  }

  /** Whether all that was given to `store` would be there after a reload. */
  get isSafe(): boolean {
    return this.isStored && this.blobs.isSafe;
  }

  get hasFailed(): boolean {
    return !this.isStored || this.blobs.hasFailed;
  }

  /** The key of this tab's draft, if it has one. */
  get current(): string | undefined {
    return this.seen && this.key;
  }

  /** The keys and drafts that are not this tab's, the latest first, with those of the page's earlier editions. */
  get others(): [string, Draft][] {
    const belongs = ([key, { origin }]: [string, Draft]) => !this.isEarlier(key) || origin?.address === ADDRESS;
    return this.all(KIND).filter((entry) => entry[0] !== this.key && belongs(entry));
  }

  /** Whether a draft was made on another edition of the page, whose cells were other than this one's. */
  isEarlier(key: string): boolean {
    return !key.startsWith(this.prefix);
  }

  /** Starts a draft from one of an earlier edition, which stays as it is. Its files are in the `blobs` that are given. */
  carryOver(key: string): { draft: Draft | undefined; blobs: Blobs } {
    this.adopt("");
    const draft = parsed(attempt(() => localStorage.getItem(key)));
    return { draft: draft && carriedOver(draft, this.saved), blobs: this.blobsUnder(prefixOf(key)) };
  }

  /** The draft that this tab had before a reload; or in a new tab, the latest. */
  resume(): Draft | undefined {
    this.tidy(this.prefix);
    return this.adopt(attempt(() => sessionStorage.getItem(this.prefix)) ?? this.all()[0]?.[0]);
  }

  /** Goes on with another draft, or with none. This tab's present one stays as it is. */
  adopt(key?: string): Draft | undefined {
    const text = key ? attempt(() => localStorage.getItem(key)) : undefined;
    const draft = parsed(text);
    [this.key, this.seen] = draft ? [key, text!] : [];
    this.storeAgain = undefined;
    this.isStored = true;
    if (key !== undefined) this.remember();
    return draft;
  }

  /** Stores this tab's changes, or that it has none. `bytesOf` gives what a stamp stands for. */
  store(draft: Draft | undefined, bytesOf: (stamp: string) => Uint8Array): void {
    if (this.isOverwritten()) this.key = this.seen = undefined;
    const known = stampsOf(parsed(this.seen));
    this.storeAgain = () => this.store(draft, bytesOf);
    const origin = { address: ADDRESS, cells: this.saved.map(({ id }) => id!) };
    const text = draft && JSON.stringify({ ...draft, origin });
    const write = () => {
      if (text) localStorage.setItem((this.key ??= this.prefix + newId()), text);
      else if (this.key) localStorage.removeItem(this.key);
      this.seen = text;
      return true;
    };
    this.isStored = attempt(write) ?? !draft;
    this.remember();
    if (this.isStored)
      for (const stamp of stampsOf(draft)) if (!known.includes(stamp)) this.blobs.put(stamp, bytesOf(stamp));
  }

  /** Deletes this tab's draft, unless another tab has gone on with it. */
  clear(): void {
    this.store(undefined, () => new Uint8Array());
  }

  discard(key: string): void {
    attempt(() => localStorage.removeItem(key));
    this.tidy(prefixOf(key));
    this.changed();
  }

  private all(prefix = this.prefix): [string, Draft][] {
    const keys = attempt(() => Object.keys(localStorage).filter((key) => key.startsWith(prefix))) ?? [];
    const found = keys.map((key) => [key, parsed(localStorage.getItem(key))] as const);
    return found.filter((entry): entry is [string, Draft] => !!entry[1]).sort(([, a], [, b]) => b.time - a.time);
  }

  private isOverwritten(): boolean {
    return this.key !== undefined && (attempt(() => localStorage.getItem(this.key!)) ?? undefined) !== this.seen;
  }

  private remember(): void {
    attempt(() => sessionStorage.setItem(this.prefix, this.key ?? ""));
  }

  private blobsUnder(prefix: string): Blobs {
    return prefix === this.prefix ? this.blobs : new Blobs(prefix, this.changed);
  }

  private tidy(prefix: string): void {
    this.blobsUnder(prefix).keepOnly(() => this.all(prefix).flatMap(([, draft]) => stampsOf(draft)));
  }
}
