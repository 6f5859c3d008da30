// A problem's parameters: numbers, vectors and matrices, whose entries are kept in one array.
import { InputError, suggestion } from "../support/errors.js";
import { LIMITS } from "../support/limits.js";
import { isSparseData, sparseData } from "../support/mathjs.js";
import { samePattern } from "../support/sparse-pattern.js";
import { described, entriesOf, finiteNumber, isRecord } from "./checks.js";
import { familiesOf } from "./indexed/family-names.js";
import { joinedLabels, Labels, sameTexts } from "./labels.js";
import {
  entryName,
  entryNames,
  inShape,
  isArray,
  labelled,
  placeOfEntry,
  readStored,
  sameShape,
  shapeText,
  sizeOf,
  storedIn,
} from "./shapes.js";
import type { ArrayOf, Block, GivenArray, Shape } from "./shapes.js";
import { cellFault, isFromTable, tableOf, type TableOrigin } from "./table-cells.js";

/** Named numbers, vectors and matrices, and columns of text, whose names can be indices. */
export type Parameters = Readonly<Record<string, number | ArrayOf<number> | ArrayLike<string>>>;

export interface ParameterSet {
  readonly blocks: readonly Block[];
  /** NaN for an entry of an array that is not a number. That is an error only if a formula uses it. */
  readonly values: Float64Array;
  /** The error for such an entry. */
  fault(block: Block, k: number): InputError;
  /** The table that a parameter was read from, if any. */
  tableOf?(block: Block): TableOrigin | undefined;
}

function entryFault(block: Omit<Block, "offset">, k: number, given: unknown): InputError {
  const [, columns] = block.shape;
  const cell = columns === undefined ? cellFault(given, k) : cellFault(given, Math.floor(k / columns), k % columns);
  const entry = readParameter(block.name, given).at(k);
  return new InputError(
    cell ?? `The parameter "${entryName(block, k)}" must be a finite number, not ${described(entry)}.`,
  );
}

function readParameter(name: string, given: unknown): GivenArray {
  if (isArray(given) || isSparseData(given)) return readStored(given, () => `The parameter "${name}"`);
  const value = finiteNumber(given, `The parameter "${name}"`);
  return { shape: [], at: () => value };
}

/** The entries of a column of text, with "" for one that is missing. Undefined for any other array. */
function textsOf({ shape, at }: GivenArray): string[] | undefined {
  const texts: string[] = [];
  for (let k = 0; shape.length === 1 && k < shape[0]; k++) {
    const entry = at(k) ?? "";
    if (typeof entry !== "string") return undefined;
    texts.push(entry);
  }
  return texts.some(Boolean) ? texts : undefined;
}

function copyEntries(array: GivenArray, values: Float64Array, offset: number): void {
  for (let k = 0, size = storedIn(array); k < size; k++) {
    const entry = array.at(k);
    values[offset + k] = Number.isFinite(entry) ? (entry as number) : NaN;
  }
}

/**
 * In { ...sizes, ...prices }, one table's column `city` replaces the other's, whose rows would then get the wrong
 * names. Where the two differ, the lost column is put back as "city of size".
 */
function restoreKeys(entries: Map<string, unknown>): void {
  const present = new Set(entries.values());
  for (const [name, value] of [...entries]) {
    const key = tableOf(value)?.key;
    const rival = key && !present.has(key.column) && entries.get(key.name);
    if (!Array.isArray(rival) || typeof rival[0] !== "string") continue;
    const [own, other] = [new Labels(key!.column), new Labels(rival)];
    if (own.equals(other) || own.names.length !== other.names.length) continue;
    entries.set(`${key!.name} of ${name}`, key!.column);
    present.add(key!.column);
  }
}

export function readParameters(given: unknown): ParameterSet {
  if (typeof given === "string")
    throw new InputError(
      `"parameters" must be an object; for the columns of a file, give readTable(${described(given)}).`,
    );
  const entries = new Map(entriesOf(given, "parameters", "{ a: 2 }"));
  restoreKeys(entries);
  let size = 0;
  const arrays = Array.from(entries, ([name, value]) => {
    const array = readParameter(name, value);
    const texts = textsOf(array);
    const block: Block = {
      name,
      shape: array.shape,
      offset: size,
      ...(array.pattern && { pattern: array.pattern }),
      ...(texts && { texts }),
    };
    if ((size += storedIn(array)) > LIMITS.arrayEntries)
      throw new InputError(`With "${name}" the parameters pass the limit of ${LIMITS.arrayEntries} entries.`);
    return { array, block };
  });
  const values = new Float64Array(size);
  for (const { array, block } of arrays) copyEntries(array, values, block.offset);
  return {
    blocks: arrays.map(({ block }) => block),
    values,
    fault: (block, k) => entryFault(block, k, entries.get(block.name)),
    tableOf: (block) => tableOf(entries.get(block.name)),
  };
}

/** The parameters as a user would give them. An entry that is not a number is null, as in JSON. */
export function parametersByName(blocks: readonly Block[], values: Float64Array): Record<string, unknown> {
  const entry = (position: number) => (Number.isNaN(values[position]) ? null : values[position]);
  return Object.fromEntries(
    blocks.map(({ name, shape, offset, pattern, texts }) => {
      const at = (k: number) => entry(offset + k);
      return [name, pattern ? sparseData(pattern, at) : (texts?.slice() ?? inShape(shape, at))];
    }),
  );
}

/** Finds vectors and matrices among names, where a[0], a[1], … or A[0,0], A[0,1], … follow one another in full. */
export function blocksOfNames(names: readonly string[]): Block[] {
  const families = familiesOf(names);
  // A variable may be called x beside others called x[0] and x[1]. The name x then means only the first.
  const singles = new Set(families.flatMap(({ name, indices }) => (indices.length === 0 ? name : [])));
  const blocks = families.flatMap(({ name, members, indices, labels = [] }): Block[] => {
    const sizes = indices.map((values) => values.at(-1)! + 1);
    const block = { name, shape: labelled(sizes, ...labels), offset: members[0] };
    const isNamedAlone = indices.length === 0 || !(singles.has(name) || name.includes("["));
    const isWhole = isNamedAlone && indices.length <= 2 && sizeOf(block.shape) === members.length;
    if (isWhole && members.every((member, k) => member === block.offset + k && names[member] === entryName(block, k)))
      return [block];
    return members.map((offset) => ({ name: names[offset], shape: [], offset }));
  });
  return blocks.sort((a, b) => a.offset - b.offset);
}

/** Finds an entry by its names, as in "x[New York]" or "X[Oslo, Rome]". They need no quotes, whatever they hold. */
export function labelledEntryFinder(blocks: readonly Block[]): (name: string) => Block | undefined {
  const byName = new Map(blocks.flatMap((block) => (block.shape.labels ? [[block.name, block]] : [])));
  const entries = new Map<Block, Map<string, number>>();
  return (name) => {
    const block = name.endsWith("]") && byName.get(name.split("[", 1)[0]);
    if (!block) return undefined;
    if (!entries.has(block))
      entries.set(block, new Map(Array.from({ length: sizeOf(block.shape) }, (_, k) => [entryName(block, k), k])));
    const typed = name.slice(block.name.length + 1, -1);
    const parts = block.shape.length === 1 ? [typed] : typed.split(",");
    const tidied = joinedLabels(parts.map((part) => part.trim().replace(/^(["'])(.*)\1$/, "$2")));
    const k = entries.get(block)!.get(name) ?? entries.get(block)!.get(`${block.name}[${tidied}]`);
    return k === undefined ? undefined : { name: entryName(block, k), shape: [], offset: block.offset + k };
  };
}

/** Finds a whole variable or parameter by its name, or one entry as in "mu[2]", "A[0, 1]", "A[0][1]" or "x[Oslo]". */
export function entryFinder(blocks: readonly Block[], place: string): (name: string) => Block | undefined {
  const byName = new Map(blocks.map((block) => [block.name, block]));
  const findLabelled = labelledEntryFinder(blocks);
  return (name) => {
    const entry = findLabelled(name);
    if (entry) return entry;
    const [, stem, ...texts] = /^(.+?)\[ *(-?\d+) *(?:(?:,|\]\[) *(-?\d+) *)?\]$/.exec(name) ?? [];
    const block = byName.get(stem);
    if (byName.has(name) || !block || block.shape.length === 0) return byName.get(name);
    const { shape } = block;
    const [i, j = 0] = texts.filter(Boolean).map(Number);
    const isEntry = texts[1] === undefined ? (shape[1] ?? 1) === 1 : shape.length === 2;
    if (!isEntry || i < 0 || j < 0 || i >= shape[0] || j >= (shape[1] ?? 1))
      throw new InputError(
        `There is no entry "${name}" for ${place}: "${stem}" is ${shapeText(shape)}, counted from 0.`,
      );
    const k = placeOfEntry(block, i * (shape[1] ?? 1) + j);
    if (k < 0) throw new InputError(`The sparse matrix "${stem}" holds no entry "${name}" for ${place}.`);
    return { name: entryName(block, k), shape: [], offset: block.offset + k };
  };
}

/** The end of a sentence about an unknown array, or about an unknown name in the brackets of a known one. */
export function entrySuggestion(name: string, blocks: readonly Block[]): string {
  const stem = name.split("[", 1)[0];
  const block = blocks.find((each) => each.name === stem && each.shape.labels);
  return block
    ? suggestion(name, entryNames([block]))
    : suggestion(
        stem,
        blocks.map((each) => each.name),
      );
}

export function unknownParameter(name: string, blocks: readonly Block[], place: string): InputError {
  return new InputError(`Unknown parameter "${name}" in ${place}${entrySuggestion(name, blocks)}`);
}

export interface ChangedParameters {
  values: Float64Array;
  /** The arrays that were given in another shape, pattern or text, which are not in `values`. */
  reshaped: { block: Block; shape: Shape }[];
  /** What was given, by name: the arrays, and the single numbers and entries. */
  arrays: Record<string, unknown>;
  singles: Record<string, number>;
}

/** Applies the `parameters` of `with`. `usedEntries` marks the entries that must be numbers. */
export function changedParameters(
  blocks: readonly Block[],
  old: Float64Array,
  changes: unknown,
  usedEntries: () => Uint8Array,
): ChangedParameters {
  if (!isRecord(changes))
    throw new InputError(`"parameters" must be an object that gives a value for each parameter to change.`);
  const find = entryFinder(blocks, "parameters");
  const changed: ChangedParameters = {
    values: old.slice(),
    reshaped: [],
    arrays: Object.create(null),
    singles: Object.create(null),
  };
  const singles: [position: number, value: number][] = [];
  let used: Uint8Array | undefined;
  for (const [name, given] of Object.entries(changes)) {
    const block = find(name);
    if (!block && isFromTable(given)) continue;
    if (!block) throw unknownParameter(name, blocks, "parameters");
    const { shape, offset } = block;
    if (shape.length === 0) {
      changed.singles[name] = finiteNumber(given, `The value of "${name}" in parameters`);
      singles.push([offset, changed.singles[name]]);
      continue;
    }
    if (!isArray(given) && !isSparseData(given))
      throw new InputError(`The parameter "${name}" is ${shapeText(shape)}, but is given ${described(given)}.`);
    const array = readParameter(name, (changed.arrays[name] = given));
    const samePlaces =
      array.pattern && block.pattern ? samePattern(array.pattern, block.pattern) : array.pattern === block.pattern;
    if (
      !sameShape(array.shape, shape) ||
      !samePlaces ||
      (block.texts && !sameTexts(block.texts, textsOf(array) ?? []))
    ) {
      changed.reshaped.push({ block, shape: array.shape });
      continue;
    }
    copyEntries(array, changed.values, offset);
    for (let k = 0; k < storedIn(block); k++)
      if (Number.isNaN(changed.values[offset + k]) && (used ??= usedEntries())[offset + k])
        throw entryFault({ name, ...array }, k, given);
  }
  // An entry's own value wins over its array's, whichever is written first.
  for (const [position, value] of singles) changed.values[position] = value;
  return changed;
}
