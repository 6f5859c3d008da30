// The bounds and the start of a problem in formulas: their keys and values as formulas, and what `with` has made of them.
import { InputError } from "../../support/errors.js";
import { isVector } from "../checks.js";
import { Op } from "../graph.js";
import { labelledEntryFinder } from "../parameters.js";
import type { Following, GivenBounds, Problem } from "../problem.js";
import { entryName, inShape, sizeOf, type Block } from "../shapes.js";
import { keysOf, type Box, type BoxReaders, type Part } from "./declarations.js";
import { entryOf, isText, shapeOf } from "./expansion.js";
import { NameList } from "./name-list.js";
import type { ProblemScope } from "./problem-scope.js";
import type { ProblemSpec } from "./spec.js";
import { scan } from "./tokens.js";
import { infinityOf } from "./tree.js";
import { parseAmong, scanned, type WrittenProblem } from "./written-problem.js";

/** The entries that each key such as "x[N]", "x[Oslo]" or "X[0, :]" in `bounds` and `start` picks. */
function partsByKey(spec: ProblemSpec, written: WrittenProblem, parameters: readonly Block[], scope: ProblemScope) {
  const arrays = new NameList(written.variables.flatMap(({ name, shape }) => (shape.length > 0 ? name : [])));
  const findEntry = labelledEntryFinder(written.variables);
  const parts = new Map<string, Part>();
  const formulas = (["bounds", "start"] as const).flatMap((group) =>
    keysOf(spec, group).flatMap(([key]) => {
      const entry = findEntry(key);
      if (entry) parts.set(key, { shape: [], position: () => entry.offset });
      return !entry && key.includes("[") && arrays.has(key.split("[", 1)[0]) ? scan(key, `a key of "${group}"`) : [];
    }),
  );
  const { graph } = scope.expansion.builder;
  for (const key of formulas.length > 0 ? parseAmong(formulas, parameters, written) : []) {
    const value = key.tree.type === "index" ? scope.translator(key).value(key.tree)() : undefined;
    const isVariable = (node: number) => !isText(node) && graph.op[node] === Op.Variable;
    if (value !== undefined && (typeof value === "number" ? isVariable(value) : value.nodes.every(isVariable)))
      parts.set(key.formula.source, { shape: shapeOf(value), position: (k) => graph.first[entryOf(value, k)] });
  }
  return parts;
}

export function boxReaders(
  spec: ProblemSpec,
  written: WrittenProblem,
  parameters: readonly Block[],
  scope: ProblemScope,
): Required<BoxReaders> {
  const parts = partsByKey(spec, written, parameters, scope);
  return {
    partOf: (key) => parts.get(key),
    formula(text, place) {
      const [parsed] = parseAmong([scanned(text, place, () => true)], parameters, written);
      const infinity = infinityOf(parsed.tree);
      if (infinity !== undefined) return infinity;
      const value = scope.translator(parsed).value(parsed.tree)();
      const varies = (node: number) => scope.expansion.builder.varies(node);
      if (typeof value === "number" ? varies(value) : value.nodes.some(varies))
        throw new InputError(
          `The formula "${text}" for ${place} depends on a variable; it may use only parameters, so state such a limit in "subjectTo".`,
        );
      return { shape: shapeOf(value), at: (k) => entryOf(value, k) };
    },
  };
}

/** Whether `with` has given variable j another value than the one that was written, or the formula for it. */
function differs(problem: Problem, written: Box, key: keyof Following, j: number): boolean {
  const node = problem.following?.[key][j] ?? -1;
  return node !== (written.following?.[key][j] ?? -1) || (node < 0 && !Object.is(problem[key][j], written[key][j]));
}

/** A key for each array whose entries all pass a test, and otherwise one for each entry that does. */
function byKey<T>(
  blocks: readonly Block[],
  test: (j: number) => boolean,
  value: (part: Omit<Block, "name">) => T,
): Record<string, T> | undefined {
  const entries = blocks.flatMap((block): [string, T][] => {
    const { name, shape, offset } = block;
    const passing = Array.from({ length: sizeOf(shape) }, (_, k) => k).filter((k) => test(offset + k));
    if (passing.length === sizeOf(shape)) return [[name, value(block)]];
    return passing.map((k) => [entryName(block, k), value({ shape: [], offset: offset + k })]);
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** The bounds that `with` has changed, by name. */
export function changedBounds(problem: Problem, written: Box, blocks: readonly Block[]): GivenBounds | undefined {
  const { lower, upper, following } = problem;
  if (lower === written.lower && upper === written.upper && following === written.following) return undefined;
  return byKey(
    blocks,
    (j) => differs(problem, written, "lower", j) || differs(problem, written, "upper", j),
    ({ shape, offset }) => [lower, upper].map((side) => inShape(shape, (k) => side[offset + k])),
  );
}

/** Later keys win: each replaces the earlier one of its name, and that of a whole array those of its entries. */
function merged<T>(earlier: Readonly<Record<string, T>>, later: Readonly<Record<string, T>>): Record<string, T> {
  const stays = (key: string) => !Object.hasOwn(later, key) && !Object.hasOwn(later, key.split("[", 1)[0]);
  return Object.fromEntries([...Object.entries(earlier).filter(([key]) => stays(key)), ...Object.entries(later)]);
}

export function mergedBounds(earlier: GivenBounds = {}, later: GivenBounds, variables: readonly string[]): GivenBounds {
  const named = (bounds: GivenBounds) =>
    isVector(bounds) ? Object.fromEntries(Array.from(bounds, (pair, j) => [variables[j], pair])) : bounds;
  return merged(named(earlier) as Record<string, unknown>, named(later) as Record<string, unknown>) as GivenBounds;
}

/** The whole `start` of a problem whose start `with` has changed. The formulas that still hold are kept. */
export function changedStart(
  problem: Problem,
  written: Box,
  blocks: readonly Block[],
  given: ProblemSpec["start"],
): ProblemSpec["start"] {
  const { start, following } = problem;
  const isChanged = (j: number) => differs(problem, written, "start", j);
  if (!start.some((_, j) => isChanged(j))) return undefined;
  const values = ({ shape, offset }: Omit<Block, "name">) => inShape(shape, (k) => start[offset + k]);
  if (isVector(given) || !following?.start.some((node) => node >= 0)) return byKey(blocks, () => true, values);
  return merged(given ?? {}, byKey(blocks, isChanged, values)!);
}
