import { builtinModules } from "node:module";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

/** The folders that each folder may import. `support` and `platform` are open to all, but `support` imports nothing. */
const MAY_IMPORT = {
  "lib/support": [],
  "lib/platform": [],
  "lib/data": [],
  "lib/linalg": [],
  "lib/model": [],
  "lib/formats": ["model"],
  "lib/gallery": ["model"],
  "lib/method": ["model", "linalg"],
  "lib/solver": ["model", "linalg", "method"],
  "lib/analysis": ["model", "linalg", "method", "solver", "formats"],
  "lib/display": ["model", "linalg", "method", "solver", "formats", "gallery", "analysis"],
  kernel: ["model", "linalg", "method", "solver", "formats", "gallery", "analysis", "display"],
};
const ROOMS = ["model", "linalg", "method", "solver", "formats", "gallery", "analysis", "display", "kernel", "cli"];

const importsPointOneWay = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const open = [...allowed, "support", ...(folder === "lib/support" ? [] : ["platform"])];
  const closed = [...ROOMS, "platform"].filter((room) => !open.includes(room) && !folder.endsWith(room));
  const regex = `^(\\.\\./)+(lib/)?(${closed.join("|")})/`;
  const message = `${folder} may import only: ${open.join(", ")}.`;
  return { files: [`${folder}/**`], rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] } };
});

/** Packages that work only in Node. */
const NODE_PACKAGES = [...builtinModules, "jsdom", "piscina", "tslab", "zeromq"];
const NODE_IMPORT = `/^(node:|(${NODE_PACKAGES.filter((name) => !name.includes("/")).join("|")})($|\\x2F))/`;
const NODE_GLOBALS = ["Buffer", "process", "require", "global", "setImmediate", "__dirname", "__filename"];
const message = "The library also runs in browsers. Add this to `Platform` in lib/platform, with a body for each.";

const tiesToNodeInOnePlace = {
  files: ["lib/**/*.ts"],
  ignores: ["lib/platform/index.ts", "lib/platform/node/**", "lib/**/assembly/**"],
  rules: {
    "no-restricted-globals": ["error", ...NODE_GLOBALS.map((name) => ({ name, message }))],
    "no-restricted-properties": [
      "error",
      ...NODE_GLOBALS.map((property) => ({ object: "globalThis", property, message })),
    ],
    "no-restricted-syntax": [
      "error",
      ...[
        `[source.value=${NODE_IMPORT}]`,
        "[source.value=/platform.node.|^#own-files/]",
        "MetaProperty[meta.name='import']",
        "TSTypeReference Identifier[name=/^(Buffer|NodeJS)$/]",
      ].map((selector) => ({ selector, message })),
    ],
  },
};

export default defineConfig(
  { ignores: ["dist", "out", ".ci/venv*"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    files: ["**/*.js"],
    languageOptions: {
      globals: { process: "readonly", console: "readonly", URL: "readonly", performance: "readonly" },
    },
  },
  {
    files: ["lib/**/*.ts", "kernel/**/*.ts", "cli/**/*.ts"],
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error" },
  },
  importsPointOneWay,
  tiesToNodeInOnePlace,
);
