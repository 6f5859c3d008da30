import { doubles } from "../../method/numbers/arithmetic.js";
import { PSI_NAMES, type PsiChoice, UNMODIFIED } from "../../method/psi.js";
import { transformation } from "../../method/transformation.js";
import { checkKeys, InputError } from "../../support/errors.js";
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
  psi: PsiChoice | PsiChoice[] = PSI_NAMES.filter((name) => !(name in UNMODIFIED)),
  options: PsiGraphOptions = {},
): PsiGraphs {
  checkKeys(options, ["k", "range"], "psiGraphs");
  const choices = Array.isArray(psi) ? psi : [psi];
  if (choices.length === 0) throw new InputError("psiGraphs needs at least one transformation.");
  const ks =
    options.k === undefined ? [undefined] : numberList(options.k, 'the option "k" of psiGraphs', positiveNumber);
  const t = readGrid(options.range, [-1.5, 3], 226, 'The option "range" of psiGraphs');
  const curves = choices.flatMap((choice) => {
    const { name, pole, value, first, second } = transformation(doubles, choice);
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
