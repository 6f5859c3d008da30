// Which parameters, or entries of them, `sensitivity` and `sweep` are to vary.
import { parameterBlocksOf, structuralParameters, usedParameters } from "../../model/create-problem.js";
import { formulaSourceOf } from "../../model/formula/formula-problem.js";
import { entryFinder, unknownParameter } from "../../model/parameters.js";
import type { Problem } from "../../model/problem.js";
import { blockAt, entryName, shapeText, storedIn, type Block } from "../../model/shapes.js";
import { InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";

/** Formulas whose arrays have more entries than this hold data, and nobody wants a derivative by each cell. */
const MOST_DEFAULT_ENTRIES = 1000;

export function parameterName(problem: Problem, position: number): string {
  const block = blockAt(parameterBlocksOf(problem), position);
  return entryName(block, position - block.offset);
}

function finderFor(problem: Problem, place: string): (name: unknown) => Block {
  const blocks = parameterBlocksOf(problem);
  if (problem.parameterValues.length === 0)
    throw new InputError(`${place} needs a problem with parameters, and this has none.`);
  const find = entryFinder(blocks, place);
  return (name) => {
    if (typeof name !== "string")
      throw new InputError(`${place} needs a parameter's name, as in "${parameterName(problem, 0)}".`);
    const block = find(name);
    if (!block) throw unknownParameter(name, blocks, place);
    return block;
  };
}

export function checkSingleParameter(problem: Problem, name: unknown, place: string): void {
  const block = finderFor(problem, place)(name);
  if (block.shape.length > 0)
    throw new InputError(
      `"${block.name}" is ${shapeText(block.shape)}; for ${place}, name one entry, as in "${entryName(block, 0)}".`,
    );
}

const positionsOf = (block: Block) => Array.from({ length: storedIn(block) }, (_, k) => block.offset + k);

/** All but those that decide the problem's form. Of the arrays of formulas, only the entries in use, and only if few. */
function defaultParameters(problem: Problem): number[] {
  const blocks = parameterBlocksOf(problem);
  if (!formulaSourceOf(problem)) return blocks.flatMap(positionsOf);
  const [used, structural] = [usedParameters(problem), structuralParameters(problem)];
  const isFree = (position: number) => !structural.has(position);
  const numbers = blocks.flatMap((block) => (block.shape.length === 0 ? block.offset : [])).filter(isFree);
  const all = blocks.flatMap((block) =>
    positionsOf(block).filter((k) => (block.shape.length === 0 || used[k]) && isFree(k)),
  );
  const chosen = all.length - numbers.length <= MOST_DEFAULT_ENTRIES ? all : numbers;
  if (chosen.length > 0) return chosen;
  throw new InputError(
    all.length === 0
      ? "sensitivity finds no parameter to differentiate by: each is unused, or gives a size, a range or an index."
      : `The parameters have ${all.length} entries; name those for sensitivity, as in { parameters: ["${parameterName(problem, all[0])}"] }.`,
  );
}

/** The positions of the parameters that the option `parameters` of `sensitivity` names. */
export function chosenParameters(problem: Problem, names: unknown): number[] {
  const find = finderFor(problem, "sensitivity");
  if (names !== undefined && (!Array.isArray(names) || names.length === 0))
    throw new InputError(
      `"parameters" in sensitivity must be a list of names, as in ["${parameterName(problem, 0)}"].`,
    );
  const chosen = names ? [...new Set(names.map(find).flatMap(positionsOf))] : defaultParameters(problem);
  const count = chosen.length * (problem.n + problem.m);
  if (count > LIMITS.sensitivityEntries)
    throw new InputError(
      `sensitivity would hold ${count} derivatives, above the limit of ${LIMITS.sensitivityEntries}; name fewer "parameters".`,
    );
  const structural = structuralParameters(problem);
  const fixed = chosen.find((position) => structural.has(position));
  if (fixed === undefined) return chosen;
  throw new InputError(
    `There is no derivative by "${parameterName(problem, fixed)}", since a size, a range or an index depends on it.`,
  );
}
