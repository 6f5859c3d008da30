import { checkKeys, InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { type OrMathjs, plain } from "../../support/mathjs.js";
import { once } from "../../support/once.js";
import { isRecord, isVector, optionalText, paperNames, senseOf } from "../checks.js";
import { createProblem, sourceOf } from "../create-problem.js";
import { withMembers, type Member } from "../indexed/family-names.js";
import { sameTexts } from "../labels.js";
import { parametersByName, readParameters } from "../parameters.js";
import type { GivenBounds, Problem } from "../problem.js";
import {
  blockAt,
  entryNames,
  inShape,
  isArray,
  labelsAt,
  readArray,
  shapeText,
  storedIn,
  type Block,
} from "../shapes.js";
import { readTypical, typicalByName } from "../typical-sizes.js";
import { boxReaders, changedBounds, changedStart, mergedBounds } from "./box-formulas.js";
import { boundsAndStart, type Box } from "./declarations.js";
import { entryOf } from "./expansion.js";
import { NameList } from "./name-list.js";
import { ProblemScope } from "./problem-scope.js";
import { boundsAsPairs, strayNames, strayVariables } from "./remarks.js";
import { comparisonOf, rowDefinition, rowsOf, type RowFamily } from "./rows.js";
import { checkHabitualKeys } from "./slips.js";
import type { ProblemSpec } from "./spec.js";
import type { Parsed } from "./tree.js";
import { readFormulas, type WrittenProblem } from "./written-problem.js";

export type { ProblemSpec };

const KEYS = [
  "name",
  "variables",
  "minimize",
  "maximize",
  "subjectTo",
  "where",
  "bounds",
  "start",
  "parameters",
  "indexedBy",
  "typical",
];

/** What a problem in formulas keeps of how it was stated. */
export class FormulaSource {
  constructor(
    /** Without the values of its parameters, which the problem has. */
    readonly spec: ProblemSpec,
    readonly written: WrittenProblem,
    /** The name of each constraint or family, in the order of `written.constraints`. */
    readonly constraintNames: readonly string[],
    readonly parameters: readonly Block[],
    readonly usedParameters: ReadonlySet<Block>,
    /** The bounds and the start as they were written. */
    readonly box: Box,
    /** Whether any column of text matters. */
    readonly usesTexts: boolean,
    readonly isStored: boolean,
    /** Sentences on readings that may not be the writer's. */
    readonly notes: readonly string[],
  ) {}
}

export function formulaSourceOf(stated: Problem): FormulaSource | undefined {
  const source = sourceOf(stated);
  return source instanceof FormulaSource ? source : undefined;
}

/** What the user should know of how a problem was read. */
export const notesOn = (stated: Problem): readonly string[] => formulaSourceOf(stated)?.notes ?? [];

/** A copy that JSON can hold, with plain arrays for typed ones and for matrices. */
function plainCopy(value: unknown): unknown {
  if (isVector(value)) return Array.from(value, plainCopy);
  if (isArray(value)) {
    const { shape, at } = readArray(value, () => "A matrix");
    return inShape(shape, at);
  }
  return isRecord(value)
    ? Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, plainCopy(entry)]))
    : value;
}

function objectiveNode(objective: Parsed, scope: ProblemScope): number {
  const { tree } = objective;
  const translator = scope.translator(objective);
  if (tree.type === "comparison")
    throw translator.site(tree.relations[0].start).fault("Unexpected relation", `; constraints go in "subjectTo".`);
  const value = translator.value(tree)();
  if (typeof value === "number" || value.nodes.length === 1) return entryOf(value, 0);
  const ending = `: it is ${shapeText(value.shape)}; write sum(…) to add up its entries.`;
  throw translator.site(0).fault("An objective must be a single number", ending);
}

function variableNames(blocks: readonly Block[]): string[] {
  if (!blocks.some(({ shape }) => shape.labels)) return entryNames(blocks);
  return withMembers(entryNames(blocks), (j) => {
    const { name, shape, offset } = blockAt(blocks, j);
    return shape.labels && [name, labelsAt(shape, j - offset)];
  });
}

function rowNames(names: readonly string[], families: readonly RowFamily[], hasTexts: boolean): () => string[] {
  const members = families.map(({ rows, ...readers }) => ({ count: rows.length, ...readers }));
  const each = <T>(read: (family: (typeof members)[number], name: string, k: number) => T) =>
    members.flatMap((family, f) => Array.from({ length: family.count }, (_, k) => read(family, names[f], k)));
  const list = once(() => {
    const all = each(({ indexAt }, name, k) => {
      const index = indexAt(k);
      return index === undefined ? name : `${name}[${index}]`;
    });
    if (!hasTexts) return all;
    const labelled = once(() => each(({ labelsAt }, name, k): Member => [name, labelsAt!(k)]));
    return withMembers(all, (i) => (labelled()[i][1].length > 0 ? labelled()[i] : undefined));
  });
  const seen = new Set<string>();
  const twice = names.some((name) => name.includes("[")) && list().find((name) => seen.has(name) || !seen.add(name));
  if (twice) throw new InputError(`Two constraints are called "${twice}".`);
  return list;
}

/**
 * The problem for other parameters, where its form depends on them. Unless the variables change, it keeps its start,
 * and the bounds that `with` has given.
 */
function rebuilt(old: Problem, parameters: Record<string, unknown>): Problem {
  const { spec, isStored, box, written } = formulaSourceOf(old)!;
  const fresh = built({ ...spec, parameters } as ProblemSpec, isStored);
  if (!sameTexts(old.variables, fresh.variables)) return fresh;
  const { typical, following } = old;
  const constraints = sameTexts(old.constraints, fresh.constraints) ? typical?.constraints : undefined;
  const ownStarts =
    following && old.variables.flatMap((name, j) => (following.start[j] < 0 ? [[name, old.start[j]]] : []));
  return fresh.with({
    bounds: changedBounds(old, box, written.variables),
    start: ownStarts ? Object.fromEntries(ownStarts) : old.start,
    typical: typical && { variables: typical.variables, constraints, objective: typical.objective || null },
  });
}

function rebounded(old: Problem, bounds: GivenBounds): Problem {
  const { parameters, isStored } = formulaSourceOf(old)!;
  const spec = specOf(old)!;
  const all = parametersByName(parameters, old.parameterValues) as ProblemSpec["parameters"];
  return built({ ...spec, parameters: all, bounds: mergedBounds(spec.bounds, bounds, old.variables) }, isStored);
}

/**
 * States a problem in formulas, with exact sparse derivatives. The text is parsed, and never run as code.
 * @example problem({ minimize: "(x - a)^2 + y^2", subjectTo: ["x + y <= 1"], bounds: { y: [0, null] }, parameters: { a: 2 } })
 * @example problem({ variables: { x: 2 }, minimize: "norm(A * x - b)^2", parameters: { A: [[1, 0], [1, 1], [1, 2]], b: [1, 2, 4] } })
 */
export function problem(spec: OrMathjs<ProblemSpec>): Problem {
  if (!isRecord(spec) || !spec.parameters) return built(plain<ProblemSpec>(spec), false);
  const parameters = plain<ProblemSpec["parameters"]>(spec.parameters, { sparse: true });
  return built({ ...plain<ProblemSpec>({ ...spec, parameters: {} }), parameters }, false);
}

/** The problem of a saved run, which must open even if a later release would ask what one of its formulas means. */
export const storedProblem = (spec: ProblemSpec): Problem => built(spec, true);

function built(spec: ProblemSpec, isStored: boolean): Problem {
  checkHabitualKeys(spec);
  checkKeys(spec, KEYS, "the problem", "key");
  const name = optionalText(spec.name, "The problem's name");
  const sense = senseOf(spec);
  const parameters = readParameters(spec.parameters);
  const scope = new ProblemScope(parameters);
  const { builder, structural } = scope.expansion;
  const { lists } = scope;
  lists.declare(spec.indexedBy);
  const written = readFormulas(spec, parameters, scope, isStored);
  scope.expansion.lacksSizes = written.variables.every(({ shape }) => shape.length === 0);
  scope.add(written.variables);
  scope.add(written.definitions);
  for (const definition of written.definitions) scope.check(definition);

  const objective = written.objective ? objectiveNode(written.objective, scope) : builder.constant(0);
  let room: number = LIMITS.constraints;
  const families = written.constraints.map((constraint) => {
    const family = rowsOf(scope.translator(constraint), constraint.tree, room);
    room -= family.rows.length;
    return family;
  });
  const isEquation = written.constraints.map(
    ({ formula, tree }) => comparisonOf(formula, tree).relations[0].text === "==",
  );
  const familyNames = paperNames(isEquation).map((fallback, f) => written.constraints[f].name ?? fallback);
  lists.labelShapes();
  const constraints = rowNames(familyNames, families, lists.isUsed);
  const variables = variableNames(written.variables);
  const readers = boxReaders(spec, written, parameters.blocks, scope);
  const box = boundsAndStart(written.variables, spec, readers);
  const spellings = spec.typical === undefined ? undefined : new NameList(variables);
  const typical =
    spellings &&
    readTypical(spec.typical, { variables, constraints: constraints() }, (each) => spellings.indexOf(each));
  const pairOf = (key: string) => {
    const block = written.variables.find(({ name }) => name === key);
    const part = block ? { shape: block.shape, position: (k: number) => block.offset + k } : readers.partOf(key);
    return part?.shape.join() === "2" ? [0, 1].map((k) => variables[part.position(k)]) : undefined;
  };
  const notes = [
    ...boundsAsPairs(spec, pairOf),
    ...strayVariables(spec, written.variables, parameters, scope.usedParameters),
    ...strayNames(scope.usedParameters),
  ];
  const kept = plainCopy({ ...spec, ...(spec.parameters && { parameters: {} }) }) as ProblemSpec;
  const settled = Object.entries(lists.settledByTable);
  if (settled.length > 0) kept.indexedBy = { ...kept.indexedBy, ...Object.fromEntries(settled) };
  return createProblem({
    name,
    sense,
    variables,
    constraints,
    ...box,
    typical,
    ...rowDefinition(
      builder,
      objective,
      families.flatMap(({ rows }) => rows),
    ),
    parameterBlocks: parameters.blocks,
    parameterValues: parameters.values,
    form: { structural, rebuilt, rebounded },
    source: new FormulaSource(
      kept,
      written,
      familyNames,
      parameters.blocks,
      scope.usedParameters,
      { ...box, start: box.start.slice() },
      lists.isUsed,
      isStored,
      notes,
    ),
  });
}

/** The formulas of a problem as they were written, with its present bounds, start, parameters and typical sizes. */
export function specOf(stated: Problem): ProblemSpec | undefined {
  const source = formulaSourceOf(stated);
  if (!source) return undefined;
  const spec = plainCopy(source.spec) as ProblemSpec;
  const { box, written } = source;
  const [bounds, start] = [
    changedBounds(stated, box, written.variables),
    changedStart(stated, box, written.variables, spec.start),
  ];
  if (bounds) spec.bounds = mergedBounds(spec.bounds, bounds, stated.variables);
  if (start) spec.start = start;
  // A table's columns of text are left behind, unless the problem has names for indices.
  const isWorthKeeping = (block: Block) =>
    source.usedParameters.has(block) ||
    (source.usesTexts && block.texts !== undefined) ||
    !stated.parameterValues.subarray(block.offset, block.offset + storedIn(block)).every(Number.isNaN);
  if (spec.parameters)
    spec.parameters = parametersByName(
      source.parameters.filter(isWorthKeeping),
      stated.parameterValues,
    ) as ProblemSpec["parameters"];
  if (stated.typical) spec.typical = typicalByName(stated.typical, stated);
  else delete spec.typical;
  return spec;
}
