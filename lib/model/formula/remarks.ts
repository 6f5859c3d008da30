// Readings that are valid, and stay, but may not be what the writer meant. Each gets a note in the problem's display.
import { closestName } from "../../support/errors.js";
import { described, isVector } from "../checks.js";
import { Labels } from "../labels.js";
import type { ParameterSet } from "../parameters.js";
import { type Block, storedIn } from "../shapes.js";
import { keysOf } from "./declarations.js";
import { NameList } from "./name-list.js";
import type { ProblemSpec } from "./spec.js";

/** Names that are compared with one another, and that one note lists. */
const MOST_COMPARED = 200;
const MOST_COLUMNS = 20;
const MOST_LISTED = 5;

/**
 * For a vector of two, [[0, 1], [0, 5]] is the lower bounds and then the upper, where SciPy has a pair for each entry.
 * `pairOf` gives the entries of a key of `bounds`, if it is such a vector.
 */
export function boundsAsPairs(spec: ProblemSpec, pairOf: (key: string) => string[] | undefined): string[] {
  return keysOf(spec, "bounds").flatMap(([key, sides]) => {
    const arePairs = isVector(sides) && Array.from(sides).every((side) => isVector(side) && side.length === 2);
    const names = arePairs && pairOf(key);
    if (!names) return [];
    const [lower, upper] = Array.from(sides as ArrayLike<ArrayLike<number | null>>, (side) => Array.from(side));
    const leavesRoom = ([low, high]: (number | null)[]) => (low ?? -Infinity) < (high ?? Infinity);
    if (!leavesRoom(lower) || !leavesRoom(upper) || lower[1] === upper[0]) return [];
    const read = names.map((name, k) =>
      lower[k] === upper[k] && lower[k] !== null
        ? `${name} is fixed at ${lower[k]}`
        : `${name} lies from ${lower[k] ?? "−∞"} to ${upper[k] ?? "∞"}`.replace(/Infinity/g, "∞"),
    );
    const asPairs = [lower, upper].map((pair, k) => `"${names[k]}": [${pair.map(String).join(", ")}]`);
    return `The bounds of ${key} are read as [lower bounds, upper bounds], so ${read.join(" and ")}. For a pair for each entry, write ${asPairs.join(", ")}.`;
  });
}

/**
 * In `if from[a] == n`, a misspelt name equals nothing, so its row silently drops out of the sum. The sign is a column
 * that takes most of its names from another, which lists each once, but has a few that are not there.
 */
export function strayNames(used: ReadonlySet<Block>): string[] {
  const lists = [...used].flatMap(({ name, texts }) => (texts ? { name, texts, labels: new Labels(texts) } : []));
  const compared = lists.slice(0, MOST_COLUMNS);
  const keys = compared.filter(({ texts, labels }) => labels.names.length === texts.length);
  const notes = compared.flatMap((list) => {
    const missingFrom = (key: (typeof lists)[number]) =>
      list.labels.names.filter((name) => key.labels.positionOf(name) === undefined);
    const others = keys.filter((key) => key !== list).map((key) => ({ key, missing: missingFrom(key) }));
    const [nearest] = others.sort((a, b) => a.missing.length - b.missing.length);
    if (!nearest || 2 * nearest.missing.length > list.labels.names.length) return [];
    return nearest.missing.slice(0, MOST_LISTED).flatMap((name) => {
      const meant = nearest.key.labels.closest(name);
      if (meant === undefined) return [];
      return `"${list.name}" has the name ${described(name)}, which "${nearest.key.name}" lacks. If it is a slip for ${described(meant)}, mend the data.`;
    });
  });
  return notes.slice(0, MOST_LISTED);
}

/** Whether one name could be written for the other: misspelt, or cut short as "t" and "wt" are from "time" and "weight". */
function areAlike(a: string, b: string): boolean {
  const [short, long] = [a, b].map((name) => name.toLowerCase()).sort((u, v) => u.length - v.length);
  let matched = 0;
  for (const letter of long) if (letter === short[matched]) matched++;
  const isShortened = matched === short.length && (short[0] === long[0] || long.split("_").includes(short));
  return isShortened || closestName(a, [b]) !== undefined;
}

/**
 * A column's name that is misspelt becomes a variable. The signs are a variable that nothing declares, beside a column
 * that nothing uses: their names are alike, or the other variables are declared.
 */
export function strayVariables(
  spec: ProblemSpec,
  variables: readonly Block[],
  { blocks, values }: ParameterSet,
  used: ReadonlySet<Block>,
): string[] {
  if (spec.variables || isVector(spec.start) || isVector(spec.bounds)) return [];
  const hasNumbers = (block: Block) =>
    !values.subarray(block.offset, block.offset + storedIn(block)).every(Number.isNaN);
  const unused = blocks.filter((block) => !used.has(block) && hasNumbers(block)).slice(0, MOST_COMPARED);
  if (unused.length === 0) return [];
  const declared = new NameList([...keysOf(spec, "start"), ...keysOf(spec, "bounds")].map(([name]) => name));
  const strays = variables.filter(({ name }) => !declared.has(name)).slice(0, MOST_COMPARED);
  const isAlone = strays.length === 1 && variables.length > 1;
  const notes = strays.flatMap(({ name }) => {
    const alike = unused.filter((block) => areAlike(name, block.name));
    const meant = alike.length > 0 ? alike : isAlone ? unused.filter(({ shape }) => shape.length > 0) : [];
    if (meant.length === 0) return [];
    const names = meant.slice(0, MOST_LISTED).map((block) => `"${block.name}"`);
    const idle = meant.length === 1 ? `the parameter ${names[0]} is` : `the parameters ${names.join(", ")} are`;
    return `"${name}" is taken for a variable, while ${idle} never used. If that is a slip, mend the name; if not, give "${name}" a start.`;
  });
  return notes.slice(0, MOST_LISTED);
}
