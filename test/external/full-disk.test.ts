// The slower kinds of write, each made to fail half way. The others are in test/formats/writing.test.ts.
import { expect, test } from "vitest";
import { COMMAND, LIBRARY, onFullDisk, TOO_LARGE } from "../formats/full-disk.js";

const cell = { cell_type: "code", source: '"x".repeat(5000)', metadata: {}, outputs: [], execution_count: null };
const notebook = JSON.stringify({ nbformat: 4, nbformat_minor: 5, metadata: {}, cells: [cell] });
const site = { "site/index.html": "old", "site/maths.css": "old", "site/a.html": "old" };
const manual = { "site/manual/files.html": "old", "site/reference/assets/main.js": "old" };

test.each([
  ["run a.ipynb --out a.ipynb", "a.ipynb"],
  ["run a.ipynb --html a.html", "a.html"],
  ["export a.ipynb", "a.html"],
  ["new b", "b.ipynb"],
  ["site a.ipynb", ""],
  ["site", ""],
])("epm %s leaves the old files", (command, name) => {
  const files = { "a.ipynb": notebook, "a.html": "old", ...site, ...manual };
  const { status, stderr } = onFullDisk(files, [COMMAND, ...command.split(" ")]);
  expect([status, stderr]).toEqual([1, expect.stringContaining(`${name}": ${TOO_LARGE}.`)]);
});

test("saveFigure leaves the old figure", () => {
  const names = ["figure.svg", "figure.pdf", "figure.png"];
  const program = `import * as epm from "${LIBRARY}";
    for (const name of ${JSON.stringify(names)})
      await epm.saveFigure(epm.solve(epm.gallery.hs071), name).catch((error) => console.log(error.message));`;
  const files = Object.fromEntries(names.map((name) => [name, "old"]));
  const { stdout } = onFullDisk(files, ["--input-type=module", "-e", program]);
  expect(stdout).toBe(names.map((name) => `Cannot write "${name}": ${TOO_LARGE}.\n`).join(""));
});
