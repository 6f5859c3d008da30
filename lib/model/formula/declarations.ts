// The variables of a problem in formulas, with their shapes, bounds and start.
import { InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import {
  boundPair,
  counted,
  described,
  distinctNames,
  entriesOf,
  finiteNumber,
  isRecord,
  isVector,
} from "../checks.js";
import { Labels } from "../labels.js";
import { entrySuggestion } from "../parameters.js";
import type { Following } from "../problem.js";
import {
  blockAt,
  entryName,
  isArray,
  labelled,
  sameShape,
  shapeText,
  readArray,
  sizeOf,
  spreadOver,
  type Block,
  type Shape,
} from "../shapes.js";
import { NameList } from "./name-list.js";

/** A whole number, a formula in the parameters such as "N + 1", or a column of text, for an entry for each name. */
type Size = number | string;

/** Names in order; or each name with its size: `n` for a vector, `[rows, columns]` for a matrix, null for a number. */
export type Variables = readonly string[] | Readonly<Record<string, Size | readonly Size[] | null>>;

interface Given {
  variables?: unknown;
  bounds?: unknown;
  start?: unknown;
}

/** The names in `bounds` or `start`, unless it is an array with an entry for each variable. */
export function keysOf(given: Given, key: "bounds" | "start"): [string, unknown][] {
  return isVector(given[key]) ? [] : entriesOf(given[key], key, key === "start" ? "{ x: 1 }" : "{ x: [0, null] }");
}

/** The variables that are listed, and the shapes that are known: from their sizes, or else from their starts. */
export function declaredVariables(
  given: Given,
  sizeFrom: (formula: string, place: string) => number | Labels,
): { names: string[] | undefined; shapes: Map<string, Shape> } {
  const shapes = new Map<string, Shape>();
  const { variables } = given;
  if (!isRecord(variables)) {
    for (const [name, start] of keysOf(given, "start"))
      if (isArray(start) && !name.includes("["))
        shapes.set(name, readArray(start, () => `The start of "${name}"`).shape);
    if (variables !== undefined && !Array.isArray(variables))
      throw new InputError(
        `"variables" must be an array of names, or an object of sizes such as { x: 3 }, not ${described(variables)}.`,
      );
    return { names: variables && distinctNames(variables, "variables"), shapes };
  }
  for (const [name, size] of Object.entries(variables)) {
    if (size === null) continue;
    const sizes: unknown[] = Array.isArray(size) ? Array.from(size) : [size];
    const axes = sizes.map((each) => (typeof each === "string" ? sizeFrom(each, `the size of "${name}"`) : each));
    const shape = axes.map((axis) => (axis instanceof Labels ? axis.names.length : axis));
    const wrong = shape.findIndex((each) => !Number.isInteger(each) || (each as number) < 1);
    if (wrong >= 0 || shape.length > 2 || name.includes("[")) {
      const forms = "a whole number from 1 for a vector, [rows, columns] for a matrix, or null for a single number";
      if (name.includes("[")) throw new InputError(`"${name}" in "variables" is one entry, so its size must be null.`);
      throw new InputError(
        `The size of "${name}" must be ${forms}, not ${described(wrong >= 0 ? shape[wrong] : size)}.`,
      );
    }
    if (shape.length > 0)
      shapes.set(name, labelled(shape as number[], ...axes.map((axis) => (axis instanceof Labels ? axis : undefined))));
  }
  const names = distinctNames(Object.keys(variables), "variables");
  const entry = names.find((name) => name.includes("[") && shapes.has(name.split("[", 1)[0]));
  if (entry) throw new InputError(`"${entry}" appears twice in "variables": by itself, and as an entry of its array.`);
  return { names, shapes };
}

export function variableBlocks(names: readonly string[], shapes: ReadonlyMap<string, Shape>): Block[] {
  const shaped = new NameList(shapes.keys());
  let count = 0;
  return names.map((name) => {
    const block = { name, shape: shapes.get(shaped.names[shaped.indexOf(name) ?? -1]) ?? [], offset: count };
    if ((count += sizeOf(block.shape)) <= LIMITS.variables) return block;
    throw new InputError(`With "${name}" the problem passes the limit of ${LIMITS.variables} variables.`);
  });
}

/** Some of the variables, in a shape. */
export interface Part {
  shape: Shape;
  position(k: number): number;
}

/** The bounds and the start as vectors. An entry that has a node in `following` is worked out from that. */
export interface Box {
  lower: Float64Array;
  upper: Float64Array;
  start: Float64Array;
  following?: Following;
}

export interface BoxReaders {
  /** The variables that a key such as "x[0]" or "x[1..N]" picks. */
  partOf?(key: string): Part | undefined;
  /** The nodes of a formula in the parameters, or its value if it is just ±inf. `place` says where it stands. */
  formula?(text: string, place: string): { shape: Shape; at(k: number): number } | number;
}

/** A bound or a start that is the value of a node. */
class Formulated {
  constructor(readonly node: number) {}
}

/** One value for all the entries of a shape, or an array of that shape. A formula may stand for either, or for an entry. */
function entriesOver(
  shape: Shape,
  given: unknown,
  what: () => string,
  { formula }: BoxReaders,
): (k: number) => unknown {
  const spread = (text: unknown, shape: Shape): ((k: number) => unknown) => {
    if (typeof text !== "string" || !formula) return spreadOver(shape, text, what);
    const value = formula(text, what().replace(/^The/, "the"));
    if (typeof value === "number") return () => value;
    if (value.shape.labels?.some((names, axis) => names && shape.labels?.[axis]?.isShuffled(names)))
      throw new InputError(
        `${what()} is "${text}", which has the same names in another order; pick its entries by name, as in "[limit[c] for c in city]".`,
      );
    if (value.shape.length === 0 || sameShape(value.shape, shape)) return (k) => new Formulated(value.at(k));
    throw new InputError(`${what()} must be ${shapeText(shape)}, but "${text}" is ${shapeText(value.shape)}.`);
  };
  const at = spread(given, shape);
  return (k) => {
    const entry = at(k);
    return typeof entry === "string" ? spread(entry, [])(0) : entry;
  };
}

/**
 * Reads the `bounds` and `start` of a problem, over those of `before` if it is given. A key is a variable, or entries
 * of one. What is given for entries wins over what is given for their array.
 */
export function boundsAndStart(blocks: readonly Block[], given: Given, readers: BoxReaders = {}, before?: Box): Box {
  const n = blocks.reduce((count, { shape }) => count + sizeOf(shape), 0);
  const names = new NameList(blocks.map(({ name }) => name));
  const nameAt = (j: number) => `"${entryName(blockAt(blocks, j), j - blockAt(blocks, j).offset)}"`;
  const run = (shape: Shape, offset: number): Part => ({ shape, position: (k) => offset + k });
  const partsOf = (key: "bounds" | "start"): [part: Part, value: unknown, name: () => string][] => {
    const whole = given[key];
    if (isVector(whole)) {
      if (whole.length === n) return Array.from(whole, (value, j) => [run([], j), value, () => nameAt(j)]);
      throw new InputError(
        `"${key}" has ${counted(whole.length, "entry", "entries")}, but the problem has ${counted(n, "variable")}.`,
      );
    }
    const entries = keysOf(given, key);
    return [...entries.filter(([name]) => names.has(name)), ...entries.filter(([name]) => !names.has(name))].map(
      ([name, value]) => {
        const block = blocks[names.indexOf(name) ?? -1];
        const part = block ? run(block.shape, block.offset) : readers.partOf?.(name);
        if (!part) throw new InputError(`Unknown variable "${name}" in ${key}${entrySuggestion(name, blocks)}`);
        return [part, value, () => `"${block?.name ?? name}"`];
      },
    );
  };

  const lower = before?.lower.slice() ?? new Float64Array(n).fill(-Infinity);
  const upper = before?.upper.slice() ?? new Float64Array(n).fill(Infinity);
  const start = before?.start.slice() ?? new Float64Array(n);
  const nodesFor = (key: keyof Following) => before?.following?.[key].slice() ?? new Int32Array(n).fill(-1);
  const allNodes = () => ({ lower: nodesFor("lower"), upper: nodesFor("upper"), start: nodesFor("start") });
  let following = before?.following && allNodes();
  /** Notes the node of an entry that has one, and gives `standIn` for its value, which is worked out later. */
  const noted = (key: keyof Following, j: number, entry: unknown, standIn: number | null) => {
    if (!(entry instanceof Formulated) && !following) return entry;
    (following ??= allNodes())[key][j] = entry instanceof Formulated ? entry.node : -1;
    return entry instanceof Formulated ? standIn : entry;
  };
  for (const [{ shape, position }, pair, name] of partsOf("bounds")) {
    if (!isVector(pair) || pair.length !== 2) {
      const sides = shape.length > 0 ? ", each a number or an array" : "";
      throw new InputError(`The bounds of ${name()} must be a pair [lower, upper]${sides}, not ${described(pair)}.`);
    }
    const [low, high] = ["lower", "upper"].map((side, k) =>
      entriesOver(shape, pair[k] ?? null, () => `The ${side} bound of ${name()}`, readers),
    );
    for (let k = 0, size = sizeOf(shape); k < size; k++) {
      const j = position(k);
      [lower[j], upper[j]] = boundPair(noted("lower", j, low(k), null), noted("upper", j, high(k), null), () =>
        nameAt(j),
      );
    }
  }
  for (const [{ shape, position }, value, name] of partsOf("start")) {
    const at = entriesOver(shape, value, () => `The start of ${name()}`, readers);
    for (let k = 0, size = sizeOf(shape); k < size; k++)
      start[position(k)] = finiteNumber(
        noted("start", position(k), at(k), 0),
        () => `The start of ${nameAt(position(k))}`,
      );
  }
  return { lower, upper, start, following };
}
