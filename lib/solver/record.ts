import type { Problem } from "../model/problem.js";
import { InputError } from "../support/errors.js";
import type { Solution, SolutionRecord } from "./result/solution.js";
import { historyOf, solutionOf } from "./solve.js";
import { Entry, History } from "./result/trace-entry.js";

/** A solution as plain data. */
export function recordOf(solution: Solution): SolutionRecord {
  const { status, stop, evidence, message, advice, notes, objective, x, duals, boundDuals, constraintValues } =
    solution;
  const { residuals, sizes, digits, undetermined, conflicts, iterations, seconds, timing, options, trace } = solution;
  const answer = { objective, x, duals, boundDuals, constraintValues, residuals, ...(sizes && { sizes, digits }) };
  const grounds = { ...(stop && { stop }), ...(evidence && { evidence }), ...(undetermined && { undetermined }) };
  return {
    outcome: { status, ...grounds, message, advice, notes, ...answer, conflicts, iterations, seconds, timing },
    options,
    trace: trace.map((entry) => ({ ...entry })),
    snapshots: trace.map((entry) => {
      const history = Entry.historyOf(entry);
      return history?.kept[entry.iteration] ? history.snapshot(entry) : null;
    }),
  };
}

/** The solvers of earlier releases took other steps, so no replay can find a state that it did not store. */
function historyWithoutReplay(problem: Problem, snapshots: SolutionRecord["snapshots"], release: string): History {
  return new History(problem, ({ iteration }) => {
    const stored = snapshots.filter((snapshot) => snapshot !== null).length;
    throw new InputError(
      `The point and matrices of iteration ${iteration} were never stored: release ${release} kept those of ${stored} of this run's ` +
        `${snapshots.length} entries, and today's solver takes other steps, so it cannot find the rest. ` +
        "The answer and every iteration's figures are there; solve(run.problem) gives a new, whole trace.",
    );
  });
}

export function restoreSolution(problem: Problem, { outcome, options, trace, snapshots }: SolutionRecord): Solution {
  // The entries show who computed them even after the run has been saved again, in a newer format.
  const release = trace.some(({ attempt }) => attempt === undefined) ? "0.1.0" : !outcome.stop && "0.2.0";
  const history = release ? historyWithoutReplay(problem, snapshots, release) : historyOf(problem, options);
  snapshots.forEach((snapshot, iteration) => (history.kept[iteration] = snapshot ?? undefined));
  const entries = trace.map((record) => new Entry(record, history));
  return solutionOf(problem, options, outcome, entries);
}
