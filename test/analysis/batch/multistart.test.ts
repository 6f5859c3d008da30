import { expect, it } from "vitest";
import { gallery, multistart, problem, toCsv, toText } from "../../../lib/index.js";

const HIMMELBLAU_MINIMA = [
  [-3.77931, -3.283186],
  [-2.805118, 3.131313],
  [3, 2],
  [3.584428, -1.848127],
];

it("finds Himmelblau's four minima, the same on workers as here", async () => {
  const options = { starts: 30, seed: 7, box: [-5, 5] };
  const result = await multistart(gallery.himmelblau, { ...options, workers: 2 });
  const found = result.optima.map(({ x }) => x).sort((a, b) => a[0] - b[0]);
  expect(found).toEqual(HIMMELBLAU_MINIMA.map((x) => x.map((value) => expect.closeTo(value, 5))));
  expect((await multistart(gallery.himmelblau, { ...options, workers: 0 })).optima).toEqual(result.optima);
  expect(result.best.x).toEqual(result.optima[0].x);
  expect(result.runs.every(({ optimum }, i) => result.optima[optimum].runs.includes(i))).toBe(true);
  expect(toText(result)).toContain("is shared by 4 of them");
  expect(toCsv(result).trim().split("\n")).toHaveLength(31);
});

it("ranks maxima from the highest", async () => {
  // The derivative is −(x + 1) x (x − 2), so the maxima are 5/12 at −1 and 8/3 at 2.
  const hills = problem({ maximize: "-x^4/4 + x^3/3 + x^2", start: { x: -1 } });
  const { optima, best } = await multistart(hills, { starts: 12, workers: 0 });
  expect(optima.map(({ objective }) => objective)).toEqual([expect.closeTo(8 / 3, 8), expect.closeTo(5 / 12, 8)]);
  expect(best.values.x).toBeCloseTo(2, 6);
});

it("returns the better of two optima that differ very little, even if the other is found first", async () => {
  const wells = problem({ minimize: "(x^2 - 1)^2 - 1e-7 x", start: { x: -1 } });
  const { optima, best } = await multistart(wells, { starts: 12, workers: 0 });
  expect(optima).toHaveLength(2);
  expect(best.values.x).toBeCloseTo(1, 6);
});

it("draws from the bounds, the box or near the start, and only adds to a seed's starts", async () => {
  const bounds = { a: [1, 2], b: [0, null], d: [0, 100] };
  const bowl = problem({ minimize: "a^2 + b^2 + c^2 + d^2", bounds, start: { a: 1, c: 10 } });
  const startsOf = async (starts: number, seed: number) => {
    const { box, runs } = await multistart(bowl, { starts, seed, box: { d: [3, 4] }, workers: 0 });
    expect(box).toEqual({ from: [1, 0, -40, 3], to: [2, 5, 60, 4] });
    expect(runs.slice(1).every(({ start }) => start.every((x, j) => x >= box.from[j] && x <= box.to[j]))).toBe(true);
    return runs.map(({ start }) => start);
  };
  const few = await startsOf(4, 1);
  expect(few[0]).toEqual([1, 0, 10, 0]);
  expect((await startsOf(8, 1)).slice(0, 4)).toEqual(few);
  expect((await startsOf(4, 2))[1]).not.toEqual(few[1]);
});

it("says so when no start leads to an optimum", async () => {
  const result = await multistart(problem({ minimize: "x + y", subjectTo: ["x^2 + y^2 <= -1"] }), {
    starts: 2,
    workers: 0,
  });
  expect(result).toMatchObject({ optima: [], best: undefined });
  expect(toText(result)).toContain("No start led to an optimum.");
});

it.each([
  [{ start: 5 }, 'did you mean "starts"'],
  [{ starts: 0 }, '"starts" of multistart must be a whole number'],
  [{ box: { z: [0, 1] } }, 'Unknown variable "z" in box'],
  [{ box: { x: [1, null] } }, 'The box for "x" of multistart must be a pair'],
  [{ solve: { tolerance: -1 } }, '"tolerance" of solve'],
  [{ solve: { warmStart: { x: [0, 0] } } }, "takes no warmStart"],
])("refuses %j", async (options, message) => {
  await expect(multistart(gallery.himmelblau, options)).rejects.toThrow(message);
});
