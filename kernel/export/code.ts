// Source code, highlighted, and terminal output, coloured.
import Anser from "anser";
import highlighter from "highlight.js/lib/common";
import { escapeHtml } from "./markup.js";

/** Highlighting is quadratic on some input, and a cell this long holds data. */
const LONGEST_HIGHLIGHTED = 20_000;

export function renderCode(source: string, language: string): string {
  const known = source.length <= LONGEST_HIGHLIGHTED && highlighter.getLanguage(language);
  const html = known ? highlighter.highlight(source, { language, ignoreIllegals: true }).value : escapeHtml(source);
  return `<pre class="code"><code>${html}</code></pre>`;
}

/** A line as a terminal leaves it: after a carriage return, new text overwrites the old. */
function settledLine(line: string): string {
  return line
    .split("\r")
    .reduce((shown, next) => next + (shown.includes("\x1b") && next ? "" : shown.slice(next.length)));
}

function colouredRun(run: Anser.AnserJsonEntry, exact: Anser.AnserJsonEntry): string {
  const classes = run.decorations.map((decoration) => `ansi-${decoration}`);
  const styles: string[] = [];
  // The sixteen named colours follow the page's theme; the others are given exactly.
  const named = /^ansi-(?:bright-)?(black|red|green|yellow|blue|magenta|cyan|white)$/.exec(run.fg ?? "");
  if (named && !run.bg) classes.push(`ansi-${named[1]}`);
  else if (exact.fg) styles.push(`color:rgb(${exact.fg})`);
  if (exact.bg) styles.push(`background:rgba(${exact.bg},${exact.fg ? 1 : 0.3})`);
  const attributes =
    (classes.length ? ` class="${classes.join(" ")}"` : "") +
    (styles.length ? ` style="${escapeHtml(styles.join(";"))}"` : "");
  return attributes ? `<span${attributes}>${escapeHtml(run.content)}</span>` : escapeHtml(run.content);
}

/** Text that is set in columns would be spoiled if its lines were broken. */
const COLUMNS = /\S {2,}\S|\t|│/;

/** Text with ANSI colours and carriage returns, as a terminal would show it. */
export function renderTerminal(text: string, className: string): string {
  const settled = text.split("\n").map(settledLine).join("\n");
  const exact = Anser.ansiToJson(settled);
  const runs = Anser.ansiToJson(settled, { use_classes: true }).map((run, i) => colouredRun(run, exact[i]));
  const layout = COLUMNS.test(exact.map(({ content }) => content).join("")) ? "" : " flowing";
  return `<pre class="terminal ${className}${layout}"><samp>${runs.join("").replace(/\n$/, "")}</samp></pre>`;
}
