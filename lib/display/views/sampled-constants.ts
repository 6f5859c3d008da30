// The results that rest on samples: Lemma 5, the Lipschitz constants (7), and Theorem 1.
import type { Lemma5, Lemma5Sample, SampledBound } from "../../analysis/lemmas/lemma5.js";
import type { Lipschitz } from "../../analysis/lemmas/lipschitz.js";
import type { Theorem1 } from "../../analysis/lemmas/theorem1.js";
import {
  type Cell,
  type ChartSpec,
  COLOURS,
  counted,
  extent,
  facts,
  fixed,
  heading,
  note,
  num,
  panels,
  rich,
  someOf,
  table,
  type Text,
  verdict,
  view,
  type View,
} from "../toolkit.js";
import { VERDICTS } from "./certificate.js";
import { unmetAssumptions } from "./lemmas.js";

const verdictCell = (holds: boolean): Cell => VERDICTS[holds ? "holds" : "fails"];

function boundRow(equation: string, norm: Text, { holds, largest, brokenAt }: SampledBound, M: number): Cell[] {
  const reach = holds && brokenAt !== undefined ? rich`, but within the bound for ε_0 < ${num(brokenAt, 2)}` : "";
  const evidence =
    M < Infinity ? rich`largest ${num(largest, 3)} against 2M = ${num(2 * M, 3)}${reach}` : "A is singular at z*";
  return [equation, rich`${norm} ≤ 2M`, evidence, verdictCell(holds)];
}

function lemma5Panels({ samples, L1, L2, M, meritBoundHolds }: Lemma5): ChartSpec[] {
  const cloud = (some: Lemma5Sample[], value: (sample: Lemma5Sample) => number) => ({
    x: some.map(({ distance }) => distance),
    y: some.map(value),
    style: "markers" as const,
    size: 5,
  });
  const ratio = ({ merit, distance }: Lemma5Sample) => merit / distance;
  const x = { title: "‖z − z*‖", log: true };
  const largest = extent(samples.flatMap(({ inverseA, inverseB }) => [inverseA, inverseB]))[1];
  return [
    {
      title: "(33) merit / ‖z − z*‖",
      x,
      y: meritBoundHolds ? { log: true, range: [L1 / 2, 2 * L2] } : { log: true },
      series: [
        {
          name: "random",
          colour: COLOURS.blue,
          ...cloud(
            samples.filter(({ aimed }) => !aimed),
            ratio,
          ),
        },
        {
          name: "aimed at the least ratio",
          colour: COLOURS.orange,
          symbol: "diamond",
          ...cloud(
            samples.filter(({ aimed }) => aimed),
            ratio,
          ),
          size: 7,
        },
      ],
      guides: [{ y: L2, label: rich`L_2` }, ...(meritBoundHolds ? [{ y: L1, label: rich`L_1` }] : [])],
    },
    {
      title: "(34), (35) the inverses",
      x,
      y: M < Infinity && largest <= 4 * M ? { range: [0, 1.15 * Math.max(largest, 2 * M)] } : { log: true },
      series: [
        { name: rich`‖A^{−1}‖`, colour: COLOURS.green, ...cloud(samples, ({ inverseA }) => inverseA) },
        { name: rich`‖B_k^{−1}‖`, colour: COLOURS.purple, ...cloud(samples, ({ inverseB }) => inverseB) },
      ],
      guides: M < Infinity ? [{ y: 2 * M, label: "2M" }] : [],
    },
  ];
}

export function lemma5View(result: Lemma5): View {
  const { radius, L1, L2, M, meritBoundHolds, boundA, boundB, samples, skipped, certificate } = result;
  const lower = meritBoundHolds ? rich`L_1 ≈ ${num(L1, 3)}` : rich`no L_1 > 0`;
  return view(
    heading("Lemma 5", rich`${counted(samples.length, "sample")} within ε_0 = ${num(radius)} of z*`),
    table({
      columns: ["", "claim", "estimate", "verdict"],
      rows: [
        [
          "(33)",
          rich`L_1‖z − z*‖ ≤ merit ≤ L_2‖z − z*‖`,
          rich`${lower}, L_2 ≈ ${num(L2, 3)}`,
          verdictCell(meritBoundHolds),
        ],
        boundRow("(34)", rich`‖A^{−1}‖`, boundA, M),
        boundRow("(35)", rich`‖B_k^{−1}‖`, boundB, M),
      ],
    }),
    unmetAssumptions(certificate),
    note(
      rich`The constants are estimates: more samples could only lower L_1 and raise L_2.${skipped > 0 ? ` The functions have no value at ${counted(skipped, "further sample")}.` : ""}`,
    ),
    panels(lemma5Panels(result), { height: 340 }),
  );
}

export function lipschitzView({ radius, pairs, skipped, functions }: Lipschitz): View {
  const unbounded = functions.filter((one) => one.unbounded).map(({ name }) => name);
  const remark = ({ estimate, unbounded }: (typeof functions)[number]): Cell =>
    unbounded
      ? { value: "grows towards x*", tone: "bad" }
      : { value: estimate === 0 ? "constant Hessian" : "", tone: "muted" };
  return view(
    heading("Lipschitz constants (7)", rich`${counted(pairs, "pair")} of points within ε_0 = ${num(radius)} of x*`),
    unbounded.length > 0 &&
      verdict("bad", rich`These Hessians seem to have no Lipschitz constant at x*: ${someOf(unbounded)}.`),
    table({
      columns: ["function", { title: "estimate of L", type: "number", digits: 3 }, ""],
      rows: functions.map((one) => [one.name, one.estimate, remark(one)]),
    }),
    note(
      rich`Each estimate is the largest ‖∇²(x_1) − ∇²(x_2)‖ / ‖x_1 − x_2‖ seen, so the true constant is at least that.${skipped > 0 ? ` A Hessian has no value at ${counted(skipped, "further pair")}.` : ""}`,
    ),
  );
}

/** The domain D in the plane of k and one multiplier, with the samples. */
function domainPanel({ domain, k, samples }: Theorem1): ChartSpec {
  const index = Math.max(
    0,
    domain.findIndex(({ role }) => role === "active"),
  );
  const { name, role, optimal, lower, upper } = domain[index];
  const edge = { x: k, style: "line" as const, colour: COLOURS.green, name: "edge of D" };
  const log = role === "active";
  return {
    title: rich`D, for the multiplier of ${name}`,
    x: { title: "k", log: true },
    y: { title: role === "equation" ? "ν" : "λ", log },
    series: [
      { ...edge, y: upper },
      { ...edge, y: lower },
      {
        name: "samples",
        x: samples.map(({ k }) => k),
        y: samples.map(({ y }) => y[index]),
        style: "markers",
        size: 4,
        colour: COLOURS.blue,
      },
    ],
    guides: log && optimal <= 0 ? [] : [{ y: optimal }],
  };
}

function contractionPanel({ k, samples, worst, c }: Theorem1): ChartSpec {
  return {
    title: "new error / old error",
    x: { title: "k", log: true },
    y: { log: true },
    slopes: c > 0 ? [{ slope: -1, through: [k[0], c / k[0]], name: "c/k" }] : [],
    series: [
      {
        name: "samples",
        x: samples.map(({ k }) => k),
        y: samples.map(({ contraction }) => contraction),
        style: "markers",
        size: 4,
        colour: COLOURS.blue,
      },
      { name: "worst", x: k, y: worst, colour: COLOURS.orange },
    ],
  };
}

function theorem1Finding({ holds, c, slope, failures, samples }: Theorem1): View {
  if (holds)
    return verdict(
      "good",
      rich`On every sample of D, one NRAL update multiplies the error by at most c/k, with c ≈ ${num(c, 3)}.`,
    );
  if (failures === 0)
    return verdict("bad", rich`The worst contraction falls like k^{${fixed(slope, 2)}}, which is slower than 1/k.`);
  return verdict(
    "bad",
    rich`𝓛_k has no strongly convex minimum at ${failures} of ${samples.length} samples; try a larger k or a smaller δ.`,
  );
}

export function theorem1View(result: Theorem1): View {
  const { k, delta, c, slope, samples, certificate } = result;
  return view(
    heading("Theorem 1", `NRAL from ${counted(samples.length, "sample")} of the dual domain D`),
    theorem1Finding(result),
    unmetAssumptions(certificate),
    facts(
      [rich`k_0`, num(k[0])],
      ["δ", num(delta)],
      ["estimate of c", num(c, 3)],
      !Number.isNaN(slope) && ["slope against k", fixed(slope, 2)],
    ),
    panels([domainPanel(result), contractionPanel(result)], { height: 340 }),
  );
}
