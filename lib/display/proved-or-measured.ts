// Whether the figures of each analysis are proved, measured or estimated. `verify` and `theorem2` label their figures one by one.
import { marked, note, type View } from "./toolkit.js";

const RATES =
  "Errors and ratios are **measured** on these runs. Orders are **estimated** by a fit. Neither is a bound.";

const LABELS: Readonly<Record<string, string>> = {
  basins: "**Measured** from the starts of a grid. Those between them may fare otherwise.",
  certificate: "**Measured** at a computed point, and judged by our thresholds. For a proof, use verify.",
  convexification: "**Measured** in doubles, and not proved.",
  errorRun: "The errors are **measured**, and the order is **estimated** by a fit.",
  hotStart: "**Measured** on these runs.",
  ledger: "Values are **measured** on this run, and powers are **estimated** by a fit. For a proof, use theorem2.",
  lemma3: "**Measured** at the iterates of this run.",
  lemma4: "**Measured** at z* in doubles, and not proved.",
  lemma5: "**Estimated** from samples, each of them **measured**. For a proved L_2 and M, use theorem2.",
  lipschitz: "**Estimated** from samples. For proved constants, use theorem2.",
  methodComparison: RATES,
  multistart: "**Measured** from these starts. Others may reach a better optimum.",
  order:
    "Errors and ratios are **measured** on this run, and the order is **estimated** by a fit. A step from elsewhere may need a larger C; theorem2 proves one for all.",
  proofStep: "**Measured** at this iterate.",
  psiCheck: "**Measured** at sampled values of t, and not proved.",
  psiComparison: RATES,
  run: "Errors and merits are **measured** on this run. An order is **estimated** by a fit.",
  sensitivity: "Derivatives are **measured** at the solution. Changes of the active set are **estimated** from them.",
  sweep: "**Measured** by a solve at each value. Between those values, the curves are **estimated**.",
  theorem1: "**Estimated** from samples, each of them **measured**. The true c may be larger.",
  thetaComparison: RATES,
  uncertainty: "**Estimated** from the data, on the assumption that the model is right.",
};

/** A result's display, with a line under its heading on what its figures are worth. */
export function withLabel(kind: string, content: View): View {
  if (!Object.hasOwn(LABELS, kind)) return content;
  const at = content.parts[0]?.type === "heading" ? 1 : 0;
  return { kind: "view", parts: content.parts.toSpliced(at, 0, ...note(marked(LABELS[kind])).parts) };
}
