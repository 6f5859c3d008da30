// What goes into a live page, and what the command says of it.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { pageOf } from "../../../kernel/export/files.js";
import { fromBase85 } from "../../../kernel/export/packing.js";
import type { LiveContent } from "../../../kernel/live/content.js";
import { livePageMaker } from "../../../kernel/live/maker.js";
import { type Cell, readNotebook, writeNotebook } from "../../../kernel/notebook/index.js";
import { code, markdown, notebook, stream } from "../export/notebooks.js";
import { emptyFolder, epm } from "../support.js";

const parent = emptyFolder();
const folder = join(parent, "work");
const FILES = {
  "work/decay.csv": "t,y\n0,1\n",
  "work/unused.csv": "private",
  "work/.secret.json": "{}",
  "work/model/disc.nl": "g3",
  "work/model/disc.col": "x",
  "work/lib/fit.ts": 'import "./more"; export const file = "decay.csv";',
  "work/lib/more.ts": 'import "./fit.js";',
  "work/lib/disk.ts": 'import "node:fs";',
  "outside.csv": "a\n1\n",
};
for (const [path, text] of Object.entries(FILES)) {
  mkdirSync(dirname(join(parent, path)), { recursive: true });
  writeFileSync(join(parent, path), text);
}
symlinkSync(join(parent, "outside.csv"), join(folder, "link.csv"));

function made(cells: (Cell | string)[], include: string[] = [], metadata = {}) {
  let notes: string[] = [];
  const given = notebook(
    cells.map((cell) => (typeof cell === "string" ? code(cell) : cell)),
    metadata,
  );
  const html = pageOf(
    given,
    join(folder, "a.ipynb"),
    livePageMaker(include, (_, said) => (notes = said)),
  );
  const text = gunzipSync(fromBase85(/id="live-content"[^>]*>([^<]*)/.exec(html)![1])).toString();
  const content: LiveContent = JSON.parse(text);
  return { html, text, notes, content, files: Object.keys(content.files).sort() };
}

describe("files", () => {
  test("those that cells and their modules name go in, and each is listed", () => {
    const { files, notes, content } = made(['import { file } from "./lib/fit"', 'epm.readNl("./model/disc.nl")']);
    expect(files).toEqual(["decay.csv", "lib/fit.ts", "lib/more.ts", "model/disc.col", "model/disc.nl"]);
    expect(atob(content.files["decay.csv"])).toBe(FILES["work/decay.csv"]);
    expect(notes).toHaveLength(5);
    expect(notes).toContain("holds decay.csv (8 bytes)");
    expect(content.obstacles).toEqual({});
  });

  test("one that a cell writes first, or only a comment names, stays out", () => {
    const cells = ['epm.saveRun(r, "unused.csv")', 'epm.loadRun("unused.csv") // not "decay.csv"'];
    expect(made(cells)).toMatchObject({ files: [], notes: [] });
  });

  test.each([
    ["../outside.csv", "is outside the notebook's folder"],
    [join(parent, "outside.csv"), "is outside the notebook's folder"],
    ["link.csv", "is outside the notebook's folder"],
    [".secret.json", "is hidden"],
  ])("%s goes in only if it is asked for", (path, reason) => {
    const cell = `epm.readTable(${JSON.stringify(path)})`;
    expect(made([cell])).toMatchObject({
      files: [],
      notes: [expect.stringContaining(`${reason} and needs --include`)],
    });
    const asked = made([cell], [path.startsWith(parent) ? path : join(folder, path)]);
    expect(asked.files).toContain(path);
    expect(asked.content.obstacles).toEqual({});
  });

  test("a path that is computed, or missing, is pointed out", () => {
    expect(made(["epm.readTable(`${name}.csv`)", 'epm.readProblem("absent")']).notes).toEqual([
      expect.stringMatching(/^may fail at cell 1: .*readTable.*--include/),
      'may fail at cell 2: it reads "absent", which was not found',
    ]);
  });
});

describe("what cannot run in a browser", () => {
  test.each([
    ['import { readFileSync } from "node:fs"', 'it imports "node:fs"'],
    ['await import("left-pad")', 'it imports "left-pad"'],
    ['import "./lib/disk"', '"lib/disk.ts" imports "node:fs"'],
    ['require("./absent")', 'it imports "./absent", which was not found'],
    ['await epm.saveFigure(f, "a.pdf")', "it draws a figure for a paper"],
    ["process.cwd()", "it uses process"],
    ["namespace A { export const a = 1 }", "it declares a namespace"],
    ['await epm.compare(ps, { other: { command: "solver" } })', "it starts another solver's program"],
  ])("%s is named", (cell, obstacle) => {
    const { notes, content } = made([markdown("Gone", { metadata: { tags: ["remove-cell"] } }), "1", cell]);
    expect(notes.at(-1)).toBe(`cannot run cell 3: ${obstacle}`);
    expect(content.obstacles).toEqual({ 1: obstacle });
  });

  test("is not mistaken for types, properties or the notebook's own names", () => {
    const cells = [
      'import type { Stats } from "node:fs"; let b: Buffer; a.process',
      "const fetch = 1",
      "({ fetch, global: 2 })",
    ];
    expect(made(cells).notes).toEqual([]);
  });

  test("another language's notebook is refused", () => {
    expect(() => made(["1"], [], { kernelspec: { name: "python3", language: "python" } })).toThrow("python3");
  });
});

test("what the author withheld stays out, except for code, which is listed", () => {
  const { text, html, notes } = made(
    [
      markdown("SECRET", { metadata: { tags: ["remove-cell"] } }),
      code("shown()", [stream("SECRET")], { tags: ["remove-output"], papermill: "SECRET" }),
      code("needed()", [stream("SECRET")], { tags: ["remove_cell"] }),
    ],
    [],
    { widgets: "SECRET" },
  );
  expect(text + html).not.toContain("SECRET");
  expect(html).not.toContain("needed()");
  expect(text).toContain("needed()");
  expect(notes).toEqual(["holds the code of cell 3, though it is not shown"]);
});

test("it adds at most 2 MB: to the tour, to a page with no Plotly of its own, and to one that needs mathjs", () => {
  for (const given of [
    readNotebook("notebooks/01-tour.ipynb"),
    notebook([code("1")]),
    notebook([code('import "mathjs"')]),
  ]) {
    const [plain, live] = [undefined, livePageMaker([], () => {})].map((maker) => pageOf(given, "a.ipynb", maker));
    expect(Buffer.byteLength(live) - Buffer.byteLength(plain)).toBeLessThanOrEqual(2e6);
    expect(plain).not.toMatch(/live-page|data-cell|unsafe-eval|worker-src/);
  }
});

test("the command lists what the page holds, and refuses flags that would do nothing", async () => {
  writeNotebook(join(folder, "b.ipynb"), notebook([code('epm.readTable("decay.csv")')]));
  const { stdout } = await epm(["export", "b.ipynb", "--live", "--include", "unused.csv"], folder);
  expect(stdout).toBe(
    "Wrote b.html\nThe live page of b.ipynb:\n  holds unused.csv (7 bytes)\n  holds decay.csv (8 bytes)\n",
  );
  expect(readFileSync(join(folder, "b.html"), "utf8")).toContain('id="live-worker"');
  expect((await epm(["export", "b.ipynb", "--include", "unused.csv"], folder)).stderr).toContain("needs --live");
  expect((await epm(["run", "b.ipynb", "--live", "--out", "c.ipynb"], folder)).stderr).toContain("give --html");
});
