// The kernel as a user meets it: how soon it is ready, and how soon cells answer. Each figure is a median.
import { tmpdir } from "node:os";
import { setTimeout as delay } from "node:timers/promises";
import { KernelClient } from "../dist/kernel/runner/client.js";
import { figure, printGoal } from "./report.js";

const KERNELS = 3;
/** The time that a person takes to write a first cell, in which the kernel warms up. */
const PAUSE_MS = 5000;

const STEP = `const p = epm.problem({ minimize: "(x - 2)^2 + (y - 1)^2", subjectTo: ["x^2 + y^2 <= 1", "x >= 0"] });
epm.step(p, { x: [0.9, 0.45], lambda: [1.2, 0.01] }).N`;
const FIRST_PLOT = "epm.plotMerit(epm.solve(p))";
const LATER_PLOT = "epm.plotMerit(epm.solve(epm.gallery.hs071))";

async function timed(action) {
  const start = performance.now();
  const result = await action();
  return [(performance.now() - start) / 1000, result];
}

/** The seconds that a cell takes. It must show HTML that holds `expected`. */
async function cellSeconds(client, code, expected) {
  let html = "";
  const [seconds] = await timed(() => client.execute(code, ({ content }) => (html += content.data?.["text/html"])));
  if (!html.includes(expected)) throw new Error(`This cell did not show ${expected}: ${code}`);
  return seconds;
}

async function measureKernel(pause) {
  const [ready, client] = await timed(() => KernelClient.start(tmpdir()));
  try {
    await delay(pause);
    return {
      ready,
      step: await cellSeconds(client, STEP, "<table"),
      firstPlot: await cellSeconds(client, FIRST_PLOT, "image/svg+xml"),
      laterPlot: await cellSeconds(client, LATER_PLOT, "image/svg+xml"),
    };
  } finally {
    await client.close();
  }
}

async function medians(pause) {
  const runs = [];
  while (runs.length < KERNELS) runs.push(await measureKernel(pause));
  const median = (name) => runs.map((run) => run[name]).sort((a, b) => a - b)[KERNELS >> 1];
  return Object.fromEntries(Object.keys(runs[0]).map((name) => [name, median(name)]));
}

const [paused, atOnce] = [await medians(PAUSE_MS), await medians(0)];
printGoal("Kernel ready, s", paused.ready, { most: 3 });
printGoal("A first cell that steps a problem and shows N_k, s", paused.step, { most: 0.2 });
console.log(`The first plot, s: ${figure(paused.firstPlot)}`);
printGoal("A later plot, s", paused.laterPlot, { most: 0.5 });
console.log(`With no pause after start-up, s: the step ${figure(atOnce.step)}, the plot ${figure(atOnce.firstPlot)}`);
