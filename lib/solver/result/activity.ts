import { paperForm } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import { claimsOptimum } from "../../support/words.js";
import type { Settings } from "../settings.js";
import { type Standing, standingOf, withJudge } from "../verdict/examine.js";
import type { Judge } from "../verdict/verdict.js";
import type { Outcome, Solution } from "./solution.js";

export type Activity = Pick<Solution, "active" | "ambiguousDuals">;

/** The inequalities and bounds that an answer lies on, or beyond; and for a solution, the duals that are not unique. */
export function activityOf(problem: Problem, { hessian }: Settings, { status, x, duals }: Outcome): Activity {
  const { inequalities, equations, objectiveSign } = paperForm(problem);
  const constraints = [...inequalities, ...equations];
  const solved = claimsOptimum({ status });
  const y = Float64Array.from(duals, (dual) => objectiveSign * dual);
  const stand = (judge: Judge): Standing | undefined => {
    const point = judge.measure(Float64Array.from(x), y);
    return point && standingOf(judge, point, solved);
  };
  const found = constraints.length > 0 && status !== "error" && withJudge(problem, stand, hessian);
  if (!found) return { active: [], ambiguousDuals: [] };
  const slotOf = ({ of, index }: (typeof constraints)[number]): number => (of === "row" ? problem.n + index : index);
  const isActive = (side: (typeof constraints)[number]): boolean => found.side[slotOf(side)] === side.sign;
  const active = inequalities.filter(isActive);
  const ambiguous = [...active, ...equations].filter((side) => found.ambiguous[slotOf(side)]);
  return { active: active.map(({ name }) => name), ambiguousDuals: ambiguous.map(({ name }) => name) };
}
