import fc from "fast-check";
import { Matrix } from "ml-matrix";
import { expect, it } from "vitest";
import { assemblePattern, multiplySymmetric } from "../../lib/linalg/symmetric.js";
import { denseOf, sparseOf } from "./matrices.js";

it("sorts the rows, merges repeats from either triangle, and adds the diagonal", () => {
  const { pattern, position } = assemblePattern(3, [2, 0, 1, 2], [0, 2, 0, 2]);
  expect([...pattern.columnStart]).toEqual([0, 3, 4, 5]);
  expect([...pattern.row]).toEqual([0, 1, 2, 1, 2]);
  expect([...position]).toEqual([2, 2, 1, 4]);
});

it("names an entry outside the matrix", () => {
  expect(() => assemblePattern(3, [1], [3])).toThrow("Entry (1, 3) lies outside a matrix of order 3.");
});

it("multiplies as ml-matrix does", () => {
  const index = fc.nat(7);
  const property = fc.property(fc.array(fc.tuple(index, index, fc.nat(9)), { size: "medium" }), (triplets) => {
    const { pattern, values } = sparseOf(8, triplets);
    const x = [3, 1, 4, 1, 5, 9, 2, 6];
    const product = new Float64Array(8).fill(NaN);
    multiplySymmetric(pattern, values, Float64Array.from(x), product);
    expect([...product]).toEqual(denseOf(8, triplets).mmul(Matrix.columnVector(x)).to1DArray());
  });
  fc.assert(property, { seed: 1 });
});
