// Renews scripts/licences/plotly.txt, after plotly.js has been raised. Its published script holds some 150 packages and
// the notices of only a few. They are not installed with it, so this takes a folder in which its source is:
//   npm install --prefix FOLDER --ignore-scripts plotly.js@VERSION assert buffer stream-browserify stream-parser
//   node scripts/plotly-notices.js FOLDER
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { asComment, folderOf, noticeOf } from "./notices.js";

const installed = join(process.argv[2], "node_modules");
const { packages } = JSON.parse(readFileSync(join(installed, ".package-lock.json"), "utf8"));
const script = readFileSync(join(folderOf("plotly.js-dist"), "plotly.js"), "utf8");
const names = new Set(
  [...script.matchAll(/^ *\/\/ \S*node_modules\/((?:@[^/]+\/)?[^/]+)\//gm)].map(([, name]) => name),
);

const notices = [...names].sort().map((name) => {
  const place = Object.keys(packages).find((path) => path.endsWith(`node_modules/${name}`));
  if (!place) throw new Error(`plotly.js holds ${name}: install that in the folder too.`);
  return asComment(noticeOf(join(process.argv[2], place)));
});
writeFileSync(join(import.meta.dirname, "licences", "plotly.txt"), notices.join(""));
