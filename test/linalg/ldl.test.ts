import fc from "fast-check";
import { Matrix, solve } from "ml-matrix";
import { expect, it } from "vitest";
import { SparseLdl } from "../../lib/linalg/ldl.js";
import { seededRandom } from "../../lib/support/random.js";
import { denseOf, randomEdges, sparseOf, spectrumOf, withDominantDiagonal } from "./matrices.js";

it("agrees with ml-matrix", () => {
  fc.assert(
    fc.property(fc.integer(), fc.integer({ min: 1, max: 60 }), (seed, size) => {
      const random = seededRandom(seed);
      const triplets = withDominantDiagonal(size, randomEdges(size, random() ** 3, random), random);
      const { pattern, values } = sparseOf(size, triplets);
      const dense = denseOf(size, triplets);
      const ldl = new SparseLdl(pattern);
      expect(ldl.factor(values)).toEqual(spectrumOf(dense).inertia);
      const x = Float64Array.from({ length: size }, random);
      const expected = solve(dense, Matrix.columnVector([...x]));
      ldl.solve(x);
      expect(
        Matrix.columnVector([...x])
          .sub(expected)
          .norm(),
      ).toBeLessThan(1e-12);
    }),
    { seed: 1, numRuns: 200 },
  );
});
