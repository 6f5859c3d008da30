import { problem } from "../model/formula/formula-problem.js";
import { InputError } from "../support/errors.js";
import type { Arithmetic } from "./numbers/arithmetic.js";
import { evaluateJets, nodesUnder } from "./numbers/jets.js";
import type { Curve } from "./numbers/operator-rules.js";

function parsed(formula: string) {
  if (typeof formula !== "string") throw new InputError("The formula of psi must be text, in the variable t.");
  try {
    return problem({ variables: ["t"], minimize: formula }).expressions!;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.message.replace(/(t)he objective/gi, "$1he formula of psi"));
  }
}

/** t ↦ (ψ, ψ′, ψ″) for a formula in t. The last point is remembered, since callers ask for the three in turn. */
export function formulaCurve<T>(ar: Arithmetic<T>, formula: string): (t: T) => Curve<T> {
  const { graph, objective } = parsed(formula);
  const nodes = nodesUnder(graph, [objective]);
  let last: { t: T; curve: Curve<T> } | undefined;
  return (t) => {
    if (last && last.t === t) return last.curve;
    const { value, gradient, hessian } = evaluateJets(ar, graph, nodes, [t], []).get(objective)!;
    last = { t, curve: [value, gradient.get(0) ?? ar.zero, hessian.get(0) ?? ar.zero] };
    return last.curve;
  };
}
