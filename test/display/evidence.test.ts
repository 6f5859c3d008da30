import { expect, test } from "vitest";
import { problem, solve, toText } from "../../lib/index.js";

const shown = (...given: Parameters<typeof problem>) => toText(solve(problem(...given)));

test("a value far from 0 is not rounded to its origin", () => {
  expect(shown({ minimize: "(t - 1.7e9)^2", subjectTo: ["t >= 1.7e9 + 10"] })).toMatch(/^\s*t\s+1700000010\b/m);
});

test("Farkas's gap is in the constraints' units, and a slight conflict is marked as violated", () => {
  const text = shown({ minimize: "x + y", subjectTo: ["x + y >= 2e-9", "x + y <= 1e-9"] });
  expect(text).toContain("add up to 0 ≥ 1e-9");
  expect(text.match(/✗ violated/g)).toHaveLength(2);
});

test("a range is given in enough digits to miss its limit", () => {
  expect(shown({ minimize: "x^2", subjectTo: ["exp(x) + 1000 <= 1000.5"], bounds: { x: [0, null] } })).toContain(
    "is at least 1001, but it must be at most 1000.5",
  );
});

test("a ray names its direction", () => {
  expect(shown({ minimize: "(3x - 2y)^2 - x", subjectTo: ["3x - 2y <= 0"] })).toContain("x by 0.667 and y by 1");
});

test("a summary marks a multiplier that is not unique", () => {
  const text = shown({
    variables: { x: 31, u: 30 },
    minimize: "sum(x^2) + sum(u^2)",
    subjectTo: { ic: "x[0] == 1", dyn: "diff(x) == 0.1 * u" },
    bounds: { x: [0, 1] },
  });
  expect(text).toMatch(/^\s*ic\s.*\(not unique\)/m);
  expect(text).not.toMatch(/^\s*dyn\s.*\(not unique\)/m);
});

test("variables that are all undetermined are marked so in the table", () => {
  const text = shown({ minimize: "x + y", subjectTo: ["x + y >= 1"], bounds: { x: [0, null], y: [0, null] } });
  expect(text.match(/not determined/g)).toHaveLength(2);
});
