// The worker of a live page. It has no network and no way to the page but one port: see page/sandbox.ts.
import { platform } from "../../../lib/platform/index.js";
import { InputError } from "../../../lib/support/errors.js";
import { unpack } from "../../export/packing.js";
import type { Ending, Notice, Order, Task } from "../messages.js";
import { consoleOn } from "./console.js";
import { evaluate } from "./evaluate.js";
import { hypot } from "./hypot.js";
import { Outbox } from "./outbox.js";
import { Session } from "./session.js";

type OrderOf<Kind> = Extract<Order, { kind: Kind }>;

function captureWorker(session: Session): void {
  Object.assign(
    console,
    consoleOn((stream, text) => session.output.write(stream, text)),
  );
  addEventListener("error", (event) => (event.preventDefault(), session.report(event.error ?? event.message)));
  addEventListener("unhandledrejection", (event) => (event.preventDefault(), session.report(event.reason)));
}

async function start({ mathjs }: OrderOf<"start">): Promise<Session> {
  Math.hypot = hypot;
  const session = await Session.start();
  if (mathjs) {
    const script = `(function (exports) {${await unpack(mathjs)}\nreturn exports})({})`;
    session.interpreter.modules.packages.set("mathjs", () => evaluate(script, "mathjs"));
  }
  captureWorker(session);
  return session;
}

function serve(port: MessagePort): void {
  const post = (notice: Notice) => port.postMessage(JSON.stringify(notice));
  const drawings: ((reply: OrderOf<"picture">) => void)[] = [];
  platform.pictures.svg = (figure) =>
    new Promise((resolve, reject) => {
      const settle = ({ svg, error }: OrderOf<"picture">) => (svg ? resolve(svg) : reject(new InputError(error)));
      post({ kind: "draw", id: drawings.push(settle) - 1, figure });
    });

  let started: Promise<Session>;
  const perform = async (id: number, task: Task): Promise<void> => {
    const outbox = new Outbox(id, post);
    const session = await started;
    const ending = await session
      .perform(task, (type, content) => outbox.add(type, content))
      .catch((): Ending => ({ failed: true }));
    // A rejection that nothing handles is reported on the next turn, and it belongs with this cell.
    if (task.kind === "run") await platform.nextTurn();
    outbox.flush();
    post({ kind: "ended", id, ending });
  };
  port.onmessage = ({ data: order }: MessageEvent<Order>) => {
    if (order.kind === "start") started = start(order);
    else if (order.kind === "file") void started.then((session) => session.setFile(order.path, order.bytes));
    else if (order.kind === "picture") drawings[order.id](order);
    else void perform(order.id, order.task);
  };
}

addEventListener("message", ({ ports }) => serve(ports[0]), { once: true });
