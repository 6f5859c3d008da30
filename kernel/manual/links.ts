// Links from the names of functions, in the tutorials and the manual, to their pages in the reference.

/** Functions whose names are also those of options, fields, or words of the language of steps. */
const AMBIGUOUS = new Set(["merit", "method", "problem", "step", "lagrangian", "psi"]);

/** A block of code, a piece of code in a line of text, or an element inside which no link may go. */
const PIECE = /<pre class="code">[^]*?<\/pre>|<code>([^<]*)<\/code>|<(a|h\d|summary)\b[^]*?<\/\2>/g;

/** The function that a piece of code in a line of text speaks of: the whole of it, or the call with which it starts. */
function nameIn(code: string, before: string): string | undefined {
  const [, prefix, name, rest] = /^(?:await )?(epm\.)?(\w+)(.*)$/.exec(code) ?? [];
  if (prefix) return name;
  if (AMBIGUOUS.has(name) || (rest !== "" && !rest?.startsWith("("))) return undefined;
  return rest === "" && /\b(option|key|field|status) $/.test(before) ? undefined : name;
}

/** `html` is an article's, and `pages` has the page of each name, from `base`. */
export function withReferenceLinks(html: string, pages: ReadonlyMap<string, string>, base: string): string {
  const link = (name: string | undefined, inner: string, more = "") =>
    name && pages.has(name) ? `<a class="reference" href="${base}${pages.get(name)}"${more}>${inner}</a>` : inner;
  return html.replace(PIECE, (piece, code: string | undefined, closed: string | undefined, at: number) => {
    if (closed) return piece;
    if (code !== undefined) return link(nameIn(code, html.slice(Math.max(0, at - 10), at)), piece);
    // In a block, the Tab key would otherwise stop at every call.
    return piece.replace(/(?<=\bepm\.)<span class="[^"]*">(\w+)<\/span>/g, (span, name) =>
      link(name, span, ' tabindex="-1"'),
    );
  });
}
