// Markdown with maths, to sanitised HTML.
import { Marked, type Token, type Tokens } from "marked";
import { renderCode } from "./code.js";
import { anchorId, escapeHtml, slug } from "./markup.js";
import { HeldFormulas, Typesetter } from "./maths.js";
import { sanitiseHtml, type SanitiseOptions } from "./sanitise.js";

/** A line of prose as plain text, and as HTML without links, fit to stand inside another link. */
export interface Phrase {
  text: string;
  html: string;
}

export interface Heading extends Phrase {
  depth: number;
  id: string;
}

function plainText(tokens: Token[]): string {
  const text = (token: Token): string => {
    if ("tokens" in token && token.tokens) return plainText(token.tokens);
    return token.type !== "html" && "text" in token ? token.text : "";
  };
  return tokens.map(text).join("");
}

/** Renders the markdown of one notebook, in order, and notes what its contents and a site's index need. */
export class Prose {
  readonly headings: Heading[] = [];
  /** The first paragraph, as HTML without links. */
  opening: string | undefined;
  readonly typesetter = new Typesetter();
  private readonly anchors = new Map<string, number>();

  render(source: string, options: SanitiseOptions): string {
    const held = new HeldFormulas(source.replace(/\r\n?/g, "\n"));
    const sanitised = (html: string, typesetter: Typesetter): string =>
      sanitiseHtml(html, {
        ...options,
        text: (escaped) => held.typeset(escaped, typesetter),
        attribute: (value) => held.restore(value),
      });
    const marked = new Marked();
    const phrase = (tokens: Token[]): Phrase => ({
      text: held.restore(plainText(tokens)).replace(/\$|\\(?=[a-z])/gi, ""),
      html: sanitised(marked.Parser.parseInline(tokens), this.typesetter.copy()).replace(/<\/?a\b[^>]*>/g, ""),
    });
    marked.use({
      renderer: {
        code: ({ text, lang }) => renderCode(held.restore(text), lang?.split(" ")[0] ?? ""),
        codespan: ({ text }) => `<code>${escapeHtml(held.restore(text))}</code>`,
        checkbox: ({ checked }) => (checked ? "☑ " : "☐ "),
        heading: ({ depth, tokens }) => {
          const title = phrase(tokens);
          const name = this.newAnchor(title.text);
          this.headings.push({ ...title, depth, id: anchorId(name) });
          return `<h${depth} id="${name}">${marked.Parser.parseInline(tokens)}</h${depth}>\n`;
        },
      },
    });
    try {
      const tokens = marked.lexer(held.text);
      const html = sanitised(marked.parser(tokens), this.typesetter);
      const paragraph = tokens.find((token): token is Tokens.Paragraph => token.type === "paragraph");
      if (paragraph) this.opening ??= phrase(paragraph.tokens).html;
      return html;
    } catch (error) {
      // Thousands of nested quotations or lists overflow the parser's stack.
      if (error instanceof RangeError) return renderCode(source, "");
      throw error;
    }
  }

  private newAnchor(text: string): string {
    const name = slug(text);
    const count = (this.anchors.get(name) ?? 0) + 1;
    this.anchors.set(name, count);
    return count === 1 ? name : `${name}-${count}`;
  }
}
