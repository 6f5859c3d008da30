import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, it, onTestFinished } from "vitest";
import { renderNotebookHtml } from "../../../kernel/export/index.js";
import { fromBase85 } from "../../../kernel/export/packing.js";
import { code, display, figureCell, markdown, notebook, PNG, stream, SVG, svgUrl } from "./notebooks.js";
import { attributes, pageOf, texts } from "./page.js";

const formulas = (source: string) => texts(pageOf([markdown(source)]), "main annotation").map((tex) => tex.trim());
const shown = (data: Record<string, unknown>) => pageOf([code("", [display(data)])]).querySelector(".output")!;

describe("the article", () => {
  it("takes its title from the first heading, then the metadata, then the caller", () => {
    const options = { title: "file" };
    expect(pageOf([markdown("# Why $\\theta$ is *half*")], { title: "meta" }, options).title).toBe("Why theta is half");
    expect(texts(pageOf([markdown("## Part")], { title: "meta" }, options), "title, h1")).toEqual(["meta", "meta"]);
    expect(texts(pageOf([], {}, options), "title, h1")).toEqual(["file", "file"]);
  });

  it("lists its sections, and Jupyter's anchors lead to them", () => {
    const page = pageOf([
      markdown("# T\n[go](#The-merit-(16))\n## The merit (16)\n### Try\n#### Deep\n## [B](x)\n### Try"),
    ]);
    const targets = attributes(page, "main a[href^='#']", "href").map((href) => page.getElementById(href!.slice(1)));
    const [merit, firstTry, b, secondTry] = page.querySelectorAll("h2, h3");
    expect(texts(page, ".contents a")).toEqual(["The merit (16)", "Try", "B", "Try"]);
    expect(targets.map((target, i) => target === [merit, firstTry, b, secondTry, merit][i])).toEqual(
      Array(5).fill(true),
    );
  });

  it("states the versions that computed it", () => {
    const page = pageOf([], { epm: { versions: { "epm-lab": "0.0.7", node: "20.19.0" } } });
    const { version } = JSON.parse(readFileSync("package.json", "utf8"));
    expect(texts(page, "footer")).toEqual([
      `Computed with epm-lab 0.0.7, Node 20.19.0. Page made by epm-lab ${version}.`,
    ]);
  });

  it("highlights code, and folds or removes it as its cell asks", () => {
    const page = pageOf([
      code("const a = 1 < 2"),
      code("folded", [], { tags: ["hide-input"] }),
      code("collapsed", [], { jupyter: { source_hidden: true } }),
      code("gone", [stream("kept")], { tags: ["remove_input"] }),
      code("gone", [stream("gone")], { tags: ["remove-cell"] }),
    ]);
    expect(texts(page, ".hljs-keyword")).toEqual(["const"]);
    expect(texts(page, "details[open] code")).toEqual(["const a = 1 < 2"]);
    expect(texts(page, "details:not([open]) code")).toEqual(["folded", "collapsed"]);
    expect(texts(page, ".output")).toEqual(["kept"]);
    expect(page.querySelector("main")!.textContent).not.toContain("gone");
  });

  it("refuses a misspelt or wrong option", () => {
    expect(() => renderNotebookHtml(notebook([]), { titel: "x" } as object)).toThrow('did you mean "title"');
    expect(() => renderNotebookHtml(notebook([]), { folder: 1 } as object)).toThrow('"folder"');
  });
});

describe("maths", () => {
  it.each([
    ["$a_1 * b$ and $c_2 * d$", ["a_1 * b", "c_2 * d"]],
    ["| h |\n|---|\n| $|x|$ |", ["|x|"]],
    ["$$\na\n- b\n=\nc\n$$", ["a\n- b\n=\nc"]],
    ["> $$\n> a\n> $$", ["a"]],
    ["\\begin{align}a &< b\\\\c\\label{x}\\end{align}", ["\\begin{align}a &< b\\\\c\\label{x}\\end{align}"]],
    ["\\\\(a\\\\) \\\\[b\\\\] \\[not\\]", ["a", "b"]],
    ["$a \\text{ if $b$} \\$$", ["a \\text{ if $b$} \\$"]],
    ["$\\newcommand{\\dx}{\\Delta x}$\n\n$\\dx$", ["\\newcommand{\\dx}{\\Delta x}", "\\dx"]],
    ["\\$5 and \\$6", []],
    ["$5\n\n$6", []],
    ["`$a` and `b$` and $c$", ["c"]],
    ["```\n$a\n```\nb$", []],
  ])("finds the formulas in %j", (source, expected) => expect(formulas(source)).toEqual(expected));

  it("leaves dollar signs in code and in addresses as written", () => {
    const page = pageOf([markdown("    f($a$)\n\n[x](https://example.org/$b$)")]);
    expect(texts(page, "pre")).toEqual(["f($a$)"]);
    expect(attributes(page, "main a", "href")).toEqual(["https://example.org/$b$"]);
  });

  it("shows a broken formula as written", () => {
    expect(texts(pageOf([markdown("$\\frac{1$")]), ".maths-error")).toEqual(["$\\frac{1$"]);
  });

  it.each(["$$x^2$$", "$x^2$", "\\[x^2\\]", "x^2"])("typesets the LaTeX output %s", (latex) => {
    expect(texts(shown({ "text/latex": latex, "text/plain": "no" }), "annotation")).toEqual(["x^2"]);
  });

  it("carries its fonts only when there is a formula", () => {
    const html = renderNotebookHtml(notebook([markdown("$x$")]));
    expect(new Set(html.match(/url\(.{16}/g))).toEqual(new Set(["url(data:font/woff2;"]));
    expect(renderNotebookHtml(notebook([markdown("x")])).length).toBeLessThan(30_000);
  });
});

describe("outputs", () => {
  it("shows streams as a terminal would", () => {
    const page = pageOf([code("", [stream("10%\r100%\r\n\x1b[3"), stream("1;1m<red>\x1b[0m \x1b[38;2;1;2;3mrgb\n")])]);
    expect(texts(page, ".output")).toEqual(["100%\n<red> rgb\n"]);
    expect(texts(page, ".ansi-red.ansi-bold")).toEqual(["<red>"]);
    expect(attributes(page, ".output [style]", "style")).toEqual(["color:rgb(1, 2, 3)"]);
  });

  it("lets printed sentences break into lines, and not printed columns", () => {
    const printed = ["A sentence.", "[\n  1, 2\n]", "x  1\nyy 2", "x\t1", "│ a │", "x \x1b[33m 1"];
    const page = pageOf(printed.map((text) => code("", [stream(text)])));
    expect(texts(page, ".flowing")).toEqual(printed.slice(0, 2));
  });

  it("shows an error's traceback, or else its name and message", () => {
    const error = { output_type: "error" as const, ename: "RangeError", evalue: "no" };
    const page = pageOf([
      code("", [
        { ...error, traceback: ["a", "b"] },
        { ...error, traceback: [] },
      ]),
    ]);
    expect(texts(page, ".error")).toEqual(["a\nb", "RangeError: no"]);
  });

  it("prefers the richest form that it can show", () => {
    expect(shown({ "text/plain": "no", "text/html": "<b>yes</b>" }).innerHTML).toBe("<b>yes</b>");
    expect(shown({ "text/plain": "yes", "text/html": "<div></div><script>draw()</script>" }).textContent).toBe("yes");
    expect(texts(shown({ "text/plain": "no", "text/markdown": "**yes**" }), "strong")).toEqual(["yes"]);
    expect(attributes(shown({ "image/png": `${PNG}\n` }), "img", "src")).toEqual([`data:image/png;base64,${PNG}`]);
    expect(attributes(shown({ "image/png": PNG, "image/svg+xml": SVG }), "img", "src")).toEqual([svgUrl(SVG)]);
    expect(shown({ "audio/wav": "" }).textContent).toContain("audio/wav");
  });

  it("embeds attachments and the pictures below the notebook's folder, and no others", () => {
    const root = mkdtempSync(join(tmpdir(), "epm-export-"));
    onTestFinished(() => rmSync(root, { recursive: true }));
    const folder = join(root, "work");
    mkdirSync(folder);
    for (const file of ["work/my plot.PNG", "work/notes.txt", "work-private.png"])
      writeFileSync(join(root, file), PNG, "base64");
    symlinkSync(join(root, "work-private.png"), join(folder, "link.png"));
    const sources = ["attachment:a%20b", "my%20plot.PNG", "../work-private.png", "link.png", "notes.txt", "none.png"];
    const cell = markdown(sources.map((source) => `![x](${source})`).join(" "), {
      attachments: { "a b": { "image/png": PNG } },
    });
    const page = pageOf([cell], {}, { folder });
    const url = `data:image/png;base64,${PNG}`;
    expect(attributes(page, "img", "src")).toEqual([url, url, null, null, null, null]);
    expect(attributes(page, "img", "alt").at(-1)).toBe("[Picture not included: x, none.png]");
  });
});

describe("figures", () => {
  it("keeps the figure, its frames and its still picture, with one copy of plotly.js", () => {
    const figure = {
      data: [
        {
          type: "contour",
          z: [[1, null]],
          contours: { operation: "<=" },
          hovertemplate: "x<sub>1</sub><extra></extra>",
        },
      ],
      layout: { sliders: [{ steps: [{ method: "animate", args: [["0"], { mode: "immediate" }] }] }] },
      frames: [{ name: "0", data: [{ name: '<span style="color:rgb(1,2,3)">$&</span>' }] }],
    };
    const page = pageOf([figureCell(figure), figureCell(figure)]);
    expect(JSON.parse(texts(page, ".figure > script")[0])).toMatchObject({
      ...figure,
      config: { showSendToCloud: false },
    });
    expect(attributes(page, ".still img", "src")).toEqual([svgUrl(SVG), svgUrl(SVG)]);
    const packed = texts(page, "#plotly");
    expect(packed).toHaveLength(1);
    const original = readFileSync("node_modules/plotly.js-dist/plotly.js");
    expect(gunzipSync(fromBase85(packed[0])).subarray(0, original.length).equals(original)).toBe(true);
  });

  it.each([[null], [{ data: 3 }], [{ data: [null] }], [{ data: [{ type: "choropleth" }] }]])(
    "shows only the still picture of %j, without plotly.js",
    (figure) => {
      const page = pageOf([figureCell(figure)]);
      expect(page.querySelectorAll(".figure, #plotly")).toHaveLength(0);
      expect(page.querySelectorAll(".output img")).toHaveLength(1);
    },
  );
});
