import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

/** The folders that each folder may import. `support` is open to all. */
const MAY_IMPORT = {
  "lib/support": [],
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
  const closed = ROOMS.filter((room) => !allowed.includes(room) && !folder.endsWith(room));
  const regex = `^(\\.\\./)+(lib/)?(${closed.join("|")})/`;
  const message = `${folder} may import only: ${[...allowed, "support"].join(", ")}.`;
  return { files: [`${folder}/**`], rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] } };
});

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
);
