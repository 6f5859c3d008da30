// The sanitiser must take nothing from our own displays.
import { JSDOM } from "jsdom";
import { expect, it } from "vitest";
import { outputsOf } from "../../../lib/display/outputs.js";
import * as epm from "../../../lib/index.js";
import { code, display, PLOTLY } from "./notebooks.js";
import { pageOf } from "./page.js";

const { disc, hs071 } = epm.gallery;
const named = epm.problem({ minimize: "x^2", subjectTo: { "<img src=x> $a_$ & url(": "x >= 1" } });

it.each<[string, () => unknown]>([
  ["a problem", () => named],
  ["a step", () => epm.step(hs071, hs071.z)],
  ["a matrix", () => epm.step(hs071, hs071.z).N],
  ["a sparsity picture", () => epm.solve(epm.gallery.control(30)).trace[1].N],
  ["a solution", () => epm.solve(named)],
  ["a certificate", () => epm.certificate(epm.solve(disc))],
  ["a path", () => epm.plotPath(epm.solve(disc))],
  ["the step player", () => epm.player(epm.solve(disc))],
])("%s reaches the page unchanged", async (_, make) => {
  const bundles = (await outputsOf(make()))!.map(({ data }) => JSON.parse(JSON.stringify(data)));
  const outputs = pageOf([code("", bundles.map(display))]).querySelectorAll(".output");
  expect(outputs).toHaveLength(bundles.length);
  bundles.forEach((bundle, i) => {
    if (bundle["text/latex"])
      return expect(`$$${outputs[i].querySelector("annotation")?.textContent}$$`).toBe(bundle["text/latex"]);
    const original = JSDOM.fragment(`<div>${bundle["text/html"]}</div>`).firstElementChild!;
    expect((outputs[i].querySelector(".still") ?? outputs[i]).innerHTML).toBe(original.innerHTML);
    if (!bundle[PLOTLY]) return;
    const { data, layout, frames = [] } = bundle[PLOTLY];
    const kept = JSON.parse(outputs[i].querySelector("script")!.textContent);
    expect([kept.data, kept.layout, kept.frames]).toEqual([data, layout, frames]);
  });
});
