// The cost of steps at scale and in many digits, in processor time. Usage: node bench/own-methods.js [--quick] [OTHER_BUILD]
// where OTHER_BUILD is the folder of another built copy of the package, to measure side by side.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import * as epm from "../dist/lib/index.js";

const folder = process.argv.slice(2).find((word) => word !== "--quick");
const other = folder && (await import(pathToFileURL(resolve(folder, "dist/lib/index.js")).href));

function milliseconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The least of some runs, in milliseconds. */
function cost(work, runs = 3) {
  const once = () => {
    const before = milliseconds();
    work();
    return milliseconds() - before;
  };
  return Math.min(...Array.from({ length: runs }, once));
}

const report = (name, ms, beside, what) =>
  console.log(
    `${name.padEnd(50)}${ms.toFixed(1).padStart(9)} ms${beside ? `   ${(ms / beside).toPrecision(2)} × ${what}` : ""}`,
  );

/** Newton's method on ∇L = 0, g = 0 and √(c² + λ²) − c − λ = 0, with its block rows in the given order. */
const fischerBurmeister = (rows) => ({
  name: "Fischer-Burmeister",
  step: `r = sqrt(c^2 + lambda^2)
    K = [hessL, -Jc', -Jg'; ${rows.map(([row]) => row).join("; ")}]
    next = z - solve(K, [gradL; ${rows.map(([, side]) => side).join("; ")}])`,
});
const ROWS = [
  ["(c / r - 1) .* Jc, diag(lambda / r - 1), 0", "r - c - lambda"],
  ["Jg, 0, 0", "g"],
];

/** A point beside the solution, with positive multipliers. */
const beside = ({ z }, gap) => ({
  x: z.x.map((a, j) => a + gap * Math.sin(j)),
  lambda: z.lambda.map((a) => a + gap),
  nu: z.nu,
});

for (const size of process.argv.includes("--quick") ? [10_000] : [10_000, 100_000]) {
  const p = epm.gallery.control(size);
  const solution = epm.solve(p);
  const iteration = cost(() => epm.solve(p), size > 10_000 ? 1 : 3) / solution.iterations;
  report(`control(${size}): an iteration of solve`, iteration);
  const methods = {
    twoSolves: "twoSolves",
    "Fischer-Burmeister": fischerBurmeister(ROWS),
    "the same, rows swapped": fischerBurmeister(ROWS.toReversed()),
  };
  for (const [name, method] of Object.entries(methods).slice(0, size > 10_000 ? 2 : 3)) {
    // The rule for the step length is asked once in each step, so the time between two calls is that of a whole step.
    const marks = [];
    const stepLength = () => (marks.push(milliseconds()), 1);
    const options = { method, solution, psi: "modifiedLogarithmic", steps: 10, stepLength };
    const whole = cost(() => epm.iterate(p, beside(solution, 1e-3 / size), options), 1);
    if (marks.length < options.steps) throw new Error(`${name} stopped early.`);
    const steps = marks.slice(1).map((mark, s) => mark - marks[s]);
    report(
      `  a step of ${name}, the median`,
      steps.sort((a, b) => a - b)[steps.length >> 1],
      iteration,
      "an iteration",
    );
    report(`    the whole run of ${options.steps}, with its set-up`, whole);
  }
  console.log(`  peak memory so far: ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`);
}

for (const [name, size, work] of [
  ["one step at order 847", 120, (lab, p, z) => lab.step(p, z)],
  ["eight steps on control(12) in 300 digits", 12, (lab, p, z) => lab.iterate(p, z, { steps: 8, digits: 300 })],
]) {
  const z = beside(epm.solve(epm.gallery.control(size)), 1e-4);
  const costIn = (lab) => ((p) => cost(() => work(lab, p, z), size > 100 ? 5 : 2))(lab.gallery.control(size));
  report(name, costIn(epm), other && costIn(other), "the other build");
}
