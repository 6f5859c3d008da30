import { doubles } from "../../method/numbers/arithmetic.js";
import { PSI_NAMES, type PsiChoice, UNMODIFIED } from "../../method/psi.js";
import { transformation } from "../../method/transformation.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { type OrMathjs, plain, type WithMathjs } from "../../support/mathjs.js";
import { numberList, positiveNumber } from "../arguments.js";
import { type Range, readGrid } from "./axes.js";

export interface PsiGraphOptions {
  /** Draw the rescaled constraint ψ(kt)/k for each of these k, in place of ψ itself. */
  k?: number[];
  /** The range of t. Default −1.5 to 3. */
  range?: Range;
}

export interface PsiGraphs {
  readonly kind: "psiGraphs";
  t: number[];
  /** ψ(kt)/k and its two derivatives in t; k is absent where it is 1 by default. NaN at and beyond a pole. */
  curves: { name: string; k?: number; pole?: number; value: number[]; first: number[]; second: number[] }[];
}

/**
 * The graphs of ψ, ψ′ and ψ″ for one transformation or several. By default, the five that are not modified.
 * @example psiGraphs("logarithmic", { k: [1, 3, 10] })
 */
export function psiGraphs(
  given: OrMathjs<PsiChoice | PsiChoice[]> = PSI_NAMES.filter((name) => !(name in UNMODIFIED)),
  givenOptions: WithMathjs<PsiGraphOptions> = {},
): PsiGraphs {
  const psi = plain<PsiChoice | PsiChoice[]>(given);
  const options = plain<PsiGraphOptions>(givenOptions);
  checkKeys(options, ["k", "range"], "psiGraphs");
  const choices = Array.isArray(psi) ? psi : [psi];
  if (choices.length === 0) throw new InputError("psiGraphs needs at least one transformation.");
  const ks =
    options.k === undefined ? [undefined] : numberList(options.k, 'the option "k" of psiGraphs', positiveNumber);
  const grid = readGrid(options.range, [-1.5, 3], 181, 'The option "range" of psiGraphs');
  const psis = choices.map((choice) => transformation(doubles, choice));
  // A logarithm falls so slowly that a curve needs points very near its pole to be seen to plunge.
  const poles = new Set(psis.flatMap(({ pole }) => (pole === undefined ? [] : ks.map((k) => pole / (k ?? 1)))));
  const nearPoles = [...poles].flatMap((pole) => [0.1, 1e-2, 1e-4, 1e-15].map((gap) => pole * (1 - gap)));
  const t = [...new Set([...grid, ...nearPoles.filter((one) => one > grid[0] && one < grid.at(-1)!)])].sort(
    (a, b) => a - b,
  );
  const curves = psis.flatMap(({ name, pole, value, first, second }) => {
    return ks.map((given) => {
      const k = given ?? 1;
      return {
        name,
        k: given,
        pole: pole === undefined ? undefined : pole / k,
        value: t.map((one) => value(k * one) / k),
        first: t.map((one) => first(k * one)),
        second: t.map((one) => k * second(k * one)),
      };
    });
  });
  return { kind: "psiGraphs", t, curves };
}
