import { parseOutput } from "../../notebook/parse.js";
import type { Output } from "../../notebook/types.js";
import type { Message } from "../../protocol/wire.js";
import { Recorder } from "../../runner/recorder.js";
import { MOST_OUTPUTS, type Published } from "../messages.js";

const TOO_MANY: Output = {
  output_type: "stream",
  name: "stderr",
  text: `\nThis cell has shown ${MOST_OUTPUTS} outputs; the page leaves out the rest.\n`,
};

/** The outputs of one task, as a notebook would store them. */
export class Recording {
  private readonly recorder = new Recorder();
  private readonly recorded: Output[] = [];
  /** An output stays the same object for as long as its data do, so that the page need not look at it again. */
  private readonly checked = new WeakMap<object, Output>();

  add(published: Published[]): void {
    for (const [type, content] of published) {
      if (this.recorded.length > MOST_OUTPUTS && type !== "clear_output" && type !== "error") continue;
      this.recorder.record(this.recorded, { header: { msg_type: type }, content } as Message);
    }
  }

  /** They are checked as those of a notebook's file are, since a cell can make its worker send anything. */
  outputs(): Output[] {
    const checked = this.recorded.flatMap((output) => {
      try {
        if (!("data" in output)) return [parseOutput(output, "an output")];
        if (!this.checked.has(output.data)) this.checked.set(output.data, parseOutput(output, "an output"));
        return [this.checked.get(output.data)!];
      } catch {
        return [];
      }
    });
    if (checked.length <= MOST_OUTPUTS) return checked;
    const errors = checked.slice(MOST_OUTPUTS).filter((output) => output.output_type === "error");
    return [...checked.slice(0, MOST_OUTPUTS), TOO_MANY, ...errors.slice(-1)];
  }
}
