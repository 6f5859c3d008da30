import { expect, test } from "vitest";
import * as epm from "../../lib/index.js";

const { disc } = epm.gallery;
const z = disc.z;

test("a run in doubles marks where rounding takes over, and prints no noise", () => {
  const text = epm.toText(epm.iterate(disc, z, { steps: 8 }));
  expect(text).toMatch(/At s = 6 the error is below/);
  expect(text).toMatch(/^5 +4\.80e-10 /m);
  expect(text).toMatch(/^6 +rounding +rounding/m);
});

test("a many-digit run shows errors that a double cannot hold", () => {
  expect(epm.toText(epm.iterate(disc, z, { steps: 14, digits: 400 }))).toMatch(/^14 +8\.35e-340 /m);
});

test("a run that could not start says why", () => {
  expect(epm.toText(epm.iterate(disc, { x: [2, 1], lambda: [1, 1] }))).toMatch(/✗.*pole of ψ/);
});

test("the merit names its largest term", () => {
  expect(epm.toText(epm.merit(disc, z))).toMatch(/stationarity.*0\.05000 +largest/);
});

test("the four methods are tabulated by linear solves", () => {
  expect(epm.toCsv(epm.compareMethods(disc, z))).toMatch(/^EPM,3,5,6,/m);
});

test("a failed property of ψ is named", () => {
  expect(epm.toText(epm.checkPsi({ formula: "atan(t)" }))).toMatch(/fails on 4,/);
});

test("a map of basins has a panel for each method, and keeps a user's name as text", () => {
  const p = epm.problem({ minimize: "(x - 2)^2", subjectTo: { "<b>cap": "x <= 1" } });
  const map = epm.basins(p, { x: [1], lambda: [2] }, { points: 4 });
  const { data, layout } = epm.figureOf(map);
  expect(data.filter(({ type }) => type === "heatmap")).toHaveLength(2);
  expect(layout.yaxis.title.text).toMatch(/^λ of &#?\w+;b&#?\w+;cap$/);
});

test("the contours of a round bowl are circles about its lowest point", () => {
  const bowl = epm.problem({ minimize: "(x - 1)^2 + (y + 2)^2" });
  const { x, y } = epm.figureOf(epm.landscape(bowl, { x: [1, -2] }, { k: 1, x: [0, 2], y: [-3, -1] })).data[6];
  const radii = (x as (number | null)[])
    .flatMap((u, i) => (u === null ? [] : [Math.hypot(u - 1, y[i] + 2)]))
    .filter((r) => r < 0.9);
  expect(radii.length).toBeGreaterThan(5);
  expect(Math.max(...radii) - Math.min(...radii)).toBeLessThan(0.005);
});

test("results without z*, or with a single point, still show", () => {
  const line = epm.problem({ minimize: "x", subjectTo: ["x <= 1"] });
  const start = { x: [0], lambda: [1] };
  expect(epm.toText(epm.compareMethods(line, start))).toMatch(/z\* was not found/);
  expect(epm.toText(epm.hotStart(line, start, { k: 5 }))).toMatch(/no minimiser/);
  expect(epm.toText(epm.observedOrder(epm.iterate(disc, z, { steps: 0 })))).toMatch(/No order is fitted/);
});
