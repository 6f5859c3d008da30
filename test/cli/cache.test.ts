// The compiled code that `epm solve` keeps between runs must never change an answer.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { HS071 } from "../formats/nl/samples.js";
import { scratchFolder } from "../formats/scratch.js";

const file = scratchFolder();
const COMMAND: string = JSON.parse(readFileSync("package.json", "utf8")).bin.epm;

function epm(home: string, args: string[], { root = ".", options = [] as string[] } = {}) {
  const env = { ...process.env, XDG_CACHE_HOME: file(home) };
  const run = spawnSync(process.execPath, [...options, join(root, COMMAND), ...args], { encoding: "utf8", env });
  expect([run.status, run.stderr]).toEqual([0, ""]);
  return run.stdout;
}

function expectSolved(home: string, place?: Parameters<typeof epm>[2]) {
  const result = JSON.parse(epm(home, ["solve", file("hs071.nl", HS071), "--json"], place));
  expect(result).toMatchObject({ status: "optimal", objective: expect.closeTo(17.0140173, 6) });
}

const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());
const stampsIn = (folder: string) => filesIn(folder).map((path) => `${path} ${statSync(path).mtimeMs}`);

test("the second run takes the first one's code, and so writes none", () => {
  expectSolved("twice");
  const stamps = stampsIn(file("twice"));
  // The program's code, and where machine code can be kept, that of the derivatives and of the solver.
  expect(stamps.length).toBe(/^v2[024]\./.test(process.version) ? 3 : 1);
  expectSolved("twice");
  expect(stampsIn(file("twice"))).toEqual(stamps);
});

test.each([
  ["overwritten in the middle", (bytes: Buffer) => bytes.fill(0xcc, bytes.length >> 1, (bytes.length >> 1) + 999)],
  ["cut short", (bytes: Buffer) => bytes.subarray(0, bytes.length >> 1)],
  ["empty", () => Buffer.alloc(0)],
])("code that is %s is replaced", (home, damage) => {
  expectSolved(home);
  const damaged = filesIn(file(home)).map((path) => [path, damage(readFileSync(path))] as const);
  for (const [path, bytes] of damaged) writeFileSync(path, bytes);
  expectSolved(home);
  for (const [path, bytes] of damaged) expect(readFileSync(path).equals(bytes)).toBe(false);
});

test("it solves where no cache can be written", () => {
  file("blocked", "This is a file, so no folder can be made in it.");
  expectSolved("blocked");
});

test("code that was kept under other options of Node is not used", () => {
  expectSolved("options");
  const stamps = stampsIn(file("options"));
  expectSolved("options", { options: ["--disable-wasm-trap-handler"] });
  expect(stampsIn(file("options")).filter((stamp) => stamps.includes(stamp))).toEqual([]);
});

test("an install is never written to, and a new version in its place does not run the old one's code", () => {
  const root = file("install");
  mkdirSync(root);
  for (const name of ["package.json", "dist"]) cpSync(name, join(root, name), { recursive: true });
  symlinkSync(join(process.cwd(), "node_modules"), join(root, "node_modules"), "junction");
  const stamps = stampsIn(join(root, "dist"));
  expectSolved("versions", { root });
  expect(stampsIn(join(root, "dist"))).toEqual(stamps);

  // V8 itself would miss this change, since the length stays the same.
  const bundle = join(root, "dist/cli/program.cjs");
  writeFileSync(bundle, readFileSync(bundle, "utf8").replace("print this help", "PRINT THIS HELP"));
  expect(epm("versions", ["solve", "--help"], { root })).toContain("PRINT THIS HELP");
});
