import type { Replay } from "../../analysis/saved/replay.js";
import type { AnyRun, SavedRun } from "../../analysis/saved/run-file.js";
import { type Cell, heading, note, num, residual, sentence, table, verdict, view, type View } from "../toolkit.js";

export function savedRunView({ path, experiment, seed, notSaved }: SavedRun): View {
  const [what, ...parts] = experiment ? ["experiment", "runs"] : ["run", "problem", "options", "trace"];
  const contents = [...parts, ...(seed === undefined ? [] : [`seed ${seed}`])].join(", ");
  return view(
    sentence(`"${path}" holds the ${what}, with its ${contents} and versions.`),
    notSaved.map((missing) => verdict("warn", missing)),
  );
}

const TONES = { identical: "good", equivalent: "warn", different: "bad" } as const;

function figures(run: AnyRun): Cell[] {
  const points = run.kind === "solution" ? run.trace : run.iterates;
  const last = points.at(-1);
  const objective = run.kind === "solution" ? run.objective : last!.objective;
  return [run.status, Math.max(0, points.length - 1), num(objective, 10), last && residual(last.merit)];
}

export function replayView({ verdict: outcome, message, original, replayed, versions }: Replay): View {
  const [then, now] = [versions.original, versions.replayed].map(
    (used) => `epm-lab ${used["epm-lab"]} on Node ${used.node}`,
  );
  const rows = [
    ["Original", ...figures(original)],
    ["Replay", ...figures(replayed)],
  ];
  return view(
    heading("Replay", original.problem.name),
    verdict(TONES[outcome], message),
    table({ columns: ["", "Status", { title: "Iterations", type: "integer" }, "Objective", "Last merit"], rows }),
    outcome !== "identical" && then !== now && note(`The original was computed by ${then}, and the replay by ${now}.`),
  );
}
