import { checkKeys, InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { type OrMathjs, plain } from "../../support/mathjs.js";
import { isRecord, isVector, optionalText, paperNames, senseOf } from "../checks.js";
import { createProblem, sourceOf } from "../create-problem.js";
import { Op } from "../graph.js";
import { parametersByName, readParameters } from "../parameters.js";
import type { Problem } from "../problem.js";
import { entryNames, inShape, isArray, readArray, shapeText, storedIn, type Block } from "../shapes.js";
import { readTypical, typicalByName } from "../typical-sizes.js";
import { keysOf, boundsAndStart, type Part } from "./declarations.js";
import { entryOf, shapeOf } from "./expansion.js";
import { NameList } from "./name-list.js";
import { ProblemScope } from "./problem-scope.js";
import { boundsAsPairs, strayVariables } from "./remarks.js";
import { comparisonOf, rowDefinition, rowsOf, type RowFamily } from "./rows.js";
import { checkHabitualKeys } from "./slips.js";
import type { ProblemSpec } from "./spec.js";
import { scan } from "./tokens.js";
import type { Parsed } from "./tree.js";
import { parseAmong, readFormulas, type WrittenProblem } from "./written-problem.js";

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
    readonly start: Float64Array,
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

/** The entries that each key such as "x[N]" or "X[0, :]" in `bounds` and `start` picks. */
function partsByKey(spec: ProblemSpec, written: WrittenProblem, parameters: readonly Block[], scope: ProblemScope) {
  const arrays = new NameList(written.variables.flatMap(({ name, shape }) => (shape.length > 0 ? name : [])));
  const formulas = (["bounds", "start"] as const).flatMap((group) =>
    keysOf(spec, group).flatMap(([key]) =>
      key.includes("[") && arrays.has(key.split("[", 1)[0]) ? scan(key, `a key of "${group}"`) : [],
    ),
  );
  const parts = new Map<string, Part>();
  const { graph } = scope.expansion.builder;
  for (const key of formulas.length > 0 ? parseAmong(formulas, parameters, written) : []) {
    const value = key.tree.type === "index" ? scope.translator(key).value(key.tree)() : undefined;
    const isVariable = (node: number) => graph.op[node] === Op.Variable;
    if (value !== undefined && (typeof value === "number" ? isVariable(value) : value.nodes.every(isVariable)))
      parts.set(key.formula.source, { shape: shapeOf(value), position: (k) => graph.first[entryOf(value, k)] });
  }
  return parts;
}

function rowNames(names: readonly string[], families: readonly RowFamily[]): () => string[] {
  const members = families.map(({ rows, indexAt }) => ({ count: rows.length, indexAt }));
  let all: string[] | undefined;
  const list = () =>
    (all ??= members.flatMap(({ count, indexAt }, f) =>
      Array.from({ length: count }, (_, k) => indexAt(k)).map((index) =>
        index === undefined ? names[f] : `${names[f]}[${index}]`,
      ),
    ));
  const seen = new Set<string>();
  const twice = names.some((name) => name.includes("[")) && list().find((name) => seen.has(name) || !seen.add(name));
  if (twice) throw new InputError(`Two constraints are called "${twice}".`);
  return list;
}

/** The problem for other parameters, where its form depends on them. It keeps its start unless the variables change. */
function rebuilt(old: Problem, parameters: Record<string, unknown>): Problem {
  const { spec, isStored } = formulaSourceOf(old)!;
  const fresh = built({ ...spec, parameters } as ProblemSpec, isStored);
  const same = (a: readonly string[], b: readonly string[]) =>
    a.length === b.length && a.every((name, j) => name === b[j]);
  if (!same(old.variables, fresh.variables)) return fresh;
  const { typical } = old;
  const constraints = same(old.constraints, fresh.constraints) ? typical?.constraints : undefined;
  return fresh.with({
    start: old.start,
    typical: typical && { variables: typical.variables, constraints, objective: typical.objective || null },
  });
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
  const constraints = rowNames(familyNames, families);
  const variables = entryNames(written.variables);
  const parts = partsByKey(spec, written, parameters.blocks, scope);
  const box = boundsAndStart(written.variables, spec, (key) => parts.get(key));
  const spellings = spec.typical === undefined ? undefined : new NameList(variables);
  const typical =
    spellings &&
    readTypical(spec.typical, { variables, constraints: constraints() }, (each) => spellings.indexOf(each));
  const pairOf = (key: string) => {
    const block = written.variables.find(({ name }) => name === key);
    const part = block ? { shape: block.shape, position: (k: number) => block.offset + k } : parts.get(key);
    return part?.shape.join() === "2" ? [0, 1].map((k) => variables[part.position(k)]) : undefined;
  };
  const notes = [
    ...boundsAsPairs(spec, pairOf),
    ...strayVariables(spec, written.variables, parameters, scope.usedParameters),
  ];
  const kept = plainCopy({ ...spec, ...(spec.parameters && { parameters: {} }) }) as ProblemSpec;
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
    form: { structural, rebuilt },
    source: new FormulaSource(
      kept,
      written,
      familyNames,
      parameters.blocks,
      scope.usedParameters,
      box.start.slice(),
      isStored,
      notes,
    ),
  });
}

/** The formulas of a problem as they were written, with its present start, parameters and typical sizes. */
export function specOf(stated: Problem): ProblemSpec | undefined {
  const source = formulaSourceOf(stated);
  if (!source) return undefined;
  const spec = plainCopy(source.spec) as ProblemSpec;
  if (stated.start.some((value, j) => !Object.is(value, source.start[j])))
    spec.start = Object.fromEntries(
      source.written.variables.map(({ name, shape, offset }) => [
        name,
        inShape(shape, (k) => stated.start[offset + k]),
      ]),
    );
  // A table's unused columns of text have no numbers to keep.
  const isWorthKeeping = (block: Block) =>
    source.usedParameters.has(block) ||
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
