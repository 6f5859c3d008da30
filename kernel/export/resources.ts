// The files that a page is made of: our style sheets and scripts, KaTeX's styles and fonts, and plotly.js.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { COLOURS } from "../../lib/display/toolkit/colours.js";
import { once } from "../../lib/support/once.js";
import { PACKAGE_ROOT } from "../package-root.js";
import type { Part } from "./document.js";
import { toBase85 } from "./packing.js";

const { resolve } = createRequire(import.meta.url);

/** How a Content-Security-Policy names an inline script. */
export function scriptHash(source: string | Buffer): string {
  return `'sha256-${createHash("sha256").update(source).digest("base64")}'`;
}

/** A style sheet of ours, without its comments and indents. */
export function styleSheet(name: string): string {
  return readFileSync(new URL(`assets/${name}.css`, import.meta.url), "utf8").replace(/\/\*[^]*?\*\/|\r?\n */g, " ");
}

/** One of the files that scripts/bundle-live.js makes. */
export const built = (name: string): Buffer => readFileSync(`${PACKAGE_ROOT}dist/kernel/live/bundles/${name}`);

/** A part, and the hash by which a policy lets it run. */
export type Script = Part & { hash: string };

export const packedPart = (id: string, text: string): Part => ({ id, packed: toBase85(gzipSync(text)) });

export function bundledScript(id: string, name: string, starts = false): Script {
  const zipped = built(`${name}.js.gz`);
  return { id, starts, packed: toBase85(zipped), hash: scriptHash(gunzipSync(zipped)) };
}

/** Our figures write in one grey that must do for any background. A page knows its own, and can use a clearer ink. */
function figureInk(): string {
  const channels = COLOURS.grey.match(/\w\w/g)!.map((hex) => parseInt(hex, 16));
  const grey = `.plot text[style*="fill: rgb(${channels.join(", ")})"]`;
  return `${grey}:not(.hoverlayer *, .updatemenu-container *) { fill: var(--figure-ink) !important; }`;
}

export const pageStyles: () => string = once(
  () => ["theme", "article", "outputs", "print"].map(styleSheet).join("") + figureInk(),
);
export const pageScript: () => string = once(() => gunzipSync(built("article.js.gz")).toString());

/** KaTeX's style sheet, with its fonts inside it, and the licences of both. */
export const mathsStyles: () => string = once(() => {
  const sheet = resolve("katex/dist/katex.min.css");
  const styles = readFileSync(sheet, "utf8").replace(/src:url\((fonts\/[\w-]+\.woff2)\)[^;}]*/g, (_, font: string) => {
    return `src:url(data:font/woff2;base64,${readFileSync(join(dirname(sheet), font), "base64")}) format("woff2")`;
  });
  return `${styles}\n${built("maths.NOTICE.txt")}`;
});

/** All of plotly.js, gzipped to a quarter of its 10 MB so that a page can go by e-mail. */
export const wholePlotly: () => Script = once(() => {
  const source = `${readFileSync(resolve("plotly.js-dist"), "utf8")}\n${built("plotly.NOTICE.txt")}`;
  return { ...packedPart("plotly", source), hash: scriptHash(source) };
});
