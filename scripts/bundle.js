// Joins the compiled modules behind `epm solve` into one CommonJS file, the only kind whose code Node 20 can cache.
import { dirname, relative } from "node:path";
import { rolldown } from "rolldown";
import { licencesOf } from "./notices.js";

/** The packages that every solve loads with `createRequire`. The others, such as jsdom, stay outside. */
const REQUIRED = /createRequire\(import\.meta\.url\)\("(ml-matrix)"\)/g;

/** Each module goes on finding files from the place where it lies in dist. */
function keepingPlaces(output) {
  return {
    name: "keeping-places",
    intro: 'const BUNDLE_URL = require("node:url").pathToFileURL(__filename);',
    transform(code, path) {
      const place = JSON.stringify(relative(dirname(output), path).replaceAll("\\", "/"));
      return code
        .replace(REQUIRED, 'require("$1")')
        .replaceAll("import.meta.url", `new URL(${place}, BUNDLE_URL).href`);
    },
  };
}

export { licencesOf };

export async function bundle(input, output, external = []) {
  // Without the condition "module", which marks a user's bundle, the WebAssembly is read from files, whose code can be kept.
  const resolve = { conditionNames: ["import", "node", "default"] };
  const build = await rolldown({ input, platform: "node", external, resolve, plugins: [keepingPlaces(output)] });
  const {
    output: [{ code, moduleIds }],
  } = await build.generate({ format: "cjs", strict: true, codeSplitting: false, comments: false });
  await build.close();
  // Tests may be running the old bundle, and must not see half of the new one.
  const { replaceFiles } = await import("../dist/lib/platform/node/replace-files.js");
  replaceFiles([[output, [code, ...licencesOf(moduleIds)].join("\n")]]);
}
