// The part of the page, below the cells, that lists its files and the other drafts that this browser has of it.
import { counted } from "../../../lib/model/checks.js";
import { button, element, saveFile } from "../../export/script/dom.js";
import { sizeText } from "../content.js";
import type { Draft } from "./drafts.js";
import type { PageFile } from "./notebook.js";

export interface FileActions {
  /** Asks for files. With a path, for one that will stand in the place of the file there. */
  choose(path?: string): void;
  remove(path: string): void;
  openDraft(key: string): void;
  discardDraft(key: string): void;
}

export const nameOf = (path: string): string => path.replace(/^.*\//s, "");

/** A button, with a file's name on it, that saves the file. */
export function fileButton(path: string, bytes: Uint8Array): HTMLButtonElement {
  const made = button(path, `Save this file (${sizeText(bytes)})`, () => saveFile(nameOf(path), bytes));
  made.className = "live-file";
  return made;
}

export class FilesPanel {
  readonly box: HTMLElement;
  /** A phone can paste only into a field. The page takes what is pasted here, as it does anywhere outside an editor. */
  private readonly pasteField = element("textarea", {
    rows: "1",
    placeholder: "Paste here",
    "aria-label": "Paste a table here",
  });
  readonly draftsBox: HTMLElement;
  private readonly files = element("ul");
  private readonly drafts = element("ul");

  constructor(private readonly actions: FileActions) {
    const hint = "Cells read these by name. Drop or paste a table, a problem file or an .nl file anywhere on the page.";
    const choose = button("Choose a file", "Bring a file, or open a notebook", () => actions.choose());
    this.draftsBox = element("div", {}, element("h2", {}, "Other versions in this browser"), this.drafts);
    this.box = element(
      "section",
      { class: "live-files", "aria-label": "Files" },
      element("h2", {}, "Files"),
      element("p", {}, hint),
      this.files,
      element("p", {}, choose, this.pasteField),
      this.draftsBox,
    );
  }

  showFiles(files: ReadonlyMap<string, PageFile>): void {
    const rows = [...files].map(([path, { bytes, stamp }]) =>
      element(
        "li",
        {},
        fileButton(path, bytes),
        element("span", {}, `${sizeText(bytes)}${stamp ? ", yours" : ""}`),
        button("Replace", "Put another file in its place", () => this.actions.choose(path)),
        button("Remove", "Take this file off the page", () => this.actions.remove(path)),
      ),
    );
    this.files.replaceChildren(...rows);
  }

  showDrafts(drafts: [string, Draft][], isEarlier: (key: string) => boolean): void {
    const rows = drafts.map(([key, { time, title, cells }]) => {
      const when = new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
      const written = counted(cells.filter(({ source }) => source !== undefined).length, "cell");
      const edition = isEarlier(key) ? " on an earlier edition of this page" : "";
      return element(
        "li",
        {},
        element("span", {}, `${title}: ${written} written or edited${edition}, ${when}`),
        button("Open", "Go on with this version. The present one is kept", () => this.actions.openDraft(key)),
        button("Discard", "Delete this version", () => this.actions.discardDraft(key)),
      );
    });
    this.drafts.replaceChildren(...rows);
    this.draftsBox.hidden = rows.length === 0;
  }
}
