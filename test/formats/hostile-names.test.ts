import { JSDOM } from "jsdom";
import { expect, it } from "vitest";
import { outputsNow } from "../../lib/display/outputs.js";
import * as epm from "../../lib/index.js";
import { scratchFolder } from "./scratch.js";

const file = scratchFolder();
const NAMES = ["<img src=x onerror=alert(1)>", "$a_$", "=1+1", "__proto__", "constructor", "$number", `"\\\n`];

function indexed(name: string) {
  const m = epm.model(name);
  const x = m.variable(name);
  const y = m.vector(`${name} `, 2);
  m.minimize(epm.expr`(${x} - ${m.parameter(` ${name}`, 2)})^2 + ${y[0]}^2 + ${y[1]}^2`);
  m.subjectTo(name, epm.expr`${x} <= 1`);
  return m.build();
}

const formulas = (name: string) =>
  epm.problem({
    name,
    variables: ["x", name],
    minimize: "(x - 2)^2",
    subjectTo: { [name]: "x <= 1" },
    start: { [name]: 1 },
  });

const callbacks = (name: string) =>
  epm.callbackProblem({
    name,
    minimize: ([x]) => (x - 2) ** 2,
    constraints: ([x]) => [x],
    jacobian: () => [[2]],
    constraintBounds: { [name]: [null, 1] },
    start: { [name]: 0 },
  });

it.each(NAMES)("%j stays a name through solving, saving and showing", (name) => {
  const shown: unknown[] = [epm.checkDerivatives(callbacks(name))];
  expect(shown[0]).toMatchObject({ wrong: [{ constraint: name, variables: [name] }] });
  for (const p of [indexed(name), formulas(name)]) {
    shown.push(epm.saveRun(epm.solve(p), file("run.json")));
    const loaded = epm.loadRun(file("run.json"));
    expect([loaded.problem.name, loaded.problem.variables, loaded.problem.constraints]).toEqual([
      name,
      p.variables,
      [name],
    ]);
    expect(Object.getOwnPropertyDescriptor(loaded.values, name)?.value).toBeCloseTo(1, 6);
    expect(epm.dualsOf(loaded, name)).toBeCloseTo(-2, 6);
    shown.push(loaded, loaded.problem, loaded.trace[0].N, epm.replay(loaded));
  }
  const html = shown.flatMap((value) => outputsNow(value)!.map(({ data }) => data["text/html"] ?? "")).join("");
  const page = JSDOM.fragment(html);
  expect(page.querySelector("img[src=x], [onerror]")).toBeNull();
  if (!name.includes("\n")) expect(page.textContent).toContain(name);
  expect(epm.toCsv(shown[0])).not.toMatch(/(^|,)"?=/m);
});
