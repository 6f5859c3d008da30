import { progressOutput } from "../../lib/display/outputs.js";
import type { MimeBundle } from "../../lib/display/outputs.js";
import type { Progress } from "../../lib/support/host.js";

/** A cell that ends sooner than this shows no progress at all. */
const QUIET_MS = 500;
const REFRESH_MS = 200;
const MAX_REPORTS = 200;

/** The reports of one task: an even sample of them, and the latest. */
class Reports {
  private sample: Progress[] = [];
  private stride = 1;
  private count = 0;

  constructor(public latest: Progress) {}

  add(report: Progress): void {
    this.latest = report;
    if (this.count++ % this.stride !== 0) return;
    this.sample.push(report);
    if (this.sample.length < MAX_REPORTS) return;
    this.sample = this.sample.filter((_, i) => i % 2 === 0);
    this.stride *= 2;
  }

  all(): Progress[] {
    return this.sample.at(-1) === this.latest ? this.sample : [...this.sample, this.latest];
  }
}

/** The live progress of one cell. Of tasks inside one another, such as a sweep's solves, the outermost is shown. */
export class LiveProgress {
  /** By depth of nesting. */
  private readonly tasks: (Reports | undefined)[] = [];
  private depth = 0;
  private nextRefresh = performance.now() + QUIET_MS;
  private isShown = false;

  /** `show` with no bundle empties the display. */
  constructor(private readonly show: (bundle?: MimeBundle) => void) {}

  report(report: Progress): void {
    let task = this.tasks[this.depth];
    if (task?.latest.task !== report.task || report.done < task.latest.done)
      task = this.tasks[this.depth] = new Reports(report);
    task.add({ ...report });
    if (this.depth === 0 && report.done === report.total) return this.forgetFrom(0);
    if (performance.now() < this.nextRefresh) return;
    this.show(progressOutput(this.tasks.find(Boolean)!.all()));
    this.isShown = true;
    this.nextRefresh = performance.now() + REFRESH_MS;
  }

  /** Runs a computation, and then clears its progress. */
  during<T>(compute: () => T): T {
    const outer = this.depth++;
    try {
      return compute();
    } finally {
      this.depth = outer;
      this.forgetFrom(outer + 1);
    }
  }

  private forgetFrom(depth: number): void {
    this.tasks.splice(depth);
    if (!this.isShown || this.tasks.some(Boolean)) return;
    this.isShown = false;
    this.show();
  }
}
