import type { Gallery, GalleryProblem } from "../../gallery/index.js";
import { expressionText } from "../../model/expression-text.js";
import { Op, type Expressions } from "../../model/graph.js";
import type { Problem } from "../../model/problem.js";
import { ExpressionWriter, latexWidth, symbolLatex } from "../render/expression-latex.js";
import {
  code,
  counted,
  formatNumber,
  formula,
  heading,
  joined,
  latexText,
  note,
  num,
  plainText,
  prose,
  rich,
  sentence,
  table,
  view,
  type View,
} from "../toolkit.js";
import { shownIndices } from "../toolkit/table.js";
import { familiesOf } from "../../model/indexed/families.js";

/** A piece of a statement, in both forms. The LaTeX may be broken between its parts. */
interface Written {
  latex: string[];
  text: string;
}

interface Line extends Written {
  lead?: string;
  label?: string;
}

const MOST_LINES = 12;
/** In symbols, roughly. */
const LINE_WIDTH = 50;
const GAP: Line = { latex: ["\\vdots"], text: "⋮" };

const literal = (latex: string, text: string): Written => ({ latex: [latex], text });
const number = (value: number): Written => literal(latexText(num(value, 7)), formatNumber(value, 7));
const symbol = (name: string): Written => literal(symbolLatex(name), plainText(name));
const RELATIONS = { "≤": "\\le", "≥": "\\ge", "=": "=" };

function related(left: Written, relation: keyof typeof RELATIONS, right: Written): Written {
  const [first, ...rest] = right.latex;
  return {
    latex: [...left.latex, `${RELATIONS[relation]} ${first}`, ...rest],
    text: `${left.text} ${relation} ${right.text}`,
  };
}

/** lower ≤ body ≤ upper, without what is infinite. */
function limited(
  body: Written,
  lower: number,
  upper: number,
  limit = (side: 0 | 1) => number([lower, upper][side]),
): Written {
  if (lower === upper) return related(body, "=", limit(0));
  if (lower === -Infinity) return related(body, "≤", limit(1));
  return upper === Infinity ? related(body, "≥", limit(0)) : related(related(limit(0), "≤", body), "≤", limit(1));
}

function listed(items: Written[]): Written {
  const latex = items.map((item, i) => item.latex.join(" ") + (i < items.length - 1 ? ",\\quad" : ""));
  return { latex, text: items.map(({ text }) => text).join(", ") };
}

const few = <T>(items: T[], write: (item: T) => Written): Written[] =>
  shownIndices(items.length, 8).map((i) => (i < 0 ? literal("\\ldots", "…") : write(items[i])));

/** One line for each constraint; or, where they are many, for the first of each family. */
function constraintLines(problem: Problem, write: (row: number) => Written): Line[] {
  const names = problem.constraints;
  const groups = problem.m <= MOST_LINES ? names.map((_, i) => [i]) : familiesOf(names).map(({ members }) => members);
  return shownIndices(groups.length, groups.length > MOST_LINES ? 6 : MOST_LINES).map((g) => {
    if (g < 0) return GAP;
    const [first, ...others] = groups[g];
    return { ...write(first), label: names[first] + (others.length > 0 ? ` and ${others.length} more` : "") };
  });
}

/** The bounds, with each run of variables that share theirs written once. */
function boundLines({ variables, lower, upper }: Problem): Line[] {
  const runs: { from: number; to: number }[] = [];
  const stem = (j: number): string => variables[j].split("[", 1)[0].replace(/\d+$/, "");
  for (let j = 0; j < variables.length; j++) {
    if (lower[j] === -Infinity && upper[j] === Infinity) continue;
    const last = runs.at(-1);
    const continues = last?.to === j - 1 && lower[j] === lower[j - 1] && upper[j] === upper[j - 1];
    if (continues && stem(j) === stem(j - 1)) last.to = j;
    else runs.push({ from: j, to: j });
  }
  const write = ({ from, to }: (typeof runs)[number]): Written => {
    const names = [
      symbol(variables[from]),
      ...(to > from + 1 ? [literal("\\ldots", "…")] : []),
      ...(to > from ? [symbol(variables[to])] : []),
    ];
    const body = literal(names.map(({ latex }) => latex).join(", "), names.map(({ text }) => text).join(", "));
    return limited(body, lower[from], upper[from]);
  };
  return runs.length > 0 ? [listed(few(runs, write))] : [];
}

function statement(problem: Problem): Line[] {
  const { expressions, rowLower, rowUpper, parameterNames, parameterValues } = problem;
  const writer = expressions && new ExpressionWriter(expressions.graph, problem);
  const written = (node: number): Written => ({
    latex: writer!.parts(node, LINE_WIDTH - 12),
    text: plainText(expressionText(expressions!.graph, node, problem, 160)),
  });
  const row = (i: number, { graph, rows, rowLowerNodes, rowUpperNodes }: Expressions): Written => {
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
  const constraints = constraintLines(problem, (i) =>
    expressions ? row(i, expressions) : limited(opaque(problem.constraints[i]), rowLower[i], rowUpper[i]),
  );
  const parameters = few([...parameterNames.keys()], (j) =>
    related(symbol(parameterNames[j]), "=", number(parameterValues[j])),
  );
  const lead = (word: string, lines: Line[]): Line[] =>
    lines.map((line, i) => (i === 0 ? { ...line, lead: word } : line));
  return [
    {
      lead: problem.sense === "minimize" ? "minimise" : "maximise",
      ...(expressions ? written(expressions.objective) : opaque("f")),
    },
    ...lead("subject to", [...constraints, ...boundLines(problem)]),
    ...lead("where", parameters.length > 0 ? [listed(parameters)] : []),
  ];
}

function wrapped(parts: string[]): string[] {
  const lines: string[] = [];
  for (const part of parts) {
    if (lines.length > 0 && latexWidth(`${lines.at(-1)} ${part}`) <= LINE_WIDTH) lines[lines.length - 1] += ` ${part}`;
    else lines.push(part);
  }
  return lines;
}

function typeset(lines: Line[]): View {
  const rows = lines.flatMap(({ lead, latex, label }) =>
    wrapped(latex).map((piece, i, all) => {
      const indent = i > 0 && !all[i - 1].endsWith("\\quad") ? "\\quad {}" : "";
      const tag = label && i === all.length - 1 ? ` && \\quad ${latexText(`(${label})`)}` : "";
      return `& ${lead && i === 0 ? `\\text{${lead}}` : ""} && ${indent}${piece}${tag}`;
    }),
  );
  const text = lines.map(
    ({ lead = "", text, label }) => `${lead.padEnd(12)}${text}${label ? `   (${plainText(label)})` : ""}`,
  );
  return formula(`\\begin{aligned}\n${rows.join(" \\\\\n")}\n\\end{aligned}`, text.join("\n"));
}

export function sizesOf({ n, m, rowLower, rowUpper, lower, upper }: Problem): string {
  const equations = rowLower.filter((limit, i) => limit === rowUpper[i]).length;
  const fixed = lower.filter((limit, j) => limit === upper[j]).length;
  const bounds = lower.filter(Number.isFinite).length + upper.filter(Number.isFinite).length - 2 * fixed;
  const sizes = [
    counted(n, "variable") + (fixed > 0 ? ` (${fixed} fixed)` : ""),
    m > equations && counted(m - equations, "inequality", "inequalities"),
    equations > 0 && counted(equations, "equation"),
    bounds > 0 && counted(bounds, "bound"),
  ];
  return sizes.filter(Boolean).join(" · ");
}

export function problemView(problem: Problem & Partial<Pick<GalleryProblem, "title" | "description">>): View {
  const { title, name, description, expressions, approximated } = problem;
  const estimates = approximated.length > 0 ? ` Finite differences give the ${approximated.join(" and the ")}.` : "";
  return view(
    heading(title ?? name ?? "Problem", sizesOf(problem)),
    !!description && sentence(prose(description)),
    typeset(statement(problem)),
    !expressions && note(`The functions are given by callbacks.${estimates}`),
  );
}

export function galleryView(gallery: Gallery): View {
  const { all } = gallery;
  const builders = Object.entries(gallery).flatMap(([name, entry]) => (typeof entry === "function" ? [name] : []));
  return view(
    heading("The gallery", `${all.length} problems with known solutions`),
    table({
      columns: ["name", "problem", "variables", "constraints", { title: "optimum", digits: 7 }],
      rows: all.map(({ name, title, n, m, known }) => [code(name), title, n, m, known.objective]),
      maxRows: Infinity,
    }),
    note(rich`${code("gallery.disc")} is a problem, and ${code("gallery.disc.z")} a point near its solution.`),
    note(rich`These build a problem of any size: ${joined(builders.map((name) => code(`gallery.${name}(n)`)))}.`),
  );
}
