import type { ParameterSensitivity, Sensitivity } from "../../analysis/sensitivity/sensitivity.js";
import type { Problem } from "../../model/problem.js";
import { familiesOf, type Family } from "../../model/indexed/families.js";
import {
  beside,
  COLOURS,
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
  rich,
  table,
  type Text,
  verdict,
  view,
  type View,
} from "../toolkit.js";
import { isLong, profileChart, profilePanels } from "./profile.js";

const MOST_COLUMNS = 6;
const MOST_PANELS = 6;

const by = ({ name }: ParameterSensitivity): Text => rich`d/d${name}`;

const derivativeCell = (value: number): Cell => (Number.isNaN(value) ? { value: "none", tone: "bad" } : value);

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

  return table({
    columns: ["", ...parameters.map((one) => ({ title: by(one), type: "number" as const }))],
    rows: names.map((name, i) => [name, ...columns.map((column) => derivativeCell(column[i]))]),
  });
}

function parametersTable(parameters: ParameterSensitivity[]): View {
  return table({
    caption: "The optimal value",
    columns: ["parameter", "value", "derivative"],
    rows: parameters.map(({ name, value, objective }) => [name, value, derivativeCell(objective)]),
  });
}

function breakpointsTable(parameters: ParameterSensitivity[]): Content {
  const rows = parameters.flatMap(({ name, below, above }) =>
    [below, above].flatMap((point) => (point ? [[name, num(point.at, 4), point.constraint, point.becomes]] : [])),
  );
  const caption = "The nearest changes of the active set, to first order";
  return rows.length > 0 && table({ caption, columns: ["parameter", "at", "constraint", "turns"], rows });
}

/** The profiles of as many parameters as fit whole. */
function profiles(problem: Problem, families: Family[], parameters: ParameterSensitivity[]): Content {
  const drawn = parameters.slice(0, Math.max(1, Math.floor(MOST_PANELS / families.length)));
  const specs = drawn.flatMap((one) =>
    families.slice(0, MOST_PANELS).map((family): ChartSpec => ({
      ...profileChart(problem, family, [{ values: one.x, colour: COLOURS.blue }]),
      title: rich`d${family.name}/d${one.name}`,
    })),
  );
  return [
    profilePanels(specs),
    drawn.length < parameters.length &&
      note(`To draw the derivatives by another parameter, name it in the option "parameters".`),
  ];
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
    !exact && "The derivatives by the parameters come from central differences.",
    all.length > parameters.length && `Only the first ${MOST_COLUMNS} parameters have a column below; all are in .by.`,
  ];
  return view(
    heading("Sensitivity", problem.name),
    reliable
      ? verdict("good", "The assumptions hold, so the solution is a differentiable function of the parameters.")
      : [verdict("warn", "These derivatives cannot be relied on."), list(warnings)],
    beside(parametersTable(all), breakpointsTable(all)),
    remarks.some(Boolean) && note(remarks.filter(Boolean).join(" ")),
    families.length === 0
      ? derivatives
      : [
          folded(
            `The derivatives of ${counted(problem.n, "variable")} and ${counted(binding.length, "multiplier")}`,
            derivatives,
          ),
          profiles(
            problem,
            families,
            parameters.filter(({ objective }) => !Number.isNaN(objective)),
          ),
        ],
  );
}
