import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { manualPages } from "../../kernel/manual/pages.js";
import { emptyFolder, epm } from "../kernel/support.js";
import { EXPORTS } from "./exports.js";

const site = emptyFolder();
const read = (path: string) => readFileSync(join(site, path), "utf8");
const linksOf = (path: string) =>
  [...read(path).matchAll(/<a\b[^>]*\bhref="(?!https?:|mailto:)([^"]+)"/g)].map(([, href]) => href);

beforeAll(async () => {
  expect(await epm(["site", "--out", site], site)).toMatchObject({ code: 0, stderr: "" });
});

test("every link in the index and the manual leads to a page, and to a heading there if it names one", () => {
  const pages = ["index.html", ...manualPages().map(({ name }) => `manual/${name}.html`)];
  const broken = pages.flatMap((page) =>
    linksOf(page)
      .filter((href) => {
        const [file, anchor] = href.split("#");
        const target = file ? join(dirname(page), decodeURIComponent(file)) : page;
        return !existsSync(join(site, target)) || (anchor !== undefined && !read(target).includes(`id="${anchor}"`));
      })
      .map((href) => `${page}: ${href}`),
  );
  expect(broken).toEqual([]);
  expect(linksOf("index.html")).toEqual(expect.arrayContaining([...pages.slice(1), "reference/index.html"]));
  expect(pages.filter((page) => /class="(missing|maths-error)"/.test(read(page)))).toEqual([]);
});

test("names of functions lead to the reference, and no two pages of the manual share a description", () => {
  for (const page of ["01-tour.html", "manual/solver.html"])
    expect(linksOf(page).filter((href) => href.endsWith("reference/functions/solve.html"))).not.toEqual([]);
  expect(new Set(manualPages().map(({ covers }) => covers)).size).toBe(manualPages().length);
  expect(read("reference/assets/NOTICE.txt")).toMatch(/typedoc \(Apache-2.0\)[^]*lunr \(MIT\)/);
});

test("every export has a page in the reference, with its examples and a way back", () => {
  const links = linksOf("reference/index.html");
  for (const { name, examples } of EXPORTS) {
    const page = links.find((href) => new RegExp(`^\\w+/${name}(-\\d)?\\.html$`).test(href));
    expect(page, name).toBeDefined();
    expect(linksOf(`reference/${page}`), name).toContain("../../index.html");
    if (examples.length > 0) expect(read(`reference/${page}`), name).toContain("tsd-tag-example");
  }
});
