// What `verify` and `theorem2` prove, as a proposition for a paper.
import { fromDecimal, toDecimal } from "../analysis/intervals/long-floats.js";
import type { Theorem2 } from "../analysis/verified/theorem2.js";
import type { Verification } from "../analysis/verified/verify.js";
import type { Real } from "../method/numbers/arithmetic.js";
import { platform } from "../platform/index.js";
import { InputError } from "../support/errors.js";
import type { LatexOptions } from "./latex-export.js";
import { forDocument } from "./render/escape.js";
import { latexProse } from "./render/latex-maths.js";
import { tabularLatex, writtenAs } from "./render/latex-tables.js";
import { latexText, num, rich, type Text } from "./toolkit.js";
import { estimateLatex } from "./views/theorem2.js";
import { enclosedIn } from "./views/verification.js";

export const isProof = (value: unknown): value is Verification<Real> | Theorem2 =>
  ["verification", "theorem2"].includes((value as { kind?: string } | undefined)?.kind ?? "");

/** Two numbers of this many digits fit a line. */
const USUAL_DIGITS = 17;
const MOST_ROWS = 40;

const PSI_FORMULAS: Record<string, string> = {
  exponential: "1 - e^{-t}",
  logarithmic: "\\ln(1 + t)",
  hyperbolic: "t/(1 + t)",
  logSigmoid: "2\\,(\\ln 2 + t - \\ln(1 + e^t))",
  chks: "t - \\sqrt{t^2 + 4} + 2",
};

function psiLatex(name: string): string {
  const original = name.replace(/^modified(.)/, (_, first: string) => first.toLowerCase());
  return `$\\psi(t) = ${PSI_FORMULAS[original]}$${original === name ? "" : ", continued by a quadratic below $t = -1/2$"}`;
}

/** The ends are rounded outwards. A box with fewer digits is larger, so the text does not call its solution unique. */
function solutionLines(verification: Verification<Real>, options: LatexOptions): string[] {
  const { problem, m, lambda, nu, active } = verification;
  const digits = options.digits ?? USUAL_DIGITS;
  const end = (value: Real, up: boolean): Text => {
    const text = String(value);
    const short = toDecimal(fromDecimal(text, 4 * (digits + text.length), up), digits, up);
    const isShortEnough = text.replace(/e.*|\D/g, "").replace(/^0+/, "").length <= digits;
    return num(isShortEnough ? text : short, digits);
  };
  const rows = enclosedIn(verification).map(({ symbol, name, range }) => [
    symbol === "f" ? "objective" : symbol === "x" ? name : rich`${symbol}* of ${name}`,
    end(range[0], false),
    end(range[1], true),
  ]);
  const multipliers = [lambda.length > 0 && "\\lambda^*", nu.length > 0 && "\\nu^*"].filter(Boolean);
  const tables = Array.from({ length: Math.ceil(rows.length / MOST_ROWS) }, (_, k) => [
    "\\begin{center}\\small",
    tabularLatex(
      { columns: ["", "at least", "at most"], rows: rows.slice(k * MOST_ROWS, (k + 1) * MOST_ROWS) },
      { booktabs: options.booktabs },
    ),
    "\\end{center}",
  ]);
  return [
    `The problem${problem.name ? ` ${latexProse(problem.name)}` : ""} has a strict local ${problem.sense === "minimize" ? "minimum" : "maximum"} $x^*$${multipliers.length > 0 ? `, with multipliers ${multipliers.map((name) => `$${name}$`).join(" and ")},` : ""} within these bounds.`,
    ...tables.flat(),
    ...(lambda.length > active.length ? ["The other inequalities are passive, and their multipliers are $0$."] : []),
    `At $z^* = (${["x^*", ...multipliers].join(", ")})$ the gradients of the active constraints are`,
    "linearly independent, each active inequality has a positive multiplier, and",
    m < Infinity
      ? `$\\xi^T \\nabla_{xx}^2 L(z^*)\\, \\xi \\ge ${latexText(num(m, 3))}\\, \\xi^T \\xi$ for every $\\xi$ orthogonal to those gradients${problem.sense === "minimize" ? "" : ", where $L$ is the Lagrangian of minimising $-f$"}.`
      : "those gradients span the whole space.",
  ];
}

function stepLines(theorem: Theorem2): string[] {
  return [
    `Let $\\hat z$ be the result of one step from $z$ of the exterior-point method of Griva and Polyak, with ${psiLatex(theorem.psi)}. Then`,
    `\\[\n${forDocument(estimateLatex(theorem))} .\n\\]`,
    "From each such $z$ the step is defined, and $\\hat z$ is nearer to $z^*$ than $z$ is. So the method converges to $z^*$ with Q-order at least $1.5$.",
  ];
}

/** Prose in lines that fit an editor. The rows of a table and the displayed formula stay whole. */
const wrapped = (line: string): string =>
  /^[ \d]/.test(line) ? line : line.replace(/(?=.{81})(.{40,80})(?<!\\) /g, "$1\n");

export function propositionLatex(result: Verification<Real> | Theorem2, options: LatexOptions): string {
  if (!result.proved) throw new InputError(`toLatex has no proposition to give. ${result.reason}`);
  const [theorem, verification] = result.kind === "theorem2" ? [result, result.verification] : [undefined, result];
  const { caption, label } = options;
  const { workingDigits } = verification;
  return [
    "\\ifdefined\\proposition\\else\\newtheorem{proposition}{Proposition}\\fi",
    `\\begin{proposition}${caption === undefined ? "" : `[{${writtenAs(caption, options)}}]`}`,
    ...(label ? [`\\label{${label}}`] : []),
    ...solutionLines(verification, options),
    ...(theorem ? stepLines(theorem) : []),
    "\\end{proposition}",
    "",
    `\\noindent\\emph{Proof.} By computer, with epm-lab ${platform.versions()["epm-lab"]}, in interval arithmetic with outward rounding in ${workingDigits ? `${workingDigits} digits` : "double precision"}.`,
    "Krawczyk's test encloses $z^*$, and the inertia of the Lagrange system's matrix, from Gershgorin's discs of a congruent matrix, gives the second-order condition.",
    ...(theorem
      ? [
          "The error $\\hat z - z^*$ solves a linear system whose matrix and right-hand side are enclosed over the whole ball.",
        ]
      : []),
    "The proof trusts that program, the four arithmetic operations of IEEE 754, and exact integer arithmetic. It uses no library's elementary functions, and takes each number of the problem as an exact decimal.",
  ]
    .flatMap((lines) => lines.split("\n").map(wrapped))
    .join("\n");
}
