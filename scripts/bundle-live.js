// The scripts of exported pages, live or not. Each is gzipped, as a page holds it, and ends with the licences of the packages in it.
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { relative, resolve as absolute } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { openSync as openFont } from "fontkit";
import { rolldown } from "rolldown";
import { libraryNames } from "./library-names.js";
import { asComment, folderOf, licencesOf, noticeOf } from "./notices.js";

const { resolve } = createRequire(import.meta.url);
const FOLDER = "dist/kernel/live/bundles";
/** The notices of the packages inside plotly.js, which scripts/plotly-notices.js gathers. */
const IN_PLOTLY = "scripts/licences/plotly.txt";

/** Stand-ins, as modules' texts, for what the code that is shared with the kernel imports. */
const STAND_INS = {
  "node:util": 'export { inspect } from "node-inspect-extracted";',
  // The sanitiser is told not to parse styles.
  postcss: "export const parse = undefined;",
  // It also builds no tree, and so writes none.
  "dom-serializer": "export default undefined;",
  // Sucrase checks the types of its options, which are our own and always the same.
  "./Options-gen-types": "export default {};",
  "ts-interface-checker": "export const createCheckers = () => ({ Options: { strictCheck() {} } });",
  // Outputs hold little code, and other languages' grammars are a tenth of the script.
  "highlight.js/lib/common": `import core from "highlight.js/lib/core";
    ${["typescript", "javascript", "json", "python"]
      .map(
        (name) =>
          `import ${name} from "highlight.js/lib/languages/${name}"; core.registerLanguage("${name}", ${name});`,
      )
      .join("\n")}
    export default core;`,
};

const standIns = {
  name: "stand-ins",
  resolveId: (id) => (Object.hasOwn(STAND_INS, id) ? `\0${id}` : undefined),
  load: (id) => (id.startsWith("\0") ? STAND_INS[id.slice(1)] : undefined),
};

/** A named method shows its source, to be copied. So each step that is a function keeps the text it had before minifying. */
const readableSteps = {
  name: "readable-steps",
  async transform(code, id) {
    if (!/[\\/]method[\\/]own[\\/](baselines|global)\.js$/.test(id)) return undefined;
    const specs = Object.entries(await import(pathToFileURL(id).href)).filter(
      ([, { step }]) => typeof step === "function",
    );
    const kept = specs.map(([name, { step }]) => `${name}.step.toString = () => ${JSON.stringify(String(step))};`);
    return [code, ...kept].join("\n");
  },
};

const write = (name, script) => writeFileSync(`${FOLDER}/${name}.js.gz`, gzipSync(script, { level: 9, memLevel: 7 }));

async function bundle(name, input, { format = "iife", define = {}, keepNames = false } = {}) {
  const build = await rolldown({
    input,
    platform: "browser",
    // The page uses a few helpers of the library, and must not take in all that their modules import.
    treeshake: { moduleSideEffects: (id) => (id.startsWith(absolute("dist/lib")) ? false : undefined) },
    plugins: [standIns, readableSteps],
    transform: { define },
    checks: { eval: false },
  });
  // Cells print objects with the names of their classes, so the worker's must survive.
  const minify = keepNames ? { compress: { keepNames: { class: true, function: true } }, mangle: { keepNames } } : true;
  const { output } = await build.generate({ format, minify, keepNames, codeSplitting: false, comments: false });
  await build.close();
  const modules = output[0].moduleIds.filter((id) => !id.startsWith("\0"));
  // Minifying leaves no trace of where code came from, so the test of the notices reads this list.
  writeFileSync(`${FOLDER}/${name}.modules`, modules.map((id) => relative(".", id)).join("\n"));
  // A browser turns CRLF into LF before it checks a script's hash.
  write(name, [output[0].code, ...licencesOf(modules)].join("\n").replaceAll("\r", ""));
}

/** Whether a bundle of other packages alone is newer than all that could change it. */
function isCurrent(name) {
  const file = `${FOLDER}/${name}.js.gz`;
  const inputs = ["package-lock.json", "scripts/bundle-live.js", "scripts/notices.js", IN_PLOTLY].filter(existsSync);
  return existsSync(file) && inputs.every((input) => statSync(input).mtimeMs < statSync(file).mtimeMs);
}

const noticeFor = (name) => asComment(noticeOf(folderOf(name)));
const plotlyNotices = (name) => noticeFor(name) + readFileSync(IN_PLOTLY, "utf8").replaceAll("\r", "");

/** KaTeX's fonts are not under its own licence. Each says whose it is, and names the SIL Open Font License. */
function fontsNotice() {
  const folder = `${folderOf("katex")}/dist/fonts`;
  const fonts = readdirSync(folder).filter((file) => file.endsWith(".ttf"));
  const statements = fonts.map((file) => openFont(`${folder}/${file}`).getName("license", "en"));
  if (!statements.every((text) => text.includes("SIL Open Font License, Version 1.1")))
    throw new Error("One of KaTeX's fonts has another licence than scripts/licences has.");
  const [holders, names] = [/^Copyright.*/gm, /(?<=Reserved Font Name )\w+/g].map((pattern) => [
    ...new Set(statements.join("\n").match(pattern)),
  ]);
  const terms = readFileSync("scripts/licences/OFL-1.1.txt", "utf8").replaceAll("\r", "");
  return asComment(
    `katex-fonts (OFL-1.1)\n${holders.join("\n")}\nwith Reserved Font Names ${names.join(", ")}.\n\n${terms}`,
  );
}

/** The notices of what a page or a site takes from the installed packages when it is written. */
function writeNotices() {
  const notices = {
    maths: noticeFor("katex") + fontsNotice(),
    plotly: plotlyNotices("plotly.js-dist"),
    reference: noticeFor("typedoc") + noticeFor("lunr"),
  };
  for (const [name, text] of Object.entries(notices)) writeFileSync(`${FOLDER}/${name}.NOTICE.txt`, text);
}

export async function bundleLive() {
  mkdirSync(FOLDER, { recursive: true });
  const define = { LIBRARY_NAMES: JSON.stringify(await libraryNames()) };
  await bundle("article", absolute("dist/kernel/export/script/article.js"));
  await bundle("search", absolute("dist/kernel/export/script/search.js"));
  await bundle("page", absolute("dist/kernel/live/page/main.js"), { define });
  await bundle("worker", absolute("dist/kernel/live/worker/main.js"), { keepNames: true });
  if (!isCurrent("mathjs")) await bundle("mathjs", "mathjs", { format: "cjs", keepNames: true });
  const flatPlotly = "plotly.js-cartesian-dist-min";
  if (!isCurrent("plotly"))
    write("plotly", `${readFileSync(resolve(flatPlotly), "utf8")}\n${plotlyNotices(flatPlotly)}`.replaceAll("\r", ""));
  writeNotices();
}
