// Seeded starts at a given distance from a problem's solution z*, where local methods are at home.
import type { PrimalDual } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import { solve } from "../../solver/solve.js";
import { InputError } from "../../support/errors.js";
import { seededRandom } from "../../support/random.js";
import { claimsOptimum } from "../../support/words.js";
import { certificate } from "../certificate/certificate.js";

/** The best known optimum of a problem that has one, or else the optimum that `solve` finds, refined by Newton's method. */
export function solutionPoint(problem: Problem & { known?: { x: number[] } }, timeLimit: number): PrimalDual {
  const solution = solve(problem, { timeLimit, warmStart: problem.known && { x: problem.known.x } });
  if (claimsOptimum(solution)) return certificate(solution).z;
  throw new InputError(`There is no solution to start near, since solve ended as "${solution.status}".`);
}

/** A problem's own stream of numbers, so that its starts do not depend on what else is in the set. */
export function streamFor(name: string, seed: number): () => number {
  const mixed = [...name].reduce((hash, letter) => Math.imul(hash, 31) + letter.codePointAt(0)!, seed | 0);
  return seededRandom(2 ** 32 * seededRandom(mixed)());
}

/**
 * A point whose largest |zᵢ − zᵢ*| / max(1, |zᵢ*|) is the distance, in a random direction. An entry of λ that would be
 * negative is reflected in 0, which can only bring it nearer.
 */
export function pointNear(star: PrimalDual, distance: number, random: () => number): PrimalDual {
  const directions = [star.x, star.lambda, star.nu].map((part) => part.map(() => 2 * random() - 1));
  const longest = directions.flat().reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  const moved = (part: number[], direction: number[]) =>
    part.map((value, i) => value + (distance * Math.max(1, Math.abs(value)) * direction[i]) / longest);
  return {
    x: moved(star.x, directions[0]),
    lambda: moved(star.lambda, directions[1]).map(Math.abs),
    nu: moved(star.nu, directions[2]),
  };
}
