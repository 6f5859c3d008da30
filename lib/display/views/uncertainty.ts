// The table of estimates that a paper prints, with what it assumes.
import type { Uncertainty } from "../../analysis/uncertainty/uncertainty.js";
import { beside, facts, fixed, folded, heading, note, num, rich, someOf, table, verdict, view } from "../toolkit.js";
import type { Cell, Content, Text, View } from "../toolkit.js";

const MOST_CORRELATIONS = 12;
/** A table of more correlations than this is folded. */
const MOST_OPEN = 4;
const MOST_DIGITS = 10;

const ASSUMPTIONS = {
  "least squares": "The errors of the data are taken as independent and normal, with a size that the residuals give.",
  "known errors": "The errors of the data are taken as independent and normal, with the sizes that the weights give.",
  likelihood: "The errors come from the curvature of the log-likelihood, and hold for large samples.",
};

/** A number to the place of its error's second digit. An export still has the number itself. */
function measured(value: number, error: number): Text {
  if (!(error > 0 && error < Infinity && Number.isFinite(value))) return num(value, 5);
  const place = Math.floor(Math.log10(Number(error.toPrecision(2)))) - 1;
  const digits = Math.floor(Math.log10(Math.abs(value))) - place + 1;
  if (place <= 0 && place >= -6 && digits <= MOST_DIGITS) return fixed(value, -place);
  return digits < 1
    ? { spans: [{ text: "0", number: { value } }] }
    : num(value, Math.min(digits, MOST_DIGITS), { keepZeros: true });
}

function estimatesTable({ values, errors, intervals, profiles, states, lopsided, level }: Uncertainty): View {
  const percent = `${Number((100 * level).toPrecision(10))}%`;
  const hasProfiles = Object.keys(profiles).length > 0;
  const rows = Object.keys(values).map((name): Cell[] => {
    const [error, isFree] = [errors[name], states[name] === "free"];
    const profile = Object.hasOwn(profiles, name) ? profiles[name] : undefined;
    const size = isFree || !profile ? error : (profile[1] - profile[0]) / 4;
    const ends = (pair?: number[]) => pair?.map((end) => measured(end, size)) ?? [null, null];
    return [
      name,
      measured(values[name], size),
      isFree ? measured(error, error) : { value: states[name], tone: states[name] === "fixed" ? "muted" : "warn" },
      ...ends(isFree ? intervals[name] : undefined).map((value): Cell =>
        lopsided.includes(name) ? { value, tone: "warn" } : value,
      ),
      ...(hasProfiles ? ends(profile) : []),
    ];
  });
  const titles = [
    "estimate",
    "std. error",
    `lower ${percent}`,
    `upper ${percent}`,
    ...(hasProfiles ? ["profile lower", "profile upper"] : []),
  ];
  return table({
    columns: ["parameter", ...titles.map((title) => ({ title, type: "number" as const }))],
    rows,
  });
}

/** The lower triangle, for the variables that have errors. */
function correlations({ problem: { variables }, correlation, states }: Uncertainty): Content {
  const free = [...variables.keys()].filter((j) => states[variables[j]] === "free");
  if (free.length < 2 || free.length > MOST_CORRELATIONS) return false;
  const columns = free.slice(0, -1);
  const triangle = table({
    columns: ["correlation", ...columns.map((j) => ({ title: variables[j], type: "fixed" as const }))],
    rows: free.slice(1).map((i) => [variables[i], ...columns.map((j) => (j < i ? correlation.get(i, j) : null))]),
  });
  return free.length > MOST_OPEN ? folded("The correlations", triangle) : triangle;
}

export function uncertaintyView(result: Uncertainty): View {
  const { problem, assumption, residuals, degreesOfFreedom, sigma, warnings, lopsided, profiles } = result;
  const unprofiled = lopsided.filter((name) => !Object.hasOwn(profiles, name));
  const profiled = lopsided.filter((name) => !unprofiled.includes(name));
  const squares = residuals?.reduce((sum, residual) => sum + residual ** 2, 0);
  const triangle = correlations(result);
  return view(
    heading("Uncertainty", problem.name),
    warnings.map((warning) => verdict("warn", warning)),
    unprofiled.length > 0 &&
      verdict(
        "warn",
        rich`The errors of ${someOf(unprofiled)} are lopsided. For better intervals, give the option ${"{ profile: true }"}.`,
      ),
    residuals &&
      facts(
        ["residuals", residuals.length],
        ["degrees of freedom", degreesOfFreedom],
        assumption === "known errors" ? [rich`χ^2`, num(squares!, 4)] : ["residual standard deviation", num(sigma!, 3)],
      ),
    problem.n <= MOST_OPEN ? beside(estimatesTable(result), triangle) : [estimatesTable(result), triangle],
    profiled.length > 0 && note(rich`The errors of ${someOf(profiled)} are lopsided, so quote the profile there.`),
    note(ASSUMPTIONS[assumption]),
  );
}
