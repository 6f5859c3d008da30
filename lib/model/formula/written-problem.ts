// A problem's formulas as trees, with every name resolved. The graph, the display and `valuesOf` all start from this.
import { InputError } from "../../support/errors.js";
import { described, entriesOf, isRecord, senseOf } from "../checks.js";
import type { ParameterSet } from "../parameters.js";
import type { Block } from "../shapes.js";
import { declaredVariables, keysOf, variableBlocks } from "./declarations.js";
import { knownNumber } from "./loops.js";
import { NameList } from "./name-list.js";
import { NameLists } from "./name-lists.js";
import { resolveNames, type Declarations } from "./names.js";
import { parse } from "./parser.js";
import { definitionHead, type ProblemScope } from "./problem-scope.js";
import { checkEscapes } from "./slips.js";
import type { ProblemSpec } from "./spec.js";
import { scan, type Formula } from "./tokens.js";
import type { Definition, Parsed } from "./tree.js";

export interface WrittenProblem {
  objective?: Parsed;
  constraints: (Parsed & { name?: string })[];
  definitions: Definition[];
  variables: Block[];
  /** Whether it has arrays, indices or named subexpressions. */
  indexed: boolean;
}

export function scanned(text: unknown, place: string, isDeclared: (name: string) => boolean, earlier = 0): Formula {
  if (typeof text === "function")
    throw new InputError(`A function is given for ${place}; use callbackProblem for that.`);
  if (typeof text !== "string") throw new InputError(`The text of ${place} must be a string, not ${described(text)}.`);
  checkEscapes(text, place, isDeclared);
  const formula = scan(text, place, false, earlier);
  if (formula.tokens.length === 0) throw new InputError(`The text of ${place} is empty.`);
  return formula;
}

const namesOf = (items: readonly { name: string }[]) => items.map(({ name }) => name);
const arraysAmong = (blocks: readonly Block[]) => namesOf(blocks.filter(({ shape }) => shape.length > 0));

function definedNames(heads: readonly Pick<Definition, "name" | "args">[]) {
  return { named: namesOf(heads.filter(({ args }) => !args)), functions: namesOf(heads.filter(({ args }) => args)) };
}

/** Parses further formulas in the names of a problem, such as a key of `bounds`. They can add no variable. */
export function parseAmong(
  formulas: Formula[],
  parameters: readonly Block[],
  { variables, definitions }: Pick<WrittenProblem, "variables" | "definitions">,
): Parsed[] {
  const { indexed } = resolveNames(formulas, {
    variables: namesOf(variables),
    parameters: namesOf(parameters),
    arrays: arraysAmong([...parameters, ...variables]),
    ...definedNames(definitions),
    started: [],
    bounded: [],
    lists: parameters.some(({ texts }) => texts) ? new NameLists({ blocks: parameters }) : undefined,
  });
  return formulas.map((formula) => ({ formula, tree: parse(formula, indexed) }));
}

function checkDistinct({ parameters, variables, started, bounded }: Declarations, defined: string[]): void {
  const [parameterList, definedList] = [new NameList(parameters), new NameList()];
  for (const [key, names] of Object.entries({ variables, start: started, bounds: bounded, where: defined })) {
    const clash = names?.find((name) => parameterList.has(name));
    if (clash !== undefined) throw new InputError(`"${clash}" is a parameter, so it cannot also be in "${key}".`);
  }
  for (const name of defined) {
    if (definedList.has(name)) throw new InputError(`The name "${name}" appears twice in "where".`);
    definedList.add(name);
  }
  for (const [key, names] of Object.entries({ variables, start: started, bounds: bounded })) {
    const clash = names?.find((name) => definedList.has(name));
    if (clash !== undefined)
      throw new InputError(`"${clash}" is defined in "where", so it cannot also be in "${key}".`);
  }
}

function scanFormulas(spec: ProblemSpec, isStored: boolean) {
  const declares = (name: string) =>
    [spec.variables, spec.parameters, spec.start, spec.bounds, spec.where].some((names) =>
      Array.isArray(names) ? names.includes(name) : isRecord(names) && Object.hasOwn(names, name),
    );
  let tokens = 0;
  const read = (text: unknown, place: string): Formula => {
    const formula = scanned(text, place, declares, tokens);
    tokens += formula.tokens.length;
    return { ...formula, isStored };
  };
  const readValue = (text: unknown, place: string) => read(Number.isFinite(text) ? `${text}` : text, place);
  const [goal, subjectTo]: unknown[] = [spec[senseOf(spec)], spec.subjectTo];
  const objective = goal === undefined ? undefined : readValue(goal, "the objective");
  if (subjectTo !== undefined && !Array.isArray(subjectTo) && !isRecord(subjectTo))
    throw new InputError(`"subjectTo" must be an array or an object of formulas, not ${described(subjectTo)}.`);
  const constraints: { name?: string; formula: Formula }[] = Array.isArray(subjectTo)
    ? Array.from(subjectTo, (text, i) => ({ formula: read(text, `constraint ${i + 1}`) }))
    : Object.entries(subjectTo ?? {}).map(([name, text]) => ({ name, formula: read(text, `constraint "${name}"`) }));
  if (!objective && constraints.length === 0)
    throw new InputError(`The problem needs "minimize", "maximize" or "subjectTo".`);
  const definitions = entriesOf(spec.where, "where", `{ r: "A * x - b" }`).map(([key, text]) => ({
    ...definitionHead(key),
    formula: readValue(text, `the definition of "${key}"`),
  }));
  return { objective, constraints, definitions };
}

/** The objective, the constraints and the definitions. */
export const formulasOf = ({ objective, constraints, definitions }: WrittenProblem): Formula[] =>
  [objective ?? [], constraints, definitions].flat().map(({ formula }) => formula);

/** `scope` has the parameters, from which sizes are worked out. */
export function readFormulas(
  spec: ProblemSpec,
  { blocks }: ParameterSet,
  scope: ProblemScope,
  isStored: boolean,
): WrittenProblem {
  const { objective, constraints, definitions } = scanFormulas(spec, isStored);
  const { names, shapes } = declaredVariables(spec, (text, place) => {
    const [size] = parseAmong([scanned(text, place, () => true)], blocks, { variables: [], definitions: [] });
    const column =
      size.tree.type === "leaf" && blocks[new NameList(namesOf(blocks)).indexOf(size.tree.token.text) ?? -1];
    if (column && column.texts) {
      scope.usedParameters.add(column);
      return scope.lists.sizeFrom(column);
    }
    return knownNumber(scope.translator(size), size.tree)();
  });
  const shaped = new NameList(shapes.keys());
  const wholeNames = (key: "start" | "bounds") =>
    keysOf(spec, key).flatMap(([name]) => (name.includes("[") && shaped.has(name.split("[", 1)[0]) ? [] : name));
  const declarations: Declarations = {
    variables: names,
    parameters: namesOf(blocks),
    started: wholeNames("start"),
    bounded: wholeNames("bounds"),
    arrays: [...arraysAmong(blocks), ...shaped.names],
    ...definedNames(definitions),
    argumentsOf: new Map(definitions.map(({ formula, args = [] }) => [formula, args])),
    lists: scope.expansion.lists,
  };
  checkDistinct(declarations, namesOf(definitions));
  const formulas = [objective ?? [], [...constraints, ...definitions].map(({ formula }) => formula)].flat();
  const { variables, indexed } = resolveNames(formulas, declarations);
  scope.lists.formulas = formulas;
  const parsed = <T extends { formula: Formula }>(item: T) => ({ ...item, tree: parse(item.formula, indexed) });
  return {
    objective: objective && parsed({ formula: objective }),
    constraints: constraints.map(parsed),
    definitions: definitions.map(parsed),
    variables: variableBlocks(variables.names, shapes),
    indexed,
  };
}
