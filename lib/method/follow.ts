// A local method in doubles, keeping only its last point: for maps and benchmarks, which make thousands of runs.
import { isRecord } from "../model/checks.js";
import type { PrimalDual } from "../model/paper-form.js";
import { problem as formulaProblem } from "../model/formula/formula-problem.js";
import type { Problem } from "../model/problem.js";
import { LIMITS } from "../support/limits.js";
import { checkCount } from "./context.js";
import type { Obstacle } from "./diagnosis.js";
import type { Work } from "./language/session.js";
import { type PointLike, readPoint } from "./point.js";
import { hasSettled } from "./run-errors.js";
import { measure, type Measured } from "./step.js";
import { type MethodContext, methodContext, Stepper, STEPPER_KEYS, type StepOptions } from "./stepper.js";

/** What chooses a local method. */
export type LocalOptions = Omit<StepOptions, "digits">;

export const LOCAL_KEYS: readonly string[] = STEPPER_KEYS.filter((key) => key !== "digits");

export interface FollowOptions extends LocalOptions {
  /** Default 100. */
  steps?: number;
  /** Ends the run as "converged". So does a merit at rounding level. */
  until?: (z: PrimalDual, merit: number) => boolean;
}

export interface Followed extends Work {
  z: PrimalDual;
  merit: number;
  status: "converged" | "steps" | Exclude<Obstacle, "zeroMerit">;
  message: string;
  steps: number;
}

export function follow(ctx: MethodContext, start: PrimalDual, most: number, until: FollowOptions["until"]): Followed {
  const stepper = new Stepper(ctx);
  let previous: Measured<unknown> | undefined;
  let here = measure<unknown>(ctx, start);
  for (let steps = 0; ; steps++) {
    const { z, merit } = here as Measured<number>;
    const ending = (status: Followed["status"], message: string) => ({
      z,
      merit,
      status,
      message,
      steps,
      ...stepper.session.work,
    });
    if (until?.(z, merit) || hasSettled(ctx, previous, here)) return ending("converged", "The method converged.");
    if (steps === most) return ending("steps", `The method used all of its ${most} steps.`);
    const taken = stepper.take(here, steps);
    if (taken.failure) {
      const { status, message } = taken.failure;
      return ending(status === "zeroMerit" ? "converged" : status, message);
    }
    [previous, here] = [here, taken.next];
  }
}

/** Runs a local method from z, and counts its evaluations. A point is f, c and g with their first derivatives. */
export function followMethod(
  problem: Problem,
  z: PointLike,
  options: FollowOptions,
  place: string,
): Followed & { evaluations: { points: number; hessians: number } } {
  const plain = methodContext(problem, options, place, [...LOCAL_KEYS, "steps", "until"]);
  checkCount(options.steps, 0, LIMITS.methodSteps, "steps", place);
  const evaluations = { points: 0, hessians: 0 };
  const ctx: MethodContext = {
    ...plain,
    at(x) {
      evaluations.points++;
      const at = plain.at(x);
      return at.with({ hessian: (...multipliers) => (evaluations.hessians++, at.sparseHessian(...multipliers)) });
    },
  };
  return { ...follow(ctx, readPoint(ctx, z) as PrimalDual, options.steps ?? 100, options.until), evaluations };
}

/** Throws if the options are wrong in a way that does not depend on the problem. */
export function checkLocalOptions(options: LocalOptions, place: string): void {
  methodContext(formulaProblem({ minimize: "x" }), options, place, LOCAL_KEYS);
}

/** What displays call the method. */
export const localName = ({ method = "epm" }: LocalOptions): string =>
  typeof method !== "string" ? method.name : method === "epm" ? "EPM" : method;

/** Whether options hold no function, so that they can be sent to a worker thread. */
export const isPlainData = (options: unknown): boolean =>
  isRecord(options) ? Object.values(options).every(isPlainData) : typeof options !== "function";
