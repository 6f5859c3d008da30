// The HTML file around an article. `epm export` writes it in Node, and "Save this page" in a browser.
import { escapeHtml } from "./markup.js";

/** A large piece of a page, such as plotly.js: text that is gzipped, and in base 85. */
export interface Part {
  id: string;
  packed: string;
  /** The script beside the page that has `packed`, if the pages of a site share it. */
  file?: string;
  /** Whether it is a script to run as soon as the article is on the screen. */
  starts?: boolean;
}

/** All that a page holds besides its article. */
export interface Shell {
  /** The version of epm-lab. */
  version: string;
  styles: string;
  /** KaTeX's styles and fonts, or the file beside the page that has them. */
  maths?: string | { file: string };
  /** The article's script, which unpacks the parts. */
  script: string;
  parts: Part[];
  /** What the policy lets run: the hash of each of our scripts, and 'unsafe-eval' if one must compile code. */
  scriptSources: string[];
  hasWorker: boolean;
}

/** The ids of the elements that hold a shell's styles and script. */
export const SHELL_IDS = { styles: "styles", maths: "maths", script: "script" } as const;

const ABOUT_PARTS =
  "<!-- Each part below is gzipped text, which ends with the licences of what it holds. It is in the base 85 of " +
  "Python's base64.b85decode, with a full stop for each less-than sign. -->";

/** A second barrier behind the sanitiser: the browser runs only our scripts, and loads nothing from elsewhere. */
function securityPolicy({ maths, parts, scriptSources, hasWorker }: Shell): string {
  const ifBeside = (isBeside: boolean) => (isBeside ? ["'self'"] : []);
  // Only a script that already runs can make a blob. A worker starts from one, and in Safari loads its cells so.
  const directives = {
    "default-src": ["'none'"],
    "script-src": [...scriptSources, ...(hasWorker ? ["blob:"] : []), ...ifBeside(parts.some(({ file }) => file))],
    "style-src": ["'unsafe-inline'", ...ifBeside(typeof maths === "object")],
    "img-src": ["data:", "blob:"],
    "font-src": ["data:"],
    ...(hasWorker && { "worker-src": ["blob:"] }),
    "base-uri": ["'none'"],
    "form-action": ["'none'"],
  };
  return Object.entries(directives)
    .map(([name, sources]) => [name, ...sources].join(" "))
    .join("; ");
}

function holderOf({ id, packed, file, starts }: Part): string {
  const attributes = `id="${id}" type="application/gzip"${starts ? " data-starts" : ""}`;
  return file ? `<script ${attributes} data-src="${file}"></script>` : `<script ${attributes}>${packed}</script>`;
}

/** The script that stands for a part in a site. A page that is opened from disk can run a file, but not read one. */
export const partFile = ({ packed }: Part): string => `document.currentScript.packed = "${packed}";\n`;

export function renderDocument(title: string, body: string, shell: Shell): string {
  const { version, styles, maths, script, parts } = shell;
  const mathsHtml =
    typeof maths === "object"
      ? `<link rel="stylesheet" href="${maths.file}">`
      : maths && `<style id="${SHELL_IDS.maths}">${maths}</style>`;
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${securityPolicy(shell)}">
<meta http-equiv="x-dns-prefetch-control" content="off">
<meta name="referrer" content="no-referrer">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="epm-lab ${escapeHtml(version)}">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
${mathsHtml ?? ""}
<style id="${SHELL_IDS.styles}">${styles}</style>
<script id="${SHELL_IDS.script}">${script}</script>
</head>
<body>
${body}
${parts.length > 0 ? [ABOUT_PARTS, ...parts.map(holderOf)].join("\n") : ""}
</body>
</html>
`;
}
