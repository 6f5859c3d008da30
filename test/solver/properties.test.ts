import fc from "fast-check";
import { expect, it } from "vitest";
import { gallery, solve } from "../../lib/index.js";
import { convexProblem, type Disguise } from "./random-problems.js";

// Random active gradients can be nearly dependent, which magnifies the residuals a thousandfold in the multipliers.
const findsTheKnownPoint = (disguise: Disguise, accuracy: number, options = {}) =>
  fc.assert(
    fc.property(fc.nat(1e6), (seed) => {
      const { problem, distance } = convexProblem(seed, disguise);
      const result = solve(problem, { tolerance: 1e-11, ...options });
      expect(result.status).toBe("optimal");
      expect(distance(result)).toBeLessThan(accuracy);
    }),
    { seed: 1, numRuns: 60, endOnFailure: true },
  );

it("solves random problems built around a known KKT point", () => findsTheKnownPoint({}, 1e-6));

it("solves them at the default tolerance", () => findsTheKnownPoint({}, 1e-4, { tolerance: undefined }));

it("gives the same answer with the variables and rows permuted", () => findsTheKnownPoint({ shuffled: true }, 1e-6));

it.each([2, 6, 9])("gives the same answer with everything rescaled by up to 1e±%i", (decades) =>
  findsTheKnownPoint({ decades, shuffled: true }, 1e-4),
);

it.each(["exponential", "hyperbolic", "logSigmoid", "chks"])("solves them with the %s ψ too", (psi) =>
  findsTheKnownPoint({}, 1e-6, { psi }),
);

it("takes the same iterates on every run, rescues included", () => {
  const path = (problem) => solve(problem).trace.map((entry) => [{ ...entry }, entry.x]);
  for (const make of [() => gallery.rocket(30), () => convexProblem(5, { decades: 6 }).problem])
    expect(path(make())).toEqual(path(make()));
});
