// What the global methods solve of Hock and Schittkowski's collection, from its standard starts, and what they miss.
import { compare, hockSchittkowski } from "../dist/lib/index.js";

const settings = {
  lineSearch: "lineSearch",
  penaltySqp: "penaltySqp",
  filterInterior: "filterInterior",
  "the bare step": "epm",
  "the bare step, modified ψ": { method: "epm", psi: "modifiedLogarithmic" },
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(settings);

for (const name of chosen) {
  const { runs, summary } = await compare(hockSchittkowski, { [name]: settings[name] }, { timeLimit: 600, workers: 0 });
  console.log(`${name} solves ${summary[0].solved} of ${runs.length}`);
  const missed = runs.flat().filter(({ solved }) => !solved);
  if (missed.length <= 20) for (const { problem, message } of missed) console.log(`  ${problem}: ${message}`);
}
