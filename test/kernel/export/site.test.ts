import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { exportNotebook, writeSite } from "../../../kernel/export/index.js";
import { type Cell, writeNotebook } from "../../../kernel/notebook/index.js";
import { figureCell, markdown, notebook } from "./notebooks.js";
import { attributes, parse, texts } from "./page.js";

let root: string;
beforeEach(() => void (root = mkdtempSync(join(tmpdir(), "epm site "))));
afterEach(() => rmSync(root, { recursive: true }));

const at = (path: string) => join(root, path);
const read = (path: string) => parse(readFileSync(at(path), "utf8"));

function save(path: string, ...cells: Cell[]) {
  mkdirSync(dirname(at(path)), { recursive: true });
  writeNotebook(at(path), notebook(cells));
}

describe("a site", () => {
  it("has an index, linked pages and one copy of plotly.js", () => {
    const figure = figureCell({ data: [{ y: [1] }] });
    save("in/10 last#.IPYNB", markdown("# Last\n## The end"), figure);
    save("in/2-first.ipynb", markdown("# First\nWhy $x$? [On](10%20last%23.IPYNB#The-end), [off](../a.md)."), figure);
    expect(writeSite([at("in")], at("out"), "<Course>")).toEqual({ index: at("out/index.html"), pages: 2 });
    expect(readdirSync(at("out"))).toEqual([
      "10 last#.html",
      "2-first.html",
      "index.html",
      "maths.css",
      "plotly.js",
      "search.html",
    ]);

    const index = read("out/index.html");
    expect(texts(index, "h1, h2")).toEqual(["<Course>", "First", "Last"]);
    expect(attributes(index, "main a", "href")).toEqual(["2-first.html", "10%20last%23.html"]);
    expect(texts(index, "li annotation")).toEqual(["x"]);

    const first = read("out/2-first.html");
    expect(attributes(first, "a", "href")).toEqual([
      "index.html",
      "search.html",
      "10%20last%23.html#at-the-end",
      null,
      "10%20last%23.html",
    ]);
    expect(read("out/10 last#.html").getElementById("at-the-end")!.textContent).toBe("The end");
    expect(readFileSync(at("out/2-first.html")).length).toBeLessThan(30_000);
  });

  it("gives every notebook a page of its own, and leaves other files alone", () => {
    for (const path of ["a/index.ipynb", "a/x.ipynb", "b/X.ipynb"]) save(path, markdown(`# ${path}`));
    mkdirSync(at("out"));
    writeFileSync(at("out/CNAME"), "");
    writeSite([at("a"), at("b"), at("a/x.ipynb")], at("out"), "Site");
    expect(readdirSync(at("out"))).toEqual([
      "CNAME",
      "X-2.html",
      "index-2.html",
      "index.html",
      "search.html",
      "x.html",
    ]);
    expect(read("out/X-2.html").title).toBe("b/X.ipynb");
  });

  it("writes nothing when a source is wrong", () => {
    expect(() => writeSite([root], at("out"), "Site")).toThrow("holds no notebooks");
    save("a.ipynb");
    writeFileSync(at("b.ipynb"), "{");
    expect(() => writeSite([root], at("out"), "Site")).toThrow("b.ipynb");
    expect(existsSync(at("out"))).toBe(false);
    expect(() => writeSite([at("a.ipynb")], at("b.ipynb"), "Site")).toThrow("a file is in its place");
  });
});

describe("exporting a file", () => {
  it("writes beside the notebook, or where it is told", () => {
    save("my notes.IPYNB", markdown("Text"));
    expect(exportNotebook(at("my notes.IPYNB"))).toBe(at("my notes.html"));
    exportNotebook(at("my notes.IPYNB"), at("new/page.html"));
    expect(read("new/page.html").title).toBe("my notes");
  });

  it("never writes over a notebook", () => {
    save("a.json");
    expect(() => exportNotebook(at("a.json"), at("a.json"))).toThrow("names a notebook");
    expect(() => exportNotebook(at("a.json"), at("b.ipynb"))).toThrow("names a notebook");
  });
});
