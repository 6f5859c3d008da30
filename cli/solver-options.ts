import type { Settings } from "../lib/solver/options.js";
import { InputError } from "../lib/support/errors.js";

/** The solver's options as the command line has them. `warmStart` says whether to use a file's multipliers. */
export type CommandSettings = Partial<Omit<Settings, "warmStart">> & { warmStart?: boolean };

export interface OptionSpec {
  name: keyof CommandSettings;
  /** What the value is called in the help. Switches, which are on by default, have none. */
  value?: string;
  help: string;
}

export const SOLVER_OPTIONS: readonly OptionSpec[] = [
  { name: "tolerance", value: "error", help: "the largest error of an optimal answer (1e-8)" },
  { name: "violationTolerance", value: "amount", help: "the largest violation, in the constraints' own units (none)" },
  { name: "maxIterations", value: "count", help: "stop after this many iterations (3000)" },
  { name: "timeLimit", value: "seconds", help: "stop after this long" },
  { name: "method", value: "name", help: "exterior, interior, or auto to choose between them (auto)" },
  { name: "hessian", value: "name", help: "exact, or limited-memory to use first derivatives alone (exact)" },
  { name: "memory", value: "count", help: "the steps that limited-memory remembers (20, or 8 if large)" },
  { name: "psi", value: "name", help: "the transformation ψ (logarithmic)" },
  { name: "k", value: "number", help: "the first k (chosen by the solver)" },
  { name: "scaling", help: "scale the objective, constraints and variables" },
  { name: "barrier", help: "allow a classical barrier" },
  { name: "feasibility", help: "allow a phase that only reduces the violation" },
  { name: "restarts", help: "allow restarts after a stall" },
  { name: "curvature", help: "leave saddles and maxima along negative curvature" },
  { name: "warmStart", help: "start from the multipliers in an .nl file, if it has any" },
];

/** "timeLimit" as "time-limit" or "time_limit". */
export const spelt = (name: string, separator: "-" | "_"): string =>
  name.replace(/[A-Z]/g, (capital) => separator + capital.toLowerCase());

/** An option's value from its text. `given` is the option as the user wrote it. The solver checks the ranges. */
export function optionValue(
  { value }: Pick<OptionSpec, "value">,
  text: string,
  given: string,
): string | number | boolean {
  if (value === "name") return text;
  if (value === undefined) {
    if (/^(1|yes|true|on)$/i.test(text)) return true;
    if (/^(0|no|false|off)$/i.test(text)) return false;
  } else if (text.trim() !== "" && !Number.isNaN(Number(text))) return Number(text);
  throw new InputError(`The option ${given} must be ${value ? "a number" : "yes or no"}, not ${JSON.stringify(text)}.`);
}
