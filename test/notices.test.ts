import { mkdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { pageOf } from "../kernel/export/files.js";
import { fromBase85 } from "../kernel/export/packing.js";
import { searchPage } from "../kernel/export/search.js";
import { livePageMaker } from "../kernel/live/maker.js";
import { folderOf, noticeOf } from "../scripts/notices.js";
import { scratchFolder } from "./formats/scratch.js";
import { code, figureCell, markdown, notebook } from "./kernel/export/notebooks.js";

const file = scratchFolder();
const built = (path: string) => readFileSync(new URL(`../dist/${path}`, import.meta.url), "utf8");
const noticesIn = (code: string) =>
  new Map([...code.matchAll(/^\/\*! (\S+) \(.*\)\n([^]*?)\*\//gm)].map(([, name, text]) => [name, text]));

test("the command's bundles have a notice for every package in them", () => {
  const held = (code: string) => [...code.matchAll(/^\/\/.*node_modules\/((?:@[^/]+\/)?[^/]+)/gm)].map((m) => m[1]);
  const program = built("cli/program.cjs");
  expect(held(program)).toEqual(expect.arrayContaining(["commander", "ml-matrix"]));
  // ml-matrix comes as one file, and only its source map tells what is inside.
  const { sources } = JSON.parse(readFileSync(`${folderOf("ml-matrix")}/matrix.js.map`, "utf8"));
  const inside = held(sources.map((source: string) => `//${source}`).join("\n"));
  expect(inside).toContain("ml-array-rescale");
  for (const [code, more] of [
    [program, inside],
    [built("cli/epm.cjs"), []],
  ] as const)
    for (const name of [...held(code), ...more]) expect(noticesIn(code).get(name), name).toMatch(/Copyright[^]{500}/i);
});

test("the mathematics library's notice lies beside the WebAssembly, and in the module that holds it for browsers", () => {
  for (const text of [built("lib/wasm.NOTICE.txt"), noticesIn(built("lib/platform/embedded.js")).get("assemblyscript")])
    for (const part of ["Apache License", "Rich Felker", "Arm Limited", "Sun Microsystems", "Permission is hereby"])
      expect(text).toContain(part);
});

test("a page has a notice for every package that it holds", () => {
  const packagesIn = (paths: string) => [...paths.matchAll(/^.*node_modules\/((?:@[^/]+\/)?[^/]+)/gm)].map((m) => m[1]);
  const bundled = (...names: string[]) =>
    names.flatMap((name) => packagesIn(built(`kernel/live/bundles/${name}.modules`)));
  const plotly = readFileSync(`${folderOf("plotly.js-dist")}/plotly.js`, "utf8");
  const inPlotly = packagesIn(plotly.match(/^ *\/\/ node_modules\S+$/gm)!.join("\n"));
  const live = (source: string) =>
    pageOf(
      notebook([code(source)]),
      "a.ipynb",
      livePageMaker([], () => {}),
    );
  const still = pageOf(notebook([markdown("$x$"), figureCell({ data: [{ y: [1] }] })]), "a.ipynb");
  const [inLive, inMathjs, inSearch] = [bundled("article", "page", "worker"), bundled("mathjs"), bundled("search")];
  expect([...inLive, ...inMathjs, ...inSearch, ...inPlotly]).toEqual(
    expect.arrayContaining(["@codemirror/view", "katex", "sucrase", "mathjs", "minisearch", "@plotly/d3"]),
  );
  const pages: [string, string[]][] = [
    [still, [...bundled("article"), "katex", "katex-fonts", "plotly.js-dist", ...inPlotly]],
    [live("1"), [...inLive, "assemblyscript", "plotly.js-cartesian-dist-min", "@plotly/d3"]],
    [live('import "mathjs"'), inMathjs],
    [searchPage("", "", []), inSearch],
  ];
  for (const [html, held] of pages) {
    const parts = [...html.matchAll(/type="application\/gzip"[^>]*>([^<]+)/g)];
    const notices = noticesIn([html, ...parts.map(([, text]) => gunzipSync(fromBase85(text)))].join("\n"));
    expect([...new Set(held)].filter((name) => !/\w[^]{400}/.test(notices.get(name) ?? ""))).toEqual([]);
    if (held === inMathjs) expect(notices.get("mathjs")).toMatch(/Apache License[^]*Jos de Jong/);
  }
});

test("a notice has the package's NOTICE, and is never empty", () => {
  expect(noticeOf(folderOf("mathjs"))).toMatch(/Apache License[^]*Jos de Jong/);
  expect(noticeOf(folderOf("seedrandom"))).toMatch(/Copyright 2019 David Bau[^]*Permission is hereby/);
  expect(noticeOf(folderOf("javascript-natural-sort"))).toMatch(/Jim Palmer[^]*Permission is hereby/);
  mkdirSync(file("bare"));
  file("bare/package.json", '{ "name": "bare", "license": "ISC" }');
  expect(() => noticeOf(file("bare"))).toThrow("bare has no text of its licence");
});
