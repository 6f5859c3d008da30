import { problem, type ProblemSpec } from "../model/formula/formula-problem.js";
import type { PrimalDual } from "../model/paper-form.js";
import type { Problem } from "../model/problem.js";

/** What is known of a gallery problem at its own parameter values. */
export interface GalleryFacts {
  readonly title: string;
  /** What the problem is, and what it is good for showing. */
  readonly description: string;
  /** The best optimum known, and where it comes from. */
  readonly known: { readonly objective: number; readonly x: number[]; readonly source: string };
  /** A point near that optimum, from which `step` and `iterate` converge. */
  readonly z: PrimalDual;
}

/** A problem of the gallery. `with` returns a plain problem, since the facts need not hold for it. */
export interface GalleryProblem extends Problem, GalleryFacts {
  readonly name: string;
}

export interface Classic extends GalleryFacts {
  readonly spec: ProblemSpec;
}

export function buildClassic(name: string, { spec, ...facts }: Classic): GalleryProblem {
  return Object.assign(problem({ name, ...spec }), facts, { name });
}
