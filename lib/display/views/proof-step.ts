import type { ProofStep } from "../../analysis/proof/proof-step.js";
import type { Real } from "../../method/numbers/arithmetic.js";
import {
  beside,
  heading,
  marked,
  matrix,
  note,
  num,
  powerOfTen,
  residual,
  rich,
  sentence,
  table,
  view,
  type View,
} from "../toolkit.js";
import { matrixView } from "./matrix.js";

/** Up to this order, A and B fit side by side. */
const SIDE_BY_SIDE = 4;
const ENTRY_BY_ENTRY = 12;

const MEANINGS: Record<string, string> = {
  A: "of Newton's method on the active set",
  B: "of the EPM, without the passive rows",
};

function systemView(system: ProofStep["A"]): View {
  if (system.rows > ENTRY_BY_ENTRY) return matrixView(system);
  const { name, labels, blocks } = system.layout;
  const axis = { labels, blocks };
  return view(
    sentence(rich`**${name}**, ${MEANINGS[name]}`),
    matrix({ name, entries: system.to2DArray(), rows: axis, columns: axis }),
  );
}

function normsTable(norms: ProofStep<Real>["norms"], singular: boolean): View {
  const titles = ["‖A^{−1}‖", "‖B^{−1}‖", "‖A − B‖", "‖a‖", "‖a − b‖", "‖Δz′_a − Δz_b‖", "its bound (58)"];
  const gaps = [
    norms.matrixGap,
    norms.a,
    norms.rhsGap,
    ...(singular ? [] : [norms.directionGap, norms.directionBound]),
  ];
  const row = [num(norms.inverseA, 4), num(norms.inverseB, 4), ...gaps.map((gap) => residual(gap, 3))];
  return table({ columns: titles.slice(0, row.length).map(marked), rows: [row] });
}

export function proofStepView(step: ProofStep<Real>): View {
  const { s, log10Error, k, A, a, B, b, newtonDirection, epmDirection, norms } = step;
  const systems = [systemView(A), systemView(B)];
  const number = (title: string) => ({ title: marked(title), type: "number" as const, digits: 5 });
  const singular = Number(norms.inverseA) === Infinity;
  return view(
    heading(
      `The two systems at s = ${s}`,
      rich`${Number.isNaN(log10Error) ? "" : rich`ε = ${residual(powerOfTen(log10Error))}, `}k = ${num(k, 4)}`,
    ),
    A.rows <= SIDE_BY_SIDE ? beside(...systems) : systems,
    table({
      columns: ["", number("a"), number("b"), number("Newton's Δz′_a"), number("the EPM's Δz_b")],
      rows: A.layout.labels.map(({ name, role }, i) => [
        role === "variable" ? name : `${role === "equation" ? "ν" : "λ"}: ${name}`,
        a[i],
        b[i],
        singular ? null : newtonDirection[i],
        epmDirection[i],
      ]),
    }),
    normsTable(norms, singular),
    note(
      singular
        ? "A is singular here, so Newton's method on the active set has no step, and the proof has nothing to compare with."
        : rich`The directions solve A Δz′_a = a and B Δz_b = b.`,
    ),
  );
}
