import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { gallery, writeNl } from "../lib/index.js";

const folder = mkdtempSync(join(tmpdir(), "epm bench "));
afterAll(() => rmSync(folder, { recursive: true }));

const node = (...parameters: string[]) => spawnSync(process.execPath, parameters, { encoding: "utf8" });

it("reports on each file of a folder, and goes on past a broken one", () => {
  writeFileSync(join(folder, "broken.nl"), "g3 1 1 0\n");
  writeNl(gallery.hs071, join(folder, "hs071.nl"));
  const { stdout, stderr, status } = node("bench/run.js", folder);
  expect(stdout).toMatch(/^broken .* failed/m);
  expect(stdout).toMatch(/^hs071 +4 +2 +optimal( +[\d.]+){8}$/m);
  expect(stderr).toContain("broken.nl");
  expect(status).toBe(1);
});

it("draws a profile from a table of results", () => {
  const [table, picture] = [join(folder, "results.tsv"), join(folder, "profile.svg")];
  const rows = ["solved seconds ipopt_status ipopt_solved ipopt_seconds", "1 0.1 optimal 1 0.4", "0 9 optimal 0 2"];
  writeFileSync(table, rows.join("\n").replaceAll(" ", "\t"));
  expect(node("bench/profile.js", table, picture).stderr).toBe("");
  expect(readFileSync(picture, "utf8")).toMatch(/^<svg.*Ipopt.*by seconds, on 2 problems/s);
});
