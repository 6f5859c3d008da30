import { mkdirSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../kernel/package-root.js";
import { ts } from "../../kernel/tslab/typescript.js";
import { emptyFolder, startNode } from "./support.js";

const folder = emptyFolder();

test("the library runs, with its types and displays, in tslab's own converter and executor", async () => {
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(PACKAGE_ROOT, join(folder, "node_modules", "epm-lab"), "junction");
  const cells = [
    `import * as epm from "epm-lab"; const p = epm.problem({ minimize: "(x - 2)^2", subjectTo: ["x <= 1"] })`,
    "const r = epm.solve(p), s = epm.step(p, { x: [0.9], lambda: [2] }); r.status",
    "await epm.show(s.N)",
    "const wrong: string = r.objective",
  ];
  const script = `const load = require("node:module").createRequire(process.argv[1]);
    load("./jupyter.js").lastWriteDisplayData = ({ data }) => console.log(Object.keys(data).sort().join());
    const node = load("./converter.js").createConverter();
    const executor = load("./executor.js").createExecutor(process.cwd(), { node }, console);
    (async () => { for (const cell of ${JSON.stringify(cells)}) await executor.execute(cell); process.exit(); })();`;
  const { stdout, stderr } = await startNode(["-e", script, createRequire(import.meta.url).resolve("tslab")], folder)
    .ended;
  expect(stderr).toBe("1:7 - Type 'number' is not assignable to type 'string'.\n");
  expect(stdout).toBe("optimal\ntext/html,text/plain\n");
});

test("our declarations use no type that tslab's TypeScript would silently read as any", () => {
  const program = ts.createProgram([join(PACKAGE_ROOT, "dist/lib/index.d.ts")], {
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Node10,
    target: ts.ScriptTarget.ES2022,
    lib: ["lib.es2022.d.ts"],
    types: ["node"],
    esModuleInterop: true,
  });
  const ours = program.getSourceFiles().filter(({ fileName }) => fileName.includes("/dist/lib/"));
  const errors = ours.flatMap((file) => [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ]);
  expect(ours.length).toBeGreaterThan(10);
  expect(errors.map((e) => `${e.file!.fileName}: ${ts.flattenDiagnosticMessageText(e.messageText, " ")}`)).toEqual([]);
});
