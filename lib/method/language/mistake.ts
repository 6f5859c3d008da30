// Faults in the formulas of steps and rules, with their places.

/** A fault in a formula. Whoever catches it adds the method and the step that the formula belongs to. */
export class Mistake extends Error {
  /** The part of the text at fault, once it is known. */
  where?: Excerpt;
}

/** A stretch of a text. */
export interface Excerpt {
  source: string;
  from: number;
  to: number;
}

export function mistakeAt(where: Excerpt, message: string): Mistake {
  return Object.assign(new Mistake(message), { where });
}

/** As in `line 2, "z + dx"`. A text of one line has no line number. */
export function placeOf({ source, from, to }: Excerpt): string {
  const text = source.slice(from, to).replace(/\s+/g, " ").replace(/\$\d+/g, "${…}").trim();
  const quoted = text === "" ? "the end of the line" : `"${text.length > 70 ? `${text.slice(0, 70)}…` : text}"`;
  if (!source.trim().includes("\n")) return quoted;
  return `line ${source.slice(0, from).trimStart().split("\n").length}, ${quoted}`;
}
