import type { Certificate } from "../../analysis/certificate/certificate.js";
import type { Check, CheckName, Verdict } from "../../analysis/certificate/checks.js";
import type { GradientDependence } from "../../analysis/certificate/qualification.js";
import type { Real } from "../../method/numbers/arithmetic.js";
import {
  type Cell,
  type Content,
  counted,
  folded,
  heading,
  joined,
  note,
  num,
  prose,
  residual,
  rich,
  sentence,
  someOf,
  strong,
  table,
  type Text,
  type Tone,
  verdict,
  view,
  type View,
} from "../toolkit.js";

const CONDITIONS: Record<CheckName, { equation: string; title: string; quantity: Text; residual?: boolean }> = {
  stationarity: { equation: "(2)", title: "Stationarity", quantity: rich`‖∇_xL‖`, residual: true },
  complementarity: {
    equation: "(3)",
    title: "Signs and complementarity",
    quantity: "max(−c, −λ, |λc|)",
    residual: true,
  },
  equations: { equation: "(4)", title: "Equations", quantity: "‖g‖", residual: true },
  independence: { equation: "(1)", title: "Independent gradients", quantity: "least singular value" },
  strictComplementarity: { equation: "(5)", title: "Strict complementarity", quantity: "least active λ" },
  curvature: { equation: "(6)", title: "Second-order condition", quantity: "least curvature m" },
  smoothness: { equation: "(7)", title: "Smoothness", quantity: "kinks at the point" },
};

export const VERDICTS: Record<Verdict, { value: string; tone: Tone }> = {
  holds: { value: "✓ holds", tone: "good" },
  fails: { value: "✗ fails", tone: "bad" },
  undecided: { value: "undecided", tone: "muted" },
};

const NOTHING_TO_TEST: Partial<Record<CheckName, string>> = {
  independence: "nothing is active",
  strictComplementarity: "no active inequality",
  curvature: "no free direction",
};

/** A figure that may be pure rounding, and then differs from machine to machine. */
const uncertain = (value: number): Text => num(value, 1, { volatile: value !== 0 });

function measurements(name: CheckName, { verdict, value, scaled, threshold }: Check): Cell[] {
  if (name === "smoothness") return [value, null];
  if (Number.isNaN(value)) return [null, null];
  if (value === Infinity) return ["∞", { value: NOTHING_TO_TEST[name], tone: "muted" }];
  const relation = scaled > threshold ? ">" : "≤";
  if (CONDITIONS[name].residual) return [residual(value), rich`${residual(scaled)} ${relation} ${num(threshold, 2)}`];
  const shown = (figure: number, digits: number) =>
    Math.abs(scaled) > threshold ? num(figure, digits) : uncertain(figure);
  return [
    shown(value, 4),
    verdict === "undecided" ? null : rich`${shown(scaled, 2)} ${relation} ${uncertain(threshold)}`,
  ];
}

function checksTable({ checks }: Certificate<Real>): View {
  const names = Object.keys(CONDITIONS) as CheckName[];
  const rows = names.map((name): Cell[] => {
    const { equation, title, quantity } = CONDITIONS[name];
    return [equation, title, quantity, ...measurements(name, checks[name]), VERDICTS[checks[name].verdict]];
  });
  const numeric = (title: string) => ({ title, type: "number" as const });
  return table({
    columns: ["", "condition", "quantity", numeric("value"), numeric("scaled test"), "verdict"],
    rows,
    // On a phone the verdicts are out of sight.
    tones: names.map((name) => (checks[name].verdict === "fails" ? "bad" : undefined)),
  });
}

function directionOf({ direction, problem, checks }: Certificate<Real>): Content {
  if (checks.curvature.verdict !== "fails") return undefined;
  const entries = direction
    .map((entry, j) => ({ entry, name: problem.variables[j] }))
    .filter(({ entry }) => Math.abs(entry) > 1e-4)
    .sort((a, b) => Math.abs(b.entry) - Math.abs(a.entry));
  return note(
    rich`The direction is ξ = (${someOf(
      entries.map(({ name, entry }) => rich`${name}: ${num(entry, 3)}`),
      6,
    )}).`,
  );
}

const MOST_DEPENDENCES = 12;
const MOST_TERMS = 8;

function dependenceText({ constraints, coefficients }: GradientDependence): Text {
  const terms = constraints.slice(0, MOST_TERMS).map((name, k) => {
    const [size, isNegative] = [Math.abs(coefficients[k]), coefficients[k] < 0];
    const sign = k > 0 ? (isNegative ? " − " : " + ") : isNegative ? "−" : "";
    return rich`${sign}${Math.abs(size - 1) < 1e-6 ? "" : rich`${num(size, 4)} `}∇(${name})`;
  });
  const rest = constraints.length - terms.length;
  return rich`${joined(terms, "")}${rest > 0 ? ` + ${counted(rest, "more term")}` : ""} = 0`;
}

function dependencesOf({ rank, dependences }: Certificate<Real>): Content {
  if (dependences.length === 0) return undefined;
  return table({
    columns: [`The rank is ${rank}, of ${counted(rank + dependences.length, "gradient")}`],
    rows: dependences.map((dependence) => [dependenceText(dependence)]),
    maxRows: MOST_DEPENDENCES,
  });
}

function constraintsTable({ constraints }: Certificate<Real>): Content {
  if (constraints.length === 0) return undefined;
  const rows = constraints.map(({ name, role, value, multiplier }) => [
    name,
    role,
    role === "passive" ? num(value, 4) : residual(value),
    role === "weakly active" ? residual(multiplier) : num(multiplier, 4),
  ]);
  const tones = constraints.map(({ role }) =>
    role === "passive" ? "muted" : role === "weakly active" ? "warn" : undefined,
  );
  const columns = ["constraint", "role", "c or g", "λ or ν"];
  return folded(`Values and multipliers of ${counted(rows.length, "constraint")}`, table({ columns, rows, tones }));
}

export function certificateView(certificate: Certificate<Real>): View {
  const { problem, holds, kkt, summary, findings, active, notes, digits } = certificate;

  const method = kkt
    ? "(1), (5) and (6) are judged after refining the point by Newton's method; a margin must clear its remaining error."
    : "";
  return view(
    heading(
      "Do the assumptions hold?",
      [problem.name, digits && `in ${digits} digits`].filter(Boolean).join(", ") || undefined,
    ),
    verdict(holds ? "good" : kkt ? "warn" : "bad", summary),
    checksTable(certificate),
    findings.map(({ check, cause, consequence }) => [
      sentence(rich`${strong(`${CONDITIONS[check].equation} ${cause}`)} ${prose(consequence)}`),
      check === "independence" && dependencesOf(certificate),
      check === "curvature" && directionOf(certificate),
    ]),
    active.length > 0 && sentence(rich`Active inequalities (r = ${active.length}): ${someOf(active)}.`),
    (kkt || notes.length > 0) && note(joined([method, ...notes].filter(Boolean), " ")),
    constraintsTable(certificate),
  );
}
