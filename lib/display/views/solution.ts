import { accuraciesOf, digitRange } from "../../analysis/accuracy.js";
import { caveatsOf, evidenceInWords } from "../../analysis/evidence.js";
import { attemptsOf, stepsByMethod } from "../../analysis/step-counts.js";
import type { Solution, Status } from "../../solver/result/solution.js";
import {
  chart,
  COLOURS,
  extent,
  facts,
  heading,
  list,
  note,
  num,
  prose,
  rich,
  sentence,
  strong,
  table,
  verdict,
  view,
  type Cell,
  type Content,
  type Text,
  type Tone,
  type View,
} from "../toolkit.js";
import { historyOf } from "./history.js";
import { digitCount, pointTables } from "./point-tables.js";
import { sizesOf } from "./problem.js";
import { alongRun, meritChart, plotTerms } from "./trajectory.js";

const ENDINGS: Record<Status, { word: string; tone: Tone; point: string }> = {
  optimal: { word: "Optimal.", tone: "good", point: "" },
  acceptable: { word: "Acceptable.", tone: "warn", point: "" },
  infeasible: { word: "Infeasible.", tone: "bad", point: "The least-violating point" },
  unbounded: { word: "Unbounded.", tone: "bad", point: "The last point" },
  stalled: { word: "Stalled.", tone: "warn", point: "The best point found" },
  limit: { word: "Stopped at a limit.", tone: "warn", point: "The best point found" },
  error: { word: "Error.", tone: "bad", point: "The point where it stopped" },
};

function conflictTable({ conflicts }: Solution): View {
  const [, most] = extent(conflicts.map(({ amount }) => amount));
  const bar = (amount: number): Cell => ({ value: "■".repeat(Math.ceil((12 * amount) / most) || 0), tone: "bad" });
  return table({
    caption: "The constraints in conflict",
    columns: ["constraint", { title: "violation", digits: 4 }, ""],
    rows: conflicts.map(({ name, amount }) =>
      amount > 0 ? [name, amount, bar(amount)] : [name, null, { value: "met, but in the way", tone: "muted" }],
    ),
    maxRows: 12,
  });
}

function residualTable({ residuals, options: { tolerance } }: Solution): View {
  const row = (name: string, error: number): Cell[] => [name, error, tolerance, error <= tolerance];
  const isRefused = residuals.primal <= tolerance && residuals.dual <= tolerance;
  return table({
    ...(isRefused && { caption: "Small errors alone do not make a solution" }),
    columns: ["error", { title: "reached", type: "residual" }, { title: "wanted", digits: 2 }, "met"],
    rows: [row("primal (violation)", residuals.primal), row("dual (optimality)", residuals.dual)],
  });
}

/** The picture that explains the ending. */
function trajectory(solution: Solution): Content {
  const history = historyOf(solution, "show");
  const { status, trace } = solution;
  if (trace.length < 2 || status === "infeasible") return undefined;
  if (status === "stalled" || status === "limit") return plotTerms(solution);
  if (status === "unbounded") {
    const series = [{ y: trace.map(({ objective }) => objective), colour: COLOURS.red }];
    return chart({ ...alongRun([history]), y: { title: "size of the objective", log: true }, series, height: 280 });
  }
  return chart({ ...meritChart([history]), height: 290 });
}

function trustedDigits(solution: Solution): Text | undefined {
  const range = digitRange(accuraciesOf(solution).filter((accuracy) => !accuracy?.undetermined));
  if (!range) return undefined;
  const count = range[0] === range[1] ? digitCount(range[0]) : rich`${digitCount(range[0])} to ${digitCount(range[1])}`;
  return solution.undetermined?.length ? rich`${count}, where determined` : count;
}

export function solutionView(solution: Solution): View {
  const { problem, status, message, advice, notes, objective, iterations, conflicts, trace } = solution;
  const [digits, attempts] = [trustedDigits(solution), attemptsOf(trace)];
  const evidence = evidenceInWords(solution);
  const { word, tone, point } = ENDINGS[status];
  const solved = status === "optimal" || status === "acceptable";
  return view(
    heading(problem.name ?? "Solution", sizesOf(problem)),
    verdict(tone, rich`${strong(word)} ${prose(message)}`),
    facts(
      status !== "infeasible" &&
        Number.isFinite(objective) && [solved ? "objective" : "objective so far", num(objective, 10)],
      digits !== undefined && ["trusted digits of x", digits],
      ["iterations", iterations > 0 ? rich`${iterations} (${stepsByMethod(trace)})` : 0],
    ),
    evidence !== undefined && note(rich`${strong("Evidence.")} ${prose(evidence)}`),
    caveatsOf(solution).map((text) => verdict("warn", prose(text))),
    attempts.length > 1 && note(`The solver made ${attempts.length} attempts: ${attempts.join("; ")}.`),
    conflicts.length > 0 && conflictTable(solution),
    (status === "stalled" || status === "limit") && residualTable(solution),
    advice.length > 0 && [sentence(strong("What to try")), list(advice)],
    !!point && sentence(strong(point)),
    pointTables(solution),
    notes.map((text) => note(prose(text))),
    trajectory(solution),
  );
}
