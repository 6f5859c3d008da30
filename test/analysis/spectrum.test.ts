import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { spectrumOf } from "../../lib/analysis/spectrum.js";

function tripletsOf(rows: number[][]) {
  const entries = rows.flatMap((row, i) => row.flatMap((value, j) => (value === 0 ? [] : [[i, j, value]])));
  const [row, column, value] = [0, 1, 2].map((part) => entries.map((entry) => entry[part]));
  return { row, column, value };
}

/** The second difference, less a shift. Its eigenvalues are 2 − 2 cos(jπ/(n + 1)) − shift. */
const chain = (n: number, shift: number) =>
  Array.from({ length: n }, (_, i) =>
    Array.from({ length: n }, (_, j) => (i === j ? 2 - shift : Math.abs(i - j) === 1 ? -1 : 0)),
  );

describe.each([
  [30, 1e-9],
  [150, 0.02],
])("the spectrum at order %i", (n, tolerance) => {
  it.each([0, 0.3, 3.1])("matches the closed form with the shift %f", (shift) => {
    const exact = Array.from({ length: n }, (_, j) => 2 - 2 * Math.cos(((j + 1) * Math.PI) / (n + 1)) - shift);
    const sizes = exact.map(Math.abs);
    const { inertia, leastEigenvalue, condition, estimated } = spectrumOf(n, tripletsOf(chain(n, shift)));
    const negative = exact.filter((value) => value < 0).length;
    expect(inertia).toEqual({ positive: n - negative, negative, zero: 0 });
    expect(Math.abs(leastEigenvalue! / exact[0] - 1)).toBeLessThan(tolerance);
    expect(Math.abs((condition! * Math.min(...sizes)) / Math.max(...sizes) - 1)).toBeLessThan(tolerance);
    expect(estimated).toBe(n > 100);
  });

  it("gives the inertia of the symmetric form, and the condition of the matrix itself", () => {
    const factors = Array.from({ length: n }, (_, i) => (i % 3 === 0 ? -0.01 : 1));
    const rows = chain(n, 0).map((row, i) => row.map((value) => value / factors[i]));
    const { inertia, leastEigenvalue, condition } = spectrumOf(n, tripletsOf(rows), factors);
    expect(inertia).toEqual({ positive: n, negative: 0, zero: 0 });
    expect(leastEigenvalue).toBeUndefined();
    expect(Math.abs(condition! / new SingularValueDecomposition(new Matrix(rows)).condition - 1)).toBeLessThan(
      tolerance,
    );
  });
});

describe("the spectrum", () => {
  it("keeps the sign of an eigenvalue that is tiny only by scaling", () => {
    expect(
      spectrumOf(
        2,
        tripletsOf([
          [1e20, 1],
          [1, -1e-20],
        ]),
      ).inertia,
    ).toEqual({ positive: 1, negative: 1, zero: 0 });
  });

  it("counts a zero eigenvalue", () => {
    expect(
      spectrumOf(
        2,
        tripletsOf([
          [1, 2],
          [2, 4],
        ]),
      ).inertia,
    ).toEqual({ positive: 1, negative: 0, zero: 1 });
  });

  it("sets apart a row of the identity, whose factor is infinite", () => {
    const { inertia } = spectrumOf(
      2,
      tripletsOf([
        [3, -1],
        [0, 1],
      ]),
      [1, -Infinity],
    );
    expect(inertia).toEqual({ positive: 1, negative: 1, zero: 0 });
  });

  it("claims no inertia without symmetry, and nothing of entries that are not finite", () => {
    expect(
      spectrumOf(
        2,
        tripletsOf([
          [1, 2],
          [0, 1],
        ]),
      ).inertia,
    ).toBeUndefined();
    expect(spectrumOf(1, tripletsOf([[NaN]]))).toEqual({ estimated: false });
  });
});
