// Text takes the page's colour and rules are translucent, so that one style serves light and dark themes.

export const QUIET = "opacity:0.72";
export const RULE = "1px solid rgba(128,128,128,0.6)";

/** Undoes what Jupyter gives every table: centring, a fixed layout and a small font. */
export const TABLE =
  "border-collapse:collapse;table-layout:auto;width:auto;margin:6px 0;font-size:93%;color:inherit;font-variant-numeric:tabular-nums";

/** A table in a box that scrolls. Our own pages find it by its class, to keep its labels in sight and to offer its numbers. */
export const scrolling = (kind: "table" | "matrix" | "blocks", html: string): string =>
  `<div class="epm-${kind}" style="overflow-x:auto;max-width:100%">${html}</div>`;
