// What a solution's status rests on, and what it leaves open, in words.
import { listed } from "../solver/result/explanation.js";
import type { Solution } from "../solver/result/solution.js";
import type { Evidence } from "../solver/verdict/findings.js";

type Of<Kind> = Extract<Evidence, { kind: Kind }>;

const short = (value: number, digits = 3): string => String(Number(value.toPrecision(digits)));

/** Any multiple of the multipliers would do. With the largest at 1, the gap is in the units of that constraint. */
function farkasInWords({ multipliers, gap }: Of<"farkas">): string {
  const largest = multipliers.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  return `Weighted by Farkas's multipliers, the constraints in conflict add up to 0 ≥ ${short(gap / largest)}.`;
}

/** The nearer end of the range and the limit that it misses, in enough digits to tell them apart. */
function rangeInWords({ constraint, range: [low, high] }: Of<"range">, problem: Solution["problem"]): string {
  const isAbove = low > problem.rowUpper[constraint];
  const [end, limit] = isAbove ? [low, problem.rowUpper[constraint]] : [high, problem.rowLower[constraint]];
  const needed = Math.ceil(Math.log10(Math.abs(end / (end - limit)))) + 2;
  const digits = Math.min(17, Math.max(3, needed));
  const [is, must] = isAbove ? ["least", "most"] : ["most", "least"];
  return `Within the bounds, the body of "${problem.constraints[constraint]}" is at ${is} ${short(end, digits)}, but it must be at ${must} ${limit}.`;
}

function rayInWords({ direction }: Of<"ray">, { variables }: Solution["problem"]): string {
  const moves = direction.flatMap((entry, j) => (entry === 0 ? [] : `${variables[j]} by ${short(entry)}`));
  return `A ray from this feasible point meets no constraint, and the objective improves along it without limit. It moves ${listed(moves)}.`;
}

/** One line. Undefined for a status that claims nothing, and for runs that releases before 0.3.0 saved. */
export function evidenceInWords({ evidence, problem, options }: Solution): string | undefined {
  switch (evidence?.kind) {
    case "newton":
      return "Newton's method contracts to this point, with the right signs and curvature, so it is a strict local optimum.";
    case "convex":
      return "The programme is linear or convex quadratic, and its residuals are small, so the optimum is global.";
    case "backward error": {
      const search = options.curvature ? "and no better point was found nearby" : "but it may be a saddle or a maximum";
      return `Each KKT condition holds within a relative distance of ${evidence.radius.toExponential(0)} of the point, ${search}.`;
    }
    case "farkas":
      return farkasInWords(evidence);
    case "range":
      return rangeInWords(evidence, problem);
    case "least violation":
      return "The violation has a local minimum here, and it is not 0.";
    case "ray":
      return rayInWords(evidence, problem);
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
      ? [`As far as second derivatives can tell, the problem does not determine ${listed(loose)}: ${move} at no cost.`]
      : []),
    ...(tied.length > 0
      ? [
          `The gradients of ${listed(tied)} are dependent, so their multipliers are not unique, and need not be slopes of the objective.`,
        ]
      : []),
  ];
}
