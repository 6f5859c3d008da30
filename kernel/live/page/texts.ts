// Renders the text cells, and the title and contents that follow from them. A heading's anchor and a formula's macros
// depend on the cells above, so all are rendered together.
import { normalPath } from "../../../lib/platform/memory-files.js";
import { type Outline, outlineOf } from "../../export/article.js";
import { CellRenderer, type Surroundings } from "../../export/cells.js";
import { dataUrl, percentDecoded, TYPE_OF_EXTENSION } from "../../export/images.js";
import type { TextCell } from "../../notebook/types.js";
import type { LiveCell } from "./cell.js";
import type { LiveNotebook } from "./notebook.js";

export const pictureTypeOf = (path: string): string | undefined =>
  TYPE_OF_EXTENSION.get(path.replace(/^.*(?=\.)/s, "").toLowerCase());

/** The pictures that text can show are the page's files. */
export function surroundingsOf({ files, content: { links } }: LiveNotebook): Surroundings {
  return {
    language: "typescript",
    isLive: true,
    link: links && ((path) => (Object.hasOwn(links, path) ? links[path] : undefined)),
    image(source) {
      const path = normalPath(percentDecoded(source));
      const [type, file] = [pictureTypeOf(path), files.get(path)];
      return type && file && dataUrl(type, file.bytes);
    },
  };
}

export function textCellOf({ id, type, saved, source }: LiveCell): TextCell {
  return { metadata: {}, ...saved, id, cell_type: type as TextCell["cell_type"], source };
}

/** The HTML of each of these text cells, by its id. */
export function renderTexts(cells: TextCell[], notebook: LiveNotebook): Outline & { html: Map<string, string> } {
  const renderer = new CellRenderer(surroundingsOf(notebook));
  const html = new Map(cells.map((cell) => [cell.id!, renderer.text(cell)]));
  return { html, ...outlineOf(renderer.prose.headings, notebook.content.notebook, notebook.content.name) };
}
