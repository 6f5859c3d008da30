import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { problem, specOf, type ProblemSpec } from "../../lib/model/formula/formula-problem.js";
import { Op } from "../../lib/model/graph.js";
import { paperForm } from "../../lib/model/paper-form.js";
import { InputError } from "../../lib/support/errors.js";
import { LIMITS } from "../../lib/support/limits.js";
import { valuesAt } from "./values-at.js";

const [x, y] = [0.7, 1.9];
const valueOf = (minimize: string) => valuesAt(problem({ variables: ["x", "y"], minimize }), [x, y]).objective;

describe("what a formula means", () => {
  it.each<[string, number]>([
    ["-x^2", -(x ** 2)],
    ["2^-x*y", 2 ** -x * y],
    ["y^x^2", y ** (x ** 2)],
    ["x - y - 1 + x", 2 * x - y - 1],
    ["x/y/2*3", (x / y / 2) * 3],
    ["2x + 3 x y - 2(x + y)(x - 1)", 2 * x + 3 * x * y - 2 * (x + y) * (x - 1)],
    ["x(y + 1)", x * (y + 1)],
    ["1/2 x^2", x ** 2 / 2],
    ["x^2 y + x^(2)y", 2 * x * x * y],
    ["2sin(x)cos(y)", 2 * Math.sin(x) * Math.cos(y)],
    ["sin(x)^2", Math.sin(x) ** 2],
    ["1e-3x + .5 + 2. + 1_000", 1e-3 * x + 1002.5],
    ["x² − y³ × 2 · x ÷ 4", x ** 2 - (y ** 3 * 2 * x) / 4],
    ["x²y + y⁻¹ + 10⁻²", x * x * y + 1 / y + 0.01],
    ["x**2 + np.sin(y) * math.pi + Math.E + np.e**x", x ** 2 + Math.sin(y) * Math.PI + Math.E + Math.exp(x)],
    ["x.^2 .* y", x * x * y],
    ["ln(y) + log(y) + log(8, 2) + log10(100)", 2 * Math.log(y) + 5],
    ["√x + √(x + y) + 2√2 x + ∛8", Math.sqrt(x) + Math.sqrt(x + y) + 2 * Math.SQRT2 * x + 2],
    ["x\u00a0+\u2009y\u200b\n+ 1", x + y + 1],
    ["𝑥 + 2𝑦", x + 2 * y],
    ["½x² + 2πy", x ** 2 / 2 + 2 * Math.PI * y],
    ["|x - y| + 2|x - |y| |", 3 * Math.abs(x - y)],
    ["[x + y]^{2}", (x + y) ** 2],
    ["min(x, y, 1) + max(x, y) + hypot(x, y) + pow(x, 3)", x + y + Math.hypot(x, y) + x ** 3],
    ["sec(x) + csc(x) + cot(x)", 1 / Math.cos(x) + 1 / Math.sin(x) + 1 / Math.tan(x)],
    ["sech(x) + csch(x) + coth(x)", 1 / Math.cosh(x) + 1 / Math.sinh(x) + 1 / Math.tanh(x)],
    ["arctan2(y, x) + sigmoid(x) + square(y) + cube(y)", Math.atan2(y, x) + 1 / (1 + Math.exp(-x)) + y * y + y ** 3],
  ])("%s", (text, expected) => expect(valueOf(text)).toBeCloseTo(expected, 12));

  it.each("sqrt cbrt exp expm1 log log1p log2 log10 sin cos tan asin acos atan sinh cosh tanh asinh atanh".split(" "))(
    "%s is the function of that name",
    (name) => expect(valueOf(`${name}(x)`)).toBeCloseTo(Math[name as "sin"](x), 14),
  );

  it("agrees with JavaScript on random arithmetic", () => {
    const { expression } = fc.letrec<{ expression: string }>((tie) => ({
      expression: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom("x", "y", "2", "0.25"),
        fc.tuple(tie("expression"), fc.constantFrom(" + ", " - ", "*", "/"), tie("expression")).map((p) => p.join("")),
        tie("expression").map((inner) => `(${inner})**2`),
        tie("expression").map((inner) => `(-(${inner}))`),
      ),
    }));
    const agrees = (text: string) => {
      const expected = new Function("x", "y", `return ${text}`)(x, y) as number;
      fc.pre(Math.abs(expected) < 1e9);
      expect(Math.abs(valueOf(text) - expected)).toBeLessThan(1e-9 * (1 + Math.abs(expected)));
    };
    fc.assert(fc.property(expression, agrees), { seed: 1, numRuns: 300 });
  });
});

describe("names", () => {
  const special = "e i E lambda x_1 θ in to mod end and or not true null undefined NaN constructor __proto__ toString";
  it.each(special.split(" "))("%s can be a variable without being declared", (name) => {
    const p = problem({ minimize: `(${name} - 1)^2 + 2*${name}`, subjectTo: [`${name} <= 4`] });
    expect(p.variables).toEqual([name]);
    expect(valuesAt(p, [3])).toEqual({ objective: 10, rows: [3] });
  });

  it.each(["pi", "π", "Infinity", "sin", "max", "__proto__"])("%s is a variable when it has a start", (name) => {
    const p = problem({ minimize: `${name}^2 + sin(0)`, start: { [name]: 3 } });
    expect([p.variables, valuesAt(p).objective]).toEqual([[name], 9]);
  });

  it("orders variables by first appearance, unless they are listed", () => {
    expect(problem({ minimize: "b + a", subjectTo: ["c + a >= k"], parameters: { k: 1 } }).variables).toEqual([
      ..."bac",
    ]);
    expect(problem({ minimize: "b + a", variables: ["a", "z", "b"] }).variables).toEqual([..."azb"]);
  });

  it("reads e as Euler's number only where it cannot be a variable", () => {
    const growth = problem({ minimize: "e^x + 2e^(-2x)" });
    expect(growth.variables).toEqual(["x"]);
    expect(valuesAt(growth, [x]).objective).toBeCloseTo(Math.exp(x) + 2 * Math.exp(-2 * x), 14);
    expect(valueOf("2e*x")).toBe(2 * Math.E * x);
    expect(problem({ minimize: "e^2 + 2e + x" }).variables).toEqual(["e", "x"]);
    expect(valuesAt(problem({ minimize: "e^x + 1e-1", start: { e: 2, x: 3 } })).objective).toBe(8.1);
  });

  it("lets a variable go without a start beside others of its kind", () => {
    for (const [first, second] of ["theta1 theta2", "flow_a flow_b", "x y", "d D", "width height"].map((pair) =>
      pair.split(" "),
    ))
      expect(problem({ minimize: `${first} + ${second}`, start: { [first]: 1 } }).variables).toEqual([first, second]);
  });

  it("takes spellings that look alike as one name", () => {
    const p = problem({
      minimize: "\u00b5 + \u03bc + x₁ + x_1 + x_{1} + y[0] + y[1, 2]",
      start: { "\u03bc": 1, x_1: 2 },
    });
    expect(p.variables).toEqual(["\u03bc", "x_1", "y[0]", "y[1,2]"]);
    expect(valuesAt(p).objective).toBe(8);
  });
});

describe("constraints", () => {
  it.each<[string, number, number, number]>([
    ["x + y <= 3", -Infinity, x + y, 3],
    ["3 ≥ x + y", -Infinity, x + y, 3],
    ["2a ≤ x", 8, x, Infinity],
    ["x >= y + 1", 0, x - y - 1, Infinity],
    ["x = 2 y", 0, x - 2 * y, 0],
    ["a == x*y", 4, x * y, 4],
    ["-1 <= x - y <= a", -1, x - y, 4],
    ["a >= x >= 0", 0, x, 4],
    ["-∞ <= x <= 1", -Infinity, x, 1],
    ["x <= np.inf", -Infinity, x, Infinity],
  ])("%s", (text, lower, body, upper) => {
    const p = problem({ variables: ["x", "y"], subjectTo: [text], parameters: { a: 4 } });
    expect([p.rowLower[0], p.rowUpper[0]]).toEqual([lower, upper]);
    expect(valuesAt(p, [x, y]).rows[0]).toBeCloseTo(body, 14);
  });

  it("keeps g = a − b for an equation with the constant first", () => {
    const { equations } = paperForm(problem({ subjectTo: ["1 == x", "y == 1"] }));
    expect(equations.map(({ sign }) => sign)).toEqual([-1, 1]);
  });

  it("names constraints as given, or as the paper does", () => {
    expect(problem({ subjectTo: { disc: "x^2 <= 1" } }).constraints).toEqual(["disc"]);
    expect(problem({ subjectTo: ["x <= 1", "x = y", "y >= 0"] }).constraints).toEqual(["c1", "g1", "c2"]);
  });

  it("follows a change of parameter, in bodies and limits and in the spec that is saved", () => {
    const spec = { minimize: "a*x", subjectTo: ["x ≤ a^2"], parameters: { a: 2 }, start: { x: 1 } };
    const changed = problem(spec).with({ parameters: { a: 3 }, start: [5] });
    expect([valuesAt(changed).objective, changed.rowUpper[0]]).toEqual([15, 9]);
    expect(specOf(problem(spec))).toEqual(spec);
    expect(specOf(changed)).toEqual({ ...spec, parameters: { a: 3 }, start: { x: 5 } });
  });
});

describe("the graph", () => {
  it("shares equal subexpressions between formulas", () => {
    const { graph } = problem({ minimize: "sin(x*y) + sin(x*y)^2", subjectTo: ["sin(x * y) <= 1"] }).expressions!;
    expect(graph.op.subarray(0, graph.size).filter((op) => op === Op.Sin)).toHaveLength(1);
  });

  it("keeps the literals that a double cannot hold", () => {
    const { graph } = problem({ minimize: "0.10 x + 0.1000000000000000000001 y + pi" }).expressions!;
    expect([...graph.literals.values()]).toEqual(["0.1000000000000000000001", "pi"]);
  });

  it("takes a sum and a product of tens of thousands of terms", () => {
    const terms = Array.from({ length: 30_000 }, (_, i) => `x${i}`);
    const p = problem({ minimize: terms.join(" - "), subjectTo: [`${terms.join("*")} >= 0`] });
    expect(valuesAt(p, new Float64Array(30_000).fill(1))).toEqual({ objective: -29_998, rows: [1] });
  });

  it("takes nesting up to the limit, and refuses more", () => {
    const nested = (depth: number) => `${"abs(".repeat(depth)}x${")".repeat(depth)}`;
    expect(valueOf(nested(LIMITS.formulaDepth))).toBe(x);
    for (const text of [nested(LIMITS.formulaDepth + 1), `${"-".repeat(1e5)}x`, `${"x^".repeat(1e5)}x`])
      expect(() => valueOf(text)).toThrow(/nesting passes the limit/);
  });
});

describe("errors", () => {
  it.each<[unknown, string]>([
    [{ minimize: "x² + * y" }, `A value is missing before "*" at character 6 of the objective ("x² + * y").`],
    [{ minimize: "𝑥 + sine(𝑥)" }, `"sine" at character 5 of the objective ("𝑥 + sine(𝑥)"); did you mean "sin"?`],
    [{ minimize: "(x + 1" }, `Unclosed "(" at character 1`],
    [{ minimize: "x + 1)" }, `Unmatched ")" at character 6`],
    [{ minimize: "(x + 1]" }, `where ")" should be`],
    [{ minimize: "x +" }, "A value is missing at the end of the objective"],
    [{ minimize: "x 2" }, "An operator is missing before 2"],
    [{ minimize: "1.2.3 x" }, "Malformed number at character 1"],
    [{ minimize: "0,5 x" }, "write numbers as in 1234.5"],
    [{ minimize: "1e999 x" }, "outside the range of doubles"],
    [{ minimize: "x % 2" }, `Unexpected "%" at character 3`],
    [{ minimize: "\\frac{x}{2}" }, "not LaTeX"],
    [{ minimize: "sin x" }, `The function "sin" has no brackets`],
    [{ minimize: "sin²(x)" }, `The function "sin" has no brackets`],
    [{ minimize: "atan2(x)" }, `"atan2" is given 1 argument`],
    [{ minimize: "1/2x" }, "Ambiguous product after a division at character 4"],
    [{ minimize: "a/b^2 c" }, "Ambiguous product after a division"],
    [{ minimize: "e^2x" }, "Ambiguous"],
    [{ minimize: "x^2y" }, "Ambiguous product after a power"],
    [{ minimize: "√2x" }, "Ambiguous root"],
    [{ minimize: "x²^3" }, "Ambiguous power of a power"],
    [{ minimize: "||x||" }, "Ambiguous double bars"],
    [{ minimize: "e^x + e" }, `Ambiguous "e" at character 7`],
    [{ minimize: "(x - e)^2", start: { x: 0 } }, `Ambiguous "e"`],
    [{ minimize: "e^2 + 2e+1" }, "write 2e+01 for the number, or 2*e + 1"],
    [{ minimize: "x^2 + xy + y^2" }, "write x*y"],
    [{ minimize: "alpah*x", parameters: { alpha: 1 } }, `Undeclared name "alpah" at character 1`],
    [{ minimize: "A*x", parameters: { a: 1 } }, `write "a" if you meant that`],
    [{ minimize: "width^2 + widht", start: { width: 1 } }, `write "width" if you meant that`],
    [{ minimize: "PI*r^2" }, `write "pi" if you meant that`],
    [{ minimize: "x(1) + x(2)" }, "write x_1 for an entry of a vector"],
    [{ minimize: "f(x)" }, `Unknown function "f"`],
    [{ minimize: "x + inf" }, "Unexpected infinity"],
    [{ minimize: "f = x^2" }, "Unexpected relation at character 3 of the objective"],
    [{ minimize: "alpah", variables: ["alpha"] }, `did you mean "alpha"?`],
    [{ subjectTo: ["x >= 0", "x < 1"] }, `Strict inequality "<" at character 3 of constraint 2 ("x < 1"); write <=`],
    [{ subjectTo: { cap: "x + 1" } }, `<=, >= or == is missing at the end of constraint "cap"`],
    [{ subjectTo: ["0 <= x and x <= 1"] }, `Unsupported operator "and"`],
    [{ subjectTo: ["x, y >= 0"] }, "a string of its own"],
    [{ subjectTo: ["0 <= x >= 1"] }, "write separate constraints"],
    [{ subjectTo: ["0 <= x <= y"] }, "A range has a variable in a limit"],
    [{ subjectTo: ["2 <= x <= 1"] }, `The lower limit 2 of constraint "c1" is above its upper limit 1.`],
    [{ subjectTo: ["x ≠ 1"] }, "Unsupported relation"],
    [{ subjectTo: ["x >= inf"] }, "infinite limit"],
    [{ subjectTo: [3] }, "The text of constraint 1 must be a string, not 3."],
    [{ minimize: "speed", start: { sped: 1 } }, `Unknown variable "sped" in start; did you mean "speed"?`],
    [{ minimize: "x", bounds: { y: [0, 1] } }, `Unknown variable "y" in bounds`],
    [{ minimize: "x", bounds: { x: [2, 1] } }, `The lower bound 2 of "x" is above its upper bound 1.`],
    [{ minimize: "x", bounds: { x: [0] } }, `The bounds of "x" must be a pair`],
    [{ minimize: "x", bounds: { x: [NaN, 1] } }, `The lower bound of "x" must be a number`],
    [{ minimize: "x", start: { x: true } }, `The start of "x" must be a finite number, not true.`],
    [{ minimize: "x + y", start: [1] }, `"start" has 1 entry, but the problem has 2 variables.`],
    [{ minimize: "a*x", parameters: { a: 1 }, start: { a: 1 } }, `"a" is a parameter`],
    [{ minimize: "x", variables: ["x", "x"] }, "appears twice"],
    [{ minimise: "x" }, `Unknown key "minimise" in the problem; did you mean "minimize"?`],
    [{ minimize: "x", maximize: "x" }, "not both"],
    [{ minimize: " " }, "The text of the objective is empty."],
    [{}, "The problem needs"],
  ])("%j", (spec, message) => {
    expect(() => problem(spec as ProblemSpec)).toThrow(InputError);
    expect(() => problem(spec as ProblemSpec)).toThrow(message);
  });
});
