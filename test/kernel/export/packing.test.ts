import fc from "fast-check";
import { expect, test } from "vitest";
import { fromBase85, toBase85 } from "../../../kernel/export/packing.js";

// The texts are those of Python's base64.b85encode, with "." for "<".
test.each([
  [[], ""],
  [[255], "{{"],
  [[0, 0], "000"],
  [[101, 112, 109], "WpHf"],
  [[255, 255, 255, 255], "|NsC0"],
  [[0, 0, 0, 73, 1], "0000.0R"],
])("the bytes %j are %j in base 85", (bytes, text) => {
  expect(toBase85(Uint8Array.from(bytes))).toBe(text);
  expect([...fromBase85(text)]).toEqual(bytes);
});

test("any bytes come back, from a text that ends neither a script nor a string", () => {
  const property = fc.property(fc.uint8Array({ maxLength: 200 }), (bytes) => {
    const text = toBase85(bytes);
    expect(text).not.toMatch(/[<"\\\s]/);
    expect(fromBase85(text)).toEqual(bytes);
  });
  fc.assert(property, { seed: 85, numRuns: 300 });
});
