import type { Check, CheckName } from "./checks.js";
import type { Qualification } from "./qualification.js";

const NAMED = 5;

/** As in "a, b and c". */
export const inProse = (items: readonly string[]): string =>
  items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} and ${items[items.length - 1]}`;

/** The first few names, quoted, as in `"a", "b" and 7 more`. */
export function listed(names: readonly string[]): string {
  const quoted = names.slice(0, NAMED).map((name) => `"${name}"`);
  if (names.length > NAMED) quoted.push(`${names.length - NAMED} more`);
  return inProse(quoted);
}

/** A condition that fails: what is to blame, and what follows for the method. */
export interface Finding {
  check: CheckName;
  cause: string;
  consequence: string;
}

/** The fields of a certificate from which its findings follow. */
interface Evidence extends Qualification {
  checks: Record<CheckName, Check>;
  strongCurvature?: number;
  step?: number;
}

const NOT_A_SOLUTION = "Theorem 2 speaks of the neighbourhood of a solution, so it says nothing of this point.";

const STILL_FAST =
  "A is singular, so (32)-(35) are lost. The blocks of size 1/k keep N_k regular, and the EPM often still converges fast, to multipliers that depend on the start.";

const OF_MULTIPLIERS: Partial<Record<Qualification["multipliers"], string>> = {
  bounded: `Mangasarian and Fromovitz's condition holds, so the multipliers form a bounded set. ${STILL_FAST}`,
  unbounded: `Mangasarian and Fromovitz's condition fails too, so the multipliers form an unbounded set. ${STILL_FAST}`,
  none: "Mangasarian and Fromovitz's condition fails too, and no multipliers balance ∇f in the limit. The residuals are small only because λ or ν is large, and these grow without limit as x converges. Expect slow convergence, and few right digits in x.",
};

function independence({ checks, multipliers }: Evidence): Omit<Finding, "check"> {
  const { blame } = checks.independence;
  return {
    cause:
      blame.length === 1
        ? `The gradient of ${listed(blame)} vanishes.`
        : `The gradients of ${listed(blame)} are linearly dependent.`,
    consequence: OF_MULTIPLIERS[multipliers] ?? `The multipliers are not unique, or do not exist. ${STILL_FAST}`,
  };
}

function strictComplementarity({ checks, strongCurvature }: Evidence): Omit<Finding, "check"> {
  const { blame } = checks.strictComplementarity;
  const minimum =
    strongCurvature !== undefined && strongCurvature > 0
      ? "∇²L is positive definite even along the directions that this frees, so the point is still a strict local minimum."
      : "∇²L is not positive definite along all the directions that this frees, so the point need not be a local minimum.";
  return {
    cause: `${listed(blame)} ${blame.length === 1 ? "is active with a multiplier" : "are active with multipliers"} of zero.`,
    consequence:
      (checks.independence.verdict === "fails" ? "Other multipliers may do better, since these are not unique. " : "") +
      "The entry 1/(kλψ″) of B no longer vanishes, so (62) is lost, and the merit can be as small as ε², against (33). " +
      `Expect only linear convergence. ${minimum}`,
  };
}

function curvature({ checks }: Evidence): Omit<Finding, "check"> {
  const { scaled, threshold, blame } = checks.curvature;
  const bentBy = blame.length > 0 ? ` The curvature of ${listed(blame)} works against the objective's.` : "";
  if (scaled < -threshold)
    return {
      cause: `L curves downwards along a direction that the active constraints allow.${bentBy}`,
      consequence:
        "The point is a saddle or a maximum, and no k makes M_k positive definite. The pure step solves the KKT equations, " +
        "so it can converge to this point all the same.",
    };
  return {
    cause: `L is flat, to second order, along a direction that the active constraints allow.${bentBy}`,
    consequence:
      "A is singular, and N_k becomes so near the point. Either the solution is not isolated, or higher derivatives decide " +
      "whether it is a minimum, and then Newton's method and the EPM converge only linearly.",
  };
}

const EXPLANATIONS: Record<CheckName, (evidence: Evidence) => Omit<Finding, "check">> = {
  stationarity: ({ checks: { stationarity }, step }) => ({
    cause:
      step === undefined
        ? `∇ₓL is not zero, most of all in ${listed(stationarity.blame)}.`
        : `∇ₓL is small, but Newton's method would still move ${listed(stationarity.blame)}, by up to ${Number((100 * step).toPrecision(2))}%.`,
    consequence: NOT_A_SOLUTION,
  }),
  complementarity: ({ checks }) => ({
    cause: `The conditions c ≥ 0, λ ≥ 0 and λc = 0 do not all hold for ${listed(checks.complementarity.blame)}.`,
    consequence: NOT_A_SOLUTION,
  }),
  equations: ({ checks }) => ({
    cause: `The point violates ${listed(checks.equations.blame)}.`,
    consequence: NOT_A_SOLUTION,
  }),
  independence,
  strictComplementarity,
  curvature,
  smoothness: ({ checks }) => ({
    cause: `The functions may not be smooth here: ${checks.smoothness.blame.slice(0, NAMED).join("; ")}.`,
    consequence:
      "Unless the formula smooths that out, there are no Lipschitz constants (7). Newton's method then loses its order 2 in (65), and the EPM can be no faster.",
  }),
};

/** A finding for each check that fails. */
export function findingsOf(evidence: Evidence): Finding[] {
  return (Object.keys(EXPLANATIONS) as CheckName[])
    .filter((check) => evidence.checks[check].verdict === "fails")
    .map((check) => ({ check, ...EXPLANATIONS[check](evidence) }));
}
