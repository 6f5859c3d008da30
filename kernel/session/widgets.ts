// The kernel's side of the ipywidgets protocol, version 2.1: each widget is a comm, and its state is kept in step.
import { randomUUID } from "node:crypto";
import { dialsOf } from "../../lib/display/controls/control.js";
import type { Interactive } from "../../lib/display/controls/interactive.js";
import { isRecord } from "../../lib/model/checks.js";
import { type Output, WIDGET_TYPE } from "../notebook/types.js";
import type { Transport } from "../protocol/transport.js";
import type { Content, Header, Message } from "../protocol/wire.js";
import { Recorder } from "../runner/recorder.js";
import type { Viewer } from "./cell-output.js";
import type { Session } from "./session.js";
import { dialModel, gridOf, hidingStyle, isSameSetting, model, settingKey } from "./widget-models.js";

const WIDGET_TARGET = "jupyter.widget";
/** A front end that has just connected opens this, to ask for the states of all widgets at once. */
const CONTROL_TARGET = "jupyter.widget.control";

/** Nothing says when an output has gone, so the oldest displays are closed when there are more than this. */
const MOST_DISPLAYS = 200;

/** The widgets of one `interact`, by their comms' ids. */
interface Display {
  interactive: Interactive;
  all: string[];
  dials: string[];
  output: string;
  hider: string;
  hiding: string;
  /** A dial has moved since the output was computed. */
  isStale: boolean;
}

const reference = (id: string): string => `IPY_MODEL_${id}`;

export class Widgets {
  private readonly states = new Map<string, Content>();
  private readonly displays: Display[] = [];

  constructor(
    private readonly transport: Pick<Transport, "publish">,
    private readonly session: Pick<Session, "move">,
  ) {}

  /** How the cell of this request makes its controls live. */
  connector(parent: Header): Viewer["connect"] {
    return (interactive, driven) => {
      const all: string[] = [];
      const open = (state: Content): string => {
        const id = randomUUID().replaceAll("-", "");
        const content = { comm_id: id, target_name: WIDGET_TARGET, data: { state, buffer_paths: [] } };
        this.transport.publish("comm_open", content, parent, { version: "2.1.0" });
        this.states.set(id, state);
        all.push(id);
        return id;
      };
      const layout = (state: Content = {}) => ({ layout: reference(open(model("Layout", "base", state))) });
      const style = reference(open(model("DescriptionStyle", "controls", { description_width: "initial" })));
      const [plain, wide] = [layout(), layout({ width: "24em" })];
      const dials = dialsOf(interactive.controls).map((dial) => open({ ...dialModel(dial), ...wide, style }));
      const row = open(
        model("HBox", "controls", { children: dials.map(reference), ...layout({ flex_flow: "row wrap" }) }),
      );
      const output = open(model("Output", "output", { outputs: [], ...plain }));
      const hider = open(model("HTML", "controls", { value: "", ...layout({ display: "none" }) }));
      const className = `epm-controls-${output}`;
      const children = [row, output, hider].map(reference);
      const box = open(model("VBox", "controls", { children, _dom_classes: [className], ...plain }));
      const hiding = hidingStyle(className, driven);
      this.displays.push({ interactive, all, dials, output, hider, hiding, isStale: false });
      if (this.displays.length > MOST_DISPLAYS) this.close(this.displays[0], parent);
      return { [WIDGET_TYPE]: { model_id: box, version_major: 2, version_minor: 0 } };
    };
  }

  /** The open comms, for a `comm_info_reply`. */
  comms(target: unknown): Content {
    const ids = !target || target === WIDGET_TARGET ? [...this.states.keys()] : [];
    return Object.fromEntries(ids.map((id) => [id, { target_name: WIDGET_TARGET }]));
  }

  /** The protocol asks that a comm with an unknown target be closed. */
  opened({ content, header }: Message): void {
    if (content.target_name !== CONTROL_TARGET)
      this.transport.publish("comm_close", { comm_id: content.comm_id, data: {} }, header);
  }

  closed({ content, header }: Message): void {
    const display = this.displays.find(({ all }) => all.includes(String(content.comm_id)));
    if (display) this.close(display, header);
  }

  /** Answers a `comm_msg`. A move is not computed if one of the `waiting` requests moves the same display again. */
  async received({ content, header }: Message, waiting: readonly Message[]): Promise<void> {
    const id = String(content.comm_id);
    const { method, state: changes } = isRecord(content.data) ? content.data : ({} as Content);
    if (method === "request_states")
      return this.send(id, { method: "update_states", states: this.allStates() }, header);
    const state = this.states.get(id);
    if (state && method === "request_state") return this.send(id, { method: "update", state }, header);
    const display = this.displays.find(({ dials }) => dials.includes(id));
    if (!display) return;
    const dials = dialsOf(display.interactive.controls);
    const dial = dials[display.dials.indexOf(id)];
    const key = settingKey(dial);
    if (method === "update" && isRecord(changes) && key in changes) {
      // Other windows on the same notebook follow by the echo.
      this.send(id, { method: "echo_update", state: { [key]: changes[key] } }, header);
      if (!isSameSetting(dial, changes[key], state![key])) {
        state![key] = changes[key];
        display.isStale = true;
        if (dial.type === "slider" && state!.step === null) this.update(id, { step: gridOf(dial).step }, header);
      }
    }
    const movesAgain = (next: Message) =>
      next.header.msg_type === "comm_msg" && display.dials.includes(String(next.content.comm_id));
    if (!display.isStale || waiting.some(movesAgain)) return;
    display.isStale = false;
    const settings = dials.map((dial, i) => this.states.get(display.dials[i])![settingKey(dial)]);
    const [outputs, recorder] = [[] as Output[], new Recorder()];
    await this.session.move(display.interactive, settings, (type, content) =>
      recorder.record(outputs, { header: { msg_type: type }, content } as Message),
    );
    this.update(display.output, { outputs }, header);
    this.update(display.hider, { value: display.hiding }, header);
  }

  private allStates(): Content {
    const described = [...this.states].map(([id, state]) => {
      const { _model_name: name, _model_module: module, _model_module_version: version } = state;
      return [id, { model_name: name, model_module: module, model_module_version: version, state }];
    });
    return Object.fromEntries(described);
  }

  private send(id: string, data: Content, parent: Header): void {
    this.transport.publish("comm_msg", { comm_id: id, data: { ...data, buffer_paths: [] } }, parent);
  }

  private update(id: string, state: Content, parent: Header): void {
    Object.assign(this.states.get(id) ?? {}, state);
    this.send(id, { method: "update", state }, parent);
  }

  private close(display: Display, parent: Header): void {
    this.displays.splice(this.displays.indexOf(display), 1);
    for (const id of display.all) {
      this.states.delete(id);
      this.transport.publish("comm_close", { comm_id: id, data: {} }, parent);
    }
  }
}
