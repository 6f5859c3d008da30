// The kernel's side of the ipywidgets protocol. test/external/jupyterlab.test.ts has the real front end.
import { expect, test, vi } from "vitest";
import { DEFAULT_TOLERANCE } from "../../kernel/check/rules.js";
import { outputDifferences } from "../../kernel/check/outputs.js";
import { type Output, WIDGET_TYPE } from "../../kernel/notebook/index.js";
import type { Content, Header, Message } from "../../kernel/protocol/wire.js";
import { Widgets } from "../../kernel/session/widgets.js";
import { interact } from "../../lib/index.js";
import { emptyFolder, textOf, useKernel } from "./support.js";

const kernel = useKernel(emptyFolder());

const dataOf = ({ content }: Message) => content.data as { state: Content; states: Content; method: string };

/** A comm message has no reply, so a request after it marks its end. */
async function send(type: string, content: Content) {
  const heard: Message[] = [];
  kernel.client.request(type, content, (message) => heard.push(message)).catch(() => {});
  await kernel.client.request("kernel_info_request", {});
  return heard;
}

async function shown(code: string) {
  const { messages, outputs, texts } = await kernel.run(code);
  const opened = messages.filter(({ header }) => header.msg_type === "comm_open");
  const named = (name: string) => opened.filter((message) => dataOf(message).state._model_name === `${name}Model`);
  const move = async (widget: Message, state: Content) => {
    const heard = await send("comm_msg", { comm_id: widget.content.comm_id, data: { method: "update", state } });
    const update = heard.find(({ content }) => content.comm_id === named("Output")[0].content.comm_id)!;
    return (dataOf(update).state.outputs as Output[]).map(textOf);
  };
  return { messages, outputs, texts, named, move };
}

test("each control is a standard widget, and moving one computes the display again", async () => {
  const { texts, named, move } = await shown(`epm.interact(
    { k: { from: 1, to: 100, log: true, value: 10 }, psi: ["a", "b"], at: { point: [0, 1], x: [-1, 1], y: [0, 2] } },
    ({ k, psi, at }) => { if (k > 50) throw new RangeError("too far"); if (psi === "b") console.log("said"); show(psi); return [k, ...at] })`);
  expect(texts).toEqual([expect.stringContaining("k = 10, psi = a, at = (0, 1)"), "a", "[ 10, 0, 1 ]"]);
  const [[log], [choice], [, up]] = ["FloatLogSlider", "Dropdown", "FloatSlider"].map(named);
  expect(dataOf(log).state).toMatchObject({ min: 0, max: 2, value: 10, description: "k" });
  expect(await move(log, { value: 20 })).toEqual(["a", "[ 20, 0, 1 ]"]);
  expect(await move(choice, { index: 1 })).toEqual(["said\n", "b", "[ 20, 0, 1 ]"]);
  expect((await move(up, { value: 99 })).at(-1)).toBe("[ 20, 0, 2 ]");
  expect(await move(log, { value: 60 })).toEqual([expect.stringContaining("RangeError: too far")]);
  expect((await move(log, { value: 2 })).at(-1)).toBe("[ 2, 0, 2 ]");
});

test("a slider has no grid to be moved onto until it is touched, and rounding is no move", async () => {
  const { named } = await shown("epm.interact({ k: { from: 0.1, to: 50, log: true, value: 4 } }, ({ k }) => k)");
  const [slider] = named("FloatLogSlider");
  expect(dataOf(slider).state).toMatchObject({ value: 4, step: null });
  const updates = async (value: number) =>
    (await send("comm_msg", { comm_id: slider.content.comm_id, data: { method: "update", state: { value } } }))
      .filter((message) => dataOf(message)?.method === "update")
      .map((message) => dataOf(message).state);
  expect(await updates(3.999999999999999)).toEqual([]);
  expect((await updates(5))[0]).toEqual({ step: expect.closeTo(Math.log10(500) / 120, 12) });
});

test("a front end that connects later is given every widget's present state", async () => {
  const { named, move } = await shown("epm.interact({ a: { from: 0, to: 1 } }, async ({ a }) => a)");
  const [slider] = named("FloatSlider");
  const id = String(slider.content.comm_id);
  expect(await move(slider, { value: 0.5 })).toEqual(["0.5"]);
  expect(await send("comm_open", { comm_id: "c", target_name: "jupyter.widget.control" })).toHaveLength(1);
  const heard = await send("comm_msg", { comm_id: "c", data: { method: "request_states" } });
  expect(dataOf(heard.at(-1)!).states[id]).toMatchObject({ model_name: "FloatSliderModel", state: { value: 0.5 } });
  expect((await kernel.client.request("comm_info_request", {})).comms).toHaveProperty(id);
});

test("a widget is not saved by the runner, and not compared if a front end saved it", async () => {
  const { messages, outputs } = await shown("epm.interact({ a: [1, 2] }, ({ a }) => a)");
  const { content } = messages.find(({ header }) => header.msg_type === "execute_result")!;
  expect(content.data).toHaveProperty([WIDGET_TYPE]);
  expect(JSON.stringify(outputs)).not.toContain(WIDGET_TYPE);
  const byFrontEnd = [{ ...content, output_type: "execute_result" } as Output, outputs[1]];
  expect(outputDifferences(byFrontEnd, outputs, DEFAULT_TOLERANCE)).toEqual([]);
  const other = await shown("epm.interact({ a: [1, 2] }, ({ a }) => a + 1)");
  expect(outputDifferences(byFrontEnd, other.outputs, DEFAULT_TOLERANCE)).toEqual([
    expect.stringContaining("1 is now 2"),
  ]);
});

test("of several moves that are waiting, only the last is computed", async () => {
  const [publish, move] = [vi.fn(), vi.fn()];
  const widgets = new Widgets({ publish }, { move });
  widgets.connector({} as Header)!(
    interact({ a: { from: 0, to: 9 } }, () => 0),
    1,
  );
  const { comm_id: id } = publish.mock.calls.find(([, { data }]) => data.state.description === "a")![1];
  const waiting = [1, 2, 3].map(
    (value) =>
      ({
        header: { msg_type: "comm_msg" },
        content: { comm_id: id, data: { method: "update", state: { value } } },
      }) as unknown as Message,
  );
  while (waiting.length > 0) await widgets.received(waiting.shift()!, waiting);
  expect(move.mock.calls.map(([, settings]) => settings)).toEqual([[3]]);
});
