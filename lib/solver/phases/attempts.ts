import { edgeBetween } from "../problem/start.js";
import { powersOfTwo } from "../scaling/scaling.js";
import * as tuning from "../tuning.js";
import type { Method, Methods, Start } from "./methods.js";
import type { Ended } from "./runner.js";

/** What an attempt can build on. */
export interface Situation {
  methods: Methods;
  /** The user's start, moved inside the bounds and scaled. */
  start: Start;
  /** The methods that the options allow, in the order in which they are to be tried. */
  order: Method[];
  /** How the latest attempt ended. */
  last?: Ended;
}

/** One row of the table of attempts. `run` returns undefined if the row does not apply. */
export interface Attempt {
  name: string;
  /** Whether the option `restarts` governs it. */
  restart?: boolean;
  /** A method that the options must allow. */
  needs?: Method;
  run(situation: Situation): Ended | undefined;
}

const LATER = { idle: tuning.LATER_IDLE, most: tuning.LATER_ITERATIONS };

function firstAttempt({ methods, start, order }: Situation): Ended {
  const { functions, settings } = methods;
  const idle = tuning.FIRST_IDLE;
  if (order[0] === "interior") return methods.interior(start, { idle });

  const { duals, boundDuals } = settings.warmStart ?? {};
  const minimised = (given: ArrayLike<number>): Float64Array =>
    Float64Array.from(given, (dual) => functions.sign * dual);
  const y = duals || boundDuals ? minimised(duals ?? new Float64Array(functions.problem.m)) : undefined;
  const warm = { y, boundY: boundDuals && minimised(boundDuals), k: settings.k, equationK: settings.k };
  const shortSteps = order.length > 1 ? tuning.SHORT_STEPS : Infinity;
  return methods.exterior({ ...start, ...warm }, { idle, shortSteps });
}

/** The start in the estimated units if the first attempt had the problem's own, and the other way round. */
function inOtherUnits({ methods, start }: Situation): Start | undefined {
  const { functions, settings, typical } = methods;
  if (!settings.scaling) return undefined;
  const units = start.scaling.rescaledVariables ? undefined : powersOfTwo(functions, typical);
  return methods.startAt(settings.warmStart?.x ?? functions.problem.start, tuning.MARGIN, units);
}

/**
 * Starts where the way from the start to the best point turns feasible. The gradients there can be far more like the
 * solution's than those at either end, as on an exponential.
 */
function fromFeasibleEdge({ methods, start }: Situation): Ended | undefined {
  const { functions, runner } = methods;
  const { best } = runner.incumbent;
  if (functions.problem.m === 0 || !(best.infeasibility <= tuning.OPTIMAL_ERROR)) return undefined;
  const holds = (x: Float64Array): boolean => methods.violationAt(x) <= tuning.OPTIMAL_ERROR;
  const edge = methods.startAt(holds(start.x) ? best.x : edgeBetween(best.x, start.x, holds), 0, undefined);
  return edge && methods.exterior({ ...edge, k: tuning.FEASIBLE_K }, LATER);
}

/** A row that runs the first method again, from another start. */
function restart(name: string, from: (situation: Situation) => Start | undefined): Attempt {
  const run = (situation: Situation): Ended | undefined => {
    const start = from(situation);
    return start && situation.methods[situation.order[0]](start, LATER);
  };
  return { name, restart: true, run };
}

const first: Attempt = { name: "first", run: firstAttempt };
const otherUnits = restart("other units", inOtherUnits);

/** An attempt that crawls may be on its way to infinity, so going on with it may take only a third of all iterations. */
const goingOn: Attempt = {
  name: "interior, going on",
  run({ methods, last, order }) {
    if (order.length === 1 || (last?.stop !== "crawling" && last?.stop !== "slow")) return undefined;
    const most = methods.settings.maxIterations / 3;
    return methods.interior({ x: last.x, scaling: last.state.scaling }, { idle: tuning.FIRST_IDLE, most });
  },
};

const otherStarts: Attempt[] = [
  { name: "feasible edge", restart: true, run: fromFeasibleEdge },
  ...tuning.RESTART_RADII.map((radius) =>
    restart("perturbed start", ({ methods, start }) => methods.perturbed(start, radius)),
  ),
];

/**
 * What is tried, in order, until a run ends for good, by the method that goes first. Each entry of the trace names its row.
 * A large model that defeats the interior method is most often one whose units were misjudged.
 */
export const ATTEMPTS: Record<Method, readonly Attempt[]> = {
  exterior: [
    first,
    goingOn,
    { name: "interior", needs: "interior", run: ({ methods, start }) => methods.interior(start, LATER) },
    otherUnits,
    ...otherStarts,
  ],
  interior: [
    first,
    otherUnits,
    { name: "interior, cautious", run: ({ methods, start }) => methods.interior(start, LATER, true) },
    {
      name: "exterior",
      needs: "exterior",
      run: ({ methods, start }) => methods.exterior(start, { ...LATER, shortSteps: tuning.SHORT_STEPS }),
    },
    goingOn,
    ...otherStarts,
  ],
};
