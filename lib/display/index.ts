export { Figure } from "./figures/figure.js";
export type { View } from "./toolkit/view.js";
