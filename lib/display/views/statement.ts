// A problem as it would be stated in a paper.
import { parameterBlocksOf, sourceOf } from "../../model/create-problem.js";
import { expressionText, type LeafNames } from "../../model/expression-text.js";
import { Op, type Expressions } from "../../model/graph.js";
import { familiesOf } from "../../model/indexed/families.js";
import { genericRow } from "../../model/indexed/generic-row.js";
import { ModelSource } from "../../model/indexed/model.js";
import type { Problem } from "../../model/problem.js";
import { sameShape, sizeOf, type Block } from "../../model/shapes.js";
import { ExpressionWriter, latexWidth, symbolLatex } from "../render/expression-latex.js";
import { TemplateWriter } from "../render/template-latex.js";
import { formula, latexText, plainText, type View } from "../toolkit.js";
import { shownIndices } from "../toolkit/table.js";
import {
  few,
  GAP,
  limited,
  LINE_WIDTH,
  listed,
  literal,
  MOST_LINES,
  number,
  related,
  symbol,
} from "./statement-lines.js";
import type { Line, Written } from "./statement-lines.js";
import { formulaLines, parameterLines, shapeLines, templateLine } from "./statement-written.js";

/** One line for each constraint; or for each family, where they are many or were written as one. */
function constraintLines(
  problem: Problem,
  write: (row: number, names: LeafNames) => Written,
  writtenAs: (family: string) => Line | undefined,
): Line[] {
  const names = problem.constraints;
  const families = familiesOf(names);
  if (problem.m <= MOST_LINES && !families.some(({ name }) => writtenAs(name)))
    return names.map((label, i) => ({ ...write(i, problem), label }));
  return shownIndices(families.length, families.length > MOST_LINES ? 6 : MOST_LINES).map((f) => {
    if (f < 0) return GAP;
    const { name, members } = families[f];
    const written = writtenAs(name);
    if (written) return { ...written, label: name };
    const generic = genericRow(problem, families[f]);
    const others = members.length > 1 ? ` and ${members.length - 1} more` : "";
    if (!generic) return { ...write(members[0], problem), label: names[members[0]] + others };
    const text = generic.ranges.map(({ letter, from, to }) => `${letter} = ${from}, …, ${to}`).join("; ");
    const range = { text, latex: text.replaceAll("…", "\\ldots").replace("; ", ";\\ ") };
    return { ...write(generic.row, generic), label: name, range };
  });
}

/** The bounds, with each run of variables that share theirs written once: by its name, if it is all of an array. */
function boundLines(problem: Problem, arrays: readonly Block[] = []): Line[] {
  const { variables, lower, upper, following, expressions } = problem;
  const nodeAt = (j: number, side: number) => following?.[side === 0 ? "lower" : "upper"][j] ?? -1;
  /** The vector of parameters, entry for entry, that is one side of the bounds of a variable's array. */
  const vectors = new Map<number, string>();
  for (const { offset, shape } of following ? arrays : [])
    for (const side of [0, 1]) {
      const { op, first } = expressions!.graph;
      const nodes = Array.from({ length: sizeOf(shape) }, (_, k) => nodeAt(offset + k, side));
      const vector = parameterBlocksOf(problem).find(
        (block) =>
          sameShape(block.shape, shape) &&
          nodes.every((node, k) => op[node] === Op.Parameter && first[node] === block.offset + k),
      );
      if (vector) nodes.forEach((_, k) => vectors.set(2 * (offset + k) + side, vector.name));
    }
  const keyOf = (j: number, side: number) =>
    vectors.get(2 * j + side) ?? (nodeAt(j, side) < 0 ? [lower, upper][side][j] : `#${nodeAt(j, side)}`);
  const limitOf = (j: number) => (side: 0 | 1) => {
    const [key, node] = [keyOf(j, side), nodeAt(j, side)];
    if (typeof key === "number") return number(key);
    if (vectors.has(2 * j + side)) return symbol(key);
    const latex = new ExpressionWriter(expressions!.graph, problem).parts(node, LINE_WIDTH).join(" ");
    return literal(latex, plainText(expressionText(expressions!.graph, node, problem)));
  };
  const runs: { from: number; to: number }[] = [];
  const stem = (j: number): string => variables[j].split("[", 1)[0].replace(/\d+$/, "");
  for (let j = 0; j < variables.length; j++) {
    if (lower[j] === -Infinity && upper[j] === Infinity) continue;
    const last = runs.at(-1);
    const continues = last?.to === j - 1 && keyOf(j, 0) === keyOf(j - 1, 0) && keyOf(j, 1) === keyOf(j - 1, 1);
    if (continues && stem(j) === stem(j - 1)) last.to = j;
    else runs.push({ from: j, to: j });
  }
  const isFixed = ({ from }: (typeof runs)[number]): boolean => keyOf(from, 0) === keyOf(from, 1);
  const write = ({ from, to }: (typeof runs)[number]): Written => {
    const whole = arrays.find(({ offset, shape }) => offset === from && to - from + 1 === sizeOf(shape));
    // Two formulas that happen to meet are still a range.
    const ceiling = lower[from] === upper[from] && !isFixed({ from, to }) ? Number.MAX_VALUE : upper[from];
    if (whole) return limited(symbol(whole.name), lower[from], ceiling, limitOf(from));
    const names = [
      symbol(variables[from]),
      ...(to > from + 1 ? [literal("\\ldots", "…")] : []),
      ...(to > from ? [symbol(variables[to])] : []),
    ];
    const body = literal(names.map(({ latex }) => latex).join(", "), names.map(({ text }) => text).join(", "));
    return limited(body, lower[from], ceiling, limitOf(from));
  };
  const kinds = [runs.filter((run) => !isFixed(run)), runs.filter(isFixed)];
  return kinds.filter((kind) => kind.length > 0).map((kind) => listed(few(kind, write)));
}

/** The typical sizes that were given. A family whose members share one is written once. */
function typicalLines({ typical, variables, constraints }: Problem): Line[] {
  if (!typical) return [];
  const sized = (names: readonly string[], sizes: Float64Array, write: (name: string) => Written): Written[] => {
    const given = familiesOf(names).flatMap(({ name, members }) =>
      members.length > 1 && members.every((i) => sizes[i] === sizes[members[0]])
        ? [{ name, size: sizes[members[0]] }]
        : members.map((i) => ({ name: names[i], size: sizes[i] })),
    );
    return few(
      given.filter(({ size }) => size > 0),
      ({ name, size }) => related(write(name), "∼", number(size)),
    );
  };
  const words = (text: string): Written => literal(latexText(text), plainText(text));
  const groups = [
    sized(variables, typical.variables, symbol),
    sized(constraints, typical.constraints, (name) => words(`(${name})`)),
    typical.objective > 0 ? [related(words("objective"), "∼", number(typical.objective))] : [],
  ];
  return groups.filter((group) => group.length > 0).map(listed);
}

/** The objective and the constraints, read from the expression graph. */
function graphLines(problem: Problem): { objective: Line; constraints: Line[] } {
  const { expressions, rowLower, rowUpper } = problem;
  const source = sourceOf(problem);
  const model = source instanceof ModelSource ? source : undefined;
  const templates = () => new TemplateWriter(model!.nodes, problem);
  const write = (node: number, { graph }: Expressions, names: LeafNames): Written => {
    // A row that stands for its family has other names, which a template's values know nothing of.
    const written = names === problem ? model?.nodes : undefined;
    if (written?.has(node)) return templateLine(templates, written.get(node)!);
    const override = written?.size ? (each: number) => templates().override(each) : undefined;
    return {
      latex: new ExpressionWriter(graph, names, override).parts(node, LINE_WIDTH - 12),
      text: plainText(expressionText(graph, node, names, 160)),
    };
  };
  const row = (i: number, functions: Expressions, names: LeafNames): Written => {
    const { graph, rows, rowLowerNodes, rowUpperNodes } = functions;
    const written = (node: number): Written => write(node, functions, names);
    const [body, lower, upper] = [rows[i], rowLower[i], rowUpper[i]];
    const nodes = [rowLowerNodes?.[i] ?? -1, rowUpperNodes?.[i] ?? -1];
    const limit = (side: 0 | 1): Written => (nodes[side] < 0 ? number([lower, upper][side]) : written(nodes[side]));
    // `a ≤ b` is stored as a − b ≤ 0.
    const againstZero = [lower, upper].every(
      (value, side) => !Number.isFinite(value) || limit(side as 0 | 1).text === "0",
    );
    if (graph.op[body] === Op.Subtract && againstZero && (lower === 0 || upper === 0))
      return limited(written(graph.first[body]), lower, upper, () => written(graph.second[body]));
    return limited(written(body), lower, upper, limit);
  };
  const opaque = (name: string): Written => literal(`${symbolLatex(name)}(x)`, `${plainText(name)}(x)`);
  const constraints = constraintLines(
    problem,
    (i, names) =>
      expressions ? row(i, expressions, names) : limited(opaque(problem.constraints[i]), rowLower[i], rowUpper[i]),
    (family) => (model?.families.has(family) ? templateLine(templates, model.families.get(family)!) : undefined),
  );
  return { objective: expressions ? write(expressions.objective, expressions, problem) : opaque("f"), constraints };
}

function statement(problem: Problem): Line[] {
  const written = formulaLines(problem);
  const { objective, constraints } = written ?? graphLines(problem);
  const lead = (word: string, lines: Line[]): Line[] =>
    lines.map((line, i) => (i === 0 ? { ...line, lead: word } : line));
  return [
    ...lead(problem.sense === "minimize" ? "minimise" : "maximise", [objective]),
    ...lead("over", shapeLines(written?.variables ?? [])),
    ...lead("subject to", [...constraints, ...boundLines(problem, written?.variables)]),
    ...lead("where", [...(written?.definitions ?? []), ...parameterLines(problem)]),
    ...lead("typically", typicalLines(problem)),
  ];
}

function wrapped(parts: string[], width: number): string[] {
  const lines: string[] = [];
  for (const part of parts) {
    if (lines.length > 0 && latexWidth(`${lines.at(-1)} ${part}`) <= width) lines[lines.length - 1] += ` ${part}`;
    else lines.push(part);
  }
  return lines;
}

export function statementView(problem: Problem): View {
  const lines = statement(problem);
  // A list can break anywhere, so it leaves room for the column of labels.
  const labelWidth = Math.min(LINE_WIDTH / 4, Math.max(...lines.map(({ label = "" }) => label.length)));
  const widthOf = ([first]: string[]) => (first?.endsWith(",\\quad") ? LINE_WIDTH - labelWidth : LINE_WIDTH);
  const rows = lines.flatMap(({ lead, latex, label, range }) =>
    wrapped(range ? [...latex.slice(0, -1), `${latex.at(-1)},\\quad`, range.latex] : latex, widthOf(latex)).map(
      (piece, i, all) => {
        const indent = i > 0 && !all[i - 1].endsWith("\\quad") ? "\\quad {}" : "";
        const tag = label && i === all.length - 1 ? ` && \\quad ${latexText(`(${label})`)}` : "";
        return `& ${lead && i === 0 ? `\\text{${lead}}` : ""} && ${indent ? indent + piece : piece.replace(/^-/, "{-}")}${tag}`;
      },
    ),
  );
  const text = lines.map(
    ({ lead = "", text, label, range }) =>
      `${lead.padEnd(12)}${text}${range?.text ? `, ${range.text}` : ""}${label ? `   (${plainText(label)})` : ""}`,
  );
  return formula(`\\begin{aligned}\n${rows.join(" \\\\\n")}\n\\end{aligned}`, text.join("\n"));
}
