// What a solution's status rests on, and what it leaves open, in words.
import { listed } from "../solver/result/explanation.js";
import type { Solution } from "../solver/result/solution.js";

const short = (value: number): string => String(Number(value.toPrecision(3)));

/** One line. Undefined for a status that claims nothing, and for runs that releases before 0.3.0 saved. */
export function evidenceInWords({ evidence, problem }: Solution): string | undefined {
  switch (evidence?.kind) {
    case "newton":
      return "Newton's method contracts to this point, with the right signs and curvature, so it is a strict local optimum.";
    case "convex":
      return "The programme is linear or convex quadratic, and its residuals are small, so the optimum is global.";
    case "backward error":
      return `Each KKT condition holds within a relative distance of ${evidence.radius.toExponential(0)}, and no better point was found nearby.`;
    case "farkas":
      return `Farkas's multipliers add the constraints in conflict up to 0 ≥ ${short(evidence.gap)}.`;
    case "range":
      return `Within the bounds, the body of "${problem.constraints[evidence.constraint]}" stays in [${evidence.range.map(short).join(", ")}].`;
    case "least violation":
      return "The violation has a local minimum here, and it is not 0.";
    case "ray":
      return "A ray from this feasible point meets no constraint, and the objective improves along it without limit.";
    case "descent":
      return "The objective has kept improving at feasible points over many powers of ten. That is evidence, and no proof.";
    case undefined:
      return undefined;
  }
}

/** A sentence on the variables that the problem does not determine, and one on the duals that are not unique. */
export function caveatsOf({ problem, undetermined = [], ambiguousDuals }: Solution): string[] {
  const [loose, tied] = [undetermined.map((j) => problem.variables[j]), ambiguousDuals.map((name) => `"${name}"`)];
  const move = loose.length > 1 ? "they can move together" : "it can move";
  return [
    ...(loose.length > 0
      ? [`The problem does not determine ${listed(loose)}: to second order, ${move} at no cost.`]
      : []),
    ...(tied.length > 0
      ? [
          `The gradients of ${listed(tied)} are dependent, so their multipliers are not unique, and need not be slopes of the objective.`,
        ]
      : []),
  ];
}
