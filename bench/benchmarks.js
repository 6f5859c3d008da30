// The named benchmarks. None needs anything outside the repository, except that `live` needs Chromium.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { sampleBounds, timeProofs } from "./proofs.js";
import { figure, measure, printGoal, printRow, printSolve, printSolveHeading } from "./report.js";
import { compareStartUp } from "./start-up.js";

function runScript(name) {
  const script = fileURLToPath(new URL(name, import.meta.url));
  if (spawnSync(process.execPath, [script], { stdio: "inherit" }).status !== 0) process.exitCode = 1;
}

function solveModel(name, size) {
  const run = measure("model", [name, size]);
  printSolve(`${name}(${size})`, run);
  return run;
}

/** Prints one solve, which fails the command unless it ends optimal. */
function printAlone(name, run) {
  printSolveHeading();
  printSolve(name, run);
  if (run.status !== "optimal") process.exitCode = 1;
}

/** A large model against one with a tenth of the variables. */
function growth(name, smallSize, largeSize, mostGrowth) {
  printSolveHeading();
  const [small, large] = [solveModel(name, smallSize), solveModel(name, largeSize)];
  const solved = small.status === "optimal" && large.status === "optimal";
  const perIteration = (run) => run.seconds / run.iterations;
  printGoal("Seconds to build and solve", large.building + large.seconds, { most: 30 }, solved);
  printGoal("Peak memory, MB", large.megabytes, { most: 1500 }, solved);
  printGoal(
    "Growth of the time per iteration",
    perIteration(large) / perIteration(small),
    { most: mostGrowth },
    solved,
  );
  printGoal("Growth of the peak memory", large.megabytes / small.megabytes, { most: 15 }, solved);
}

/** The least of three builds each, in turn, since whatever else the machine does can only add time. */
function compareBuilds(steps) {
  const rounds = [0, 1, 2].map(() => [false, true].map((inFormulas) => measure("controlBuild", [steps, inFormulas])));
  const [byModel, byFormulas] = [0, 1].map((k) => Math.min(...rounds.map((round) => round[k].seconds)));
  const [first, second] = rounds[0].map(({ checksum }) => checksum);
  console.log(`Seconds to build: ${figure(byModel)} by model(), ${figure(byFormulas)} from formulas`);
  printGoal("Formulas over model()", byFormulas / byModel, { most: 1 }, Math.abs(first - second) < 1e-9 * first);
}

function solveDataModel(name, ...parameters) {
  const run = measure("dataModel", [name, ...parameters]);
  printSolve(`${parameters[1] ?? name}(${parameters[0]})`, run);
  return { ...run, total: run.building + run.seconds, solved: run.status === "optimal" };
}

function printDataGoals({ total, cpuSeconds, megabytes, solved }) {
  printGoal(`Seconds to build and solve (${figure(cpuSeconds)} of CPU)`, total, { most: 10 }, solved);
  printGoal("Peak memory, MB", megabytes, { most: 1500 }, solved);
}

function compareOrderings(side, dimensions, most) {
  printRow(Array(dimensions).fill(side).join(" × "), "M entries", "GFlop", "order ms");
  const [minimumDegree, chosen] = [["minimumDegree"], []].map((name) => {
    const { entries, flops, seconds } = measure("ordering", [side, dimensions, ...name]);
    printRow(name.length > 0 ? "minimum degree" : "chosen", entries / 1e6, flops / 1e9, 1000 * seconds);
    return flops;
  });
  printGoal("Operations over minimum degree's", chosen / minimumDegree, { most });
}

export const BENCHMARKS = {
  models: {
    title: "The scalable gallery models, each from a cold process",
    run() {
      printSolveHeading();
      const sizes = { control: 1000, obstacle: 50, chain: 1000, rocket: 400 };
      for (const [name, size] of Object.entries(sizes)) for (const factor of [1, 4]) solveModel(name, factor * size);
    },
  },
  control: {
    title: "A control problem with 100,000 variables, against a tenth of the size",
    run: () => growth("control", 3333, 33_333, 15),
  },
  formulas: {
    title: "Building that control problem from formulas, against building it by model()",
    run: () => compareBuilds(33_333),
  },
  portfolio: {
    title: "A portfolio of 1000 assets with a dense covariance, from formulas",
    run() {
      printSolveHeading();
      printDataGoals(solveDataModel("portfolio", 1000));
    },
  },
  regression: {
    title: "A linear and a logistic regression on 100,000 rows by 20 columns, against a tenth of the rows",
    run() {
      for (const kind of ["linear", "logistic"]) {
        printSolveHeading();
        const [small, large] = [10_000, 100_000].map((rows) => solveDataModel("regression", rows, kind));
        printDataGoals(large);
        printGoal("Growth of the CPU time", large.cpuSeconds / small.cpuSeconds, { most: 15 }, small.solved);
        printGoal("Growth of the peak memory", large.megabytes / small.megabytes, { most: 15 });
      }
    },
  },
  garch: {
    title: "A GARCH likelihood on 2000 points, as a recurrence, against ten times the points",
    run() {
      printSolveHeading();
      const [small, large] = [2000, 20_000].map((points) => solveDataModel("garch", points));
      printGoal(
        `Seconds to build and solve (${figure(small.cpuSeconds)} of CPU)`,
        small.total,
        { most: 2 },
        small.solved,
      );
      printGoal("Growth of the CPU time", large.cpuSeconds / small.cpuSeconds, { most: 15 }, large.solved);
    },
  },
  million: {
    title: "The control problem with 1,000,000 variables",
    run: () => printAlone("control(333333)", measure("model", ["control", 333_333])),
  },
  obstacle: {
    title: "The obstacle problem on a 300 × 300 grid, against a tenth of the size",
    run: () => growth("obstacle", 95, 300, 40),
  },
  ordering: {
    title: "Nested dissection against minimum degree, on the Laplacians of two grids",
    run() {
      compareOrderings(47, 3, 0.5);
      compareOrderings(1000, 2, 0.8);
    },
  },
  laplacian: {
    title: "A box-constrained Laplacian on a 47 × 47 × 47 grid",
    run: () => printAlone("laplacian(47)", measure("laplacian", [47])),
  },
  hs071: {
    title: "hs071 in a warm process, as the median of 1001 solves",
    run() {
      const { status, seconds } = measure("warmSolve");
      printGoal("Milliseconds", 1000 * seconds, { most: 1 }, status === "optimal");
    },
  },
  digits: {
    title: "Twelve steps on hs071 at 400 digits, from a cold process",
    run() {
      const { steps, seconds } = measure("manyDigits");
      printGoal("Seconds", seconds, { most: 3 }, steps === 12);
    },
  },
  dense: {
    title: "The factorisation of a dense matrix of order 2000, against the SIMD kernel alone",
    run() {
      const { kernel, fixed, pivoting } = measure("dense", [2000]);
      console.log(`GFlop/s: kernel ${figure(kernel)}, static pivots ${figure(fixed)}, pivoting ${figure(pivoting)}`);
      printGoal("Static pivots over the kernel", fixed / kernel, { least: 0.5 });
      printGoal("Pivoting over the kernel", pivoting / kernel, { least: 0.5 });
    },
  },
  "warm-start": {
    title: "Iterations from a warm and a cold start, after a 1% change of each parameter of the gallery",
    run() {
      const { rows = [] } = measure("warmStarts");
      const keys = ["changes", "cold", "warm", "unsolved"];
      const total = Object.fromEntries(keys.map((key) => [key, rows.reduce((sum, row) => sum + row[key], 0)]));
      printRow("", ...keys);
      for (const row of [...rows, { name: "total", ...total }]) printRow(row.name, ...keys.map((key) => row[key]));
      printGoal("Warm over cold", total.warm / total.cold, { most: 0.33 }, total.unsolved === 0);
    },
  },
  proofs: {
    title: "The time that verify takes, from a cold start",
    run: timeProofs,
  },
  bounds: {
    title: "The C of theorem2, against 10,000 steps in 50 digits for each problem and ψ",
    run: sampleBounds,
  },
  "start-up": {
    title: "The process of `epm solve` on hs071 against an empty one, as the medians of 41 each",
    run: compareStartUp,
  },
  kernel: {
    title: "The latency of the notebook kernel",
    run: () => runScript("kernel-latency.js"),
  },
  live: {
    title: "The tour as a live page, in Chromium",
    run: () => runScript("live-page.js"),
  },
};
