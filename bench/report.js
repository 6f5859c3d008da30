// Runs measurements in processes of their own, and prints them.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** The result of a function of measurements.js, or `{ status: "failed" }`. */
export function measure(name, parameters = [], seconds = 600) {
  const script = fileURLToPath(new URL("measure.js", import.meta.url));
  const child = spawnSync(process.execPath, [script, name, JSON.stringify(parameters)], {
    encoding: "utf8",
    timeout: Math.ceil(1000 * seconds),
  });
  if (child.status === 0) return JSON.parse(child.stdout);
  process.exitCode = 1;
  const cause = child.error?.message ?? child.stderr.match(/^\w*Error.*/m)?.[0] ?? child.stderr;
  console.error(`${name} ${parameters.join(" ")}: ${cause}`);
  return { status: "failed" };
}

/** Three significant digits, and never an exponent. */
export function figure(value) {
  if (typeof value !== "number") return value ?? "-";
  return Number.isInteger(value) || value >= 100 ? value.toFixed(0) : value.toPrecision(3);
}

export function printRow(name, ...cells) {
  console.log(name.padEnd(18) + cells.map((cell) => figure(cell).padStart(11)).join(""));
}

export function printSolveHeading() {
  const times = ["build ms", "solve ms", "set-up", "derivs", "factor", "rest"];
  printRow("", "variables", "rows", "status", "iterations", ...times, "peak MB");
}

export function printSolve(name, run) {
  const times = [run.building, run.seconds, run.setup, run.derivatives, run.factorization, run.rest];
  const milliseconds = times.map((seconds) => seconds && (1000 * seconds).toFixed(1));
  printRow(name, run.n, run.m, run.status, run.iterations, ...milliseconds, run.megabytes);
}

/** Prints a figure beside its goal. Goals depend on the machine, so only a run that is not `sound` fails the command. */
export function printGoal(label, value, { most = Infinity, least = -Infinity }, sound = true) {
  const met = sound && value <= most && value >= least;
  const goal = most < Infinity ? `at most ${most}` : `at least ${least}`;
  console.log(`${label}: ${figure(value)} (goal: ${goal}; ${met ? "met" : "MISSED"})`);
  if (!sound || Number.isNaN(value)) process.exitCode = 1;
}
