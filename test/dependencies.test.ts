import { readFileSync } from "node:fs";
import semver from "semver";
import { expect, test } from "vitest";

const read = (name: string) => JSON.parse(readFileSync(new URL(`../${name}`, import.meta.url), "utf8"));
const { engines, dependencies, devDependencies, overrides } = read("package.json");

test("every locked package runs on every Node that we support, so that npm has nothing to warn of", () => {
  const packages = Object.entries<{ engines?: { node?: string } }>(read("package-lock.json").packages);
  const oldest = engines.node.split("||").map((range: string) => semver.minVersion(range)!);
  const refuses = (range = "*") => [...oldest, "26.0.0"].some((node) => !semver.satisfies(node, range));
  expect(packages.length).toBeGreaterThan(100);
  expect(packages.filter(([, { engines }]) => refuses(engines?.node)).map(([path]) => path)).toEqual([]);
  // An override would mend a clone, but npm ignores it when it installs the package.
  expect(overrides).toBeUndefined();
});

test("the packages whose insides we lean on have exact versions, since users do not get our lock file", () => {
  const names = ["plotly.js-dist", "jsdom", "katex", "dejavu-fonts-ttf", "pdfkit", "svg-to-pdfkit", "tslab"];
  expect(names.filter((name) => !semver.valid(dependencies[name]))).toEqual([]);
  expect(devDependencies["plotly.js-cartesian-dist-min"]).toBe(dependencies["plotly.js-dist"]);
});
