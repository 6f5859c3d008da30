import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatNotebook } from "../../kernel/notebook/format.js";
import { readNotebook, writeNotebook } from "../../kernel/notebook/index.js";
import { parseNotebook } from "../../kernel/notebook/parse.js";
import { InputError } from "../../lib/support/errors.js";
import { emptyFolder } from "./support.js";

/** Written by nbformat 5, with an output of each kind. */
const BY_JUPYTER = readFileSync(new URL("../fixtures/by-jupyter.ipynb", import.meta.url), "utf8");
const notebook = parseNotebook(BY_JUPYTER, "a.ipynb");
const path = join(emptyFolder(), "My Notes.IPYNB");

test("a file that Jupyter wrote is written back to the byte", () => {
  expect(notebook.cells[0].source).toBe("# Größe θ 😀\n\nText");
  writeNotebook(path, notebook);
  expect(readFileSync(path, "utf8")).toBe(BY_JUPYTER);
});

test.each([
  ["a byte-order mark", Buffer.from(`\uFEFF${BY_JUPYTER}`)],
  ["CRLF", Buffer.from(BY_JUPYTER.replaceAll("\n", "\r\n"))],
  ["UTF-16LE", Buffer.from(`\uFEFF${BY_JUPYTER}`, "utf16le")],
  ["UTF-16BE", Buffer.from(`\uFEFF${BY_JUPYTER}`, "utf16le").swap16()],
  ["no layout", Buffer.from(JSON.stringify(JSON.parse(BY_JUPYTER)))],
])("a file with %s reads the same", (_, bytes) => {
  writeFileSync(path, bytes);
  expect(readNotebook(path)).toEqual(notebook);
});

test("missing and repeated cell ids are made distinct, the same way each time", () => {
  const cell = { cell_type: "raw", source: "same", metadata: {} } as const;
  const lacking = { ...notebook, cells: [cell, cell, { ...cell, id: "a" }, { ...cell, id: "a" }] };
  const { cells } = parseNotebook(formatNotebook(lacking), "a.ipynb");
  expect(new Set(cells.map(({ id }) => id)).size).toBe(4);
  expect(formatNotebook(lacking)).toBe(formatNotebook(lacking));
});

test.each([
  ["", "is empty"],
  [BY_JUPYTER.slice(0, 200), "cut short"],
  [BY_JUPYTER.replace("\n", "\n<<<<<<< HEAD\n"), "unresolved merge conflict"],
  [`{"minimize": "x"}`, `no "nbformat" number`],
  [`{"nbformat": 3, "worksheets": []}`, "notebook format 3"],
  [`{"nbformat": 4, "cells": [{"cell_type": "code", "source": 5}]}`, "the source of cell 1"],
  [BY_JUPYTER.replace(`"stream"`, `"river"`), `output 1 of cell 2 has the unknown output_type "river"`],
])("malformed file %# is refused with its cause", (text, cause) => {
  expect(() => parseNotebook(text, "a.ipynb")).toThrow(cause);
});

test("any value in any place gives a notebook that can be written, or a clear error", () => {
  fc.assert(
    fc.property(fc.nat(70), fc.jsonValue({ maxDepth: 2 }), (place, value) => {
      let count = 0;
      const text = JSON.stringify(JSON.parse(BY_JUPYTER), (_, original) => (count++ === place ? value : original));
      try {
        expect(JSON.parse(formatNotebook(parseNotebook(text, "a.ipynb"))).nbformat).toBe(4);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { seed: 1, numRuns: 500 },
  );
});
