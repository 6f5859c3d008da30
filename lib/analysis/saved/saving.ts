// The two calls that save and load any result: a single run, or an experiment of many.
import { parseJson } from "../../formats/json.js";
import { readText } from "../../formats/text-file.js";
import { declaredFormat } from "../../formats/versions.js";
import { described, wholeNumber } from "../../model/checks.js";
import type { Solution } from "../../solver/result/solution.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { CODE_OPTIONS } from "./code-stand-ins.js";
import {
  type Experiment,
  type ExperimentFile,
  isExperiment,
  readExperiment,
  writeExperiment,
} from "./experiment-file.js";
import {
  type AnyRun,
  type LoadOptions,
  readRun,
  type RunFile,
  type SavedRun,
  sentencesOn,
  writeRun,
} from "./run-file.js";

/**
 * Saves a solution or a run with its problem, options and trace; or what `compare`, `compareMethods`, `comparePsi`,
 * `compareTheta`, `multistart`, `sweep` or `basins` returns. The result says what could not be saved.
 * @example saveRun(solve(gallery.hs071), "run.json")
 */
export function saveRun(
  run: (AnyRun | Experiment) & { saved?: SavedRun },
  path: string,
  options: { seed?: number } = {},
): SavedRun {
  if (!isExperiment(run) && run?.kind !== "solution" && run?.kind !== "run")
    throw new InputError(
      `saveRun takes the result of solve, iterate, nral, compare, multistart, sweep, basins or the like, not ${described(run)}.`,
    );
  checkKeys(options, ["seed"], "saveRun");
  const { seed = run.saved?.seed } = options;
  if (seed !== undefined) wholeNumber(seed, "The seed of saveRun", 0, Number.MAX_SAFE_INTEGER);
  return isExperiment(run) ? writeExperiment(run, path, { seed }) : writeRun(run, path, seed);
}

/**
 * Loads what `saveRun` saved, or the `file` of `compare`. It shows as the original did. A run can go to `replay`, or be
 * the `warmStart` of `solve`. For anything but a solution, name the type, as in `loadRun<Run>(path)`,
 * `loadRun<Run<string>>(path)` for many digits, or `loadRun<Comparison>(path)`.
 * @example
 * saveRun(solve(gallery.hs071), "run.json");
 * loadRun("run.json").objective; // 17.014…
 */
export function loadRun<T extends AnyRun | Experiment = Solution>(
  path: string,
  options: LoadOptions = {},
): T & { saved: SavedRun } {
  checkKeys(options, ["problem", ...CODE_OPTIONS], "loadRun");
  const file = parseJson(readText(path), path) as RunFile | ExperimentFile;
  const format = declaredFormat(file, path);
  if (format !== "epm-lab run" && format !== "epm-lab experiment")
    throw new InputError(`"${path}" is not a saved run; for a problem, use readProblem.`);
  const { value, code } =
    format === "epm-lab run"
      ? readRun(file as RunFile, options, path)
      : readExperiment(file as ExperimentFile, options, path);
  const saved: SavedRun = {
    kind: "savedRun",
    path,
    ...(isExperiment(value) && { experiment: value.kind }),
    versions: file.computedWith,
    seed: file.seed ?? undefined,
    notSaved: sentencesOn(code),
  };
  return Object.assign(value as T, { saved });
}
