import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Dealer } from "zeromq";
import { PACKAGE_ROOT } from "../../kernel/package-root.js";
import { address, Codec } from "../../kernel/protocol/wire.js";
import { emptyFolder, useKernel } from "./support.js";

const folder = emptyFolder();
const kernel = useKernel(folder);
const { run, value } = kernel;
const request = (type: string, content = {}) => kernel.client.request(type, content);

const HOST = `const { host } = require(${JSON.stringify(`${PACKAGE_ROOT}dist/lib/support/host.js`)});`;

/** A solve that is still at its first iteration long after the test has ended. */
const ENDLESS_SOLVE = `epm.solve(epm.callbackProblem({ start: [1], minimize: () => { console.log("go"); for (;;); } }))`;

const bySignal = () => process.kill(kernel.client.process.pid, "SIGINT");
const byMessage = () => request("interrupt_request");

/** Runs a cell, and interrupts it when it first prints. */
async function interrupted(code: string, interrupt: () => unknown = bySignal) {
  let isSent = false;
  const result = await run(code, ({ header }) => {
    if (header.msg_type === "stream" && !isSent) interrupt();
    isSent ||= header.msg_type === "stream";
  });
  expect(result.reply).toMatchObject({ status: "error", ename: "Interrupted" });
  return result;
}

describe.skipIf(process.platform === "win32")("an interrupt", () => {
  test.each([
    ["a solve", ENDLESS_SOLVE],
    ["a solve after an await", `(await 0, ${ENDLESS_SOLVE})`],
    ["a solve in a promise's callback", `await Promise.resolve().then(() => ${ENDLESS_SOLVE})`],
    ["a loop in an async function", `await (async () => { await 0; console.log("go"); for (;;); })()`],
    ["a loop of awaits", `await (async () => { console.log("go"); for (;;) try { await 0 } catch {} })()`],
    ["a wait", `await new Promise(() => console.log("go"))`],
  ])("stops %s, and keeps the kernel's state", async (_, expression) => {
    await value("const answer = 42");
    await interrupted(`const answer = ${expression}`);
    expect(await value("answer")).toBe("42");
  });

  test("ends an async loop for good, through its finally block", async () => {
    await value(
      "const seen = { turns: 0, closed: false } as any, pause = (ms) => new Promise((go) => setTimeout(go, ms))",
    );
    // The signal must come while the loop waits, since one that stops a computation skips its finally block.
    await value(`const wait = () => new Promise((wake) => setTimeout(() => { seen.wake = wake; console.log("go") }))`);
    await interrupted(`try { for (;;) { await wait(); seen.turns++ } } finally { seen.closed = true }`);
    expect(
      await value("const before = seen.turns; seen.wake(); await pause(50); [seen.turns - before, seen.closed]"),
    ).toBe("[ 0, true ]");
  });

  test("aborts the library's signal, and the next cell has a new one", async () => {
    await value(`${HOST} const old = host.signal()`);
    await interrupted(`await new Promise(() => console.log("go"))`);
    expect(await value("[old.aborted, host.signal().aborted]")).toBe("[ true, false ]");
  });

  test("by message stops the library without a signal, and other code with one", async () => {
    const reporting = `try { console.log("go"); for (;;) host.progress({ task: "t", done: 0 }) } finally { console.log("end") }`;
    expect((await interrupted(reporting, byMessage)).texts[0]).toBe("go\nend\n");
    await interrupted(`console.log("go"); for (;;);`, byMessage);
  });

  test("leaves no module half loaded", async () => {
    const source = `if (!globalThis.again) { globalThis.again = true; console.log("go"); for (;;); } exports.whole = true;`;
    writeFileSync(join(folder, "slow.cjs"), source);
    await interrupted(`require("./slow.cjs")`);
    expect(await value(`require("./slow.cjs").whole`)).toBe("true");
  });

  test("while idle does nothing", async () => {
    bySignal();
    await request("kernel_info_request");
    expect(await value("1")).toBe("1");
  });
});

test("progress is live and thinned, and leaves nothing in the notebook", async () => {
  const { messages, texts } = await run(`${HOST} console.log("before"); let reports = 0;
    host.interruptible(() => {
      for (const start = Date.now(); Date.now() < start + 1200; ) host.progress({ task: "grind", done: reports++ });
    });
    console.log("after"); reports > 1000`);
  const live = messages.filter(({ content }) => JSON.stringify(content.data)?.includes("grind"));
  expect(live[0].header.msg_type).toBe("display_data");
  expect(live.length).toBeLessThan(8);
  expect(texts).toEqual(["before\nafter\n", "true"]);
});

describe("requests", () => {
  test.each([
    ["epm.solv", "solve", 4],
    [`"😀"; epm.gallery.hs07`, "hs071", 17],
    [`epm.solve(epm.gallery.disc, { toler`, "tolerance", 30],
    [`epm.solve(epm.gallery.disc, { psi: "loga`, "logarithmic", 36],
  ])("complete %s", async (code, match, start) => {
    const end = [...code].length;
    const reply = await request("complete_request", { code, cursor_pos: end });
    expect(reply).toMatchObject({ status: "ok", cursor_start: start, cursor_end: end });
    expect((reply.matches as string[])[0]).toBe(match);
  });

  test("the names in a solution complete too", async () => {
    await run(`const named = epm.solve(epm.problem({ minimize: "(rate - 1)^2" }));`);
    for (const code of ["named.values.ra", `named.values["ra`])
      expect(await request("complete_request", { code, cursor_pos: code.length })).toMatchObject({ matches: ["rate"] });
  });

  test("help comes for a name, inside its call, and from a question mark", async () => {
    const help = { "text/plain": expect.stringMatching(/^(function )?solve\(problem: [^]*\n\n\w+ \w+ \w+/) };
    for (const code of ["epm.solve", "epm.solve(epm.gallery.disc, "])
      expect(await request("inspect_request", { code, cursor_pos: code.length })).toMatchObject({ data: help });
    expect((await run("epm.solve?")).reply.payload).toMatchObject([{ source: "page", data: help }]);
    expect(JSON.stringify((await run("?epm.lemma2")).reply.payload)).toContain("\\n\\nExample:\\nlemma2(");
  });

  test("every other kind has its reply", async () => {
    expect(kernel.client.info).toMatchObject({ status: "ok", language_info: { name: "typescript" } });
    expect(await request("comm_info_request")).toEqual({ status: "ok", comms: {} });
    const count = (await run("7")).reply.execution_count;
    expect((await request("history_request", { hist_access_type: "tail", n: 1 })).history).toEqual([[1, count, "7"]]);
    expect(await request("debug_request")).toMatchObject({ status: "error" });
  });

  test("a silent cell shows and counts nothing, and gives its user expressions", async () => {
    const count = (await run("1")).reply.execution_count;
    const types: string[] = [];
    const content = { code: "const z = 2; console.log(z)", silent: true, user_expressions: { twice: "2 * z" } };
    const reply = await kernel.client.request("execute_request", content, ({ header }) => types.push(header.msg_type));
    expect(types).toEqual(["status"]);
    expect(reply).toMatchObject({
      execution_count: count,
      user_expressions: { twice: { data: { "text/plain": "4" } } },
    });
  });

  test.each([
    ["epm.solve?", "complete"],
    ["const a = `x\ny`", "complete"],
    ["", "complete"],
    ["if (a) {", "incomplete", "  "],
    ["f(1,\n  2, // more", "incomplete", "  "],
    ["1 +", "incomplete", ""],
    ["const a = `x\n\n", "incomplete", ""],
    ["`a ${b", "incomplete", ""],
    ["/* note", "incomplete", ""],
    ["foo(]", "invalid"],
    [`f("open`, "invalid"],
    ["1 +* 2; {", "invalid"],
    ["f(\n\n", "invalid"],
  ])("%j is %s", async (code, status, indent?: string) => {
    expect(await request("is_complete_request", { code })).toEqual({ status, indent });
  });

  test("the control channel answers while a cell computes", async () => {
    const ask = (type: string) => kernel.client.request(type, {}, undefined, "control");
    let replies: unknown;
    await interrupted(`console.log("go"); for (;;);`, async () => {
      replies = [await ask("kernel_info_request"), await ask("debug_request")];
      await byMessage();
    });
    expect(replies).toEqual([kernel.client.info, expect.objectContaining({ status: "error" })]);
  });

  test("what a cell prints during and after a silent request still reaches it, and nothing of that request", async () => {
    const { messages } = await run(`const speak = {} as Record<string, () => void>;
      for (const word of ["during", "after"])
        void new Promise<void>((go) => (speak[word] = go)).then(() => console.log(word));
      function broken() { throw new Error() }`);
    const silent = (code: string) => request("execute_request", { code, silent: true });
    await silent(`speak.during(); await 0; console.log("hidden"); setTimeout(() => console.log("hidden"))`);
    await silent(`await new Promise((go) => setTimeout(go, 20)); speak.after()`);
    const printed = () => messages.map(({ content }) => content.text ?? "").join("");
    await expect.poll(printed).toBe("during\nafter\n");
    const [, queued] = await Promise.all([silent("await 0"), run(`console.log("seen"); broken()`)]);
    expect(queued.texts).toEqual(["seen\n", expect.stringContaining("function broken()")]);
  });

  test("half of a surrogate pair is replaced in every kind of output", async () => {
    const { texts, reply } = await run(String.raw`const half = "𝜆 = 1"[0];
      console.log(half, "𝜆", "\\ud835"); show(half); throw new Error("𝜆"[1])`);
    expect(texts.slice(0, 2)).toEqual(["\uFFFD 𝜆 \\ud835\n", "\uFFFD"]);
    expect(reply.evalue).toBe("\uFFFD");
  });

  test("Node's warnings about its version stay out of a cell, and others lose the process id", async () => {
    const { texts } = await run(`import { Worker } from "node:worker_threads";
      const worker = new Worker('process.emitWarning("new", "ExperimentalWarning")', { eval: true });
      await new Promise((go) => worker.on("exit", go));
      process.emitWarning("mine"); process.emitWarning("old", "DeprecationWarning", "DEP0");`);
    expect(texts).toEqual(["Warning: mine\n"]);
  });

  test("cells queued behind a failure are skipped, and the next one runs", async () => {
    const results = await Promise.all([run("throw 1"), run("2")]);
    expect(results.map(({ reply }) => reply.status)).toEqual(["error", "aborted"]);
    expect(await value("3")).toBe("3");
  });

  test("one that is malformed, or signed with another key, is ignored", async () => {
    const { connection } = kernel.client;
    const socket = new Dealer({ linger: 0 });
    socket.connect(address(connection, "shell"));
    const send = (key: string, code: string) => {
      const codec = new Codec({ ...connection, key });
      return socket.send(codec.encode([], codec.header("execute_request"), {}, JSON.stringify({ code })));
    };
    await socket.send(["not a message"]);
    await send("another key", "globalThis.wrongKey = true");
    await send(connection.key, "globalThis.rightKey = true");
    await socket.receive();
    socket.close();
    expect(await value("[globalThis.wrongKey, globalThis.rightKey]")).toBe("[ undefined, true ]");
  });

  test("a shutdown ends the kernel cleanly, though a timer is live", async () => {
    await value("setInterval(() => {}, 10); 0");
    expect(await request("shutdown_request", { restart: true })).toEqual({ status: "ok", restart: true });
    expect((await kernel.client.process.ended).message).toContain("exit code 0");
  });
});
