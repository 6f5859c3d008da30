import { isNumeric, powerOfTen } from "./numbers.js";
import { fixed, isText, num, residual, type Text } from "./text.js";

export type Tone = "good" | "warn" | "bad" | "info" | "muted";

/** `null` and `undefined` leave the cell empty. A boolean becomes a tick or a cross. */
export type Value = Text | number | boolean | null | undefined;
export type Cell = Value | { value: Value; tone?: Tone };

export interface Column {
  title: Text;
  /**
   * "text" is the default for strings, and "number" for numbers. The other types take decimal strings as numbers too.
   * A "residual" is an error that may be at rounding level; "log10" holds logarithms, and shows 10 to their power;
   * "seconds" are timings, which `epm check` skips; "fixed" has `digits` decimals.
   */
  type?: "text" | "number" | "integer" | "fixed" | "residual" | "log10" | "seconds";
  /** Significant digits on the screen and in LaTeX. CSV has them all. */
  digits?: number;
}

export interface Table {
  caption?: Text;
  columns: readonly (Column | Text)[];
  rows: readonly (readonly Cell[])[];
  /** A tint for each row. */
  tones?: readonly (Tone | undefined)[];
  /** A longer table shows its first and last rows; exports have them all. Default 30. */
  maxRows?: number;
  /** It stands for the whole display in `toLatex`, unless an index asks for another. */
  isSummary?: boolean;
}

const isToned = (cell: Cell): cell is { value: Value; tone?: Tone } =>
  typeof cell === "object" && cell !== null && "value" in cell;

export const valueOf = (cell: Cell): Value => (isToned(cell) ? cell.value : cell);

export function toneOf(cell: Cell): Tone | undefined {
  if (isToned(cell) && cell.tone) return cell.tone;
  const value = valueOf(cell);
  return value === true ? "good" : value === false ? "bad" : undefined;
}

/** The columns, each with its type. */
export function columnsOf({ columns, rows }: Table): Column[] {
  const isNumber = (value: Value): boolean =>
    typeof value === "number" || (typeof value === "object" && value?.spans[0]?.number !== undefined);
  return columns.map((given, j) => {
    const column = isText(given) ? { title: given } : given;
    return { ...column, type: column.type ?? (rows.some((row) => isNumber(valueOf(row[j]))) ? "number" : "text") };
  });
}

/** A cell as it is read. */
export function cellText(cell: Cell, { type, digits }: Omit<Column, "title"> = {}): Text {
  const value = valueOf(cell);
  if (value === null || value === undefined) return "";
  if (typeof value === "boolean") return value ? "✓" : "✗";
  if (typeof value !== "number" && (type === undefined || type === "text" || !isNumeric(value))) return value;
  switch (type) {
    case "integer":
      return fixed(Number(value), 0);
    case "fixed":
      return fixed(Number(value), digits ?? 2);
    case "residual":
      return residual(value, digits);
    case "log10":
      return num(powerOfTen(Number(value)), digits ?? 2, { keepZeros: true });
    case "seconds":
      return num(value, digits ?? 2, { volatile: true });
    default:
      return Number.isInteger(value) && Math.abs(Number(value)) < 1e7 && !digits
        ? fixed(Number(value), 0)
        : num(value, digits);
  }
}

/** The indices to show of `count` items: the first and the last, with −1 for the gap. */
export function shownIndices(count: number, most = 30): number[] {
  if (count <= most) return Array.from({ length: count }, (_, i) => i);
  const head = Math.ceil(most / 2);
  return Array.from({ length: most + 1 }, (_, i) => (i < head ? i : i === head ? -1 : count - (most + 1 - i)));
}
