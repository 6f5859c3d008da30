// The document around an article: its styles, its script, and the policy that keeps it off the network.
import { currentVersions } from "../../lib/formats/versions.js";
import { COLOURS } from "../../lib/display/toolkit.js";
import { needsEval, type SafeFigure } from "./figure.js";
import { escapeHtml, scriptHash } from "./markup.js";
import { mathsStyles, packedPlotly, pageScript, pageStyles } from "./resources.js";

/** The files that the pages of a site share. */
export const SHARED_FILES = { plotly: "plotly.js", mathsStyles: "maths.css" } as const;

/** Our figures write in one grey that must do for any background. A page knows its own, and can use a clearer ink. */
function figureInk(): string {
  const channels = COLOURS.grey.match(/\w\w/g)!.map((hex) => parseInt(hex, 16));
  const grey = `.plot text[style*="fill: rgb(${channels.join(", ")})"]`;
  return `${grey}:not(.hoverlayer *) { fill: var(--figure-ink) !important; }`;
}

export interface Page {
  title: string;
  body: string;
  figures: SafeFigure[];
  /** Whether the shared files lie beside the page. Otherwise it holds what it needs of them. */
  inSite: boolean;
}

/** A second barrier behind the sanitiser: the browser runs only our scripts, and loads nothing from elsewhere. */
function securityPolicy({ figures, inSite }: Page): string {
  const beside = inSite ? ["'self'"] : [];
  const scripts = [scriptHash(pageScript())];
  if (figures.length > 0) scripts.push(inSite ? "'self'" : packedPlotly().hash);
  if (figures.some(needsEval)) scripts.push("'unsafe-eval'");
  const directives = {
    "default-src": ["'none'"],
    "script-src": scripts,
    "style-src": ["'unsafe-inline'", ...beside],
    "img-src": ["data:", "blob:"],
    "font-src": ["data:"],
    "base-uri": ["'none'"],
    "form-action": ["'none'"],
  };
  return Object.entries(directives)
    .map(([name, sources]) => [name, ...sources].join(" "))
    .join("; ");
}

export function renderPage(page: Page): string {
  const { title, body, figures, inSite } = page;
  const maths = (): string =>
    inSite ? `<link rel="stylesheet" href="${SHARED_FILES.mathsStyles}">` : `<style>${mathsStyles()}</style>`;
  const plotly = (): string =>
    inSite ? `<script id="plotly" type="text/plain" data-src="${SHARED_FILES.plotly}"></script>` : packedPlotly().html;
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${securityPolicy(page)}">
<meta http-equiv="x-dns-prefetch-control" content="off">
<meta name="referrer" content="no-referrer">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="epm-lab ${currentVersions()["epm-lab"]}">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
${body.includes('class="katex') ? maths() : ""}
<style>${pageStyles()}${figureInk()}</style>
</head>
<body>
${body}
${figures.length > 0 ? plotly() : ""}
<script>${pageScript()}</script>
</body>
</html>
`;
}
