// The options of `epm STUB -AMPL`: our own, and those of a script that was written for Ipopt.
import { existsSync } from "node:fs";
import { readText } from "../../lib/formats/text-file.js";
import { MOST_MEMORY } from "../../lib/solver/tuning.js";
import { closestName, InputError, suggestion } from "../../lib/support/errors.js";
import { clamped } from "../../lib/support/numbers.js";
import { type CommandSettings, optionValue, SOLVER_OPTIONS, spelt } from "../solver-options.js";
import { IPOPT_OPTIONS } from "./ipopt-names.js";

export interface Keywords {
  settings: CommandSettings;
  /** How much to print, on Ipopt's scale. Below 0, nothing. */
  printLevel: number;
  /** A file for a copy of the log, and how much goes into it. */
  outputFile?: string;
  filePrintLevel: number;
  /** What was given and has no effect here. */
  passedOver: string[];
  /** Values that Ipopt takes and we do not, each with the one used in its place. */
  replaced: string[];
}

/** Each option's text by its name. A later setting replaces an earlier one. */
type Given = Map<string, string>;

const DEFAULT_PRINT_LEVEL = 5;
const DEFAULT_TOLERANCE = 1e-8;
/** With a `tol` of 1 or more, Ipopt's own limits on the violation and on complementarity decide, and are this. */
const LOOSEST_TOLERANCE = 1e-4;
const FILE_OPTION = /^(option_file_name|output_file)=(?!["'])(.*)$/is;

/** Ipopt's names for our options. */
const ALIASES: Record<string, string> = {
  tol: "tolerance",
  constr_viol_tol: "violation_tolerance",
  max_iter: "max_iterations",
  maxit: "max_iterations",
  outlev: "print_level",
  warm_start_init_point: "warm_start",
  hessian_approximation: "hessian",
  limited_memory_max_history: "memory",
};

/** The options that `readKeywords` deals with one by one. */
const OTHERS: Record<string, string> = {
  "max_cpu_time=SECONDS": "as time_limit; of several limits, the least holds",
  "max_wall_time=SECONDS": "likewise",
  "dual_inf_tol=ERROR": "lowers the tolerance to this",
  "compl_inf_tol=ERROR": "likewise",
  "nlp_scaling_method=NAME": "none is scaling=no, and Ipopt's other names are scaling=yes",
  "option_file_name=FILE": "read more options from this file, which wins over the others",
  "outlev=LEVEL": "as print_level, but 0 prints nothing at all",
  "print_level=LEVEL": "below 5 leaves out the iterations, and below 3 the summary too (5)",
  "output_file=FILE": "write the log to this file too",
  "file_print_level=LEVEL": "as print_level, for that file",
  "wantsol=FLAGS": "ignored: the .sol file is always written",
};

const OUR_NAMES = [
  ...SOLVER_OPTIONS.map(({ name }) => spelt(name, "_")),
  ...Object.keys(OTHERS).map((usage) => usage.split("=")[0]),
];

/** The text of `epm -=`. */
export function keywordList(): string {
  const ours = SOLVER_OPTIONS.map(({ name, value, help }) => {
    const key = spelt(name, "_");
    const aliases = Object.keys(ALIASES).filter((alias) => ALIASES[alias] === key);
    const also = aliases.length > 0 ? `; also ${aliases.join(", ")}` : "";
    return [`${key}=${value?.toUpperCase() ?? "yes|no"}`, `${help}${value ? "" : " (yes)"}${also}`];
  });
  const lines = [...ours, ...Object.entries(OTHERS)].map(([usage, help]) => `${usage.padEnd(26)}${help}`);
  return [...lines, "Ipopt's other options are accepted, and have no effect."].join("\n");
}

/** An option's proper name, whatever its case and separators. */
function nameOf(key: string, place: string): string {
  const plain = (name: string) => name.toLowerCase().replace(/[-_]/g, "");
  const known = [...OUR_NAMES, ...Object.keys(ALIASES), ...IPOPT_OPTIONS];
  const name = known.find((name) => plain(name) === plain(key));
  if (name) return ALIASES[name] ?? name;
  // With this prefix, any of Ipopt's options applies to its restoration phase alone.
  if (key.startsWith("resto.") && IPOPT_OPTIONS.includes(key.slice("resto.".length))) return key;
  throw new InputError(
    `Unknown option "${key}"${place}${suggestion(key, closestName(key, known) ? known : OUR_NAMES)}`,
  );
}

/** The words of `key=value` and `key value`, with or without quotes. As in AMPL, a quote inside quotes is doubled. */
function wordsOf(text: string): string[] {
  const words = [...text.matchAll(/"((?:[^"]|"")*)"|'((?:[^']|'')*)'|[^\s=]+/g)].map(
    ([bare, double, single]) => double?.replaceAll('""', '"') ?? single?.replaceAll("''", "'") ?? bare,
  );
  return /\b(option_file_name|output_file)=\s*$/i.test(text) ? [...words, ""] : words;
}

/** Callers pass a path as one argument, and do not quote it though it may hold spaces. An empty one names no file. */
function wordsOfArgument(argument: string): string[] {
  return FILE_OPTION.exec(argument)?.slice(1) ?? wordsOf(argument);
}

function take(given: Given, words: readonly string[], place = ""): void {
  for (let k = 0; k < words.length; k += 2) {
    const name = nameOf(words[k], place);
    if (k + 1 === words.length)
      throw new InputError(`The option ${words[k]}${place} needs a value, as in ${words[k]}=VALUE.`);
    given.delete(name);
    // Ipopt takes Fortran's way to write a number, 1d-8, and C's infinity.
    const value = words[k + 1].replace(/^([-+]?[\d.]+)d([-+]?\d+)$/i, "$1e$2").replace(/^\+?inf(inity)?$/i, "Infinity");
    const isSilent = words[k].toLowerCase() === "outlev" && Number(value) === 0;
    given.set(name, isSilent ? "-1" : name.includes("file") ? words[k + 1] : value);
  }
}

/** Adds the options of an Ipopt options file, which has one to a line, and comments after "#". */
function takeFile(given: Given, path: string): void {
  for (const [k, line] of readText(path)
    .split(/\r\n?|\n/)
    .entries())
    take(given, wordsOf(line.replace(/(^|\s)#.*/, "")), ` on line ${k + 1} of "${path}"`);
}

/** Turns the options into the solver's settings. Those that it has used are removed from `given`. */
function interpreted(given: Given): Omit<Keywords, "passedOver"> {
  const text = (name: string) => {
    const value = given.get(name);
    given.delete(name);
    return value;
  };
  const number = (name: string) => {
    const value = text(name);
    return value === undefined ? undefined : (optionValue({ value: "number" }, value, name) as number);
  };
  const choice = (name: string, choices: string[]) => {
    const value = text(name)?.toLowerCase();
    if (value === undefined || choices.includes(value)) return value;
    throw new InputError(`The option ${name} cannot be "${value}"${suggestion(value, choices)}`);
  };
  const least = (own: number, names: string[]) => Math.min(own, ...names.map((name) => number(name) ?? Infinity));

  const settings: CommandSettings = {};
  const scaling = choice("nlp_scaling_method", ["none", "user-scaling", "gradient-based", "equilibration-based"]);
  if (scaling) settings.scaling = scaling !== "none";
  for (const option of SOLVER_OPTIONS) {
    const key = spelt(option.name, "_");
    if (given.has(key)) Object.assign(settings, { [option.name]: optionValue(option, text(key)!, key) });
  }
  // Ipopt reads names in any case, and has wider ranges.
  settings.hessian &&= settings.hessian.toLowerCase() as typeof settings.hessian;
  const replaced: string[] = [];
  const use = (name: "tolerance" | "memory", value: number) => {
    if (value !== settings[name]) replaced.push(`${name}=${value} for ${settings[name]}`);
    settings[name] = value;
  };
  if (settings.tolerance! >= 1) use("tolerance", LOOSEST_TOLERANCE);
  if (settings.memory! >= 0) use("memory", clamped(settings.memory!, 1, MOST_MEMORY));
  settings.timeLimit = least(settings.timeLimit ?? Infinity, ["max_cpu_time", "max_wall_time"]);
  const errorLimits = ["dual_inf_tol", "compl_inf_tol"];
  settings.tolerance = least(settings.tolerance ?? DEFAULT_TOLERANCE, errorLimits);
  // To pass over this one would be to solve another problem.
  if (Number(given.get("obj_scaling_factor")) < 0)
    throw new InputError("A negative obj_scaling_factor is not supported; change the sense of the objective instead.");
  text("wantsol");
  const printLevel = number("print_level") ?? DEFAULT_PRINT_LEVEL;
  const filePrintLevel = number("file_print_level") ?? DEFAULT_PRINT_LEVEL;
  return { settings, printLevel, outputFile: text("output_file"), filePrintLevel, replaced };
}

/** Reads the variable's text, then the arguments, then the file that they name, if any. As in Ipopt, the file wins. */
export function readKeywords(variable: string, args: readonly string[]): Keywords {
  const given: Given = new Map();
  take(given, [...wordsOf(variable), ...args.flatMap(wordsOfArgument)]);
  const file = given.get("option_file_name");
  const isMissing = Boolean(file) && !existsSync(file!);
  if (file && !isMissing) takeFile(given, file);
  given.delete("option_file_name");
  const keywords = interpreted(given);
  const missing = isMissing ? [`option_file_name (there is no file "${file}")`] : [];
  return { ...keywords, passedOver: [...given.keys(), ...missing] };
}
