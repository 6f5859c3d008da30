// A short text that changes whenever some data does. It guards against accidents, and not against forgery.

const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);

/** Of numbers, text, arrays and objects, whose keys may be in any order. A function or a pattern counts by its source. */
export function fingerprint(data: unknown): string {
  let [low, high] = [1, 2];
  const mix = (word: number): void => {
    low = Math.imul(low ^ word, 0x9e3779b1);
    low ^= low >>> 15;
    high = Math.imul(high ^ word, 0x85ebca77) + low;
    high ^= high >>> 13;
  };
  const add = (value: unknown): void => {
    if (typeof value === "number") {
      float[0] = value;
      halves.forEach(mix);
    } else if (Array.isArray(value) || value instanceof Float64Array) {
      mix(-value.length - 1);
      value.forEach(add);
    } else if (typeof value === "object" && value !== null && !("exec" in value && "flags" in value)) {
      const given = Object.entries(value).filter(([, entry]) => entry !== undefined);
      add(given.sort(([a], [b]) => (a < b ? -1 : 1)));
    } else {
      const text = String(value);
      mix(text.length);
      for (let i = 0; i < text.length; i++) mix(text.charCodeAt(i));
    }
  };
  add(data);
  return [high, low].map((half) => (half >>> 0).toString(16).padStart(8, "0")).join("");
}
