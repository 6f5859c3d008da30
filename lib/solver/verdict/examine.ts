// The verdict outside a solve: for the certificate, for comparisons, and for the list of active constraints.
import type { Problem } from "../../model/problem.js";
import { Workspace } from "../newton/workspace.js";
import { withFunctions } from "../problem/functions.js";
import { firstUnits } from "../scaling/scaling.js";
import { typicalSizes } from "../scaling/typical-sizes.js";
import type { Settings } from "../settings.js";
import * as tuning from "../tuning.js";
import { product } from "./certificates.js";
import { Judge, type Verdict } from "./verdict.js";

/** How a point stands to its constraints. Each vector has an entry for each variable, and then for each row. */
export interface Standing {
  /** 1 where the lower limit is active, −1 where the upper is, and otherwise 0. Weakly active limits count. */
  side: Int32Array;
  /** 1 where an active gradient depends on others, so that the multiplier is not unique. */
  ambiguous: Uint8Array;
  /** Whether Newton's method settles at the point. If not, `next` is where its first step leads: x, and the rows' multipliers. */
  settled: boolean;
  next: Float64Array;
  /** The units in which Newton's matrix is balanced, and in those the largest term of any value and of any multiplier. */
  unit: Float64Array;
  valueSize: number;
  multiplierSize: number;
}

/** Lends a judge like that of a solve from the problem's own start, and the sizes that it expects of the variables. */
export function withJudge<T>(
  problem: Problem,
  use: (judge: Judge, sizes: Float64Array) => T,
  hessian?: Settings["hessian"],
): T {
  return withFunctions(
    problem,
    (functions) => {
      const typical = typicalSizes(functions, problem.start);
      if (functions.products) functions.products.typical = typical;
      const sizes = firstUnits(functions, typical, problem.start) ?? new Float64Array(problem.n).fill(1);
      return use(new Judge(new Workspace(functions, "plain"), sizes), sizes);
    },
    hessian,
  );
}

/** Only at a solution does Newton's method tell what is active. Elsewhere a limit is active if the point is on it, or beyond. */
export function standingOf(judge: Judge, { x, multipliers }: Verdict, isSolution: boolean): Standing {
  const { refinement, system } = judge;
  const { functions, side, slots } = system;
  const { routines, problem } = functions;
  judge.begin(x, multipliers.subarray(problem.n));
  const z = system.view(refinement.vectors.given).slice();
  const settled = isSolution && [tuning.VERDICT_SHIFT, 0].some((shift) => refinement.converge(shift) !== "unsettled");
  if (isSolution && !settled) refinement.converge(tuning.VERDICT_SHIFT);
  const next = isSolution && !settled ? refinement.firstPoint.slice() : z;
  if (!settled) judge.survey(z, next);
  if (!isSolution) side.fill(0);
  routines.weakSlots(refinement.record, 1, isSolution ? 0 : tuning.OPTIMAL_ERROR);

  const { unit, valueSize, multiplierSize } = system.fields;
  const ambiguous = new Uint8Array(slots);
  if (isSolution && refinement.factor(tuning.VERDICT_SHIFT) && refinement.findDrift() && functions.sample(x)) {
    const [drift, activeUnit] = [refinement.drift, system.fields.activeUnit].map((vector) => system.view(vector));
    const ofRows = drift
      .map((part, b) => (Math.abs(part) > tuning.OPTIMAL_ERROR * activeUnit[b] ? part : 0))
      .subarray(problem.n);
    [...product(functions, ofRows, true, tuning.OPTIMAL_ERROR), ...ofRows].forEach(
      (part, b) => (ambiguous[b] = +(part !== 0 && side[b] !== 0)),
    );
  }
  return { side: side.slice(), ambiguous, settled, next, unit: system.view(unit).slice(), valueSize, multiplierSize };
}
