/** The limits on input, each far above what real problems need. Past one, the answer is a quick error. */
export const LIMITS = {
  /** The size of a file that is read. Node cannot hold much more in one string. */
  fileBytes: 500 * 2 ** 20,
  /** The text that one notebook cell prints. The rest is left out, with a notice. */
  cellTextCharacters: 10_000_000,
  /** The length of one formula. */
  formulaCharacters: 10_000_000,
  /** Brackets, signs and powers inside one another in a formula. */
  formulaDepth: 200,
  /** The calls of a recurrence that wait for one another, as h(t) waits for h(t - 1). */
  recurrenceDepth: 200_000,
  /** The members of one range in a formula, or of ranges inside one another. */
  rangeMembers: 10_000_000,
  /** The entries of one vector or matrix, and of all the parameters together. */
  arrayEntries: 20_000_000,
  /** The scalar operations that a problem's formulas expand to. */
  formulaOperations: 50_000_000,
  /** Arrays and objects inside one another in a JSON file. */
  jsonDepth: 100,
  /** The cells of a CSV or TSV file. */
  tableCells: 20_000_000,
  variables: 10_000_000,
  constraints: 10_000_000,
  /** The entries of a Jacobian or Hessian from callbacks that come with no sparsity pattern. */
  denseCallbackEntries: 10_000_000,
  /** The order n + p + q of the dense systems in `step`, `iterate` and the analyses built on them. */
  methodOrder: 1000,
  /** The same, with `digits`. */
  manyDigitOrder: 200,
  /** The entries of one matrix in a user's step: room for any matrix of the largest order, several times over. */
  stepEntries: 16_000_000,
  /** The operations of one formula in a step, with the user's functions written out, and those inside one another. */
  stepOperations: 1_000_000,
  stepDepth: 800,
  /** Significant digits in many-digit arithmetic. */
  digits: 10_000,
  /** The order n + p + q in the lemmas at a solution, which factor a dense matrix for every sample. */
  lemmaOrder: 300,
  /** The order n + p + q in `verify` without `digits`. With them, and in `theorem2`, it is `lemmaOrder`. */
  verifyOrder: 600,
  /** The variables in `certificate` with `digits`, which finds eigenvalues by rotations. */
  certificateVariables: 50,
  /** The samples of `lemma5`, `lipschitz` and `theorem1`. */
  samples: 100_000,
  /** The parameters times the variables and constraints, in one call of `sensitivity`. */
  sensitivityEntries: 10_000_000,
  /** The variables in `uncertainty`, whose covariance is dense. */
  uncertainVariables: 1000,
  /** The rows of the W in r' * W * r, which `uncertainty` factorises densely. */
  correlatedResiduals: 2000,
  /** The values of one `sweep`, which keeps every solution. */
  sweepPoints: 10_000,
  /** The steps of one run of `iterate` or NRAL, which keeps every iterate. */
  methodSteps: 10_000,
  /** The points along each side of a map of basins, or of a landscape. */
  mapPoints: 1001,
  /** The entries of a sparse Jacobian or Hessian. */
  derivativeEntries: 100_000_000,
  /** The starts of `multistart` times its variables, which count as at least 100. It keeps every start and answer. */
  multistartNumbers: 20_000_000,
} as const;
