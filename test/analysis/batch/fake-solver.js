// A solver of the AMPL protocol that does as its options say: `x` and `duals` give its answer, and `act` a misdeed.
import { writeFileSync } from "node:fs";
import { setInterval } from "node:timers";

const [path, , ...words] = process.argv.slice(2);
const {
  act,
  x = "",
  duals = "",
  code = 0,
  log = "",
  report,
} = Object.fromEntries(words.map((word) => word.replace(/="(.*)"$/s, "=$1").split(/=(.*)/s)));
const [values, multipliers] = [x, duals].map((list) => list.split(",").filter(Boolean));

console.log(log);
if (report) writeFileSync(report, JSON.stringify({ pid: process.pid, path }));
if (act === "hang") setInterval(() => {}, 1000);
else if (act === "crash") process.exitCode = 3;
else {
  const sizes = [multipliers.length, multipliers.length, values.length, values.length];
  const lines = ["fake: done", "", "Options", 3, 1, 1, 0, ...sizes, ...multipliers, ...values, `objno 0 ${code}`];
  writeFileSync(path.replace(/nl$/, "sol"), act === "garble" ? "?" : `${lines.join("\n")}\n`);
}
