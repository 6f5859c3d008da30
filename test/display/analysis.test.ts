import { expect, it } from "vitest";
import { outputsNow } from "../../lib/display/outputs.js";
import * as epm from "../../lib/index.js";

const { certificate, gallery, iterate, ledger, problem, sensitivity, solve, sweep, toText } = epm;

const everyResult = (p: epm.Problem, z: epm.PointLike) => {
  const run = iterate(p, z, { digits: 30, steps: 8 });
  const few = { samples: 3 };
  return [
    certificate(run),
    ledger(run),
    epm.proofStep(run),
    epm.lemma2(run),
    epm.lemma3(run),
    epm.lemma4(run),
    epm.lemma5(run, few),
    epm.lipschitz(run, few),
    epm.theorem1(run, few),
    sensitivity(run),
    sweep(p, { parameter: p.parameterNames[0], values: [1, 2] }),
  ];
};

it("shows the verdicts and margins of a certificate", () => {
  const text = toText(certificate(solve(gallery.disc)));
  expect(text).toMatch(/Second-order condition +least curvature m +4\.472 .*✓ holds/);
  expect(text).toContain("Active inequalities (r = 1): disc.");
});

it("shows a failing line of the ledger beside the claim", () => {
  const text = toText(ledger(iterate(gallery.disc, gallery.disc.z, { digits: 40, theta: 0.25 })));
  expect(text).toMatch(/\(62\) +‖A − B‖ +≥ 0\.5 +0\.25 +✗ fails/);
});

it("leaves a gap and a mark in a sweep where a value fails", () => {
  const p = problem({ minimize: "x", subjectTo: ["x^2 <= a"], parameters: { a: 1 } });
  const { data, layout } = epm.figureOf(sweep(p, { parameter: "a", values: [4, -1, 1] }));
  expect(data[0].y).toEqual([-2, null, -1]);
  expect(layout.shapes[0]).toMatchObject({ type: "line", x0: -1 });
});

it("draws the vectors of an indexed model as profiles", () => {
  const titles = (value: unknown) => epm.figureOf(value).layout.annotations.map(({ text }: { text: string }) => text);
  expect(titles(sensitivity(solve(gallery.chain(10))))).toEqual(["<b>dx/dL</b>", "<b>dy/dL</b>"]);
});

it.each([
  ["weakly active", "(x - a)^2 + y^2", ["x <= 1"], [0.1]],
  ["dependent", "(x - 2a)^2 + y^2", ["x <= 1", "2 x <= 2"], [1, 0.5]],
  ["saddle", "(x - 2a)^2 - y^2", ["x <= 1"], [2]],
  ["vertex", "-a x + y", ["x <= 1", "y >= 0"], [1, 1]],
])("prints no NaN or undefined at a %s point", (_, minimize, subjectTo, lambda) => {
  const p = problem({ variables: ["x", "y"], minimize, subjectTo, parameters: { a: 1 } });
  for (const result of everyResult(p, { x: [0.95, 0.05], lambda }))
    expect(toText(result)).not.toMatch(/NaN|undefined|Infinity/);
});

it("keeps users' names as text", () => {
  const name = "<img src=x onerror=alert(1)>";
  const p = problem({ name, minimize: "(x - 2a)^2 + y^2", subjectTo: { [name]: "x <= 1" }, parameters: { a: 1 } });
  const shown = everyResult(p, { x: [0.95, 0.05], lambda: [2] }).flatMap((result) => outputsNow(result) ?? []);
  const markup = JSON.stringify(shown.map(({ data }) => ({ ...data, "text/plain": undefined })));
  expect(markup).toContain("onerror");
  expect(markup).not.toContain("<img src=x");
});
