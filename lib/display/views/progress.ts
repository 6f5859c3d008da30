import type { Progress } from "../../support/host.js";
import { clamped } from "../../support/numbers.js";
import { spread } from "../figures/fields.js";
import { drawing, extent, facts, num, residual, rich, type View } from "../toolkit.js";

const WIDTH = 28;
const HEIGHTS = [..."▁▂▃▄▅▆▇█"];

/** The merit so far on a log scale. It is text, since a synchronous computation cannot wait for a picture. */
function sparkline(reports: readonly Progress[]): string {
  const logs = spread(reports.length, WIDTH).map((i) => Math.log10(reports[i].merit ?? NaN));
  const [least, most] = extent(logs);
  const height = (log: number): number => Math.round(((HEIGHTS.length - 1) * (log - least)) / (most - least || 1));
  return logs.map((log) => HEIGHTS[height(log)] ?? HEIGHTS[0]).join("");
}

function bar(fraction: number): string {
  const filled = Math.round(WIDTH * clamped(fraction, 0, 1));
  return "█".repeat(filled) + "░".repeat(WIDTH - filled);
}

export function progressView(reports: readonly Progress[]): View {
  const { task, done, total, merit, objective } = reports.at(-1) ?? { task: "running", done: 0 };
  if (merit === undefined) return facts([task, total ? rich`${drawing(bar(done / total))} ${done} of ${total}` : done]);
  return facts(
    [`${task}: iteration`, done],
    objective !== undefined && ["objective", num(objective, 8, { keepZeros: true })],
    ["merit", rich`${residual(merit)} ${reports.length > 1 ? drawing(sparkline(reports)) : ""}`],
  );
}
