import fc from "fast-check";
import { type BigNumber, bignumber } from "mathjs";
import { expect, test } from "vitest";
import { doubles, log10Of } from "../../../lib/method/numbers/arithmetic.js";
import { manyDigits } from "../../../lib/method/numbers/many-digits.js";

const FUNCTIONS = ["exp", "expm1", "log", "log1p", "sin", "cos", "atan", "erf", "sqrt", "cbrt"] as const;

// From mpmath at 1300 digits: the function, its argument, the leading digits, and digits 1171 to 1195.
const REFERENCE = [
  ["exp", "-1234.5", "7.3023406e-537", "5938569331996266198750395"],
  ["exp", "0.7", "2.0137527e0", "6854379585900885188907626"],
  ["expm1", "1e-500", "1.0000000e-500", "6666666666666666666666666"],
  ["expm1", "-2.5", "-9.1791500e-1", "5012428245231503130472999"],
  ["log", "3e-700", "-1.6107109e3", "8012438691839161712223945"],
  ["log", "0.99999", "-1.0000050e-5", "4682667834760756521363890"],
  ["log1p", "-3e-900", "-3.0000000e-900", "0000000000000000000000000"],
  ["log1p", "41", "3.7376696e0", "8388927214006459184793528"],
  ["sin", "1e-400", "9.9999999e-401", "3333333333333333333333333"],
  ["sin", "1000000.25", "-1.0735686e-1", "5738661581941834842767328"],
  ["cos", "-2.2", "-5.8850111e-1", "3549616502740435486210671"],
  ["atan", "-0.3", "-2.9145679e-1", "6438784145074578151992642"],
  ["atan", "77", "1.5578100e0", "0589008294424188869667493"],
  ["erf", "1e-30", "1.1283791e-30", "7186480837779987491824877"],
  ["erf", "-12.5", "-9.9999999e-1", "2738086430784631095528588"],
  ["sqrt", "2", "1.4142135e0", "7868405228783762938921430"],
  ["cbrt", "5", "1.7099759e0", "7201436547046980282039507"],
  ["pi", "0", "3.1415926e0", "5060400927701671139009848"],
];

test.each(REFERENCE)("%s(%s) is right in 1200 digits", (name, argument, leading, deep) => {
  const ar = manyDigits(1200);
  const value = bignumber(ar.toReal(ar[name as (typeof FUNCTIONS)[number]](ar.from(argument))));
  const [mantissa, exponent] = value.toExponential(1199).split("e");
  expect(`${mantissa.slice(0, mantissa.indexOf(".") + 8)}e${Number(exponent)}`).toBe(leading);
  expect(mantissa.replace(/\D/g, "").slice(1170, 1195)).toBe(deep);
});

test.each([5, 17, 100])("in %i digits, each result has the digits of mathjs's BigNumber", (digits) => {
  const ar = manyDigits(digits);
  const Big = (bignumber(0).constructor as typeof BigNumber).clone({ precision: digits });
  // Runs of 0, 9 and 5 make the carries, cancellations and ties that random digits seldom do.
  const figures = fc.array(fc.constantFrom("0", "9999", "5", "0000", "1", "37", "49999", "8264"), { maxLength: 45 });
  const number = fc.oneof(
    {
      weight: 1,
      arbitrary: fc.constantFrom("0", "-0", "1", "-1", "Infinity", "-Infinity", "NaN", "4", "1e-7", "1e21"),
    },
    {
      weight: 6,
      arbitrary: fc
        .tuple(fc.constantFrom("", "-"), figures, fc.integer({ min: -digits - 4, max: digits + 4 }))
        .map(([sign, parts, exponent]) => `${sign}0.${parts.join("")}0e${exponent}`),
    },
  );
  const check = fc.property(number, number, fc.integer({ min: -4, max: 7 }), (u, v, n) => {
    const [a, b] = [u, v].map(ar.from);
    const [A, B] = [u, v].map((text) => new Big(text).toSignificantDigits(digits));
    const ours = [ar.add(a, b), ar.sub(a, b), ar.mul(a, b), ar.div(a, b), ar.sqrt(a), ar.cbrt(a), ar.floor(a)];
    const theirs = [A.plus(B), A.minus(B), A.times(B), A.div(B), A.sqrt(), A.cbrt(), A.floor()];
    expect([...ours, ar.pow(a, ar.from(n))].map(ar.toReal)).toEqual([...theirs, A.pow(n)].map(String));
    expect([ar.less(a, b), ar.toNumber(a)]).toEqual([A.lessThan(B), A.toNumber()]);
  });
  fc.assert(check, { seed: 1, numRuns: 600 });
});

test("a number just below a power of ten has that power's logarithm", () => {
  const ar = manyDigits(50);
  expect(ar.log10(ar.from(`9.${"9".repeat(30)}e-8`))).toBe(-7);
});

test.each(FUNCTIONS)("%s agrees with doubles, at the edges of its domain too", (name) => {
  const ar = manyDigits(30);
  const check = (x: number) => {
    const [actual, expected] = [ar.toNumber(ar[name](ar.from(x))), doubles[name](x)];
    if (Number.isFinite(expected))
      expect(Math.abs(actual - expected)).toBeLessThanOrEqual(
        1e-12 * Math.abs(expected) + (x > 1 || x < -1 ? 1e-14 : 0),
      );
    else expect(actual).toBe(expected);
  };
  [0, 1, -1, 1e-200, -1e-25, Infinity, -Infinity, NaN].forEach(check);
  fc.assert(
    fc.property(fc.integer({ min: -3000, max: 3000 }), (i) => check(i / 100)),
    { seed: 1, numRuns: 60 },
  );
});

test("huge arguments end at once, in an infinity, 0 or NaN", () => {
  const ar = manyDigits(50);
  expect([ar.exp(ar.from("1e900")), ar.exp(ar.from("-1e900")), ar.sin(ar.from("1e90000"))].map(ar.toReal)).toEqual([
    "Infinity",
    "0",
    "NaN",
  ]);
  expect(ar.log10(ar.exp(ar.from(-1e12)))).toBeCloseTo(-1e12 / Math.LN10, 2);
  expect(ar.toNumber(ar.log(ar.from("1e-90000")))).toBeCloseTo(-90000 * Math.LN10, 8);
});

test("powers follow the rules of doubles", () => {
  const ar = manyDigits(30);
  for (const a of [-2, 0, 0.3, 7])
    for (const b of [-2, -0.5, 0, 0.5, 1.25, 3]) {
      const actual = ar.toNumber(ar.pow(ar.from(a), ar.from(b)));
      if (Number.isFinite(a ** b)) expect(actual).toBeCloseTo(a ** b, 11);
      else expect(actual).toBe(a ** b);
    }
});

test("log10Of reads numbers that a double cannot hold", () => {
  expect(["-2e-500", "1e+900", "0", "100", "-Infinity"].map(log10Of)).toEqual([
    Math.log10(2) - 500,
    900,
    -Infinity,
    2,
    Infinity,
  ]);
});
