import { expect, it } from "vitest";
import { keyCompletions } from "../../kernel/tslab/keys.js";

const scope = { data: { dose: [1], day: [2], y: [3] }, r: { values: { k: 1, "x[Oslo]": 2, 'x[O"Neil]': 3 } } };

it.each([
  ["data.d", ["data.dose", "data.day"]],
  ["f(r?.values.", ["f(r?.values.k"]],
  ['r.values["x[O', ['r.values["x[Oslo]', 'r.values["x[O\\"Neil]']],
  ["data.dose.", undefined],
  ["f().data.d", undefined],
  ["missing.a.", undefined],
])("completes %s from the value's own keys", (source, expected) => {
  const found = keyCompletions(scope, source, source.length);
  expect(found?.matches.map(({ text }) => source.slice(0, found.start) + text)).toEqual(expected);
});
