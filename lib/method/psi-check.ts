// Properties 1-5 of the class Ψ, tested on samples of t. A pass is evidence, and a failure comes with its t.
import { type OrMathjs, plain } from "../support/mathjs.js";
import { type Arithmetic, doubles } from "./numbers/arithmetic.js";
import { manyDigits } from "./numbers/many-digits.js";
import { type PsiChoice, psiOf } from "./psi.js";
import { transformation } from "./transformation.js";

export interface PsiProperty {
  /** "1" to "4", "5a", "5b", or "derivatives" for the agreement of callbacks with each other. */
  label: string;
  statement: string;
  holds: boolean;
  /** What was measured. */
  finding: string;
}

export interface PsiCheck {
  readonly kind: "psiCheck";
  name: string;
  /** Whether every property held. */
  holds: boolean;
  properties: PsiProperty[];
  /** Estimates of the least constants of property 5. Infinity where there is none. */
  a: number;
  b: number;
  /** The samples, in rising order of t. */
  samples: { t: number; value: number; first: number; second: number }[];
}

type Sample = PsiCheck["samples"][number];

/** A formula is checked in this many digits, so that its own cancellation is not taken for a fault. */
const FORMULA_DIGITS = 60;
const PER_DECADE = 12;
const LOWEST = -30;

const short = (value: number) => String(Number(value.toPrecision(4)));
const decades = (from: number, to: number) =>
  Array.from({ length: (to - from) * PER_DECADE + 1 }, (_, i) => 10 ** (from + i / PER_DECADE));

/** Samples from 0 outwards, as far as the function can be told from 0 after a gradual decay. */
function untilLostInRounding(side: Sample[], size: (sample: Sample) => number, noise: number): Sample[] {
  const lost = side.findIndex((one, i) => i > 0 && !(size(one) > noise) && size(side[i - 1]) < noise ** 0.25);
  return lost < 0 || size(side[lost]) < -noise ? side : side.slice(0, lost);
}

function signProperty(label: string, statement: string, symbol: "first" | "second", sides: Sample[][]): PsiProperty {
  const sign = symbol === "first" ? 1 : -1;
  const all = sides.flat().sort((one, other) => Math.abs(one.t) - Math.abs(other.t));
  const wrong = all.find((one) => !(sign * one[symbol] > 0));
  const [from, to] = [Math.min(...all.map(({ t }) => t)), Math.max(...all.map(({ t }) => t))];
  const hint = wrong && wrong.t < 0 ? "; if ψ ends before that, give its pole" : "";
  const finding = wrong
    ? `it is ${short(wrong[symbol])} at t = ${short(wrong.t)}${hint}`
    : `on samples from t = ${short(from)} to ${to.toExponential(0)}`;
  return { label, statement, holds: !wrong, finding };
}

/** The least bound on products sampled for t ≥ 0, or Infinity if they still grow over the last half decade. */
function boundOn(products: number[]): { bound: number; growth: number } {
  const earlier = products.at(-1 - PER_DECADE / 2) ?? NaN;
  const growth = earlier > 0 ? 2 * Math.log10(products.at(-1)! / earlier) : 0;
  const most = Math.max(...products);
  return { bound: growth > 0.01 || Number.isNaN(most) ? Infinity : Math.max(0, most), growth };
}

function boundProperty(
  label: string,
  statement: string,
  constant: string,
  found: ReturnType<typeof boundOn>,
): PsiProperty {
  const holds = found.bound < Infinity;
  const failure =
    found.growth > 0 ? `the ${constant} needed grows like t^${found.growth.toFixed(2)}` : "it cannot be evaluated";
  return { label, statement, holds, finding: holds ? `${constant} ≈ ${short(found.bound)}` : failure };
}

/** Callbacks may disagree with each other, which no other property would show. */
function derivativesAgree(choice: PsiChoice, lowest: number): PsiProperty {
  const psi = psiOf(choice);
  const statement = "first and second are the derivatives of value";
  for (const t of [0, 0.3, 1, 4, Math.max(-0.3, lowest / 3)])
    for (const [part, of] of [
      ["first", "value"],
      ["second", "first"],
    ] as const) {
      const difference = (psi[of](t + 1e-6) - psi[of](t - 1e-6)) / 2e-6;
      if (Math.abs(psi[part](t) - difference) <= 1e-5 * Math.max(1, Math.abs(difference))) continue;
      const finding = `${part}(${short(t)}) is ${short(psi[part](t))}, but differences of ${of} give ${short(difference)}`;
      return { label: "derivatives", statement, holds: false, finding };
    }
  return { label: "derivatives", statement, holds: true, finding: "they agree with finite differences" };
}

/**
 * Tests a transformation for properties 1-5 of the paper, and estimates the constants a and b of property 5.
 * @example checkPsi({ formula: "2 * (sqrt(1 + t) - 1)" })
 */
export function checkPsi(given: OrMathjs<PsiChoice>): PsiCheck {
  const choice = plain<PsiChoice>(given);
  const { name, pole } = psiOf(choice);
  const isFormula = typeof choice === "object" && "formula" in choice;
  const ar: Arithmetic<unknown> = isFormula ? manyDigits(FORMULA_DIGITS) : doubles;
  const psi = transformation(ar, choice);
  const sample = (t: number): Sample => {
    const at = ar.from(t);
    const [value, first, second] = [psi.value(at), psi.first(at), psi.second(at)].map(ar.toNumber);
    return { t, value, first, second };
  };
  const origin = sample(0);
  const right = [origin, ...decades(-3, 8).map(sample)];
  const below = decades(-3, 2)
    .map((t) => -t)
    .filter((t) => t >= LOWEST && t > (pole ?? -Infinity))
    .map(sample);
  const end = below.findIndex(({ value }) => !Number.isFinite(value));
  const left = [origin, ...(end < 0 ? below : below.slice(0, end))].filter(
    (one) => one === origin || one.first !== Infinity,
  );

  const noise = 1e3 * ar.toNumber(ar.epsilon);
  const slopes = [right, left].map((side) => untilLostInRounding(side, ({ first }) => first, noise));
  const curvatures = [right, left].map((side) => untilLostInRounding(side, ({ second }) => -second, noise));
  const a = boundOn(slopes[0].map(({ t, first }) => (t + 1) * first));
  const b = boundOn(curvatures[0].map(({ t, second }) => -((t + 1) ** 2) * second));
  const equals = (label: string, what: string, value: number, target: number): PsiProperty => {
    const holds = Math.abs(value - target) <= 1e-12;
    return {
      label,
      statement: `${what} = ${target}`,
      holds,
      finding: `it is ${holds ? target : Number(value.toPrecision(13))}`,
    };
  };
  const properties = [
    equals("1", "ψ(0)", origin.value, 0),
    signProperty("2", "ψ′(t) > 0", "first", slopes),
    equals("3", "ψ′(0)", origin.first, 1),
    signProperty("4", "ψ″(t) < 0", "second", curvatures),
    boundProperty("5a", "ψ′(t) ≤ a / (t + 1) for t ≥ 0", "a", a),
    boundProperty("5b", "−ψ″(t) ≤ b / (t + 1)² for t ≥ 0", "b", b),
    ...(typeof choice === "object" && !isFormula ? [derivativesAgree(choice, left.at(-1)!.t)] : []),
  ];
  const samples = [...left.slice(1).reverse(), ...right];
  return {
    kind: "psiCheck",
    name,
    holds: properties.every(({ holds }) => holds),
    properties,
    a: a.bound,
    b: b.bound,
    samples,
  };
}
