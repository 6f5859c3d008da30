export { figureOf, toCsv, toLatex, toSvg, toText } from "./exports.js";
export { Figure } from "./figures/figure.js";
export { show } from "./show.js";
export type { View } from "./toolkit/view.js";
