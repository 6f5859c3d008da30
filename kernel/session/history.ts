import type { Content } from "../protocol/wire.js";

/** The kernel keeps no history between runs, so every input belongs to this one. */
const SESSION = 1;

function globPattern(glob: string): RegExp {
  const literal = glob.replace(/[\\^$.+()[\]{}|]/g, "\\$&");
  return new RegExp(`^${literal.replace(/\*+/g, ".*").replaceAll("?", ".")}$`, "s");
}

/** Answers a history_request from the cells run so far, of which the first has the number 1. */
export function historyReply(inputs: readonly string[], request: Content): Content {
  const {
    start = 0,
    stop,
    n,
    pattern = "*",
  } = request as { start?: number; stop?: number; n?: number; pattern?: string };
  let found = inputs.map((code, i) => ({ number: i + 1, code }));
  if (request.hist_access_type === "range")
    found = found.filter(({ number }) => number >= start && !(stop && number >= stop));
  if (request.hist_access_type === "search") found = found.filter(({ code }) => globPattern(pattern).test(code));
  if (request.unique) found = found.filter(({ code, number }) => inputs.lastIndexOf(code) === number - 1);
  if (n) found = found.slice(-n);
  return { history: found.map(({ number, code }) => [SESSION, number, request.output ? [code, null] : code]) };
}
