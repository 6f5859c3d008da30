// Takes one measurement in this process, and prints it as JSON with the peak memory.
// Usage: node bench/measure.js NAME ARGUMENTS_AS_JSON
import * as measurements from "./measurements.js";

const [name, parameters] = process.argv.slice(2);
const result = await measurements[name](...JSON.parse(parameters));
console.log(JSON.stringify({ ...result, megabytes: process.resourceUsage().maxRSS / 1024 }));
