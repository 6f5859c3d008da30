import fc from "fast-check";
import { JSDOM } from "jsdom";
import { describe, expect, it } from "vitest";
import { safeFigure } from "../../../kernel/export/figure.js";
import { inertSvg } from "../../../kernel/export/images.js";
import { renderNotebookHtml } from "../../../kernel/export/index.js";
import { Prose } from "../../../kernel/export/markdown.js";
import { sanitiseHtml } from "../../../kernel/export/sanitise.js";
import { hostileFigure, hostileHtml, hostileNotebook, hostileSvg, markdown } from "./notebooks.js";
import { attributes, pageOf, parse, texts } from "./page.js";

/** Only ever text here: nothing is fetched. */
const ORIGIN = "http://127.0.0.1:1";
const ACTIVE = `script:not([type="application/json"]), style, link, meta, base, iframe, object, embed, video, form,
  input, button, textarea, plaintext, noscript, use, image, foreignObject`;

/** Whatever under `root` could run code or make a request without a click. */
function hazards(root: ParentNode): string[] {
  const found = [...root.querySelectorAll(ACTIVE)].map((element) => element.outerHTML);
  for (const element of root.querySelectorAll("*"))
    for (const { name, value } of element.attributes) {
      if (name === "href" && /^(https?:\/\/|#|[\w%.-]+(#|$))/.test(value)) continue;
      if (name === "src" && value.startsWith("data:image/")) continue;
      const shadows = (name === "id" && !value.startsWith("at-")) || name === "name";
      const styles = /^(style|fill|stroke|mask|filter|cursor)$/.test(name) && /127\.0\.0\.1|fixed/i.test(value);
      if (shadows || styles || /^on|href|src|^(background|poster|ping|data|action)$/.test(name))
        found.push(`${name}=${value}`);
    }
  return found;
}

describe("a hostile notebook", () => {
  const page = parse(renderNotebookHtml(hostileNotebook(ORIGIN)));

  it("has pieces that are each a hazard before they are sanitised", () => {
    for (const html of hostileHtml(ORIGIN)) {
      const raw = html.replace("<!--", "").replace("<noscript>", "<noscript></noscript><noscript>");
      expect(hazards(JSDOM.fragment(raw)), html).not.toEqual([]);
    }
  });

  it("leaves nothing that runs or fetches, and cannot end the page early", () => {
    expect(hazards(page.querySelector("main")!)).toEqual([]);
    expect(hazards(page.querySelector("footer")!)).toEqual([]);
    expect(page.querySelector("main > :last-child")!.textContent.trim()).toBe("The end.");
    expect(page.title).toContain("<img src=x onerror=");
    expect(page.querySelectorAll("script:not([type])")).toHaveLength(1);
  });

  it("gets a policy that allows no address and only scripts with a known hash", () => {
    const [policy] = attributes(page, "meta[http-equiv=Content-Security-Policy]", "content");
    expect(policy).toMatch(/^default-src 'none'; script-src( 'sha256-[\w+/=]+'){2};/);
    expect(policy).not.toMatch(/http|\*;|'self'/);
  });

  it("has its SVG cleaned wherever it comes in", () => {
    const prefix = "data:image/svg+xml;base64,";
    const pictures = attributes(page, `img[src^="${prefix}"]`, "src").map((src) => atob(src!.slice(prefix.length)));
    expect(pictures.filter((svg) => svg === inertSvg(hostileSvg(ORIGIN)))).toHaveLength(3);
    const svg = new JSDOM(inertSvg(hostileSvg(ORIGIN)), { contentType: "image/svg+xml" }).window.document;
    expect([...svg.querySelectorAll("*")].map((element) => element.tagName)).toEqual(["svg", "image", "circle"]);
    expect(svg.documentElement.getAttribute("viewBox")).toBe("0 0 9 9");
    expect(svg.documentElement.outerHTML).not.toMatch(/broken|127\.0\.0\.1/);
  });

  it("has a figure with no link, picture, map or cloud button", () => {
    const figure = safeFigure(hostileFigure(ORIGIN))!;
    const json = JSON.stringify(figure);
    expect(json).not.toMatch(/<a|<span|<script|[:,]"http:|choropleth|geojson|sendChartToCloud/);
    expect(figure.data[0].name).toBe(`&lt;a href="${ORIGIN}/link">link&lt;/a>`);
    expect(figure.config.showSendToCloud).toBe(false);
    expect(JSON.stringify(safeFigure(JSON.parse('{"data":[{"__proto__":{"a":1}}]}'))!.data)).toBe("[{}]");
  });
});

it("leaves no hazard in any shuffle of hostile pieces", () => {
  const pieces = [...hostileHtml(ORIGIN).flatMap((html) => html.split(/(?=[<"])/)), "$", "$$", "`", "\n\n", "](", "!["];
  const soup = fc.array(fc.constantFrom(...pieces), { maxLength: 25, size: "max" }).map((parts) => parts.join(""));
  const property = fc.property(soup, (source) => {
    expect(hazards(JSDOM.fragment(sanitiseHtml(source)))).toEqual([]);
    expect(hazards(JSDOM.fragment(new Prose().render(source, {})))).toEqual([]);
  });
  fc.assert(property, { seed: 5, numRuns: 300 });
});

it("keeps ordinary HTML and links as they are", () => {
  const html =
    '<table class="a" style="color:var(--jp-ui-font-color1, rgb(1,2,3));position:relative"><tr>' +
    '<td colspan="2" title="a &lt; b" aria-label="x">x<sub>1</sub> $a_$</td></tr></table>' +
    '<a href="https://example.org/a?b#C">a</a><a href="../docs/solver.md#options">b</a>';
  expect(sanitiseHtml(html)).toBe(html);
});

it("shows markdown that is nested too deeply to parse as it was written", () => {
  const source = `${">".repeat(20_000)} deep`;
  expect(texts(pageOf([markdown(source)]), "pre")).toEqual([source]);
});
