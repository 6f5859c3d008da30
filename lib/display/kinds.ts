import { Matrix } from "ml-matrix";
import { type DataTable, tableSourceOf } from "../formats/table/read-table.js";
import { isRecord } from "../model/checks.js";
import { captionOf, type Interactive } from "./controls/interactive.js";
import { withLabel } from "./proved-or-measured.js";
import { sentence, view, type Content, type Figure, type View } from "./toolkit.js";
import { basinsView } from "./views/basins.js";
import { certificateView } from "./views/certificate.js";
import { comparisonView, profileView } from "./views/comparison.js";
import { dataTableView } from "./views/data-table.js";
import { derivativeCheckView } from "./views/derivative-check.js";
import { landscapeView } from "./views/landscape.js";
import { ledgerView } from "./views/ledger.js";
import { convexificationView, lemma3View, lemma4View } from "./views/lemmas.js";
import { matrixView, plainMatrixView } from "./views/matrix.js";
import { lagrangianView, meritView } from "./views/merit.js";
import { methodsView, methodView } from "./views/method.js";
import { multistartView } from "./views/multistart.js";
import { pathView } from "./views/path.js";
import { collectionView, galleryView, problemView } from "./views/problem.js";
import { proofStepView } from "./views/proof-step.js";
import { psiCheckView, psiGraphsView } from "./views/psi.js";
import {
  errorRunView,
  hotStartView,
  methodComparisonView,
  orderView,
  psiComparisonView,
  thetaComparisonView,
} from "./views/rates.js";
import { runView } from "./views/run.js";
import { lemma5View, lipschitzView, theorem1View } from "./views/sampled-constants.js";
import { replayView, savedRunView } from "./views/saved-run.js";
import { sensitivityView } from "./views/sensitivity.js";
import { solutionView } from "./views/solution.js";
import { stepView } from "./views/step.js";
import { sweepView } from "./views/sweep.js";
import { theorem2View } from "./views/theorem2.js";
import { isTraceEntry, traceEntryView, traceView } from "./views/trace.js";
import { uncertaintyView } from "./views/uncertainty.js";
import { verificationView } from "./views/verification.js";

/** Controls where they cannot move: their initial values, and what is shown at those. */
function interactiveView(interactive: Interactive): Content {
  const plain = (value: unknown) => sentence(isRecord(value) ? JSON.stringify(value) : String(value));
  return [captionOf(interactive), interactive.shown.map((value) => viewOf(value) ?? plain(value))];
}

/** The display of each result, by its `kind`. */
const KINDS: Record<string, (value: never) => Content> = {
  basins: basinsView,
  certificate: certificateView,
  collection: collectionView,
  comparison: comparisonView,
  convexification: convexificationView,
  derivativeCheck: derivativeCheckView,
  errorRun: errorRunView,
  figure: (figure: Figure) => figure,
  gallery: galleryView,
  hotStart: hotStartView,
  interactive: interactiveView,
  lagrangian: lagrangianView,
  landscape: landscapeView,
  ledger: ledgerView,
  lemma3: lemma3View,
  lemma4: lemma4View,
  lemma5: lemma5View,
  lipschitz: lipschitzView,
  matrix: matrixView,
  merit: meritView,
  method: methodView,
  methodComparison: methodComparisonView,
  methods: methodsView,
  multistart: multistartView,
  order: orderView,
  path: pathView,
  performanceProfile: profileView,
  problem: problemView,
  proofStep: proofStepView,
  psiCheck: psiCheckView,
  psiComparison: psiComparisonView,
  psiGraphs: psiGraphsView,
  replay: replayView,
  run: runView,
  savedRun: savedRunView,
  sensitivity: sensitivityView,
  solution: solutionView,
  sparseMatrix: matrixView,
  step: stepView,
  sweep: sweepView,
  theorem1: theorem1View,
  theorem2: theorem2View,
  thetaComparison: thetaComparisonView,
  uncertainty: uncertaintyView,
  verification: verificationView,
  view: (value: View) => value,
};

/** A longer array of results is left to the console, which shows it briefly. */
const MOST_LISTED = 6;

const hasKind = (value: unknown): value is { kind: string } =>
  typeof value === "object" &&
  value !== null &&
  "kind" in value &&
  typeof value.kind === "string" &&
  Object.hasOwn(KINDS, value.kind);

/** The display of a value, or undefined if it is not one of ours. */
export function viewOf(value: unknown): View | undefined {
  const source = tableSourceOf(value);
  if (source) return dataTableView(value as DataTable, source);
  if (hasKind(value)) return withLabel(value.kind, view(KINDS[value.kind](value as never)));
  if (Matrix.isMatrix(value)) return plainMatrixView(value);
  if (isTraceEntry(value)) return traceEntryView(value);
  if (!Array.isArray(value) || value.length === 0) return undefined;
  if (value.every(isTraceEntry)) return traceView(value);
  return value.length <= MOST_LISTED && value.every(hasKind) ? view(value.map(viewOf)) : undefined;
}

/** Renders a value's display. A user's own object may have a `kind` like ours but none of the fields, and gives undefined. */
export function rendered<T>(value: unknown, render: (content: View) => T): T | undefined {
  try {
    const content = viewOf(value);
    return content && render(content);
  } catch (error) {
    const isOurs = (item: object): boolean => "problem" in item || Object.getPrototypeOf(item) !== Object.prototype;
    if (error instanceof TypeError && ![value].flat().some((item) => isOurs(Object(item)))) return undefined;
    throw error;
  }
}
