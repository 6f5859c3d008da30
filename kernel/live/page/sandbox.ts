// Where cells run: a worker, inside a frame that has an origin of its own and a policy that allows no request.
// So a cell has no document, no network, and none of the storage of the site that serves the page.
import { hasPart, packedPart, textOfPart } from "../../export/script/parts.js";
import { FRAME_SCRIPT, PARTS } from "../content.js";
import type { Ending, Notice, Order, Published, Task } from "../messages.js";
import { element } from "../../export/script/dom.js";
import { drawSvg } from "./pictures.js";

/** The frame also inherits the page's policy, which lets no inline script run but ours. The worker inherits both. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval' blob:; worker-src blob:";
const FRAME = `<!DOCTYPE html><meta http-equiv="Content-Security-Policy" content="${POLICY}"><script>${FRAME_SCRIPT}</script>`;

/** The worker was ended before its task was. */
export class Stopped extends Error {}

/** The worker's script, which is unpacked once. */
let script: Promise<string> | undefined;

interface Pending {
  resolve(ending: Ending): void;
  reject(error: Stopped): void;
}

export class Sandbox {
  private readonly frame = element("iframe", { sandbox: "allow-scripts", hidden: "", srcdoc: FRAME });
  private readonly port: MessagePort;
  private readonly pending = new Map<number, Pending>();
  /** A timer can still print after its task has ended, so the latest task is heard until the next begins. */
  private listener: { id: number; receive(published: Published[]): void } | undefined;
  private readonly started: Promise<void>;
  private tasks = 0;
  private stopped: Stopped | undefined;
  private hasAnswered = false;

  constructor() {
    const [channel, faults] = [new MessageChannel(), new MessageChannel()];
    this.port = channel.port1;
    this.port.onmessage = ({ data }) => this.receive(JSON.parse(data));
    faults.port1.onmessage = ({ data }) =>
      this.hasAnswered || this.stop(`This browser could not start the worker that runs the cells. ${data ?? ""}`);
    const loaded = new Promise((resolve) => this.frame.addEventListener("load", resolve));
    const mathjs = hasPart(PARTS.mathjs) ? packedPart(PARTS.mathjs) : undefined;
    this.started = Promise.all([(script ??= textOfPart(PARTS.worker)), mathjs, loaded]).then(
      ([source, mathjs]) => {
        this.frame.contentWindow?.postMessage(source, "*", [channel.port2, faults.port2]);
        this.port.postMessage({ kind: "start", mathjs } satisfies Order);
      },
      (error) => this.stop(error.message),
    );
    document.body.append(this.frame);
  }

  get isStopped(): boolean {
    return this.stopped !== undefined;
  }

  setFile(path: string, bytes: Uint8Array | undefined): void {
    this.send({ kind: "file", path, bytes });
  }

  /** Rejects with `Stopped` if the worker is ended first. */
  perform(task: Task, receive?: (published: Published[]) => void): Promise<Ending> {
    if (this.stopped) return Promise.reject(this.stopped);
    const id = ++this.tasks;
    if (receive) this.listener = { id, receive };
    this.send({ kind: "task", id, task });
    return new Promise((resolve, reject) => this.pending.set(id, { resolve, reject }));
  }

  /** A page that is opened from disk shares no memory with its worker, so ending that is the only way to interrupt it. */
  stop(reason: string): void {
    this.stopped ??= new Stopped(reason);
    this.listener = undefined;
    this.port.close();
    this.frame.remove();
    for (const { reject } of this.pending.values()) reject(this.stopped);
    this.pending.clear();
  }

  private send(order: Order): void {
    void this.started.then(() => this.port.postMessage(order));
  }

  private receive(notice: Notice): void {
    const { id } = notice;
    this.hasAnswered = true;
    if (notice.kind === "outputs") {
      if (this.listener?.id === id) this.listener.receive(notice.published);
    } else if (notice.kind === "ended") {
      this.pending.get(id)?.resolve(notice.ending ?? {});
      this.pending.delete(id);
    } else {
      drawSvg(notice.figure).then(
        (svg) => this.send({ kind: "picture", id, svg }),
        (error) => this.send({ kind: "picture", id, error: `The static picture could not be drawn: ${error.message}` }),
      );
    }
  }
}
