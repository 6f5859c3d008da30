import type { Progress } from "../../support/host.js";
import { facts, residual, type View } from "../toolkit.js";

export function progressView(reports: readonly Progress[]): View {
  const { task, done, total, merit, objective } = reports.at(-1) ?? { task: "running", done: 0 };
  return facts(
    [task, total === undefined ? done : `${done} of ${total}`],
    merit !== undefined && ["merit", residual(merit)],
    objective !== undefined && ["objective", objective],
  );
}
