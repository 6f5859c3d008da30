import { type Enclosure, widthOf } from "../../analysis/intervals/intervals.js";
import { PROOF_STEPS, type VerificationStep } from "../../analysis/verified/solution-proof.js";
import type { Verification } from "../../analysis/verified/verify.js";
import type { Real } from "../../method/numbers/arithmetic.js";
import { paperForm } from "../../model/paper-form.js";
import {
  type Cell,
  code,
  counted,
  folded,
  heading,
  joined,
  note,
  num,
  rich,
  round,
  sentence,
  table,
  type Text,
  verdict,
  view,
  type View,
} from "../toolkit.js";

/** A quantity of the solution, with its enclosure. */
export interface Enclosed {
  symbol: "x" | "λ" | "ν" | "f";
  name: string;
  range: Enclosure<Real>;
}

const isExactlyZero = ([lower, upper]: Enclosure<Real>): boolean => lower === upper && Number(lower) === 0;

/** The variables, the multipliers that are not exactly 0, and the objective. */
export function enclosedIn({ problem, x, lambda, nu, objective }: Verification<Real>): Enclosed[] {
  const { inequalities, equations } = paperForm(problem);
  return [
    ...x.map((range, j): Enclosed => ({ symbol: "x", name: problem.variables[j], range })),
    ...lambda
      .map((range, i): Enclosed => ({ symbol: "λ", name: inequalities[i].name, range }))
      .filter(({ range }) => !isExactlyZero(range)),
    ...nu.map((range, j): Enclosed => ({ symbol: "ν", name: equations[j].name, range })),
    { symbol: "f", name: "objective", range: objective },
  ];
}

/** The most significant digits to which both ends round alike, so that the true value does too. */
export function provedDigits([lower, upper]: Enclosure<Real>, most: number = Infinity): number {
  const written = (end: Real, digits: number) => JSON.stringify(round(end, digits, true));
  let digits = Math.min(most, typeof lower === "number" ? 16 : Math.max(lower.length, String(upper).length));
  while (digits > 0 && written(lower, digits) !== written(upper, digits)) digits--;
  return digits;
}

const MOST_SHOWN_DIGITS = 60;

function enclosureRow({ symbol, name, range }: Enclosed): Cell[] {
  const label = symbol === "λ" || symbol === "ν" ? `${symbol} of ${name}` : name;
  const [digits, width] = [provedDigits(range), widthOf(range)];
  if (width === "0") return [label, { value: num(range[0], MOST_SHOWN_DIGITS) }, "exact", null];
  const hasZero = Number(range[0]) <= 0 && Number(range[1]) >= 0;
  const value =
    digits > 0
      ? num(range[0], provedDigits(range, MOST_SHOWN_DIGITS), { keepZeros: true })
      : hasZero
        ? "0, within the width"
        : "see the ends";
  return [label, value, digits > 0 ? String(digits) : null, num(width, 2)];
}

const CLAIMS: Record<VerificationStep, string> = {
  smoothness: "f, c and g are smooth on a box round the point",
  existence: "the box holds exactly one solution of (53)-(55), and (1) holds",
  complementarity: "active multipliers and passive constraints are positive: (3) and (5)",
  curvature: "L curves upwards along the active constraints: (6)",
};

/** The steps before the failure only lead up to it, so none is shown as a result. */
function stepsTable(failed: VerificationStep): View {
  const stop = PROOF_STEPS.indexOf(failed);
  const outcome = (k: number): Cell =>
    k === stop ? { value: "failed", tone: "bad" } : { value: k < stop ? "passed" : "not reached", tone: "muted" };
  return table({
    columns: ["step", "what it must show", ""],
    rows: PROOF_STEPS.map((step, k) => [step, CLAIMS[step], outcome(k)]),
  });
}

const arithmeticOf = ({ workingDigits }: Verification<Real>): string =>
  `interval arithmetic in ${workingDigits ? `${workingDigits} digits` : "doubles"}`;

export const TRUST: Text =
  "The proof trusts this program, and the engine's + − × ÷ and whole numbers. It takes each number of the problem as the decimal that is written, so 0.1 is one tenth.";

export function verificationView(result: Verification<Real>): View {
  const { problem, failed, reason, m, distance, lambda, active } = result;
  const detail = [problem.name, arithmeticOf(result)].filter(Boolean).join(", ");
  if (failed)
    return view(heading("Not proved", problem.expressions && detail), verdict("bad", reason), stepsTable(failed));
  const enclosed = enclosedIn(result);
  const passive = lambda.length - active.length;
  return view(
    heading("A proved solution", detail),
    verdict("good", rich`**Proved.** ${reason}`),
    table({
      columns: [
        "",
        { title: "value, rounded to its proved digits", type: "text" },
        { title: "digits", type: "number" },
        { title: "width of the box", type: "number" },
      ],
      rows: enclosed.map(enclosureRow),
    }),
    sentence(
      joined(
        [
          m < Infinity ? rich`(6) holds with m = ${num(m, 3)}.` : "No direction is free, so (6) holds with any m.",
          rich`The x given is within ${num(distance, 2)} of x*.`,
          ...(passive > 0
            ? [`λ is exactly 0 for the ${counted(passive, "passive inequality", "passive inequalities")}.`]
            : []),
        ],
        " ",
      ),
    ),
    folded(
      "The ends of the box",
      table({
        columns: ["", "name", { title: "lower", type: "text" }, { title: "upper", type: "text" }],
        rows: enclosed.map(({ symbol, name, range }) => [symbol, name, ...range.map((end) => code(String(end)))]),
      }),
    ),
    note(rich`Every number here is proved. ${TRUST}`),
  );
}
