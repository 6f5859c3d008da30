// The house style: a transparent ground and mid-grey ink, which read on light and dark pages alike.
import { COLOURS, PALETTE, tint } from "../toolkit/colours.js";
import type { PlotlyObject } from "./plotly.js";

const FONT = "Helvetica Neue, Helvetica, Arial, Liberation Sans, sans-serif";

export const houseColours = (): PlotlyObject => ({
  font: { family: FONT, size: 13, color: COLOURS.grey },
  paper_bgcolor: "rgba(0,0,0,0)",
  plot_bgcolor: "rgba(0,0,0,0)",
  colorway: PALETTE,
  hovermode: "closest",
  modebar: { bgcolor: "rgba(0,0,0,0)", color: tint(COLOURS.grey, 0.5), activecolor: COLOURS.grey },
});

export const houseAxis = (): PlotlyObject => ({
  gridcolor: tint(COLOURS.grey, 0.16),
  linecolor: tint(COLOURS.grey, 0.7),
  tickcolor: tint(COLOURS.grey, 0.7),
  ticks: "outside",
  ticklen: 4,
  showline: true,
  zeroline: false,
  exponentformat: "power",
  automargin: true,
});

/**
 * A user's layout in the house style, unless it chooses a ground or a template of its own. As a template, the style
 * gives way to every setting that the layout has.
 */
export function inHouseStyle(layout: PlotlyObject): PlotlyObject {
  if (layout.paper_bgcolor || layout.plot_bgcolor || layout.template) return layout;
  return { ...layout, template: { layout: { ...houseColours(), xaxis: houseAxis(), yaxis: houseAxis() } } };
}
