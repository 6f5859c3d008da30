import { existsSync } from "node:fs";
import { parseNl, stubOf } from "../lib/formats/nl/read.js";
import { readBytes } from "../lib/formats/text-file.js";
import { InputError, suggestion } from "../lib/support/errors.js";
import { print, solveInput, writeSol } from "./solve.js";
import { type CommandSettings, type OptionSpec, optionValue, SOLVER_OPTIONS, spelt } from "./solver-options.js";

type Keyword = Omit<OptionSpec, "name"> & { name: string };
type Keywords = CommandSettings & { outlev?: number; wantsol?: number };

const KEYWORDS: readonly Keyword[] = [
  ...SOLVER_OPTIONS,
  { name: "outlev", value: "level", help: "0 leaves out the iterations (1)", aliases: ["print_level"] },
  { name: "wantsol", value: "flags", help: "ignored: the .sol file is always written" },
];

/** Reads `key=value` and `key value`, with or without quotes. A later setting wins. */
function readKeywords(text: string): Keywords {
  const words = [...text.matchAll(/"([^"]*)"|'([^']*)'|[^\s=]+/g)].map((match) => match[1] ?? match[2] ?? match[0]);
  const settings: Record<string, unknown> = {};
  const plain = (name: string) => name.toLowerCase().replace(/[-_]/g, "");
  for (let k = 0; k < words.length; k += 2) {
    const key = words[k];
    const keyword = KEYWORDS.find(({ name, aliases = [] }) => [name, ...aliases].map(plain).includes(plain(key)));
    const keys = KEYWORDS.map(({ name }) => spelt(name, "_"));
    if (!keyword) throw new InputError(`Unknown option "${key}"${suggestion(key, keys)}`);
    if (k + 1 === words.length) throw new InputError(`The option ${key} needs a value, as in ${key}=VALUE.`);
    settings[keyword.name] = optionValue(keyword, words[k + 1], key);
  }
  return settings;
}

function listKeywords(): void {
  for (const { name, value, help, aliases } of KEYWORDS) {
    const also = aliases ? `; also ${aliases.join(", ")}` : "";
    print(
      `${`${spelt(name, "_")}=${value?.toUpperCase() ?? "yes|no"}`.padEnd(22)}${help}${value ? "" : " (yes)"}${also}`,
    );
  }
}

/**
 * `epm STUB -AMPL [key=value ...]`, `epm -s STUB` and `epm -=`. A run with any status writes STUB.sol and exits with 0,
 * since the callers take every other exit code for a crash.
 */
export function runForAmpl(args: readonly string[], environment: NodeJS.ProcessEnv, version: string): void {
  if (args[0] === "-=") return listKeywords();
  const [given, ...keywords] = args.filter((arg) => arg !== "-AMPL" && arg !== "-s");
  if (given === undefined) throw new InputError("The stub is missing: the call is epm STUB -AMPL [key=value ...].");
  const { outlev, ...settings } = readKeywords([environment.epm_options ?? "", ...keywords].join(" "));
  delete settings.wantsol;
  const candidates = [`${given}.nl`, `${given}.NL`];
  const path = stubOf(given) !== given ? given : (candidates.find((file) => existsSync(file)) ?? candidates[0]);
  const input = parseNl(readBytes(path), path);
  const solution = solveInput(input, settings, outlev !== 0);
  const { status, message, objective, notes } = solution;
  const report = [`epm-lab ${version}: ${status}; objective ${objective}`, message, ...notes].join("\n");
  writeSol(`${stubOf(path)}.sol`, input, solution, report);
  if (outlev !== 0) print(`\n${report}`);
}
