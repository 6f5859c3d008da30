// What a comparison holds, and how its trials are ranked and summed up.
import { isRecord } from "../../model/checks.js";
import { claimsOptimum } from "../../support/words.js";
import { lossOf, sameObjective, type Trial } from "./trial.js";

export interface ComparedRun extends Trial {
  problem: string;
  setting: string;
  /** It was solved, and no other setting found a better optimum. */
  best: boolean;
  /** With the option `file`: a fingerprint of the problem, start, setting and release that the run came from. */
  key?: string;
}

export interface SettingSummary {
  setting: string;
  solver: "solve" | "local" | "outside";
  /** Counts of problems: those whose status is `optimal` or `acceptable`, and those of them that pass our test. */
  claimed: number;
  solved: number;
  best: number;
  /** Two geometric means and a sum, over the problems that every setting solved. NaN for what is not reported. */
  iterations: number;
  evaluations: number;
  seconds: number;
}

export interface Comparison {
  readonly kind: "comparison";
  readonly problems: string[];
  readonly settings: string[];
  /** `runs[i][j]` is problem i under setting j. */
  readonly runs: ComparedRun[][];
  readonly summary: SettingSummary[];
  /** The number of problems that every setting solved. */
  readonly common: number;
  /** The distance of the starts from z*, if they were drawn near it. */
  readonly distance?: number;
  /** In the file of a comparison that was interrupted: the problems that are left out, since not all their runs had ended. */
  readonly unfinished?: number;
}

type Entrant = Pick<SettingSummary, "setting" | "solver">;

/** What a run can be said to cost. A count of 0 stands as 1, so that ratios exist. */
export const COSTS = {
  iterations: (run: Trial): number => Math.max(1, run.iterations),
  evaluations: ({ evaluations: { functions, gradients, hessians } }: Trial): number =>
    Math.max(1, functions + gradients + hessians),
  functions: (run: Trial): number => Math.max(1, run.evaluations.functions),
  gradients: (run: Trial): number => Math.max(1, run.evaluations.gradients),
  hessians: (run: Trial): number => Math.max(1, run.evaluations.hessians),
  factorizations: (run: Trial): number => Math.max(1, run.factorizations),
  linearSolves: (run: Trial): number => Math.max(1, run.linearSolves),
  seconds: (run: Trial): number => Math.max(1e-6, run.seconds),
};

function summarise({ setting, solver }: Entrant, all: ComparedRun[], common: Trial[]): SettingSummary {
  const mean = (cost: (run: Trial) => number) =>
    Math.exp(common.reduce((sum, run) => sum + Math.log(cost(run)), 0) / common.length);
  return {
    setting,
    solver,
    claimed: all.filter(claimsOptimum).length,
    solved: all.filter((run) => run.solved).length,
    best: all.filter((run) => run.best).length,
    iterations: mean(COSTS.iterations),
    evaluations: mean(COSTS.evaluations),
    seconds: common.reduce((sum, run) => sum + run.seconds, 0),
  };
}

/** `trials[i][j]` is problem i under setting j. */
export function comparisonOf(
  problems: string[],
  entrants: Entrant[],
  trials: Trial[][],
  distance?: number,
): Comparison {
  const settings = entrants.map(({ setting }) => setting);
  const runs = trials.map((row, i) => {
    const [leader] = row.filter((trial) => trial.solved).sort((a, b) => lossOf(a) - lossOf(b));
    const isBest = (trial: Trial) => trial.solved && sameObjective(trial, leader);
    return row.map((trial, j) => ({ problem: problems[i], setting: settings[j], ...trial, best: isBest(trial) }));
  });
  const common = runs.filter((row) => row.every((run) => run.solved));
  const column = (chosen: ComparedRun[][], j: number) => chosen.map((row) => row[j]);
  const summary = entrants.map((entrant, j) => summarise(entrant, column(runs, j), column(common, j)));
  return { kind: "comparison", problems, settings, runs, summary, common: common.length, distance };
}

/** JSON.stringify writes NaN as null, which arithmetic would take for a count of 0. This gives a copy with NaN again. */
export function revived<T>(data: T): T {
  if (data === null) return NaN as T;
  if (Array.isArray(data)) return data.map(revived) as T;
  if (!isRecord(data)) return data;
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, revived(value)])) as T;
}
