import { checkCount, isDecimal, type PrecisionOptions } from "../../method/context.js";
import type { Real, RealIn } from "../../method/numbers/arithmetic.js";
import { described, isRecord, isVector } from "../../model/checks.js";
import { problem } from "../../model/formula/formula-problem.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { longRunning } from "../../support/host.js";
import { LIMITS } from "../../support/limits.js";
import { type OrMathjs, plain } from "../../support/mathjs.js";
import { GraphTerms } from "./graph-terms.js";
import { type Enclosure, type Interval, type Intervals, intervalsIn } from "./intervals.js";
import { NoEnclosure } from "./rounding.js";
import { Tape } from "./tape.js";

/** The digits that are carried beyond those asked for. */
export const GUARD_DIGITS = 15;

/** A fraction or a BigNumber is enclosed as it is, since the nearest double is another number. */
function enclosedNumber<E>(ia: Intervals<E>, given: unknown): Interval<E> | undefined {
  const marked = given as { isBigNumber?: true; isFraction?: true; s: bigint; n: bigint; d: bigint } | null;
  if (marked?.isFraction) return ia.div(ia.decimal(String(marked.s * marked.n)), ia.decimal(String(marked.d)));
  const end = marked?.isBigNumber ? String(given) : given;
  const isNumber = typeof end === "string" ? isDecimal(end) && end === end.trim() : Number.isFinite(end);
  return isNumber ? ia.decimal(end as Real) : undefined;
}

function rangeOf<E>(ia: Intervals<E>, name: string, given: unknown): Interval<E> {
  const ends = isVector(given) ? Array.from(given) : [given, given];
  const [from, to] = ends.length === 2 ? ends.map((end) => enclosedNumber(ia, end)) : [];
  if (from && to && !ia.isBelow(to, from)) return ia.hull(from, to);
  throw new InputError(`"${name}" in enclose must be a finite number or a range [from, to], not ${described(given)}.`);
}

function parsed(formula: string, names: string[]) {
  // A problem needs a variable, and a formula does not.
  let spare = "unused";
  while (formula.includes(spare) || names.includes(spare)) spare += "x";
  try {
    return problem({ variables: names.length > 0 ? names : [spare], minimize: formula }).expressions!;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.message.replace(/(t)he objective/gi, "$1he formula of enclose"));
  }
}

/**
 * Two numbers between which a formula is proved to lie, for all values of its variables in the ranges given. It is the
 * interval arithmetic of `verify`, so the true range may be narrower.
 * @example enclose("x * (1 - x)", { x: [0, 1] })
 * @example enclose("exp(pi * sqrt(163))", {}, { digits: 35 })
 */
export function enclose<Digits extends number = never>(
  givenFormula: OrMathjs<string>,
  givenRanges: Readonly<Record<string, OrMathjs<Real | readonly Real[]>>> = {},
  options: PrecisionOptions<Digits> = {},
): Enclosure<RealIn<Digits>> {
  const [formula, ranges] = [plain<string>(givenFormula), plain<unknown>(givenRanges, { exact: true })];
  if (typeof formula !== "string" || !isRecord(ranges))
    throw new InputError(
      'enclose takes a formula and the ranges of its variables, as in enclose("x^2", { x: [0, 1] }).',
    );
  checkKeys(options, ["digits"], "enclose");
  const { digits } = options;
  checkCount(digits, 5, LIMITS.digits, "digits", "enclose");
  const ia = intervalsIn(digits === undefined ? undefined : digits + GUARD_DIGITS);
  const { graph, objective } = parsed(formula, Object.keys(ranges));
  const tape = new Tape(ia);
  return longRunning(() => {
    try {
      // As constants, the variables ask for no derivatives, so a kink or the end of a domain is no obstacle.
      const box = Object.entries(ranges).map(([name, range]) => tape.constant(rangeOf(ia, name, range)));
      const [term] = new GraphTerms(graph, [], [objective]).on(tape, box);
      if (term instanceof NoEnclosure) throw term;
      return ia.written(term.value, digits) as Enclosure<RealIn<Digits>>;
    } catch (error) {
      if (!(error instanceof NoEnclosure)) throw error;
      throw new InputError(`enclose finds no bounds for the formula on these ranges: ${error.message}.`);
    }
  });
}
