import { setTimeout as delay } from "node:timers/promises";
import { inspect } from "node:util";
import { currentVersions } from "../lib/formats/versions.js";
import type { Request, Transport } from "./protocol/transport.js";
import { PROTOCOL_VERSION } from "./protocol/wire.js";
import type { Content } from "./protocol/wire.js";
import { completeReply, helpAskedBy, inspectReply, isCompleteReply } from "./session/editing.js";
import { cellLabel } from "./session/failure.js";
import { historyReply } from "./session/history.js";
import type { Interrupts } from "./session/interrupts.js";
import { Session } from "./session/session.js";
import { failureOf } from "./session/traceback.js";
import { warmUpJobs } from "./session/warm-up.js";
import { Widgets } from "./session/widgets.js";
import { TSLAB_VERSION, TYPESCRIPT_VERSION } from "./tslab/interpreter.js";

/** After a failure, cells that were sent together with it get this long to arrive, and are then skipped. */
const STRAGGLERS_MS = 50;
const IDLE_MS = 30;

function kernelInfo(): Content {
  const versions = { ...currentVersions(), tslab: TSLAB_VERSION, typescript: TYPESCRIPT_VERSION };
  const version = versions["epm-lab"];
  return {
    protocol_version: PROTOCOL_VERSION,
    implementation: "epm-lab",
    implementation_version: version,
    language_info: {
      name: "typescript",
      version: TYPESCRIPT_VERSION,
      mimetype: "text/typescript",
      file_extension: ".ts",
      pygments_lexer: "typescript",
      // JupyterLab reads `mode`, and the classic notebook the other two.
      codemirror_mode: { mode: "typescript", name: "javascript", typescript: true },
    },
    banner: `epm-lab ${version}: the library is loaded as epm. Try epm.solve? for help.`,
    help_links: [],
    debugger: false,
    versions,
  };
}

/** Answers Jupyter's requests: those on the shell channel in order, and those on the control channel at once. */
class Server {
  private readonly queue: Request[] = [];
  private readonly skipped = new WeakSet<Request>();
  private readonly inputs: string[] = [];
  private readonly idleJobs: (() => unknown)[];
  private readonly widgets: Widgets;
  private isBusy = false;
  private idleTimer?: NodeJS.Timeout;

  constructor(
    private readonly transport: Transport,
    private readonly interrupts: Interrupts,
    private readonly session: Session,
  ) {
    this.idleJobs = warmUpJobs(session.interpreter);
    this.widgets = new Widgets(transport, session);
  }

  async receive(request: Request): Promise<void> {
    if (request.channel === "control" && request.header.msg_type !== "execute_request") return this.answer(request);
    this.queue.push(request);
    if (this.isBusy) return;
    this.isBusy = true;
    while (this.queue.length > 0) await this.answer(this.queue.shift()!);
    this.isBusy = false;
    this.scheduleIdleJob();
  }

  private scheduleIdleJob(): void {
    clearTimeout(this.idleTimer);
    this.idleTimer = setTimeout(() => {
      if (this.isBusy || this.idleJobs.length === 0) return;
      this.interrupts.rearm();
      try {
        this.idleJobs.shift()!();
      } catch {
        // A job only saves time. Whatever stopped it, such as an engine without WebAssembly, a cell will report.
      }
      this.scheduleIdleJob();
    }, IDLE_MS);
  }

  private async answer(request: Request): Promise<void> {
    const { transport } = this;
    if (["execute_request", "comm_msg"].includes(request.header.msg_type)) this.interrupts.rearm();
    transport.publish("status", { execution_state: "busy" }, request.header);
    try {
      const content = await this.replyTo(request);
      if (content) transport.reply(request, { status: "ok", ...content });
    } catch (error) {
      transport.reply(request, { status: "error", ...failureOf(error) });
    }
    transport.publish("status", { execution_state: "idle" }, request.header);
  }

  private replyTo(request: Request): Content | Promise<Content | void> | void {
    const { content, header } = request;
    switch (header.msg_type) {
      case "execute_request":
        return this.execute(request);
      case "kernel_info_request":
        return kernelInfo();
      case "complete_request":
        return completeReply(this.session.interpreter, content);
      case "inspect_request":
        return inspectReply(this.session.interpreter, content);
      case "is_complete_request":
        return isCompleteReply(content);
      case "history_request":
        return historyReply(this.inputs, content);
      case "comm_info_request":
        return { comms: this.widgets.comms(content.target_name) };
      case "comm_open":
        return this.widgets.opened(request);
      case "comm_msg":
        return this.widgets.received(request, this.queue);
      case "comm_close":
        return this.widgets.closed(request);
      default:
        if (header.msg_type.endsWith("_request")) throw new Error(`This kernel does not take a ${header.msg_type}.`);
    }
  }

  private async execute(request: Request): Promise<Content> {
    const { content, header } = request;
    if (this.skipped.has(request)) return { status: "aborted", execution_count: this.inputs.length };
    const code = String(content.code ?? "");
    const isSilent = Boolean(content.silent);
    const isCounted = !isSilent && content.store_history !== false;
    if (isCounted) this.inputs.push(code);
    const executionCount = this.inputs.length;
    const publish = (type: string, output: Content) => isSilent || this.transport.publish(type, output, header);
    publish("execute_input", { code, execution_count: executionCount });
    const reply = { execution_count: executionCount, payload: [], user_expressions: {} };

    const help = helpAskedBy(this.session.interpreter, code);
    if (help) return { ...reply, payload: [{ source: "page", data: { "text/plain": help }, start: 0 }] };

    // A request with no number of its own must not take the last cell's place in tracebacks.
    const label = cellLabel(isCounted ? executionCount : "");
    const connect = isSilent ? undefined : this.widgets.connector(header);
    const cell = { id: header.msg_id, code, label, executionCount, isSilent, publish, connect };
    const failure = await this.session.execute(cell);
    if (!failure) return { ...reply, user_expressions: await this.evaluate(content.user_expressions ?? {}) };
    if (content.stop_on_error !== false && !isSilent) {
      await delay(STRAGGLERS_MS);
      for (const waiting of this.queue) this.skipped.add(waiting);
    }
    return { ...reply, status: "error", ...failure };
  }

  private async evaluate(expressions: object): Promise<Content> {
    const results: Content = {};
    for (const [name, code] of Object.entries(expressions)) {
      results[name] = await this.session.interpreter.run(String(code), "expression").then(
        (value) => ({ status: "ok", data: { "text/plain": inspect(value) }, metadata: {} }),
        (error) => ({ status: "error", ...failureOf(error) }),
      );
    }
    return results;
  }
}

export async function serve(transport: Transport, interrupts: Interrupts): Promise<void> {
  const server = new Server(transport, interrupts, await Session.start(interrupts));
  transport.listen(kernelInfo(), (request) => void server.receive(request));
}
