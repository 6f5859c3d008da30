// The condition number and the inertia of N_k along a run.
import { SINGULAR_CONDITION, spectrumOf } from "../../analysis/spectrum.js";
import { InputError } from "../../support/errors.js";
import { tripletsOf } from "../figures/matrix-picture.js";
import { COLOURS, type Figure, marked, panels, rich, type Series } from "../toolkit.js";
import { type AnyRun, historyOf } from "./history.js";
import { alongRun } from "./trajectory.js";

/** Each matrix of a large problem is found by replaying the run, so a long run is sampled. */
const MOST_MATRICES = 100;
const MOST_LARGE_MATRICES = 20;
const LARGE_PROBLEM = 1000;

/**
 * The condition number of N_k, and the inertia of its symmetric form, by iteration. Where M_k is positive definite and
 * λ > 0, that has n positive eigenvalues.
 * @example plotSpectrum(solve(gallery.hs071))
 */
export function plotSpectrum(run: AnyRun): Figure {
  const history = historyOf(run, "plotSpectrum");
  const { stages, problem, counter, matrices } = history;
  if (!matrices || stages.length === 0)
    throw new InputError("plotSpectrum needs a run that has a matrix N_k, such as one of solve or iterate.");
  const count = Math.min(stages.length, problem.n + problem.m > LARGE_PROBLEM ? MOST_LARGE_MATRICES : MOST_MATRICES);
  const x = Array.from({ length: count }, (_, k) => Math.round((k * (stages.length - 1)) / Math.max(1, count - 1)));
  let name = "N_k";
  const spectra = x.map((s) => {
    const { N } = matrices(s);
    name = N.layout.name;
    return spectrumOf(N.rows, tripletsOf(N), N.layout.symmetrizer);
  });

  const drawn = (y: (number | undefined)[], series: Partial<Series>): Series[] =>
    y.some((value) => value !== undefined)
      ? [{ x, y: y.map((value) => value ?? null), style: count <= 40 ? "both" : "line", size: 5, ...series }]
      : [];
  const conditions = spectra.map(({ condition }) => condition);
  const conditioning = [
    ...drawn(
      conditions.map((value) => (value! <= SINGULAR_CONDITION ? value : undefined)),
      { colour: COLOURS.purple },
    ),
    ...drawn(
      conditions.map((value) => (value! > SINGULAR_CONDITION ? SINGULAR_CONDITION : undefined)),
      { name: "too large to measure", style: "markers", symbol: "triangle-up-open", size: 8, colour: COLOURS.purple },
    ),
  ];
  const signs = [
    ...drawn(
      spectra.map(({ inertia }) => inertia?.positive),
      { name: "positive", colour: COLOURS.blue },
    ),
    ...drawn(
      spectra.map(({ inertia }) => inertia?.negative),
      { name: "negative", colour: COLOURS.orange, dash: "dash", symbol: "diamond" },
    ),
    ...drawn(
      spectra.map(({ inertia }) => inertia?.zero || undefined),
      { name: "0, or undecided", style: "markers", symbol: "x", size: 7, colour: COLOURS.grey },
    ),
  ];
  const { guides = [], ...along } = alongRun([history]);
  const most = Math.max(problem.n, ...signs.flatMap(({ y }) => Array.from(y, Number)));
  const how = spectra.some(({ estimated }) => estimated) ? "estimated" : "measured";
  return panels(
    [
      { title: rich`Condition of ${marked(name)}, ${how}`, ...along, guides, y: { log: true }, series: conditioning },
      {
        title: "Signs of its eigenvalues, measured",
        ...along,
        guides: [...guides, { y: problem.n, label: "n", colour: COLOURS.grey }],
        y: { integer: true, range: [0, 1.15 * most] },
        series: signs,
      },
    ],
    {
      description: `the condition number and the inertia of ${name}, by ${counter}`,
      ...(history.showsName && { title: history.name }),
    },
  );
}
