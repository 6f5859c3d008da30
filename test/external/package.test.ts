// The package as users get it: from a tarball and from a git URL, in an empty folder.
import { hash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build as esbuild } from "esbuild";
import { build, createServer, preview } from "vite";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import webpack from "webpack";
import { readNotebook } from "../../kernel/notebook/index.js";
import { useBrowser } from "./support/browser.js";
import { privateJupyter, ROOT, run, temporaryFolder } from "./support/tools.js";

/** The nearest point of the unit disc to (3, 4) is (0.6, 0.8), at a squared distance of 16. */
const PROGRAM = `import { problem, solve, step, type Solution } from "epm-lab";

const p = problem({ variables: ["x", "y"], minimize: "(x - 3)^2 + (y - 4)^2", subjectTo: ["x^2 + y^2 <= 1"] });
const r: Solution = solve(p, { tolerance: 1e-9 });
const N: number[][] = step(p, { x: [0.6, 0.7], lambda: [4], nu: [] }).N.to2DArray();
// @ts-expect-error This would pass if the types had decayed to "any".
const wrong: number = r.status;
console.log(wrong, r.objective.toFixed(5), r.values.x.toFixed(5), N.length);
`;

/** It runs as it is in Node and in a browser, and prints one line. */
const PORTABLE_PROGRAM = `import { compare, gallery, iterate, multistart, plotPath, problem, solve } from "epm-lab";

async function figures() {
  const { disc, hs071, camel } = gallery;
  const r = solve(problem({ minimize: "(x - 3)^2 + (y - 4)^2", subjectTo: ["x^2 + y^2 <= 1"] }));
  const { x, duals, iterations } = solve(hs071);
  const compared = await compare({ disc, hs071 }, { log: { psi: "logarithmic" }, exp: { psi: "exponential" } });
  const { optima } = await multistart(camel, { starts: 30, seed: 1, box: [-2, 2] });
  return {
    objective: r.objective,
    hs071: { x, duals, iterations },
    digits: iterate(disc, disc.z, { digits: 100 }).z.x,
    compared: compared.runs.flat().map(({ status, iterations }) => [status, iterations]),
    optima: optima.map(({ objective }) => objective.toFixed(8)),
    traces: plotPath(r).data.length,
  };
}
figures().then((found) => console.log((globalThis.printed = JSON.stringify(found))));
`;

/** The same, and then what only Node can do. */
const NODE_PROGRAM = `import { hockSchittkowski, loadRun, saveRun, toSvg } from "epm-lab";
${PORTABLE_PROGRAM.replace(/;\n$/, "")}.then(async () => {
  saveRun(solve(hockSchittkowski.hs071), "run.json");
  const picture = await toSvg(loadRun("run.json")).then((svg) => svg.slice(0, 4), (error) => error.message);
  console.log(loadRun("run.json").objective.toFixed(3), picture);
});
`;

const folder = temporaryFolder();
const source = join(folder, "source");
const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const npm = (cwd: string, ...args: string[]) => run("npm", [...args, "--no-audit", "--no-fund"], { cwd });
const [fromGit, fromTarball] = ["a git URL", "the tarball"].map((name) => join(folder, `from ${name}`));
let tarball: string;
let packed: { path: string; mode: number }[];

async function install(cwd: string, specifier: string) {
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ private: true, type: "module" }));
  await npm(cwd, "install", "--prefer-offline", "--allow-git=root", specifier);
}

/** The hash of each file of the package that is installed in a folder. */
function installedFiles(cwd: string) {
  const root = join(cwd, "node_modules/epm-lab");
  const paths = readdirSync(root, { recursive: true, encoding: "utf8" });
  const files = paths.filter((path) => !path.startsWith("node_modules") && statSync(join(root, path)).isFile());
  return Object.fromEntries(files.map((path) => [path, hash("sha256", readFileSync(join(root, path)))]));
}

beforeAll(async () => {
  // A repository of the working tree as it stands, so that changes are tested before they are committed.
  const listed = await run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: ROOT });
  for (const file of listed.split("\0"))
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(source, file));
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "-m", "Snapshot"]])
    await run("git", args, { cwd: source });
  await install(fromGit, `git+${pathToFileURL(source).href}`);

  // That has built the package from nothing, which takes minutes. So when `npm pack` asks for a build, it gets a copy.
  const built = JSON.stringify(join(fromGit, "node_modules/epm-lab/dist"));
  writeFileSync(
    join(source, "scripts/build.js"),
    `import { cpSync } from "node:fs"; cpSync(${built}, "dist", { recursive: true });`,
  );
  // What a used checkout gathers must stay out of the tarball.
  for (const leftover of ["dist/lib/renamed.js", "notebooks/01-tour.html", "notebooks/.ipynb_checkpoints/a.ipynb"]) {
    mkdirSync(join(source, leftover, ".."), { recursive: true });
    writeFileSync(join(source, leftover), "");
  }
  const [report] = JSON.parse(await npm(source, "pack", "--json", "--foreground-scripts=false"));
  [tarball, packed] = [join(source, report.filename), report.files];
  await install(fromTarball, tarball);
}, 900_000);

describe("the tarball", () => {
  it("holds every tutorial", () => {
    const tutorials = readdirSync(join(ROOT, "notebooks")).filter((name) => name.endsWith(".ipynb"));
    expect(tutorials.length).toBeGreaterThanOrEqual(9);
    const notebooks = packed.map(({ path }) => path).filter((path) => path.startsWith("notebooks/"));
    const tables = readdirSync(join(ROOT, "notebooks/data")).filter((name) => name.endsWith(".csv"));
    const expected = [...tutorials, ...tables.map((name) => `data/${name}`)];
    expect(notebooks.sort()).toEqual(expected.map((name) => `notebooks/${name}`).sort());
  });

  it("holds no tests, benchmarks or leftovers", () => {
    const wanted =
      /^(dist\/(lib|kernel|cli)\/.*\.(c?js|js\.gz|d\.ts|css|wasm|NOTICE\.txt|svg|png)|notebooks\/.*|docs\/.*|README\.md|LICENSE|package\.json)$/;
    const unwanted = /\.test\.|(^|\/)(test|bench|assembly)\/|renamed/;
    expect(packed.map(({ path }) => path).filter((path) => !wanted.test(path) || unwanted.test(path))).toEqual([]);
  });

  it("has an executable command", () => {
    expect(packed.find(({ path }) => path === manifest.bin.epm)!.mode & 0o111).toBe(0o111);
    expect(readFileSync(join(source, manifest.bin.epm), "utf8")).toMatch(/^#!\/usr\/bin\/env node\n/);
  });

  it("depends on exactly the packages that its code loads", () => {
    const code = packed
      .filter(({ path }) => path.endsWith(".js"))
      .map(({ path }) => readFileSync(join(source, path), "utf8"));
    const imports = /^(?:import|export) [^;"]*\bfrom "([^"]+)"/gm;
    const calls = /(?:\b(?:import|require|resolve)|createRequire\([\w.]+\))\("([^"]+)"/g;
    const specifiers = code.flatMap((text) => [...text.matchAll(imports), ...text.matchAll(calls)]);
    const loaded = new Set(specifiers.flatMap(([, specifier]) => /^(?:@[\w-]+\/)?\w[^/]*/.exec(specifier) ?? []));
    const outside = [...loaded].filter((name) => !isBuiltin(name) && name !== manifest.name);
    expect(outside.sort()).toEqual(Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }).sort());
  });
});

const commandIn =
  (cwd: string) =>
  (...args: string[]) =>
    run(join(cwd, "node_modules/.bin/epm"), args, { cwd, env: privateJupyter(join(cwd, "jupyter")) });

it("a git URL installs the same files as the tarball, and a command that runs", async () => {
  expect(Object.keys(installedFiles(fromGit)).sort()).toEqual(packed.map(({ path }) => path).sort());
  expect(installedFiles(fromGit)).toEqual(installedFiles(fromTarball));
  writeFileSync(join(fromGit, "near.json"), JSON.stringify({ minimize: "(x - 3)^2 + 1" }));
  expect(JSON.parse(await commandIn(fromGit)("solve", "near.json", "--json")).objective).toBeCloseTo(1, 8);
  expect(await commandIn(fromGit)("new", "first")).toContain("first.ipynb");
});

describe("the installed package", () => {
  const [cwd, epm] = [fromTarball, commandIn(fromTarball)];

  it("runs the tour", async () => {
    await epm("run", "node_modules/epm-lab/notebooks/01-tour.ipynb", "--out", "tour.ipynb", "--html", "tour.html");
    const kinds = (path: string) =>
      readNotebook(path).cells.flatMap((cell) =>
        cell.cell_type === "code"
          ? cell.outputs.map((o) => ("data" in o ? Object.keys(o.data).sort() : o.output_type))
          : [],
      );
    expect(kinds(join(cwd, "tour.ipynb"))).toEqual(kinds(join(ROOT, "notebooks/01-tour.ipynb")));
    expect(readFileSync(join(cwd, "tour.html"), "utf8")).toContain('<div class="figure">');
  });

  it("solves a problem with the bundled command, twice, so that the second run has kept code", async () => {
    const disc = { minimize: "(x - 3)^2 + (y - 4)^2", subjectTo: ["x^2 + y^2 <= 1"] };
    writeFileSync(join(cwd, "disc.json"), JSON.stringify(disc));
    for (const sol of ["first.sol", "second.sol"]) {
      expect(JSON.parse(await epm("solve", "disc.json", "--json", "--sol", sol)).objective).toBeCloseTo(16, 5);
      expect(statSync(join(cwd, sol)).size).toBeGreaterThan(0);
    }
  });

  it("builds the site of its tutorials and manual, and says what the reference needs", async () => {
    expect(await epm("site")).toContain("npm install typedoc");
    for (const page of ["01-tour.html", "manual/solver.html"])
      expect(statSync(join(cwd, "site", page)).size).toBeGreaterThan(0);
  });

  it("type-checks and runs a program that imports it", async () => {
    writeFileSync(join(cwd, "program.ts"), PROGRAM);
    const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
    await run(process.execPath, [tsc, "--strict", "--module", "nodenext", "--types", "node", "program.ts"], { cwd });
    expect(await run(process.execPath, ["program.js"], { cwd })).toBe("optimal 16.00000 0.60000 3\n");
    // In this folder `npx tsc` is the TypeScript 5.0 that tslab brings, so that has to work too.
    const older = [
      "--noEmit",
      "--strict",
      "--target",
      "es2022",
      "--module",
      "nodenext",
      "--skipLibCheck",
      "program.ts",
    ];
    await run(join(cwd, "node_modules/.bin/tsc"), older, { cwd });
  });
});

describe("bundled, from the tarball and with no configuration", () => {
  const root = fromTarball;
  const open = useBrowser();
  const loopback = { host: "127.0.0.1", port: 0 };
  let inNode: string;

  beforeAll(async () => {
    writeFileSync(join(root, "main.js"), PORTABLE_PROGRAM);
    writeFileSync(join(root, "index.html"), '<!DOCTYPE html><script type="module" src="./main.js"></script>');
    inNode = await run(process.execPath, ["main.js"], { cwd: root });
    expect(JSON.parse(inNode).objective).toBeCloseTo(16, 6);
  });

  async function expectSameAsNode(address: string, alsoAllowed = address) {
    const { page, faults, outside } = await open(address, { alsoAllowed });
    await expect.poll(async () => faults[0] ?? (await page.evaluate("globalThis.printed"))).toBeDefined();
    expect([faults, outside]).toEqual([[], []]);
    expect(JSON.parse(await page.evaluate("printed"))).toEqual(JSON.parse(inNode));
  }

  describe.each([
    [
      "webpack",
      (filename: string) =>
        new Promise<void>((resolve, reject) =>
          webpack(
            {
              target: "node",
              mode: "production",
              optimization: { minimize: false },
              context: root,
              entry: "./node.js",
              output: { path: root, filename },
            },
            (error, stats) =>
              error || stats!.hasErrors() || stats!.hasWarnings()
                ? reject(error ?? new Error(stats!.toString()))
                : resolve(),
          ),
        ),
    ],
    [
      "esbuild",
      (outfile: string) =>
        esbuild({ absWorkingDir: root, entryPoints: ["node.js"], bundle: true, platform: "node", outfile }),
    ],
  ])("%s builds it for Node", (name, bundle) => {
    const program = `${name}.cjs`;
    beforeAll(async () => {
      writeFileSync(join(root, "node.js"), NODE_PROGRAM);
      await bundle(program);
    });

    it("and it gives Node's numbers, and draws a picture", async () => {
      expect(await run(process.execPath, [join(root, program)], { cwd: folder })).toBe(`${inNode}17.014 <svg\n`);
    });

    it("and far from the package it does all but the picture", async () => {
      cpSync(join(root, program), join(folder, program));
      expect(await run(process.execPath, [program], { cwd: folder })).toBe(
        `${inNode}17.014 To draw pictures, a bundled program needs epm-lab ${manifest.version} installed beside it.\n`,
      );
    });
  });

  it("Vite builds it for a browser, and it gives Node's numbers", async () => {
    await build({ root, configFile: false, logLevel: "error" });
    const server = await preview({ root, configFile: false, preview: loopback });
    onTestFinished(() => server.close());
    await expectSameAsNode(server.resolvedUrls!.local[0]);
  });

  it("so does Vite's development server", async () => {
    const server = await createServer({ root, configFile: false, logLevel: "error", server: loopback });
    onTestFinished(() => server.close());
    await expectSameAsNode((await server.listen()).resolvedUrls!.local[0]);
  });

  it("so does esbuild", async () => {
    await esbuild({ absWorkingDir: root, entryPoints: ["main.js"], bundle: true, outfile: "out.js" });
    writeFileSync(join(root, "out.html"), '<!DOCTYPE html><meta charset="utf-8"><script src="out.js"></script>');
    await expectSameAsNode(join(root, "out.html"), pathToFileURL(root).href);
  });
});
