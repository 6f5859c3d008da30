/** A table's entries under each of their names, which spaces part, as in ["asin arcsin", …]. */
export const byName = <T>(table: readonly (readonly [names: string, entry: T])[]): Map<string, T> =>
  new Map(table.flatMap(([names, entry]) => names.split(" ").map((name) => [name, entry] as const)));

/** Whether a run's status says that it found a solution. */
export const claimsOptimum = ({ status }: { status: string }): boolean =>
  status === "optimal" || status === "acceptable";
