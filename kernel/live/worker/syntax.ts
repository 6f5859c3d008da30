// Parses a cell, and says in plain words what is wrong with one that cannot be parsed.
import { type AnyNode, parse, type Program, tokenizer } from "acorn";
import { analyze, type Scope } from "eslint-scope";
import { transform } from "sucrase";
import { CompileError } from "../../session/failure.js";

export interface ParsedCell {
  /** The cell without its types. Each line stays where it was. */
  code: string;
  program: Program;
  /** Every node, each after those that hold it. */
  nodes: AnyNode[];
  /** The scope around the cell, the cell's own, and then all those inside it. */
  scopes: Scope[];
}

interface Fault {
  at: number;
  text: string;
}

const CLOSERS: Record<string, string> = { "(": ")", "[": "]", "{": "}", "${": "}" };

/** What a phone's keyboard or a copy from typeset text puts in the place of a plain sign. */
const PLAIN_SIGNS: Record<string, string> = {
  "“": '"',
  "”": '"',
  "„": '"',
  "‘": "'",
  "’": "'",
  "−": "-",
  "–": "-",
  "×": "*",
};

export const childrenOf = (node: AnyNode): AnyNode[] =>
  Object.values(node)
    .flat()
    .filter((child) => typeof child?.type === "string");

const lineOf = (source: string, at: number): number => source.slice(0, at).split("\n").length;

/** The first bracket or quote with no partner, or a typographic character. A parser would only say what it expected there. */
function unmatched(source: string): Fault | undefined {
  const open: { at: number; sign: string }[] = [];
  const unclosed = (ending: string): Fault => {
    const { at, sign } = open.at(-1)!;
    return { at, text: `This ${sign} is not closed: a ${CLOSERS[sign]} is missing${ending}.` };
  };
  try {
    for (const { type, start: at } of tokenizer(source, { ecmaVersion: "latest" })) {
      const sign = type.label;
      if (Object.hasOwn(CLOSERS, sign)) open.push({ at, sign });
      else if (!Object.values(CLOSERS).includes(sign)) continue;
      else if (CLOSERS[open.at(-1)?.sign ?? ""] === sign) open.pop();
      else if (open.some((one) => CLOSERS[one.sign] === sign))
        return unclosed(` before the ${sign} on line ${lineOf(source, at)}`);
      else return { at, text: `This ${sign} closes nothing: a ${"([{"[")]}".indexOf(sign)]} is missing before it.` };
    }
  } catch (error) {
    const { message, pos } = error as Error & { pos: number };
    if (message.startsWith("Unexpected character") && source[pos] in PLAIN_SIGNS)
      return {
        at: pos,
        text: `This ${source[pos]} is a typographic character: type ${PLAIN_SIGNS[source[pos]]} in its place.`,
      };
    if (message.startsWith("Unterminated string"))
      return { at: pos, text: `A quote ${source[pos]} is missing on this line: the last one has no partner.` };
    if (message.startsWith("Unterminated template"))
      return { at: source.lastIndexOf("`", pos), text: "This ` is not closed: another ` is missing." };
    return message.startsWith("Unterminated comment")
      ? { at: pos, text: "This /* is not closed: a */ is missing." }
      : undefined;
  }
  return open.length > 0 ? unclosed("") : undefined;
}

function compileError(source: string, error: unknown): unknown {
  const { loc, message, raisedAt } = error as Error & { loc?: { line: number; column: number }; raisedAt?: number };
  if (!loc) return error;
  const fault = unmatched(source);
  if (fault) {
    const start = { line: lineOf(source, fault.at) - 1, character: /.*$/.exec(source.slice(0, fault.at))![0].length };
    return new CompileError(source, [{ start, messageText: fault.text }]);
  }
  // acorn, whose errors have `raisedAt`, counts columns from 0, and sucrase from 1.
  const start = { line: loc.line - 1, character: Math.max(0, loc.column - (raisedAt === undefined ? 1 : 0)) };
  return new CompileError(source, [{ start, messageText: message.replace(/ \(\d+:\d+\)$/, ".") }]);
}

/** Throws a `CompileError` if the cell is malformed. */
export function parseCell(source: string): ParsedCell {
  try {
    const options = { transforms: ["typescript" as const], disableESTransforms: true, keepUnusedImports: true };
    const { code } = transform(source, options);
    const program = parse(code, { ecmaVersion: "latest", sourceType: "module", ranges: true });
    const nodes: AnyNode[] = [program];
    for (const node of nodes) for (const child of childrenOf(node)) nodes.push(child);
    const { scopes } = analyze(program as never, { ecmaVersion: 2025, sourceType: "module" });
    return { code, program, nodes, scopes };
  } catch (error) {
    throw compileError(source, error);
  }
}
