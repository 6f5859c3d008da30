// Which of the cells above a cell have a part in what it computes.
import type { Usage } from "./usage.js";

/** Stands for what is there before the first cell: the library and the engine's own objects. */
export const ORIGIN = -1;

export interface Dependent {
  usage: Usage;
  mayFail?: boolean;
}

export interface Dependencies {
  /** The places of the cells that it needs, in order. It has every place that they need. */
  needs: number[];
  /** Those of them whose values it may change, with `ORIGIN` if it may change that. */
  changes: number[];
}

/**
 * A cell needs the cells that declare the names it uses; those that write files, if it reads any; every cell that may
 * change a value of one of those; and all that these need in turn. `scriptsKeepState` says whether a function in one of
 * the page's files may change something.
 */
export function dependenciesOf(cells: readonly Dependent[], scriptsKeepState: boolean): Dependencies[] {
  const found: Dependencies[] = [];
  const writers: number[] = [];
  /** The nearest, and those above it for as long as the nearest may fail and so declare nothing. */
  const declarers = (name: string, below: number): number[] => {
    const at = cells.findLastIndex(({ usage }, i) => i < below && usage.declares.has(name));
    return at < 0 ? [] : [at, ...(cells[at].mayFail ? declarers(name, at) : [])];
  };
  const changesOf = (at: number) =>
    cells[at].usage.changes.flatMap(({ root, isCall, isLate }) => {
      const [declarer] = root === undefined ? [at] : declarers(root, at);
      const isOfOrigin = declarer === undefined || (root !== undefined && cells[declarer].usage.imports.has(root));
      return isOfOrigin && isCall ? [] : [{ isLate, isOfOrigin }];
    });
  const ownChanges = cells.map((_, at) => changesOf(at));

  for (const [at, { usage }] of cells.entries()) {
    const needs = new Set<number>();
    const add = (other: number): void => {
      if (needs.has(other)) return;
      needs.add(other);
      found[other].needs.forEach(add);
      // A function looks a name up when it is called, and so finds a later declaration.
      for (const name of cells[other].usage.lateUses) declarers(name, at).forEach(add);
    };
    const some = (test: (usage: Usage) => boolean) => test(usage) || [...needs].some((i) => test(cells[i].usage));
    for (const name of usage.uses) declarers(name, at).forEach(add);
    for (let known = -1; known < needs.size;) {
      known = needs.size;
      if (some(({ readsFiles }) => readsFiles)) writers.forEach(add);
      found.forEach(({ changes }, other) => changes.some((i) => i === ORIGIN || needs.has(i)) && add(other));
    }
    const sorted = [...needs].sort((a, b) => a - b);
    const possible = [...ownChanges[at], ...sorted.flatMap((i) => ownChanges[i].filter(({ isLate }) => isLate))];
    const mayChange = possible.length > 0 || (scriptsKeepState && some(({ importsFiles }) => importsFiles));
    const origin = possible.some(({ isOfOrigin }) => isOfOrigin) ? [ORIGIN] : [];
    found.push({ needs: sorted, changes: mayChange ? [...origin, ...sorted, at] : [] });
    if (some(({ writesFiles }) => writesFiles)) writers.push(at);
  }
  return found;
}
