import { describe, expect, test } from "vitest";
import { parseNl, readNl } from "../../../lib/formats/nl/read.js";
import type { Problem } from "../../../lib/model/problem.js";
import { InputError } from "../../../lib/support/errors.js";
import { seededRandom } from "../../../lib/support/random.js";
import { denseFirst, denseHessian } from "../../model/derivatives/helpers.js";
import { scratchFolder } from "../scratch.js";
import { binaryHs071, HS071, objectiveFile } from "./samples.js";

const file = scratchFolder();
const parse = (content: string | Buffer) => parseNl(Buffer.from(content), file("test.nl"));

function expectHs071(problem: Problem) {
  expect([...problem.lower, ...problem.upper]).toEqual([1, 1, 1, 1, 5, 5, 5, 5]);
  expect([...problem.rowLower, ...problem.rowUpper]).toEqual([25, 40, Infinity, 40]);
  expect(denseFirst(problem, problem.start)).toEqual({
    values: [16, 25, 52],
    gradients: [
      [12, 1, 2, 11],
      [25, 5, 5, 25],
      [2, 10, 10, 2],
    ],
  });
  expect(denseHessian(problem, problem.start, [1, 0, 0])[0]).toEqual([2, 1, 1, 12]);
}

test("reads every segment of a text file", () => {
  const { problem, duals, boundDuals } = parse(HS071);
  expectHs071(problem);
  expect(problem).toMatchObject({ name: "test", sense: "minimize", constraints: ["c1", "c2"] });
  expect([...duals!, ...boundDuals!]).toEqual([0.55, -0.16, 1.09, 0, 0, 0]);
  expect(parse(HS071.replace("O0 0", "O0 1")).problem.sense).toBe("maximize");
});

test.each(["b", "z", "h", "B"].flatMap((letter) => [true, false].map((little) => [letter, little] as const)))(
  "reads the binary variant %s, little-endian: %s",
  (letter, little) => {
    const { problem, boundDuals } = parse(binaryHs071(letter, little));
    expectHs071(problem);
    expect(boundDuals![0]).toBe(1.09);
  },
);

test.each([
  ["a byte-order mark", Buffer.from(`\uFEFF${HS071}`)],
  ["UTF-16", Buffer.from(`\uFEFF${HS071.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["big-endian UTF-16 with no mark", Buffer.from(HS071, "utf16le").swap16()],
  ["CRLF", HS071.replaceAll("\n", "\r\n")],
  ["CR", HS071.replaceAll("\n", "\r")],
  ["trailing spaces and blank lines", `${HS071.replaceAll("\n", " \n")}\n\n`],
  ["a comment in Latin-1", Buffer.from(HS071.replace("product", "débit"), "latin1")],
  ["the bounds given twice, as AMPL may", HS071.replace("V4", "b\n3\n3\n3\n3\nV4")],
])("reads a file with %s", (_, content) => expectHs071(readNl(file("MY MODEL.NL", content))));

test("reads numbers exactly", () => {
  const random = seededRandom(1);
  const texts = ["1.e8", "-.5", "+3", "1E-320", "0.1234567890123456789", "9007199254740993"];
  for (let k = 0; k < 300; k++) texts.push((1000 * random() ** 4).toFixed(1 + (k % 16)));
  for (const text of texts)
    expect(denseFirst(parse(objectiveFile(`n${text}`)).problem, [0, 0]).values[0]).toBe(Number(text));
});

test("takes the first of several objectives, and 0 if there is none", () => {
  const two = objectiveFile("v0").replace("2 0 1", "2 0 2").replace("O0", "O1 1\nv1\nO0");
  expect(parse(two).problem.sense).toBe("minimize");
  expect(denseFirst(parse(two).problem, [3, 4]).values).toEqual([3]);
  const none = objectiveFile("v0").replace("2 0 1", "2 0 0").replace("O0 0\nv0\n", "");
  expect(denseFirst(parse(none).problem, [3, 4]).values).toEqual([0]);
});

test.each([
  ["remainder", "o4 v0 v1", -1.25, [1, 3]],
  ["less", "o6 v1 v0", 9.25, [-1, 1]],
  ["integer division", "o55 v0 v1", -3, [0, 0]],
  ["precision", "o56 o2 n100 v0 v1", -730, [0, 0]],
  ["round", "o57 v0 n1", -7.3, [0, 0]],
  ["trunc", "o58 v0 n1", -7.2, [0, 0]],
  ["signpow", "o80 v0 n2", -52.5625, [14.5, 0]],
  ["logistic", "o79 o1 v1 n2", 0.5, [0, 0.25]],
  ["atan2", "o48 v1 n2", Math.PI / 4, [0, 0.25]],
  ["min and max", "o11 2 v1 o12 3 v0 n-9 n-8", -7.25, [1, 0]],
  ["if with > and ≥", "o35 o21 o29 v1 v0 o28 v1 n2 v0 v1", -7.25, [1, 0]],
  ["if with not, or, = and ≠", "o35 o20 o34 o30 v0 v1 o24 v0 v1 v0 v1", 2, [0, 1]],
  ["forall and exists", "o35 o70 2 o22 v0 v1 o71 2 o22 v1 v0 o23 v1 n2 v0 v1", -7.25, [1, 0]],
  ["implies and iff", "o35 o72 o22 v0 v1 o73 o22 v0 v1 o22 v1 v0 n1 v0 v1", 2, [0, 1]],
  // The slopes are −1, 2 and 5, with breaks at −3 and 1.
  ["piecewise linear, to the left", "o64 3 n-1 n-3 n2 n1 n5 v0", -1.75, [-1, 0]],
  ["piecewise linear, to the right", "o64 3 n-1 n-3 n2 n1 n5 v1", 7, [0, 5]],
])("evaluates %s", (_, tokens, value, gradient) => {
  const { values, gradients } = denseFirst(parse(objectiveFile(tokens)).problem, [-7.25, 2]);
  expect([...values, ...gradients[0]]).toEqual([value, ...gradient].map((each) => expect.closeTo(each, 12)));
});

test("reads an expression nested 200,000 deep", () => {
  const { problem } = parse(objectiveFile(`${"o16 ".repeat(200_000)}v0`));
  expect(denseFirst(problem, [3, 0]).values).toEqual([3]);
});

describe("names", () => {
  test("come from .col and .row", () => {
    file("named.col", "\uFEFFa\r\nb[1,'x y']\r\nθ\r\n__proto__\r\n");
    file("named.ROW", "product\nsphere\ncost\n");
    const { variables, constraints } = readNl(file("named.nl", HS071));
    expect([...variables, ...constraints]).toEqual(["a", "b[1,'x y']", "θ", "__proto__", "product", "sphere"]);
  });

  test.each([
    ["a\nb\n", /stale.col" has 2 names, but .* has 4 variables/],
    ["a\nb\na\nd\n", /Line 3 of .*stale.col" repeats "a"/],
  ])("of another problem are refused", (names, message) => {
    file("stale.col", names);
    expect(() => readNl(file("stale.nl", HS071))).toThrow(message);
  });
});

test.each([
  ["\n 0 0 0 0 0\n", "\n 1 0 0 2 0\n", /^Line 7 .* 3 integer or binary variables/],
  ["\n 2 1\n", "\n 2 1 1 0 0 0\n", /^Line 3 .* 1 complementarity constraint/],
  ["2 25", "5 1 2", /^Line 57 .* a complementarity constraint/],
  [" 4 2 1 0 1", " 4 2 1 0 1 2", /^Line 2 .* 2 logical constraints/],
  ["C1", "L0", /^Line 25 .* a logical constraint/],
  ["priority", "sosno", /^Line 13 .* special ordered sets/],
  ["o54\n4", "o74\n4", /^Line 26 .* the operator "alldiff"/],
  [" 4 2 1 0 1", " 1000000000 2 1 0 1", /^Line 2 .* 1000000000 variables, which is above the limit/],
  [" 4 2 1 0 1", " 9000000 2 1 0 1", /^Line 2 .* 9000000 variables, but the file ends too soon/],
  ["o54\n4", "o54\n4000000000", /^Line 27 .* too soon to hold/],
  ["o54\n4", "o54\n5", /^Line 40 .* unfinished/],
  ["o54\n4", "o54\n3", /^Line 37 .* a segment should start here/],
  ["o54\n4", "o99\n4", /^Line 26 .* no operator o99/],
  ["v3\nC0", "v9\nC0", /^Line 18 .* no variable 9/],
  ["v3\nC0", "v4\nC0", /^Line 18 .* before its V segment/],
  ["C1", "C0", /^Line 25 .* given already/],
  ["1 -.16", "1 -0,16", /^Line 50 .* "-0,16" is not a number/],
  ["0 1 5\nk3", "0 6 5\nk3", /^Line 63 .* lower bound 6 of variable 3 is above its upper bound 5/],
  [" 8 4", " 9 4", /8 entries in J segments, but line 8 declares 9/],
  ["g3 1 1 0", "hello", /^Line 1 .* not an .nl file/],
])("names the cause and the line when %j becomes %j", (old, changed, message) => {
  const content = HS071.replace(old, changed);
  expect(() => parse(content)).toThrow(InputError);
  expect(() => parse(content)).toThrow(message);
});

test("names an imported function", () => {
  const content = objectiveFile("f0_1 v0").replace("_", " ").replace("0 0 0 1", "0 1 0 1");
  expect(() => parse(content.replace("O0", "F0 1 -1 gsl_sf_gamma\nO0"))).toThrow(/imported function "gsl_sf_gamma"/);
});

test("refuses a file that is cut off anywhere", () => {
  for (const whole of [Buffer.from(HS071), binaryHs071("b", true)])
    for (let length = 0; length < whole.length; length++)
      expect(() => parse(whole.subarray(0, length)), `at ${length}`).toThrow(/^(Line|Byte) \d+ of/);
});

test("ends in a problem or an input error, whatever is done to a file", () => {
  const random = seededRandom(7);
  const below = (end: number) => Math.floor(random() * end);
  const pieces = [..."0123456789-. \n#onvCOVJGrbSFLfh\0ÿ", "1e999", "99999999999", "\no35\n", "\no64\n1\n", "\no11\n"];
  const samples = [Buffer.from(HS071), binaryHs071("b", true), binaryHs071("h", false)];
  let read = 0;
  for (let round = 0; round < 6000; round++) {
    let bytes = samples[round % 3];
    for (let edits = 1 + below(2); edits > 0; edits--) {
      const at = below(bytes.length);
      const piece = random() < 0.7 ? Buffer.from(pieces[below(pieces.length)], "latin1") : Buffer.of(below(256));
      bytes = Buffer.concat([bytes.subarray(0, at), piece, bytes.subarray(at + below(3))]);
    }
    try {
      const { problem } = parse(bytes);
      denseFirst(problem, problem.start);
      denseHessian(problem, problem.start, [1, 1, 1]);
      problem.evaluator().explainFailure(problem.start);
      read++;
    } catch (error) {
      if (!(error instanceof InputError)) throw new Error(`Round ${round} crashed`, { cause: error });
    }
  }
  expect(read).toBeGreaterThan(300);
  expect(read).toBeLessThan(3000);
});
