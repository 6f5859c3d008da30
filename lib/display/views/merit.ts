import type { Real } from "../../method/numbers/arithmetic.js";
import type { Lagrangian, Merit } from "../../method/pieces.js";
import { beside, facts, heading, log10Of, marked, num, residual, rich, table, view, type View } from "../toolkit.js";
import { matrixView } from "./matrix.js";
import { TERMS } from "./trajectory.js";

export function meritView({ value, terms }: Merit<Real>): View {
  const isLargest = (term: Real) => term === value && log10Of(value) > -Infinity;
  return view(
    heading(rich`Merit ${residual(value, 4)}`, "the largest of five terms (16); a negative term counts as 0"),
    table({
      columns: ["term", "formula", { title: "value", type: "residual", digits: 4 }, ""],
      rows: TERMS.map(({ key, name, formula }) => [name, formula, terms[key], isLargest(terms[key]) ? "largest" : ""]),
      tones: TERMS.map(({ key }) => (isLargest(terms[key]) ? "info" : undefined)),
    }),
  );
}

export function lagrangianView({ name, value, gradient, hessian, k }: Lagrangian<Real>): View {
  return view(
    heading(name === "L" ? "The Lagrangian L" : rich`The rescaled Lagrangian 𝓛_k (8)`),
    facts(["value", num(value, 10)], k !== undefined && ["k", num(k)]),
    beside(
      table({
        caption: rich`Gradient in x`,
        columns: ["variable", { title: rich`∇${marked(name)}`, type: "residual", digits: 6 }],
        rows: gradient.map((entry, j) => [hessian.layout.labels[j].name, entry]),
      }),
      matrixView(hessian),
    ),
  );
}
