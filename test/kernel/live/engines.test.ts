// What keeps a page's numbers those of Node, whatever the browser's engine.
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { hypot } from "../../../kernel/live/worker/hypot.js";
import { gallery, iterate, problem } from "../../../lib/index.js";

afterEach(() => void vi.restoreAllMocks());

test("the worker's hypot is Node's, bit for bit", () => {
  const value = fc.oneof(fc.double(), fc.double({ min: -10, max: 10 }), fc.integer().map(Math.sin));
  fc.assert(
    fc.property(fc.array(value, { maxLength: 6 }), (values) => Object.is(hypot(...values), Math.hypot(...values))),
    { seed: 1, numRuns: 3000 },
  );
});

test("iterate in doubles owes nothing to the last bit of the engine's functions", () => {
  const wavy = problem({ minimize: "exp(x) + sin(y)^2 + atan(x y) + log(1 + y^2)", subjectTo: ["x^3 + cos(y) >= 1"] });
  const runs = () =>
    ["exponential", "logSigmoid", "chks", "logarithmic"].flatMap((psi) => [
      iterate(wavy, { x: [0.3, 0.2], lambda: [1] }, { psi, steps: 3 }).z,
      iterate(gallery.hs071, gallery.hs071.z, { psi, steps: 3 }).z,
    ]);
  const here = runs();
  for (const name of ["exp", "expm1", "log", "log1p", "pow", "sin", "cos", "atan", "cosh"] as const) {
    const exact = Math[name] as (...values: number[]) => number;
    vi.spyOn(Math, name).mockImplementation((...values) => exact(...values) * (1 + 1e-15));
  }
  expect(runs()).toEqual(here);
});
