export { figureOf, toCsv, toLatex, toSvg, toText } from "./exports.js";
export { Figure } from "./figures/figure.js";
export { show } from "./show.js";
export type { View } from "./toolkit/view.js";
export { type PathOptions, plotPath } from "./views/path.js";
export { player, type PlayerOptions } from "./views/player.js";
export { plot, type PlotOptions } from "./views/plot.js";
export { iterationTable } from "./views/trace.js";
export { plotMerit, plotTerms } from "./views/trajectory.js";
