// Chooses what a page needs besides its article, and whether it holds that or shares it with the rest of a site.
import { currentVersions } from "../../lib/formats/versions.js";
import type { Notebook } from "../notebook/index.js";
import type { Article } from "./article.js";
import { type Part, partFile, renderDocument } from "./document.js";
import { needsEval, type SafeFigure } from "./figure.js";
import { mathsStyles, pageScript, pageStyles, type Script, scriptHash, wholePlotly } from "./resources.js";

const MATHS_FILE = "maths.css";

/** What a live page, or the page of a site's search, adds to an article. */
export interface Additions {
  styles: string;
  /** Those that are this page's alone. */
  ownParts: Part[];
  /** Those that other pages may have too. The policy lets each one run that has a hash. */
  parts: (Part | Script)[];
  /** The hash of the script that starts a worker, if the page has one. */
  workerStarter?: string;
}

/** What makes a page live. */
export interface LiveParts {
  /** The notebook as the page holds it. */
  notebook: Notebook;
  additions(article: Article, inSite: boolean): Additions;
}

/** Gathers the live parts of a notebook, given the path of its file. kernel/live makes these. */
export type MakeLive = (notebook: Notebook, path: string) => LiveParts;

export interface Page {
  title: string;
  body: string;
  figures?: SafeFigure[];
  additions?: Additions;
  /** In a site, takes each file that the page needs beside it. Otherwise the page holds all that it needs. */
  share?(file: string, content: () => string): void;
}

export const hasFormula = (html: string): boolean => html.includes('class="katex');

export function renderPage({ title, body, figures = [], additions, share }: Page): string {
  const { styles = "", ownParts = [], parts: added = [], workerStarter } = additions ?? {};
  const common = [...(figures.length > 0 && !added.some(({ id }) => id === "plotly") ? [wholePlotly()] : []), ...added];
  const shared = (part: Part): Part => {
    share!(`${part.id}.js`, () => partFile(part));
    return { ...part, file: `${part.id}.js` };
  };
  // A reader may write a formula on a live page, and in a site its fonts cost nothing.
  const hasMaths = hasFormula(body) || (share !== undefined && workerStarter !== undefined);
  if (hasMaths) share?.(MATHS_FILE, mathsStyles);
  return renderDocument(title, body, {
    version: currentVersions()["epm-lab"],
    styles: pageStyles() + styles,
    maths: !hasMaths ? undefined : share ? { file: MATHS_FILE } : mathsStyles(),
    script: pageScript(),
    parts: [...ownParts, ...(share ? common.map(shared) : common)],
    scriptSources: [
      scriptHash(pageScript()),
      ...common.flatMap((part) => (part as Partial<Script>).hash ?? []),
      ...(workerStarter ? [workerStarter] : []),
      // A worker inherits the page's policy, and must compile cells and WebAssembly.
      ...(workerStarter || figures.some(needsEval) ? ["'unsafe-eval'"] : []),
    ],
    hasWorker: workerStarter !== undefined,
  });
}
