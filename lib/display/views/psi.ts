// The graphs of transformations, and the check of their properties.
import type { PsiGraphs } from "../../analysis/maps/psi-graphs.js";
import type { PsiCheck } from "../../method/psi-check.js";
import {
  type ChartSpec,
  COLOURS,
  extent,
  type Figure,
  heading,
  note,
  PALETTE,
  panels,
  rich,
  type Series,
  table,
  verdict,
  view,
  type View,
} from "../toolkit.js";

const PARTS = ["value", "first", "second"] as const;

/** Steep curves leave the chart rather than flatten the rest: each part is shown to a few times its size at t ≥ 0,
 * or as far as the gentlest curve goes. */
function rangeOf({ t, curves }: PsiGraphs, part: (typeof PARTS)[number]): [number, number] {
  const [least, most] = extent(curves.flatMap((curve) => curve[part]));
  const [low, high] = extent(curves.flatMap((curve) => curve[part].filter((_, i) => t[i] >= Math.min(0, t.at(-1)!))));
  const gentlest = extent(curves.map((curve) => Math.abs(curve[part][0])))[0];
  const usual = (part === "value" ? 2 : 4.5) * Math.max(Math.abs(low), Math.abs(high)) || 1;
  const reach = gentlest < Infinity ? Math.max(usual, 1.3 * gentlest) : usual;
  const [from, to] = [Math.min(0, Math.max(least, -reach)), Math.max(0, Math.min(most, reach))];
  return [from - 0.05 * (to - from), to + 0.05 * (to - from)];
}

/** A curve that lies on another is dashed: a modified ψ on its original, and chks on logSigmoid. */
export const dashOf = (name: string): Series["dash"] =>
  name === "chks" || name.startsWith("modified") ? "dash" : "solid";

export function psiGraphsView(graphs: PsiGraphs): Figure {
  const { t, curves } = graphs;
  const rescaled = curves.some(({ k }) => k !== undefined);
  const several = new Set(curves.map(({ name }) => name)).size > 1;
  const titles = rescaled ? ["ψ(kc) / k", "ψ′(kc)", "k ψ″(kc)"] : ["ψ(t)", "ψ′(t)", "ψ″(t)"];
  const poles = [...new Set(curves.map(({ pole }) => pole))].filter((pole) => pole !== undefined && pole >= t[0]);
  const charts = PARTS.map((part, i): ChartSpec => {
    const [from, to] = rangeOf(graphs, part);
    const near = (value: number) => Math.max(from - 20 * (to - from), Math.min(to + 20 * (to - from), value));
    return {
      title: titles[i],
      x: { title: rescaled ? "c" : "t", range: [t[0], t.at(-1)!] },
      y: { range: [from, to] },
      series: curves.map(({ name, k, ...values }): Series => ({
        name: k === undefined ? name : several ? `${name}, k = ${k}` : `k = ${k}`,
        x: t,
        y: values[part].map(near),
        dash: several ? dashOf(name) : "solid",
      })),
      guides: poles.map((pole) => ({
        x: pole,
        label: i === 0 && poles.length === 1 ? "pole" : undefined,
        colour:
          poles.length > 1 ? PALETTE[curves.findIndex((curve) => curve.pole === pole) % PALETTE.length] : undefined,
      })),
    };
  });
  return panels(charts, {
    title: rescaled && !several ? `A constraint c, rescaled by the ${curves[0].name} ψ` : undefined,
  });
}

export function psiCheckView({ name, holds, properties, samples }: PsiCheck): View {
  const failed = properties.filter((property) => !property.holds).map(({ label }) => label);
  const near = samples.filter(({ t }) => t >= -0.7 && t <= 4);
  const far = samples.filter(({ t }) => t >= 0.01 && t <= 1e4);
  const product = (name: string, colour: string, y: number[]): Series => {
    const most = extent(y)[1];
    return {
      name,
      colour,
      x: far.map(({ t }) => t),
      y: y.map((value) => (value > 1e-6 * most ? value : null)),
      style: "line",
    };
  };
  const curve = (name: string, part: (typeof PARTS)[number]): Series => ({
    name,
    x: near.map(({ t }) => t),
    y: near.map((one) => one[part]),
    style: "line",
  });
  return view(
    heading("Properties of ψ", name),
    holds
      ? verdict("good", "It has properties 1-5 at every sample.")
      : verdict("bad", `It fails on ${failed.join(", ")}, so the paper's theorems do not cover it.`),
    table({
      columns: [{ title: "property", type: "text" }, "statement", "holds", "found"],
      rows: properties.map(({ label, statement, holds, finding }) => [label, statement, holds, finding]),
    }),
    panels(
      [
        {
          title: "Near 0",
          x: { title: "t" },
          series: [curve("ψ", "value"), curve("ψ′", "first"), curve("ψ″", "second")],
        },
        {
          title: "Property 5: both must stay bounded",
          x: { title: "t", log: true },
          y: { log: true },
          series: [
            product(
              "(t + 1) ψ′",
              COLOURS.purple,
              far.map(({ t, first }) => (t + 1) * first),
            ),
            product(
              "−(t + 1)² ψ″",
              COLOURS.amber,
              far.map(({ t, second }) => -((t + 1) ** 2) * second),
            ),
          ],
        },
      ],
      { height: 320 },
    ),
    note(
      rich`These are tests on samples, and a and b are estimates. The proof of Theorem 2 also needs a bounded ψ‴ near 0.`,
    ),
  );
}
