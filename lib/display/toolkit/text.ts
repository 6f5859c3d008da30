import { ROUNDING_LEVEL, round, type Numeric } from "./numbers.js";

/** A run of literal characters in one style. Each format escapes it in its own way. */
export interface Span {
  text: string;
  script?: "sub" | "sup";
  strong?: boolean;
  code?: boolean;
  /** Block characters that draw a bar, which HTML colours. */
  drawing?: boolean;
  /** Present on a number: `text` is its mantissa. */
  number?: { value: Numeric; exponent?: number; volatile?: boolean };
}

export interface Rich {
  readonly spans: readonly Span[];
}

/** A plain string is always literal, so a user's name is safe anywhere. Styles come only from `rich`. */
export type Text = string | Rich;

export const spansOf = (text: Text): readonly Span[] => (typeof text === "string" ? [{ text }] : text.spans);

export const isText = (value: unknown): value is Text =>
  typeof value === "string" || Array.isArray((value as Rich | undefined)?.spans);

export interface NumberStyle {
  keepZeros?: boolean;
  /** The value differs from run to run or from machine to machine. Plain text marks it "~", and `epm check` skips it. */
  volatile?: boolean;
}

/** A number, to so many significant digits. */
export function num(value: Numeric, digits = 6, { keepZeros, volatile }: NumberStyle = {}): Rich {
  const { mantissa, exponent } = round(value, digits, keepZeros);
  return { spans: [{ text: mantissa, number: { value, exponent, volatile } }] };
}

/** An error or residual. A double at rounding level is marked as volatile; a decimal string never is. */
export function residual(value: Numeric, digits = 2): Rich {
  const volatile = typeof value === "number" && value !== 0 && Math.abs(value) < ROUNDING_LEVEL;
  return num(value, digits, { keepZeros: true, volatile });
}

/** A number with a fixed count of decimals. */
export function fixed(value: number, decimals: number): Rich {
  if (!(Math.abs(value) < 1e15)) return num(value);
  return { spans: [{ text: value.toFixed(decimals).replace(/^-(?=[0.]*$)/, ""), number: { value } }] };
}

export const code = (text: string): Rich => ({ spans: [{ text, code: true }] });

export const drawing = (text: string): Rich => ({ spans: [{ text, drawing: true }] });

export const strong = (text: Text): Rich => ({ spans: spansOf(text).map((span) => ({ ...span, strong: true })) });

export function joined(items: readonly Text[], separator: Text = ", "): Rich {
  return { spans: items.flatMap((item, i) => (i === 0 ? spansOf(item) : [...spansOf(separator), ...spansOf(item)])) };
}

/** The first few of a long list of names, and a count of the rest. */
export function someOf(names: readonly Text[], most = 8): Rich {
  return names.length <= most ? joined(names) : rich`${joined(names.slice(0, most))} and ${names.length - most} more`;
}

/**
 * Styled text. In the template, `_k` and `_{…}` are subscripts, `^2` and `^{…}` superscripts, and `**…**` is bold.
 * What is interpolated is never read as markup: strings stay literal, and numbers are formatted.
 */
export function rich(template: readonly string[], ...values: (Text | number)[]): Rich {
  const spans: Span[] = [];
  let style: Pick<Span, "script" | "strong"> = {};
  template.forEach((piece, i) => {
    for (const token of piece.split(/(\*\*|[_^]\{|[_^][\p{L}\p{N}∞+*]|\})/u)) {
      const script = token.length < 2 ? undefined : token[0] === "_" ? "sub" : token[0] === "^" ? "sup" : undefined;
      if (token === "**") style = { ...style, strong: !style.strong };
      else if (script && token[1] === "{") style = { ...style, script };
      else if (script && [...token].length === 2) spans.push({ ...style, script, text: token.slice(1) });
      else if (token === "}" && style.script) style = { strong: style.strong };
      else if (token !== "") spans.push({ ...style, text: token });
    }
    if (i >= values.length) return;
    const value = values[i];
    const text = typeof value !== "number" ? value : Number.isSafeInteger(value) ? fixed(value, 0) : num(value);
    for (const span of spansOf(text)) spans.push({ ...style, ...span });
  });
  return { spans };
}

/** The markup of `rich` in a string of the library's own, such as "N_k". Not for users' text. */
export const marked = (markup: string): Rich => rich([markup]);

/** A message of the numerical code, with its powers of ten and N_k and M_k typeset. Quoted names are left alone. */
export function prose(message: string): Rich {
  const pieces = message.split(/("[^"]*"|(?<=^| )(?:-?\d(?:\.\d+)?e[-+]\d+|[NM]_k)(?=[ ,.:;]|$))/);
  const typeset = (piece: string): Text =>
    piece.endsWith("_k")
      ? marked(piece)
      : num(Number(piece) || piece, 3, { volatile: Math.abs(Number(piece)) < ROUNDING_LEVEL });
  return joined(
    pieces.map((piece, i) => (i % 2 === 0 || piece.startsWith('"') ? piece : typeset(piece))),
    "",
  );
}

/** A name cut to a length that a label has room for. */
export function shortened(name: string, most: number): string {
  const letters = [...name];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : name;
}
