// What each cell left when it last ran, and which cells must run so that one sees what a run from the top would give it.
import type { CellText } from "../messages.js";
import { type Dependencies, dependenciesOf, ORIGIN } from "./dependencies.js";
import { type Usage, usageOf } from "./usage.js";

/** Something whose values a later cell may change. */
interface Changeable {
  changedBy: Set<Run | Moves>;
}

/** The moves of a cell's controls, which are no part of a run from the top. */
interface Moves {
  movesOf: Run;
}

export interface Run<Legacy = unknown> extends Changeable {
  id: string;
  source: string;
  /** The runs of the cells that it needed. */
  inputs: (Run | undefined)[];
  /** The files that it read or looked for. */
  read: Set<string>;
  /** What it leaves to later cells. It has none while it runs, if it failed, and once a file that it read has changed. */
  legacy?: Legacy;
}

export class Runs<Legacy> {
  /** Whether a function in one of the page's files may change something. */
  scriptsKeepState = false;
  private readonly latest = new Map<string, Run<Legacy>>();
  private readonly origin: Changeable = { changedBy: new Set() };
  private readonly usages = new Map<string, { source: string; usage: Usage }>();

  /**
   * The cells to run, in order, so that the last of `cells` is run, or can be used. A cell must run if it has not run as
   * it now stands, if one that it needs must, or if its values were changed in a way that a run from the top would not
   * have changed them by then. There is no plan if that has happened to the library's own values.
   */
  plan(cells: CellText[], purpose: "run" | "use"): string[] | undefined {
    const [found, last] = [this.dependencies(cells), cells.length - 1];
    const runs = this.current(cells, found);
    const needed = [...found[last].needs, last];
    const toRun = new Set(needed.filter((at) => !runs[at] || (at === last && purpose === "run")));
    /** The places that a cell which needs these would find changed in some other way. */
    const spoiledFor = (needs: number[]) => {
      const expected = new Set<unknown>(needs.filter((at) => !toRun.has(at)).map((at) => runs[at]));
      const isExpected = (change: Run | Moves) =>
        "movesOf" in change ? change.movesOf === runs[last] && expected.has(runs[last]) : expected.has(change);
      const changeable = (at: number) => (at === ORIGIN ? this.origin : runs[at]);
      return [ORIGIN, ...needs].filter((at) => ![...(changeable(at)?.changedBy ?? [])].every(isExpected));
    };
    for (let known = -1; known < toRun.size;) {
      known = toRun.size;
      for (const needs of [needed, ...[...toRun].map((at) => found[at].needs)])
        for (const at of spoiledFor(needs)) toRun.add(at);
      if (toRun.has(ORIGIN)) return undefined;
      for (const at of needed) if (found[at].needs.some((other) => toRun.has(other))) toRun.add(at);
    }
    return needed.filter((at) => toRun.has(at)).map((at) => cells[at].id);
  }

  /** The legacies of those of the cells that have run as they now stand, in order. */
  legacies(cells: CellText[]): Legacy[] {
    return this.current(cells, this.dependencies(cells)).flatMap((run) => (run ? [run.legacy!] : []));
  }

  /** Notes that the last of the cells starts to run. */
  begin(cells: CellText[]): Run<Legacy> {
    const { id, source } = cells.at(-1)!;
    const { needs } = this.dependencies(cells).at(-1)!;
    const inputs = needs.map((at) => this.latest.get(cells[at].id));
    const run: Run<Legacy> = { id, source, inputs, read: new Set(), changedBy: new Set() };
    this.noteChanges(cells, run);
    // What it does to its own values is part of its run.
    this.latest.set(id, run);
    return run;
  }

  /** Notes that a control of the last of the cells moves. */
  move(cells: CellText[]): void {
    const run = this.latest.get(cells.at(-1)!.id)!;
    const known = [...run.changedBy].find((change) => "movesOf" in change && change.movesOf === run);
    this.noteChanges(cells, known ?? { movesOf: run });
  }

  fileChanged(path: string): void {
    for (const run of this.latest.values()) if (run.read.has(path)) run.legacy = undefined;
  }

  private noteChanges(cells: CellText[], change: Run | Moves): void {
    for (const at of this.dependencies(cells).at(-1)!.changes)
      (at === ORIGIN ? this.origin : this.latest.get(cells[at].id))?.changedBy.add(change);
  }

  private dependencies(cells: CellText[]): Dependencies[] {
    const dependents = cells.map(({ id, source, mayFail }) => {
      if (this.usages.get(id)?.source !== source) this.usages.set(id, { source, usage: usageOf(source) });
      return { usage: this.usages.get(id)!.usage, mayFail };
    });
    return dependenciesOf(dependents, this.scriptsKeepState);
  }

  /** Each cell's latest run, if that was of its present code, after the current runs of the cells that it now needs. */
  private current(cells: CellText[], found: Dependencies[]): (Run<Legacy> | undefined)[] {
    const runs: (Run<Legacy> | undefined)[] = [];
    for (const [at, { id, source }] of cells.entries()) {
      const [run, { needs }] = [this.latest.get(id), found[at]];
      const isCurrent =
        run?.legacy !== undefined &&
        run.source === source &&
        run.inputs.length === needs.length &&
        needs.every((other, i) => runs[other] !== undefined && runs[other] === run.inputs[i]);
      runs.push(isCurrent ? run : undefined);
    }
    return runs;
  }
}
