import { checkKeys, InputError } from "../../lib/support/errors.js";
import type { Notebook } from "../notebook/index.js";
import { articleBody, composeArticle } from "./article.js";
import { onDisk } from "./image-files.js";
import { type LiveParts, renderPage } from "./page.js";

export interface HtmlOptions {
  /** The title of a notebook that has none of its own. */
  title?: string;
  /** The notebook's folder. Pictures in or below it that the notebook names are put into the page. */
  folder?: string;
}

/** One self-contained page, which makes no network request. Nothing in the notebook is trusted, and nothing is run. */
export function renderNotebookHtml(notebook: Notebook, options: HtmlOptions = {}, live?: LiveParts): string {
  checkKeys(options, ["title", "folder"], "renderNotebookHtml");
  for (const [key, value] of Object.entries(options))
    if (value !== undefined && typeof value !== "string")
      throw new InputError(`The option "${key}" of renderNotebookHtml must be text.`);
  const article = composeArticle(live?.notebook ?? notebook, options.title ?? "Notebook", {
    ...onDisk(options.folder),
    isLive: live !== undefined,
  });
  return renderPage({
    title: article.title.text,
    body: articleBody(article),
    figures: article.figures,
    additions: live?.additions(article, false),
  });
}
