// Still pictures come from Plotly in jsdom, with our stand-ins for a browser's layout and canvas. These stored ones show
// when a new version of either, or of the fonts, draws otherwise. The figures are written out here, so that a change in a
// display's style does not disturb them. To renew them, run this file with -u, and look at each before you commit it.
import { expect, test } from "vitest";
import { platform } from "../../lib/platform/index.js";
import type { Printing } from "../../lib/platform/printing.js";

const SECONDS = 100;
const size = { width: 480, height: 300 };
const axis = (text: string) => ({ title: { text }, ticks: "outside", showline: true, automargin: true });
const grid = [-2, -1, 0, 1, 2];

/** Margins, the legend and the ticks of a logarithmic axis rest on measured text. */
const lines = {
  data: [
    { name: "superlinear", y: [1, 0.1, 3e-3, 1e-5, 4e-9], mode: "lines+markers" },
    { name: "linear, with a gap", y: [1, 0.2, null, 8e-3, 2e-3], mode: "lines+markers", line: { dash: "dash" } },
  ],
  layout: {
    ...size,
    margin: { l: 0, r: 0, t: 40, b: 0 },
    title: { text: "<b>Merit</b> μ(z<sub>s</sub>)" },
    xaxis: axis("step"),
    yaxis: { ...axis("error"), type: "log", exponentformat: "power" },
  },
};

/** Its cells are painted on our canvas. */
const heatmap = {
  data: [
    {
      type: "heatmap",
      z: [
        [4, -1, null],
        [-1, 2, 0.5],
        [null, 0.5, -3],
      ],
      colorscale: "RdBu",
      zmid: 0,
      xgap: 2,
      ygap: 2,
    },
  ],
  layout: { ...size, margin: { l: 40, t: 20, b: 30 }, yaxis: { autorange: "reversed", dtick: 1 }, xaxis: { dtick: 1 } },
};

/** The contours' labels and the arrow's head are placed by walking along paths. */
const contours = {
  data: [
    {
      type: "contour",
      x: grid,
      y: grid,
      z: grid.map((y) => grid.map((x) => x * x + 2 * y * y)),
      showscale: false,
      contours: { coloring: "lines", showlabels: true, start: 2, end: 8, size: 2 },
    },
  ],
  layout: {
    ...size,
    margin: { l: 40, r: 20, t: 20, b: 30 },
    annotations: [{ x: 0, y: 0, text: "optimum", ax: 40, ay: -25, arrowhead: 2 }],
  },
};

test.each(Object.entries({ lines, heatmap, contours }))("%s is drawn as it was stored", async (name, figure) => {
  await expect(await platform.pictures.svg(figure, SECONDS)).toMatchFileSnapshot(`pictures/${name}.svg`);
});

test("so is a figure for a paper, with LaTeX in outlines", async () => {
  const layout = {
    ...lines.layout,
    font: { family: "KaTeX_Main" },
    title: { text: "$\\|z_s - z^*\\|$" },
    showlegend: false,
  };
  const printing: Printing = { format: "svg", millimetres: [127, 79.4], dpi: 300, latex: true };
  const bytes = await platform.pictures.print!({ data: lines.data, layout }, printing, SECONDS);
  await expect(platform.decodeUtf8(bytes)).toMatchFileSnapshot("pictures/paper.svg");
});
