import { formulaSourceOf } from "../../model/formula/formula-problem.js";
import type { Family } from "../../model/indexed/families.js";
import type { Problem } from "../../model/problem.js";
import { type ChartSpec, type Content, panels, type Series } from "../toolkit.js";

const LEAST_MEMBERS = 9;

/** Whether a family reads better as a curve or an image than as rows of a table. */
export const isLong = ({ members, indices }: Family): boolean => members.length >= LEAST_MEMBERS && indices.length <= 2;

/** A value for every variable of a problem, and how to draw it. */
export type Profile = Pick<Series, "name" | "colour"> & { values: ArrayLike<number> };

const rising = (values: number[]): number[] => [...new Set(values)].sort((a, b) => a - b);

/** What the model calls a family's indices: "t" if a formula has `u[t]` under `for t in …`. */
export function indexNamesOf(problem: Problem, family: string): string[] {
  const written = formulaSourceOf(problem)?.written;
  const formulas = written ? [written.objective ?? [], written.constraints, written.definitions].flat() : [];
  for (const { formula } of formulas) {
    const looped = [...formula.source.matchAll(/(\p{L}[\p{L}\p{N}_]*)\s+in\s/gu)].map(([, name]) => name);
    for (const [, name, inside] of formula.source.matchAll(/([\p{L}\p{N}_]+)\[([^[\]]*)\]/gu)) {
      const indices = inside.split(",").map((index) => index.trim());
      if (name === family && indices.every((index) => looped.includes(index))) return indices;
    }
  }
  return [];
}

/** A vector's entries against their index, with a curve for each profile; or a grid's, from the last, as an image. */
export function profileChart(
  problem: Problem,
  { name, members, indices, labels }: Family,
  profiles: readonly Profile[],
): ChartSpec {
  const [first, second] = indexNamesOf(problem, name);
  const axis = (d: number, title: string) => (labels?.[d] ? { categories: labels[d].names } : { title });
  if (indices.length === 1) {
    const series = profiles.map(({ values, ...look }) => ({
      ...look,
      x: indices[0],
      y: members.map((j) => values[j]),
      style: "line" as const,
    }));
    return { x: axis(0, first ?? "index"), series };
  }
  const [rows, columns] = indices.map(rising);
  const [rowOf, columnOf] = [rows, columns].map((values) => new Map(values.map((value, rank) => [value, rank])));
  const { values } = profiles[profiles.length - 1];
  const z = rows.map(() => columns.map(() => NaN));
  members.forEach((j, i) => (z[rowOf.get(indices[0][i])!][columnOf.get(indices[1][i])!] = values[j]));
  return {
    x: axis(1, second ?? "second index"),
    y: axis(0, first ?? "first index"),
    field: { x: columns, y: rows, z },
  };
}

/** Profiles in a grid. Images need room for their colour bars. */
export function profilePanels(specs: readonly ChartSpec[]): Content {
  const columns = Math.min(specs.length, specs.length === 4 || specs.some(({ field }) => field) ? 2 : 3);
  return (
    specs.length > 0 &&
    panels(specs, {
      description: "Each vector or grid against its indices.",
      columns,
      height: 130 + 210 * Math.ceil(specs.length / columns),
    })
  );
}
