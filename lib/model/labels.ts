// Names as indices: the "Oslo" of x[Oslo].
import { closestName } from "../support/errors.js";

/** One index of an entry: its position, or its name. */
export type Label = number | string;

/** The distinct names in a column of text, in order of first appearance. An empty cell names nothing. */
export class Labels {
  readonly names: readonly string[];
  private readonly positions: ReadonlyMap<string, number>;

  constructor(texts: Iterable<string>) {
    this.names = [...new Set(texts)].filter((text) => text !== "");
    this.positions = new Map(this.names.map((name, position) => [name, position]));
  }

  positionOf(name: string): number | undefined {
    return this.positions.get(name);
  }

  /** The name that this is most likely a misspelling of. "line 3" is no slip for "line 2". */
  closest(name: string): string | undefined {
    const closest = closestName(name, this.names);
    return closest?.replace(/\d/g, "") === name.replace(/\d/g, "") ? undefined : closest;
  }

  equals(other: Labels): boolean {
    return other === this || sameTexts(this.names, other.names);
  }

  /** Whether the other has the same names in another order, so that entries in the same place do not belong together. */
  isShuffled(other: Labels): boolean {
    const { names } = other;
    return names.length === this.names.length && !this.equals(other) && names.every((name) => this.positions.has(name));
  }
}

export const sameTexts = (a: readonly string[], b: readonly string[]): boolean =>
  a.length === b.length && a.every((text, k) => text === b[k]);

/** What stands between an entry's brackets. Among several indices, a name that could pass for two is put in quotes. */
export function joinedLabels(labels: readonly Label[]): string {
  const needsQuotes = (label: Label) => labels.length > 1 && typeof label === "string" && /,|^"/.test(label);
  return labels.map((label) => (needsQuotes(label) ? JSON.stringify(label) : label)).join();
}
