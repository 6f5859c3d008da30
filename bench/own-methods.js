// The cost of steps at scale and in many digits, in processor time. Usage: node bench/own-methods.js [OTHER_BUILD]
// where OTHER_BUILD is the folder of another built copy of the package, to measure side by side.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import * as epm from "../dist/lib/index.js";

const other = process.argv[2] && (await import(pathToFileURL(resolve(process.argv[2], "dist/lib/index.js")).href));

/** The least of some runs, in milliseconds. */
function cost(work, runs = 3) {
  const once = () => {
    const before = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000;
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

for (const size of [10_000, 100_000]) {
  const p = epm.gallery.control(size);
  const solution = epm.solve(p);
  const iteration = cost(() => epm.solve(p), size > 10_000 ? 1 : 3) / solution.iterations;
  report(`control(${size}): an iteration of solve`, iteration);
  const methods = {
    twoSolves: "twoSolves",
    "Fischer-Burmeister": fischerBurmeister(ROWS),
    "the same, rows swapped": fischerBurmeister(ROWS.toReversed()),
  };
  for (const [name, method] of Object.entries(methods)) {
    const [z, options] = [beside(solution, 1e-3 / size), { method, solution, psi: "modifiedLogarithmic" }];
    const run = (steps) => {
      if (epm.iterate(p, z, { ...options, steps }).iterates.length <= steps) throw new Error(`${name} stopped early.`);
    };
    const [one, more] = [1, 5].map((steps) => cost(() => run(steps), size > 10_000 ? 1 : 3));
    report(`  a step of ${name}`, (more - one) / 4, iteration, "an iteration");
    report(`    a run of one step, with its set-up`, one);
  }
  console.log(`  peak memory so far: ${Math.round(process.resourceUsage().maxRSS / 1024)} MB`);
  if (process.env.SMALL) break;
}

for (const [name, size, work] of [
  ["one step at order 847", 120, (lab, p, z) => lab.step(p, z)],
  ["eight steps on control(12) in 300 digits", 12, (lab, p, z) => lab.iterate(p, z, { steps: 8, digits: 300 })],
]) {
  const z = beside(epm.solve(epm.gallery.control(size)), 1e-4);
  const costIn = (lab) => ((p) => cost(() => work(lab, p, z)))(lab.gallery.control(size));
  report(name, costIn(epm), other && costIn(other), "the other build");
}
