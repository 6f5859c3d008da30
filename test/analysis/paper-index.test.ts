// docs/paper.md must cover the whole paper, and name only what exists.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import * as epm from "../../lib/index.js";

const page = new URL("../../docs/paper.md", import.meta.url);
const text = readFileSync(page, "utf8");
const captures = (source: string, pattern: RegExp) => [...source.matchAll(pattern)].map((match) => match[1]);

const rows = text
  .slice(0, text.indexOf("## Corrections"))
  .split("\n")
  .filter((line) => line.startsWith("|") && line.includes("`"))
  .map((line) => {
    const [, subject, , functions, fields, tutorials] = line.split("|").map((cell) => cell.trim());
    return {
      subject,
      functions: captures(functions, /`(\w+)`/g),
      fields: captures(fields, /`\.([\w.]+)`/g),
      tutorials: captures(tutorials, /\[(\d+)\]/g),
    };
  });

function codeOf(tutorial: string): string {
  const [path] = captures(text, new RegExp(`^\\[${tutorial}\\]: (.+)$`, "gm"));
  const { cells } = JSON.parse(readFileSync(new URL(path, page), "utf8")) as {
    cells: { cell_type: string; source: string[] }[];
  };
  return cells.flatMap((cell) => (cell.cell_type === "code" ? cell.source : [])).join("");
}

it("lists each equation once, and every lemma and theorem", () => {
  const equations = rows.flatMap(({ subject }) =>
    [...subject.matchAll(/\((\d+)\)(?:-\((\d+)\))?/g)].flatMap(([, first, last = first]) => [
      ...epm.range(+first, +last + 1),
    ]),
  );
  expect(equations.sort((a, b) => a - b)).toEqual([...epm.range(1, 68)]);
  const statements = ["Lemma 1", "Lemma 2", "Lemma 3", "Lemma 4", "Lemma 5", "Theorem 1", "Theorem 2"];
  expect(rows.map(({ subject }) => subject)).toEqual(expect.arrayContaining(statements));
});

it("names only exported functions, and tutorials that call one of them", () => {
  for (const { subject, functions, tutorials } of rows) {
    expect(Math.min(functions.length, tutorials.length), subject).toBeGreaterThan(0);
    for (const name of functions) expect(epm[name as keyof typeof epm], name).toBeTypeOf("function");
    for (const tutorial of tutorials)
      expect(codeOf(tutorial), subject).toMatch(new RegExp(`epm\\.(${functions.join("|")})\\(`));
  }
});

it("names only fields that the results have", () => {
  const p = epm.gallery.disc;
  const run = epm.iterate(p, p.z);
  const special: Record<string, unknown[]> = {
    lemma1: [{ A: [[1]], B: [[1]] }],
    basins: [p, p.z, { points: 2, solve: false }],
    psiOf: ["logarithmic"],
    psiGraphs: [],
    ...Object.fromEntries(["ledger", "proofStep", "lemma3", "observedOrder"].map((name) => [name, [run]])),
  };
  const call = (name: string) =>
    (epm[name as keyof typeof epm] as (...given: unknown[]) => unknown)(...(special[name] ?? [p, p.z]));
  for (const { subject, functions, fields } of rows.filter(({ fields }) => fields.length > 0)) {
    const results = functions.map(call);
    const read = (result: unknown, field: string) =>
      field.split(".").reduce((value, key) => (value as Record<string, unknown>)?.[key], result);
    for (const field of fields)
      expect(
        results.some((result) => read(result, field) !== undefined),
        `${subject} ${field}`,
      ).toBe(true);
  }
});
