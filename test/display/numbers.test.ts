import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { formatNumber, log10Of, num, plainText, powerOfTen, prose, residual, rich } from "../../lib/display/toolkit.js";

describe("numbers", () => {
  it.each([
    [0, 6, "0"],
    [-0, 6, "0"],
    [1.5, 6, "1.5"],
    [1200, 6, "1200"],
    [0.99999996, 6, "1"],
    [999999.7, 6, "1e6"],
    [0.00123456, 4, "0.001235"],
    [-1.25e-7, 2, "-1.3e-7"],
    [-Infinity, 6, "-∞"],
    [NaN, 6, "NaN"],
    ["1.23456789e-412", 3, "1.23e-412"],
    ["9.999e+999", 3, "1e1000"],
    ["0.333333333333333333333333333333333", 25, "0.3333333333333333333333333"],
  ])("writes %s to %i digits as %s", (value, digits, text) => {
    expect(formatNumber(value, digits)).toBe(text);
  });

  it("is never wrong by more than half a unit in the last digit", () => {
    const magnitudes = fc.double({ min: 1e-300, max: 1e300, noNaN: true });
    const property = fc.property(magnitudes, fc.integer({ min: 1, max: 12 }), (value, digits) => {
      expect(Math.abs(Number(formatNumber(value, digits)) / value - 1)).toBeLessThanOrEqual(5.01 * 10 ** -digits);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it("takes powers of ten beyond the range of doubles", () => {
    expect(formatNumber(powerOfTen(-1000 + Math.log10(2)), 3)).toBe("2e-1000");
    expect(log10Of(powerOfTen(-654.3))).toBeCloseTo(-654.3, 10);
  });

  it("marks doubles at rounding level, but not many-digit numbers", () => {
    expect([3e-16, 3e-9, 0, "3e-160"].map((value) => plainText(residual(value)))).toEqual([
      "~3.0e-16",
      "3.0e-9",
      "0",
      "3.0e-160",
    ]);
  });
});

describe("styled text", () => {
  it("reads markup in the template only", () => {
    expect(rich`N_k **${"a_b **c**"}** ε^{${num(1.5)}}`.spans).toMatchObject([
      { text: "N" },
      { text: "k", script: "sub" },
      { text: " " },
      { text: "a_b **c**", strong: true },
      { text: " ε" },
      { text: "1.5", script: "sup" },
    ]);
  });

  it("typesets a message's numbers, but not its quoted names", () => {
    const { spans } = prose('N_k fails at "a 1e-5 N_k", by 2.5e-7.');
    expect(spans.filter(({ script }) => script)).toHaveLength(1);
    expect(spans.flatMap(({ number }) => number?.value ?? [])).toEqual([2.5e-7]);
    expect(spans.map(({ text }) => text)).toContain('"a 1e-5 N_k"');
  });
});
