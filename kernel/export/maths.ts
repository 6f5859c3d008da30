// Finds the formulas in a text as Jupyter does, and typesets them with KaTeX.
import katex from "katex";
import { escapeHtml } from "./markup.js";

export interface Formula {
  /** As written, with its delimiters. */
  source: string;
  tex: string;
  display: boolean;
}

/** A character of a formula: an escaped one, or any other that does not start an empty line. */
const INSIDE = String.raw`(?:\\[^]|(?!\n[ \t]*\n)[^\\$])`;
/** A dollar sign inside braces, as in \text{if $x > 0$}, does not end a formula. */
const TEXT_GROUP = String.raw`\\(?:text|mbox)\{[^{}$]*\$[^{}]*\}`;

const TOKEN = new RegExp(
  [
    String.raw`^[ \t>]*(?<fence>\x60{3,}(?![^\n]*\x60)|~{3,})[^]*?(?:^[ \t>]*\k<fence>|(?![^]))`,
    String.raw`(?<!\x60)(?<ticks>\x60+)(?!\x60)(?:(?!\n[ \t]*\n)[^])+?(?<!\x60)\k<ticks>(?!\x60)`,
    String.raw`\$\$(?<dollars>(?:\\[^]|[^\\])+?)\$\$`,
    String.raw`\$(?<inline>(?:${TEXT_GROUP}|(?!${TEXT_GROUP})${INSIDE})+)\$`,
    String.raw`\\\\\[(?<brackets>[^]{1,5000}?)\\\\\]`,
    String.raw`\\\\\((?<parentheses>[^\n]{1,5000}?)\\\\\)`,
    String.raw`(?<environment>\\begin\{(?<name>[A-Za-z]+\*?)\}[^]{0,20000}?\\end\{\k<name>\})`,
    String.raw`\\+\$`,
  ].join("|"),
  "gm",
);

/** Replaces each formula in markdown. Code and escaped dollar signs are passed over. */
function replaceFormulas(text: string, replace: (formula: Formula) => string): string {
  let result = "";
  let position = 0;
  for (const { 0: source, index, groups = {} } of text.matchAll(TOKEN)) {
    const inline = groups.inline ?? groups.parentheses;
    const tex = inline ?? groups.dollars ?? groups.brackets ?? groups.environment;
    if (tex === undefined) continue;
    const quoted = tex.includes("\n") && text[text.lastIndexOf("\n", index) + 1] === ">";
    result += text.slice(position, index);
    result += replace({ source, tex: quoted ? tex.replace(/\n(> ?)+/g, "\n") : tex, display: inline === undefined });
    position = index + source.length;
  }
  return result + text.slice(position);
}

/** Typesets the formulas of one notebook, in order: as in Jupyter, a \newcommand holds for the later ones. */
export class Typesetter {
  /** The first macros are for commands that MathJax has and KaTeX lacks. */
  constructor(private readonly macros: Record<string, string> = { "\\label": "\\@firstoftwo{}", "\\mbox": "\\text" }) {}

  /** For typesetting a formula a second time: what the copy defines does not reach this one. */
  copy(): Typesetter {
    return new Typesetter({ ...this.macros });
  }

  /** A formula that cannot be typeset is shown as written, with the reason as its tooltip. */
  formula({ source, tex, display }: Formula): string {
    try {
      const html = katex.renderToString(tex, {
        displayMode: display,
        macros: this.macros,
        globalGroup: true,
        trust: false, // No \href, \includegraphics or \htmlStyle.
        maxSize: 50,
        strict: "ignore",
      });
      return display ? `<span class="formula">${html}</span>` : html;
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      return `<code class="maths-error" title="${escapeHtml(reason)}">${escapeHtml(source)}</code>`;
    }
  }

  /** A text/latex output: text with formulas in it, or one formula with no delimiters. */
  latex(given: string): string {
    const text = given.trim().replace(/^\\\[([^]*)\\\]$|^\\\(([^]*)\\\)$/, "$$$$$1$2$$$$");
    if (!text.includes("$")) return this.formula({ source: text, tex: text, display: true });
    const held = new HeldFormulas(text);
    return held.typeset(escapeHtml(held.text), this);
  }
}

/** In an address, markdown percent-encodes the marker. */
const MARKER = /(?:\uE000|%EE%80%80)(\d+)(?:\uE001|%EE%80%81)/g;

/** A text whose formulas are set aside behind markers, so that markdown does not read their _, * and |. */
export class HeldFormulas {
  readonly text: string;
  private readonly formulas: Formula[] = [];

  constructor(source: string) {
    const unmarked = source.replace(/[\uE000\uE001]/g, "\uFFFD");
    this.text = replaceFormulas(unmarked, (formula) => `\uE000${this.formulas.push(formula) - 1}\uE001`);
  }

  /** Puts the formulas back as they were written. */
  restore(text: string): string {
    return text.replace(MARKER, (marker, index) => this.formulas[index]?.source ?? marker);
  }

  typeset(html: string, typesetter: Typesetter): string {
    return html.replace(MARKER, (marker, index) =>
      this.formulas[index] ? typesetter.formula(this.formulas[index]) : marker,
    );
  }
}
