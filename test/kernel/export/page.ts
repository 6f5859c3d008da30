import { JSDOM } from "jsdom";
import { type HtmlOptions, renderNotebookHtml } from "../../../kernel/export/index.js";
import type { Cell } from "../../../kernel/notebook/index.js";
import { notebook } from "./notebooks.js";

/** A page as a browser parses it. The style sheets are left out, since they take most of the time. */
export function parse(html: string) {
  return new JSDOM(html.replace(/<style[^>]*>[^]*?<\/style>/g, "")).window.document;
}

export function pageOf(cells: Cell[], metadata = {}, options: HtmlOptions = {}) {
  return parse(renderNotebookHtml(notebook(cells, metadata), options));
}

export function texts(root: ParentNode, selector: string) {
  return [...root.querySelectorAll(selector)].map((element) => element.textContent);
}

export function attributes(root: ParentNode, selector: string, name: string) {
  return [...root.querySelectorAll(selector)].map((element) => element.getAttribute(name));
}
