import { currentVersions, type Versions } from "../../formats/versions.js";
import { activeSetNewton, iterate } from "../../method/iterate.js";
import { newtonNR, nral } from "../../method/nral.js";
import type { Real } from "../../method/numbers/arithmetic.js";
import type { Run } from "../../method/run.js";
import type { Solution } from "../../solver/result/solution.js";
import { solve } from "../../solver/solve.js";
import { InputError } from "../../support/errors.js";
import { checkRun, type AnyRun, type SavedRun } from "./run-file.js";

/** A run beside the same run made again. */
export interface Replay<T extends AnyRun = AnyRun> {
  readonly kind: "replay";
  /** "identical": every figure compared is equal. "equivalent": the same status and, to six digits, the same last point. */
  verdict: "identical" | "equivalent" | "different";
  message: string;
  /** The first iteration at which the two part. */
  firstDifference?: number;
  original: T;
  replayed: T;
  /** What the original was computed with, and what the replay was. */
  versions: { original: Versions; replayed: Versions };
}

const AGREEMENT = 1e-6;
const METHODS = { nral, newtonNR, activeSetNewton };

/** A run that ended at a limit, or ran out of time, is stopped at the same iteration, however fast this machine is. */
function solveAgain({ problem, options, status, iterations, seconds }: Solution): Solution {
  // A run that is out of time can still end as "acceptable". `maxIterations` must stay, since the attempts share it out.
  const wasCut = iterations < options.maxIterations && (status === "limit" || seconds >= options.timeLimit);
  if (!wasCut) return solve(problem, { ...options, timeLimit: Infinity });
  const timeLimit = iterations === 0 ? 0 : Infinity;
  return solve(problem, { ...options, timeLimit, onIteration: ({ iteration }) => iteration + 1 < iterations });
}

function runAgain({ method, problem, iterates, options, fromElsewhere }: Run<Real>): Run<Real> {
  if (fromElsewhere)
    throw new InputError(`replay cannot run "${method}" again, since its iterates came from elsewhere.`);
  const again = Object.hasOwn(METHODS, method) ? METHODS[method as keyof typeof METHODS] : iterate;
  return (again as typeof iterate)<number>(problem, iterates[0].z, options);
}

/** The figures of each iteration, and the last point. */
function figuresOf(run: AnyRun): { path: Real[][]; last: Real[] } {
  if (run.kind === "solution")
    return { path: run.trace.map(({ objective, merit, k }) => [objective, merit, k]), last: [run.objective, ...run.x] };
  const path = run.iterates.map(({ z, objective, merit }) => [objective, ...z.x, ...z.lambda, ...z.nu, merit]);
  return { path, last: path.at(-1)!.slice(0, -1) };
}

const equal = (a: Real[], b?: Real[]) => a.length === b?.length && a.every((value, j) => Object.is(value, b[j]));

function agree(a: Real[], b: Real[]): boolean {
  const near = (x: number, y: number) => Object.is(x, y) || Math.abs(x - y) <= AGREEMENT * Math.max(1, Math.abs(x));
  return a.every((value, j) => near(Number(value), Number(b[j])));
}

/**
 * Runs a solution or a run again, with its own problem, start and options, and says whether and where it differs.
 * @example replay(solve(gallery.hs071)).verdict; // "identical"
 */
export function replay<T extends AnyRun>(original: T & { saved?: SavedRun }): Replay<T> {
  checkRun(original, "replay");
  const given: AnyRun = original;
  const replayed = (given.kind === "solution" ? solveAgain(given) : runAgain(given)) as T;
  const versions = { original: original.saved?.versions ?? currentVersions(), replayed: currentVersions() };
  const [then, now] = [figuresOf(original), figuresOf(replayed)];
  const parted = then.path.findIndex((figures, s) => !equal(figures, now.path[s]));
  const firstDifference = parted < 0 && now.path.length > then.path.length ? then.path.length : parted;
  // Whether a run "converged" or ran out of "steps" depends on the z* it was measured against, which is not replayed.
  const ending = ({ status }: AnyRun) => (status === "steps" ? "converged" : status);
  const sameStatus = ending(original) === ending(replayed);
  const common = { kind: "replay", original, replayed, versions } as const;
  if (firstDifference < 0 && sameStatus && equal(then.last, now.last))
    return { ...common, verdict: "identical", message: "The replay gives the same figures at every iteration." };

  const where =
    firstDifference < 0 ? "follows the same path" : `parts from the original at iteration ${firstDifference}`;
  const equivalent = sameStatus && agree(then.last, now.last);
  const end = equivalent
    ? "ends at the same point to six digits"
    : sameStatus
      ? "ends at another point"
      : `ends as "${replayed.status}", not "${original.status}"`;
  return {
    ...common,
    verdict: equivalent ? "equivalent" : "different",
    message: `The replay ${where}, and ${end}.`,
    ...(firstDifference >= 0 && { firstDifference }),
  };
}
