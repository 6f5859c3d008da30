// Draws a performance profile against Ipopt, from a table of results with a row for each problem.
import { Command, Option } from "commander";
import { readText, writeAtomically } from "../dist/lib/formats/text-file.js";
import { InputError, performanceProfile, toSvg } from "../dist/lib/index.js";

/** As in a ratio of times, a millisecond or an iteration is added, so that the smallest costs do not dominate. */
const SHIFTS = { seconds: 0.001, wall: 0.001, iterations: 1 };

const command = new Command("node bench/profile.js")
  .argument("<tsv>", "with the columns solved, ipopt_status, ipopt_solved, COST and ipopt_COST")
  .argument("<svg>", "the picture to write")
  .addOption(new Option("--cost <column>").choices(Object.keys(SHIFTS)).default("seconds"))
  .option("--checked", "count only Ipopt's answers that passed the check, not all that it claims")
  .parse();
const [input, output] = command.args;
const { cost, checked } = command.opts();

function readRows(path, needed) {
  const [header, ...lines] = readText(path)
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split("\t"));
  const missing = needed.find((column) => !header.includes(column));
  if (missing) throw new InputError(`${path} has no column "${missing}".`);
  return lines.map((cells) => Object.fromEntries(header.map((column, j) => [column, cells[j]])));
}

try {
  const rows = readRows(input, ["solved", "ipopt_status", "ipopt_solved", cost, `ipopt_${cost}`]);
  const costs = (column, solved) => rows.map((row) => (solved(row) ? Number(row[column]) + SHIFTS[cost] : null));
  const ipoptSolved = (row) =>
    checked ? Number(row.ipopt_solved) === 1 : ["optimal", "acceptable"].includes(row.ipopt_status);
  const table = { EPM: costs(cost, (row) => Number(row.solved) === 1), Ipopt: costs(`ipopt_${cost}`, ipoptSolved) };
  writeAtomically(output, await toSvg(performanceProfile(table, { cost: cost === "wall" ? "process time" : cost })));
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  command.error(error.message);
}
