// The kernel's sockets live on a thread of their own. So output flows, the heartbeat answers, and the kernel can be
// interrupted, shut down or orphaned, all while a cell keeps the main thread busy.
import { readFileSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { Publisher, Reply, Router } from "zeromq";
import { replaceFiles } from "../../lib/platform/node/replace-files.js";
import { killSelf, watchParent } from "./lifetime.js";
import type { Command, Notice, ThreadData } from "./transport.js";
import { address, CHANNELS, Codec, SESSION_REQUEST } from "./wire.js";
import type { Connection, Content, Header, Message } from "./wire.js";

/** Text is gathered for this long, since clients read only a few thousand messages a second. */
const STREAM_BATCH_MS = 30;
/** How long the main thread has to notice an interrupt, or a shutdown, before it is forced to. */
const INTERRUPT_GRACE_MS = 200;
const SHUTDOWN_GRACE_MS = 1000;

const { connectionFile, interruptFlag, closedFlag } = workerData as ThreadData;
const connection: Connection = JSON.parse(readFileSync(connectionFile, "utf8"));
const codec = new Codec(connection);

// With no time-out a send is queued at once, and with no high-water mark a slow reader loses nothing.
const options = { sendTimeout: 0, sendHighWaterMark: 0, linger: 500 };
const sockets = {
  shell: new Router(options),
  control: new Router(options),
  stdin: new Router(options),
  iopub: new Publisher(options),
  hb: new Reply(options),
};

let batch: { name: string; text: string; parent: Header } | undefined;
/** The reply to a kernel_info_request, once the main thread has loaded. */
let kernelInfo: Content | undefined;

function notify(notice: Notice): void {
  parentPort!.postMessage(notice);
}

function flushStream(): void {
  if (!batch) return;
  const { parent, ...content } = batch;
  batch = undefined;
  publish("stream", parent, JSON.stringify(content));
}

function publish(type: string, parent: Header, content: string, metadata?: Content): void {
  flushStream();
  if (!sockets.iopub.closed)
    void sockets.iopub.send(codec.encode([Buffer.from(type)], codec.header(type), parent, content, metadata));
}

function writeStream(name: string, text: string, parent: Header): void {
  if (batch?.name !== name || batch.parent.msg_id !== parent.msg_id) {
    flushStream();
    batch = { name, text: "", parent };
    setTimeout(flushStream, STREAM_BATCH_MS);
  }
  // As in Node, each write is encoded alone. Otherwise two halves of a character would join or not by their timing.
  batch.text += Buffer.from(text).toString();
}

function reply(channel: "shell" | "control", { identities, header }: Message, content: string): void {
  flushStream();
  const type = header.msg_type.replace(/_request$/, "_reply");
  if (!sockets[channel].closed)
    void sockets[channel].send(codec.encode(identities, codec.header(type), header, content));
}

/** The library's loops notice the flag. Other code needs the signal, which Windows does not have. */
function interrupt(): void {
  Atomics.store(interruptFlag, 0, 1);
  if (process.platform === "win32") return;
  setTimeout(() => Atomics.exchange(interruptFlag, 0, 0) && process.kill(process.pid, "SIGINT"), INTERRUPT_GRACE_MS);
}

function close(): void {
  flushStream();
  for (const socket of Object.values(sockets)) socket.close();
}

function shutDown(): void {
  notify({ kind: "shutdown" });
  setTimeout(killSelf, SHUTDOWN_GRACE_MS);
}

/** The reply to a request that must not wait for the main thread, if this is one. */
function immediateReply(channel: "shell" | "control", { header, content }: Message): Content | undefined {
  const type = header.msg_type;
  if (type === "interrupt_request") return { status: "ok" };
  if (type === "shutdown_request") return { status: "ok", restart: Boolean(content.restart) };
  if (channel === "shell" || !type.endsWith("_request") || SESSION_REQUEST.test(type)) return undefined;
  if (type === "kernel_info_request") return kernelInfo && { status: "ok", ...kernelInfo };
  const evalue = `This kernel does not take a ${type}.`;
  return { status: "error", ename: "Error", evalue, traceback: [`Error: ${evalue}`] };
}

async function serve(channel: "shell" | "control"): Promise<void> {
  for await (const frames of sockets[channel]) {
    const request = codec.decode(frames);
    if (!request) continue;
    const content = immediateReply(channel, request);
    if (!content) {
      notify({ kind: "request", channel, request });
      continue;
    }
    publish("status", request.header, '{"execution_state":"busy"}');
    reply(channel, request, JSON.stringify(content));
    publish("status", request.header, '{"execution_state":"idle"}');
    if (request.header.msg_type === "interrupt_request") interrupt();
    if (request.header.msg_type === "shutdown_request") shutDown();
  }
}

async function echoHeartbeats(): Promise<void> {
  for await (const frames of sockets.hb) await sockets.hb.send(frames);
}

async function bind(): Promise<void> {
  const open = CHANNELS.filter((channel) => !connection[`${channel}_port`]);
  await Promise.all(CHANNELS.map((channel) => sockets[channel].bind(address(connection, channel))));
  if (open.length === 0) return;
  for (const channel of open) connection[`${channel}_port`] = Number(sockets[channel].lastEndpoint!.split(":").at(-1));
  replaceFiles([[connectionFile, JSON.stringify(connection)]], { isPrivate: true });
}

watchParent();
parentPort!.on("message", (command: Command) => {
  if (command.kind === "stream") writeStream(command.name, command.text, command.parent);
  else if (command.kind === "publish") publish(command.type, command.parent, command.content, command.metadata);
  else if (command.kind === "reply") reply(command.channel, command.request, command.content);
  else if (command.kind === "describe") kernelInfo = command.kernelInfo;
  else close();
});
await bind();
await Promise.all([serve("shell"), serve("control"), echoHeartbeats()]);
Atomics.store(closedFlag, 0, 1);
Atomics.notify(closedFlag, 0);
