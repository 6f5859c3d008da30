import type { MeritTerms } from "../../method/merit-terms.js";
import type { Real } from "../../method/numbers/arithmetic.js";
import type { Lagrangian, Merit } from "../../method/pieces.js";
import {
  beside,
  COLOURS,
  facts,
  heading,
  log10Of,
  marked,
  num,
  residual,
  rich,
  type Rich,
  table,
  view,
  type View,
} from "../toolkit.js";
import { matrixView } from "./matrix.js";

/** The five terms of (16), as every display names and colours them. */
export const MERIT_TERMS: readonly { key: keyof MeritTerms; name: string; formula: Rich; colour: string }[] = [
  { key: "stationarity", name: "stationarity", formula: rich`‖∇_xL‖_∞`, colour: COLOURS.blue },
  { key: "inequalities", name: "inequalities", formula: rich`−min c_i`, colour: COLOURS.orange },
  { key: "equations", name: "equations", formula: rich`max |g_j|`, colour: COLOURS.green },
  { key: "complementarity", name: "complementarity", formula: rich`Σ |λ_i| |c_i|`, colour: COLOURS.purple },
  { key: "negativity", name: "negative λ", formula: rich`−min λ_i`, colour: COLOURS.amber },
];

export function meritView({ value, terms }: Merit<Real>): View {
  const isLargest = (term: Real) => term === value && log10Of(value) > -Infinity;
  return view(
    heading(rich`Merit ${residual(value, 4)}`, "the largest of five terms (16); a negative term counts as 0"),
    table({
      columns: ["term", "formula", { title: "value", type: "residual", digits: 4 }, ""],
      rows: MERIT_TERMS.map(({ key, name, formula }) => [
        name,
        formula,
        terms[key],
        isLargest(terms[key]) ? "largest" : "",
      ]),
      tones: MERIT_TERMS.map(({ key }) => (isLargest(terms[key]) ? "info" : undefined)),
    }),
  );
}

export function lagrangianView({ name, value, gradient, hessian, k }: Lagrangian<Real>): View {
  return view(
    heading(name === "L" ? "The Lagrangian L" : rich`The rescaled Lagrangian 𝓛_k (8)`),
    facts([marked(name), num(value, 10)], k !== undefined && ["k", num(k)]),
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
