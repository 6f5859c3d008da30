import { Engine } from "../../model/derivatives/engine.js";
import type { Network } from "../../model/derivatives/network.js";
import { nodeValues } from "../../model/derivatives/node-values.js";
import { type Expressions, Op } from "../../model/graph.js";
import { withoutTables } from "../../model/interpolation.js";
import type { Problem } from "../../model/problem.js";
import { InputError } from "../../support/errors.js";
import { utf8 } from "../../support/bytes.js";
import { sum } from "../../support/numbers.js";
import { writeTogether } from "../text-file.js";
import { ExpressionWriter } from "./expression-writer.js";
import { stubOf } from "./read.js";
import { SCALING_SUFFIX } from "./segments.js";
import { numberText } from "./spellings.js";

function boundLine(low: number, high: number): string {
  if (low === high) return `4 ${low}`;
  if (low === -Infinity) return high === Infinity ? "3" : `1 ${high}`;
  return high === Infinity ? `2 ${low}` : `0 ${low} ${high}`;
}

/** For each function, the variables that it depends on and their coefficients in its linear part. */
function linearParts({ m, linear }: Network): { variables: Int32Array; coefficients: Float64Array }[] {
  return Array.from({ length: m + 1 }, (_, i) => {
    const [from, to] = linear.start.subarray(i, i + 2);
    return { variables: linear.variable.subarray(from, to), coefficients: linear.coefficient.subarray(from, to) };
  });
}

/**
 * The format wants nonlinear variables and rows first. We keep the problem's order instead, by counting as nonlinear
 * all up to the last that is. Every defined variable is declared common to the rows and the objective.
 */
function nonlinearCounts({ n, m, size, edgeStart, child, quadratic }: Network, defined: number): [string, string] {
  const isNonlinear = (i: number) =>
    edgeStart[size - m + i] > edgeStart[size - m - 1 + i] || quadratic.start[i + 1] > quadratic.start[i];
  let rows = m;
  while (rows > 0 && !isNonlinear(rows - 1)) rows--;
  let variables = 0;
  for (const used of [child, quadratic.variable, quadratic.other])
    for (const node of used) if (node < n && node >= variables) variables = node + 1;
  const [inRows, inObjective] = [rows > 0, isNonlinear(m)].map((any) => (any || defined > 0 ? variables : 0));
  return [`${rows} ${Number(isNonlinear(m))}`, `${inRows} ${inObjective} ${Math.min(inRows, inObjective)}`];
}

/** The typical sizes as suffixes. The kinds 4, 5 and 6 are real values on variables, constraints and objectives. */
function writeScalingFactors({ typical }: Problem, lines: string[]): void {
  if (!typical) return;
  [typical.variables, typical.constraints, [typical.objective]].forEach((sizes, owner) => {
    const given = [...sizes.keys()].filter((index) => sizes[index] > 0);
    if (given.length > 0) lines.push(`S${4 + owner} ${given.length} ${SCALING_SUFFIX}`);
    for (const index of given) lines.push(`${index} ${1 / sizes[index]}`);
  });
}

function nlText(problem: Problem, network: Network, names: string[][]): string {
  const { n, m, lower, upper, start, rowLower, rowUpper } = problem;
  const writer = new ExpressionWriter(network);
  const parts = linearParts(network);
  const columnCounts = new Int32Array(n);
  for (let i = 0; i < m; i++) for (const j of parts[i].variables) columnCounts[j]++;
  const equations = rowLower.filter((low, i) => low === rowUpper[i]).length;
  const ranges = rowLower.filter((low, i) => Number.isFinite(low + rowUpper[i])).length - equations;
  const [nonlinearFunctions, nonlinearVariables] = nonlinearCounts(network, writer.defined.length);
  const longest = names.map((list) => list.reduce((most, name) => Math.max(most, utf8(name).length), 0));
  const lines = [
    "g3 1 1 0\t# written by epm-lab",
    ` ${n} ${m} 1 ${ranges} ${equations}\t# variables, constraints, objectives, ranges, equations`,
    ` ${nonlinearFunctions}\t# nonlinear constraints, objectives`,
    " 0 0\t# network constraints",
    ` ${nonlinearVariables}\t# nonlinear variables in constraints, objectives, both`,
    " 0 0 0 1\t# network variables, functions, byte order, flags",
    " 0 0 0 0 0\t# discrete variables",
    ` ${sum(columnCounts)} ${parts[m].variables.length}\t# Jacobian, gradient entries`,
    ` ${longest.join(" ")}\t# longest names of constraints, variables`,
    ` ${writer.defined.length} 0 0 0 0\t# defined variables`,
  ];
  writeScalingFactors(problem, lines);
  writer.writeDefinitions(lines);
  for (let i = 0; i <= m; i++) {
    lines.push(i < m ? `C${i}` : `O0 ${Number(problem.sense === "maximize")}`);
    writer.write(network.size - m - 1 + i, lines);
  }
  lines.push(`x${n}`);
  start.forEach((value, j) => lines.push(`${j} ${value}`));
  if (m > 0) lines.push("r");
  rowLower.forEach((low, i) => lines.push(boundLine(low, rowUpper[i])));
  lines.push("b");
  lower.forEach((low, j) => lines.push(boundLine(low, upper[j])));
  if (n > 0) lines.push(`k${n - 1}`);
  for (let j = 0, total = 0; j < n - 1; j++) lines.push(String((total += columnCounts[j])));
  parts.forEach(({ variables, coefficients }, i) => {
    if (variables.length > 0) lines.push(`${i < m ? `J${i}` : "G0"} ${variables.length}`);
    variables.forEach((j, k) => lines.push(`${j} ${numberText(coefficients[k])}`));
  });
  return `${lines.join("\n")}\n`;
}

/** The expressions with their interpolations spelt out as conditions, which would not notice points out of order. */
function writable({ start, parameterValues }: Problem, expressions: Expressions): Expressions {
  const spelt = withoutTables(expressions);
  if (spelt === expressions) return spelt;
  const { graph } = expressions;
  if (nodeValues(graph, start, parameterValues).some((value, node) => graph.op[node] === Op.Table && value !== 0))
    throw new InputError("The problem cannot be written as .nl, because the points of an interpolation do not rise.");
  return spelt;
}

/** A name that is not one trimmed line is written as a JSON string. */
const oneLine = (name: string) => (name !== name.trim() || /\p{Cc}/u.test(name) ? JSON.stringify(name) : name);

/**
 * Writes a problem as a text .nl file, which Ipopt and every other solver for AMPL can read, with its names in .col and
 * .row files beside it. Variables and constraints keep their order, and parameters are replaced by their values.
 * @example writeNl(gallery.hs071, "hs071.nl")
 */
export function writeNl(problem: Problem, path: string): void {
  if (problem?.kind !== "problem" || typeof path !== "string")
    throw new InputError(`writeNl takes a problem and a path, as in writeNl(p, "model.nl").`);
  if (stubOf(path) === path) throw new InputError(`The path "${path}" should end in .nl, since solvers look for that.`);
  const { expressions } = problem;
  if (!expressions) throw new InputError("A problem given by callbacks has no formulas to write as .nl.");
  const network = new Engine(problem.n, writable(problem, expressions), problem.parameterValues, false).read();
  const [rows, columns] = [[...problem.constraints, "objective"].map(oneLine), problem.variables.map(oneLine)];
  writeTogether([
    [path, nlText(problem, network, [rows, columns])],
    [`${stubOf(path)}.row`, `${rows.join("\n")}\n`],
    [`${stubOf(path)}.col`, `${columns.join("\n")}\n`],
  ]);
}
