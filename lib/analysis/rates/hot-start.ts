import { newtonNR, type NewtonNROptions } from "../../method/nral.js";
import type { Real } from "../../method/numbers/arithmetic.js";
import type { PointLike } from "../../method/point.js";
import type { Run } from "../../method/run.js";
import type { Problem } from "../../model/problem.js";
import { checkKeys } from "../../support/errors.js";
import { plainNumber, plainOptions, type WithMathjs } from "../../support/mathjs.js";
import { numberList, positiveNumber } from "../arguments.js";
import { onBehalfOf } from "./on-behalf.js";

export interface HotStartOptions extends Omit<NewtonNROptions, "k" | "psi" | "linearSolves"> {
  /** A value of k, or several to compare. Default 5, 20 and 100. */
  k?: number | number[];
  /** Default "modifiedLogarithmic", which has no pole for a distant start to meet. */
  psi?: NewtonNROptions["psi"];
}

export interface HotStartRun {
  k: number;
  run: Run<Real>;
  /** The Newton steps that each update needed, until rounding took over. */
  newtonSteps: number[];
  /** The update, counted from 1, from which each needed one Newton step. Absent unless at least the last two did. */
  from?: number;
}

export interface HotStart {
  readonly kind: "hotStart";
  runs: HotStartRun[];
}

function counted(k: number, run: Run<Real>): HotStartRun {
  const solves = run.iterates.slice(0, run.roundingFrom).map(({ linearSolves }) => linearSolves);
  const newtonSteps = solves.slice(1).map((total, s) => total - solves[s]);
  const cold = newtonSteps.findLastIndex((count) => count > 1) + 1;
  return { k, run, newtonSteps, ...(newtonSteps.length - cold >= 2 ? { from: cold + 1 } : {}) };
}

/**
 * The "hot start" of the Newton NR method: from some update on, one Newton step is enough for each.
 * @example hotStart(gallery.disc, gallery.disc.z, { k: [5, 50] })
 */
export function hotStart(problem: Problem, z: PointLike, givenOptions: WithMathjs<HotStartOptions> = {}): HotStart {
  const options = plainOptions<HotStartOptions>(givenOptions);
  checkKeys(options, ["k", "psi", "growth", "sigma", "digits", "steps", "solution"], "hotStart");
  const { k = [5, 20, 100], psi = "modifiedLogarithmic", ...rest } = options;
  const ks = numberList(typeof plainNumber(k) === "number" ? [k] : k, 'the option "k" of hotStart', positiveNumber);
  const runs = onBehalfOf("hotStart", () => ks.map((k) => counted(k, newtonNR(problem, z, { ...rest, psi, k }))));
  return { kind: "hotStart", runs };
}
