// Lemmas 1 to 4: the matrices that must be definite or invertible.
import type { Certificate } from "../../analysis/certificate/certificate.js";
import type { Convexification } from "../../analysis/lemmas/convexification.js";
import type { Lemma3 } from "../../analysis/lemmas/lemma3.js";
import type { Lemma4 } from "../../analysis/lemmas/lemma4.js";
import type { Real } from "../../method/numbers/arithmetic.js";
import {
  beside,
  chart,
  COLOURS,
  type Content,
  extent,
  facts,
  folded,
  type Guide,
  heading,
  note,
  num,
  panels,
  residual,
  rich,
  sentence,
  table,
  type Text,
  verdict,
  view,
  type View,
} from "../toolkit.js";
import { matrixView } from "./matrix.js";

/** Why a lemma's hypothesis fails, if it does. */
export const unmetAssumptions = ({ holds, summary, findings }: Certificate): Content =>
  !holds && note([summary, ...findings.map(({ cause }) => cause)].join(" "));

/** A vertical line at k₀, if that lies within the values drawn. */
function markAt(k0: number | undefined, k: number[]): Guide[] {
  const [least, most] = extent(k);
  return k0 !== undefined && k0 >= least && k0 <= most ? [{ x: k0, label: rich`k_0`, colour: COLOURS.orange }] : [];
}

function convexificationFinding({ holds, m, mu, k0 }: Convexification, matrix: Text): View {
  if (!(m > 0))
    return verdict("bad", rich`The hypothesis fails: m = ${num(m, 4)}, so no k makes ${matrix} positive definite.`);
  if (!holds)
    return verdict(
      "bad",
      rich`No k lifts the least eigenvalue to μ = ${num(mu!, 4)}: a constraint with λ = 0 adds no curvature.`,
    );
  const from = k0 === 0 ? "every k" : rich`every k ≥ k_0 = ${num(k0!, 4)}`;
  return verdict("good", rich`The least eigenvalue of ${matrix} is at least μ = ${num(mu!, 4)} for ${from}.`);
}

export function convexificationView(result: Convexification): View {
  const { lemma, m, mu, k0, kDefinite, k, leastEigenvalues } = result;
  const matrix = lemma === 1 ? rich`A + kB^TΛB` : rich`∇²𝓛_k(z*)`;
  const finite = m < Infinity;
  const [least, most] = extent([...leastEigenvalues, 0, m, mu ?? 0]);
  const margin = 0.1 * (most - least || 1);
  return view(
    heading(
      `Lemma ${lemma}`,
      lemma === 1 ? "a penalty makes A positive definite" : rich`𝓛_k is strongly convex at the solution`,
    ),
    convexificationFinding(result, matrix),
    facts(
      ["m", num(m, 4)],
      mu !== undefined && ["μ", num(mu, 4)],
      k0 !== undefined && [rich`k_0`, num(k0, 4)],
      kDefinite !== undefined && [
        "positive definite",
        kDefinite === 0 ? "for every k" : rich`for k > ${num(kDefinite, 4)}`,
      ],
    ),
    chart({
      height: 320,
      x: { title: "k", log: true },
      y:
        finite || least < 0
          ? { title: "least eigenvalue", range: [least - margin, most + margin] }
          : { title: "least eigenvalue", log: true },
      series: [{ x: k, y: leastEigenvalues }],
      guides: [
        ...(finite ? [{ y: m, label: "m", colour: COLOURS.green }] : []),
        ...(mu === undefined ? [] : [{ y: mu, label: "μ", colour: COLOURS.orange }]),
        ...(least < 0 ? [{ y: [least - margin, 0] as const, label: "indefinite", colour: COLOURS.red }] : []),
        ...markAt(k0, k),
      ],
    }),
  );
}

export function lemma3View({ definiteFrom, m, iterates, s, M, schur }: Lemma3<Real>): View {
  const column = <Key extends "leastEigenvalue" | "norm">(key: Key) => iterates.map((iterate) => iterate[key]);
  const eigenvalues = column("leastEigenvalue");
  const bounded = Number.isFinite(m);
  const [least, most] = extent([...eigenvalues.map(Number), 0, m]);
  const margin = 0.12 * (most - least || 1);
  return view(
    heading("Lemma 3", rich`M_k is positive definite, so N_k is nonsingular`),
    definiteFrom === undefined
      ? verdict("bad", rich`M_k is not positive definite at the end of this run.`)
      : verdict(
          "good",
          rich`M_k is positive definite at every iterate${definiteFrom > 0 ? ` from s = ${definiteFrom} on` : ""}.`,
        ),
    sentence(
      rich`At s = ${s}, M_k and the Schur complement in N_k differ by ${residual(iterates[s].schurGap)} of their size.`,
    ),
    folded(rich`M_k and the Schur complement S at s = ${s}`, beside(matrixView(M), matrixView(schur))),
    folded(
      "By iterate",
      table({
        columns: [
          "s",
          { title: "ε", type: "log10" },
          { title: "k", type: "number", digits: 3 },
          { title: "least eigenvalue", type: "number" },
          { title: rich`M_k definite` },
          { title: rich`N_k nonsingular` },
          { title: "Schur gap", type: "residual" },
        ],
        rows: iterates.map((one, s) => [
          s,
          one.log10Error,
          one.k,
          one.leastEigenvalue,
          one.positiveDefinite,
          !one.singular,
          one.schurGap,
        ]),
      }),
    ),
    panels(
      [
        {
          title: rich`least eigenvalue of M_k`,
          x: { title: "iterate s" },
          y: bounded || least < 0 ? { range: [least < 0 ? least - margin : 0, most + margin] } : { log: true },
          series: [{ y: eigenvalues }],
          guides: bounded ? [{ y: m, label: "m", colour: COLOURS.green }] : [],
        },
        {
          title: rich`‖M_k‖`,
          x: { title: "iterate s" },
          y: { log: true },
          series: [{ y: column("norm"), colour: COLOURS.orange }],
        },
      ],
      { height: 300 },
    ),
  );
}

function lemma4Finding({ holds, M, k0 }: Lemma4): View {
  if (M === Infinity) return verdict("bad", "The hypothesis fails: A is singular, so there is no M.");
  if (k0 === Infinity) return verdict("bad", rich`The hypothesis fails: an active λ is 0, so B_k does not approach A.`);
  if (!holds) return verdict("bad", rich`‖B_k^{−1}‖ exceeds 2M at some k ≥ k_0.`);
  return verdict(
    "good",
    rich`For k ≥ k_0 = ${num(k0, 4)}, ‖A − B_k‖ ≤ 1/(2M), and so ‖B_k^{−1}‖ ≤ 2M = ${num(2 * M, 4)}.`,
  );
}

export function lemma4View(result: Lemma4): View {
  const { M, k0, k, gaps, inverseNorms, certificate } = result;
  const regular = M < Infinity;
  const x = { title: "k", log: true };
  const near = regular && extent(inverseNorms)[1] <= 4 * M;
  return view(
    heading("Lemma 4", rich`B_k is near A, so its inverse is bounded too`),
    lemma4Finding(result),
    unmetAssumptions(certificate),
    facts([rich`M = ‖A^{−1}‖ at z*`, num(M, 4)]),
    inverseNorms.some(Number.isFinite) &&
      panels(
        [
          {
            title: rich`‖A − B_k‖`,
            x,
            y: { log: true },
            series: [{ x: k, y: gaps }],
            guides: regular ? [{ y: 1 / (2 * M), label: "1/(2M)", colour: COLOURS.green }, ...markAt(k0, k)] : [],
          },
          {
            title: rich`‖B_k^{−1}‖`,
            x,
            y: near ? { range: [0, 1.15 * extent([...inverseNorms, 2 * M])[1]] } : { log: true },
            series: [{ x: k, y: inverseNorms }],
            guides: regular
              ? [{ y: 2 * M, label: "2M", colour: COLOURS.green }, { y: M, label: "M" }, ...markAt(k0, k)]
              : [],
          },
        ],
        { height: 300 },
      ),
  );
}
