import type { DerivativeCheck } from "../../model/callbacks/check-derivatives.js";
import { type Cell, counted, heading, note, num, table, verdict, view, type View } from "../toolkit.js";

const SHOWN_COORDINATES = 6;

function pointText(x: number[]): string {
  const shown = x.slice(0, SHOWN_COORDINATES).map((value) => String(Number(value.toPrecision(4))).replace("-", "−"));
  return `(${shown.join(", ")}${x.length > shown.length ? ", …" : ""})`;
}

export function derivativeCheckView({ ok, message, wrong, points, notes }: DerivativeCheck): View {
  const rows = wrong.map(
    ({ derivative, index, constraint, variables, given, estimate, outsidePattern, point }): Cell[] => [
      `${derivative}[${index.join("][")}]`,
      constraint ?? { value: "the objective", tone: "muted" },
      variables.join(", "),
      { value: outsidePattern ? "not in the pattern" : num(given, 7), tone: "bad" },
      num(estimate, 7),
      point + 1,
    ],
  );
  const numeric = (title: string) => ({ title, type: "number" as const });
  const columns = [
    "Entry",
    "Of",
    "By",
    numeric("Given"),
    numeric("Finite differences"),
    { title: "Point", type: "integer" as const },
  ];
  const places = points.map((x, k) => `point ${k + 1}, ${pointText(x)}`).join(", and ");
  return view(
    heading("Derivative check"),
    verdict(
      ok ? "good" : "bad",
      wrong.length > 0
        ? `${counted(wrong.length, "entry", "entries")} ${wrong.length === 1 ? "disagrees" : "disagree"} with finite differences.`
        : message,
    ),
    rows.length > 0 && table({ columns, rows }),
    note([`Checked at ${places}.`, ...notes].join(" ")),
  );
}
