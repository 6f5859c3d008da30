import type { Breakpoint, ParameterSensitivity, Sensitivity } from "../../analysis/sensitivity/sensitivity.js";
import { familiesOf, type Family } from "../../model/indexed/families.js";
import {
  type Cell,
  type ChartSpec,
  type Content,
  counted,
  extent,
  folded,
  heading,
  list,
  note,
  num,
  panels,
  rich,
  table,
  type Text,
  verdict,
  view,
  type View,
} from "../toolkit.js";
import { isLong, profileChart } from "./profile.js";

const MOST_COLUMNS = 6;
const MOST_PANELS = 6;

const by = ({ name }: ParameterSensitivity): Text => rich`d/d${name}`;

/** Derivatives far below the largest are rounding, and read better as 0. */
function cleaned(values: number[]): number[] {
  const [least, most] = extent(values);
  const noise = 1e-13 * Math.max(-least, most);
  return values.map((value) => (Math.abs(value) < noise ? 0 : value));
}

function derivativesTable(
  names: Text[],
  parameters: ParameterSensitivity[],
  pick: (one: ParameterSensitivity) => number[],
): View {
  const columns = parameters.map((one) => cleaned(pick(one)));
  const cell = (value: number): Cell => (Number.isNaN(value) ? { value: "none", tone: "bad" } : value);
  return table({
    columns: ["", ...parameters.map((one) => ({ title: by(one), type: "number" as const }))],
    rows: names.map((name, i) => [name, ...columns.map((column) => cell(column[i]))]),
  });
}

function parametersTable(parameters: ParameterSensitivity[]): View {
  const change = (point?: Breakpoint): Cell =>
    point ? rich`${num(point.at, 4)}: ${point.constraint} turns ${point.becomes}` : { value: "none", tone: "muted" };
  return table({
    columns: [
      "Parameter",
      "Value",
      "d(objective)",
      { title: "Next change below", type: "text" },
      { title: "Next change above", type: "text" },
    ],
    rows: parameters.map(({ name, value, objective, below, above }) =>
      Number.isNaN(objective)
        ? [name, value, { value: "none", tone: "bad" }, null, null]
        : [name, value, objective, change(below), change(above)],
    ),
  });
}

function profiles(families: Family[], parameters: ParameterSensitivity[]): Content {
  const specs = parameters.flatMap((one) =>
    families.map((family): ChartSpec => ({
      ...profileChart(family, [{ values: one.x }]),
      title: rich`d${family.name}/d${one.name}`,
    })),
  );
  const columns = Math.min(
    families.length === 1 ? specs.length : families.length,
    families.some(({ indices }) => indices.length > 1) ? 2 : 3,
  );
  const shown = specs.slice(0, MOST_PANELS);
  return shown.length > 0 && panels(shown, { columns, height: 100 + 210 * Math.ceil(shown.length / columns) });
}

export function sensitivityView({ problem, by, reliable, warnings, exact, certificate }: Sensitivity): View {
  const all = Object.values(by);
  const parameters = all.slice(0, MOST_COLUMNS);
  const binding = [...certificate.constraints.keys()].filter((i) => certificate.constraints[i].role !== "passive");
  const multiplierNames = binding.map((i) => {
    const { name, role } = certificate.constraints[i];
    return `${role === "equation" ? "ν" : "λ"}: ${name}`;
  });
  const derivatives = derivativesTable([...problem.variables, ...multiplierNames], parameters, ({ x, lambda, nu }) => {
    const y = lambda.concat(nu);
    return x.concat(binding.map((i) => y[i]));
  });
  const families = familiesOf(problem.variables).filter(isLong);
  const remarks = [
    "The changes of the active set are first-order estimates.",
    !exact && "The derivatives by the parameters come from central differences.",
    all.length > parameters.length && `Only the first ${MOST_COLUMNS} parameters have a column below; all are in .by.`,
  ];
  return view(
    heading("Sensitivity", problem.name),
    reliable
      ? verdict("good", "The assumptions hold, so the solution is a differentiable function of the parameters.")
      : [verdict("warn", "These derivatives cannot be relied on."), list(warnings)],
    parametersTable(all),
    note(remarks.filter(Boolean).join(" ")),
    families.length === 0
      ? derivatives
      : [
          folded(
            `The derivatives of ${counted(problem.n, "variable")} and ${counted(binding.length, "multiplier")}`,
            derivatives,
          ),
          profiles(
            families,
            parameters.filter(({ objective }) => !Number.isNaN(objective)),
          ),
        ],
  );
}
