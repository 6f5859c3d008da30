// What the plots of several runs accept: runs, paths, and bare lists from elsewhere, alone, in a list or by name.
import type { Path } from "../../analysis/maps/paths.js";
import { type ErrorRun, isNumberList, type OutsideList, outsideRun } from "../../analysis/rates/run-from.js";
import { isRecord, isVector } from "../../model/checks.js";
import type { Problem } from "../../model/problem.js";
import { InputError } from "../../support/errors.js";
import { type OrMathjs, plain } from "../../support/mathjs.js";
import type { Numeric } from "../toolkit.js";
import { type AnyRun, nameOfRun } from "./history.js";

export type Subject = AnyRun | ErrorRun | Path<Numeric>;

type BareList = OrMathjs<OutsideList>;

/** One subject, a list of them, or subjects by name. */
export type Several<One> = One | BareList | readonly (One | BareList)[] | Readonly<Record<string, One | BareList>>;

export interface ProblemOption {
  /** The problem of a bare list of points. Default: that of the first run beside it. */
  problem?: Problem;
}

export interface Named<One = Subject> {
  name: string;
  subject: One;
}

const KINDS: unknown[] = ["solution", "run", "errorRun", "path"];
const isSubject = (value: unknown): value is Subject => isRecord(value) && KINDS.includes(value.kind);

/** Whether an array is one list of errors or points, as opposed to several subjects. */
const isBareList = (list: ArrayLike<unknown>): boolean =>
  list.length > 0 &&
  !Array.from(list).some(isSubject) &&
  !(isVector(list[0]) && list[0].length > 0 && !isNumberList(list[0])) &&
  !(isRecord(list[0]) && list[0].kind === "problem");

/** Subjects in a list are named by whatever tells them apart: their methods, problems, ψ or k, or else their places. */
function distinctNames(subjects: Subject[]): string[] {
  const option = (subject: Subject, key: "psi" | "k" | "theta"): string | undefined => {
    const value = "options" in subject ? (subject.options as Record<string, unknown>)[key] : undefined;
    if (key === "psi") return isRecord(value) ? (value.name as string) : (value as string);
    return ["number", "string"].includes(typeof value) ? `${key === "k" ? "k" : "θ"} = ${value}` : undefined;
  };
  const own = subjects.map((one) => (one.kind === "path" ? one.name : nameOfRun(one)));
  const candidates = [
    own,
    subjects.map((one) => ("problem" in one ? one.problem.name : undefined)),
    subjects.map((one) => option(one, "psi")),
    subjects.map((one, i) => option(one, "k") ?? option(one, "theta") ?? own[i]),
  ];
  const distinct = candidates.find((names) => new Set(names.filter(Boolean)).size === subjects.length);
  return subjects.map((one, i) => distinct?.[i] ?? (one.kind === "path" ? `${own[i]} ${i + 1}` : `run ${i + 1}`));
}

export function subjectsOf(results: unknown, { problem }: ProblemOption, place: string): Named[] {
  const given = plain<unknown>(results, { exact: true });
  if (!problem && isVector(given) && isVector(given[0]) && isBareList(given))
    throw new InputError(
      `${place} cannot tell whether these arrays are points or lists of errors. For points give the option problem; for errors name the lists, as in { first: […], second: […] }.`,
    );
  const alone =
    isSubject(given) || typeof given !== "object" || given === null || (isVector(given) && isBareList(given));
  const entries: [string, unknown][] = alone ? [["", given]] : Object.entries(given);
  if (entries.length === 0) throw new InputError(`${place} needs at least one result of solve or iterate.`);
  if (problem !== undefined && problem?.kind !== "problem")
    throw new InputError(`The option "problem" of ${place} must be a problem.`);
  const beside = entries.map(([, value]) => value).filter(isSubject);
  const common = problem ?? beside.find((subject) => "problem" in subject)?.problem;
  const subjects = entries.map(([, value]): Subject => {
    if (isSubject(value)) return value;
    if (!isVector(value))
      throw new InputError(`${place} needs the result of solve or iterate, or a list of points or errors.`);
    return outsideRun(isNumberList(value) ? undefined : common, value as OutsideList, {}, place);
  });
  const names = alone || Array.isArray(given) ? distinctNames(subjects) : entries.map(([name]) => name);
  return subjects.map((subject, i) => ({ name: names[i], subject }));
}
