// Cuts the text of a step into statements, and reads each with the tokeniser and the parser of problems.
import { parse } from "../../model/formula/parser.js";
import { scan, type Token } from "../../model/formula/tokens.js";
import { mistakeAt } from "./mistake.js";
import { type Formula, formulaOf } from "./syntax.js";

/** `name = formula`, `name(parameters) = formula`, `name[indices] = formula`, or a formula alone. */
export interface Statement {
  name?: string;
  parameters?: string[];
  formula: Formula;
}

/** N, c and the rest are taken at this point, so a new value for one of these names would only mislead. */
export const POINT: readonly string[] = ["z", "x", "lambda", "nu"];

export const SPELLINGS: ReadonlyMap<string, string> = new Map(
  Object.entries({ λ: "lambda", ν: "nu", α: "alpha", ψ: "psi" }),
);

/** A name, or the place of a value that JavaScript put in with `${…}`. */
const NAME = /[\p{L}_][\p{L}\p{M}\p{N}_]*|\$\d+/uy;

/** What to write for the signs of other languages. */
const INSTEAD = new Map(
  Object.entries({
    "\\": "solve(A, b)",
    "&": "and",
    "!": "not",
    ".": "x(w), lambda(w) or nu(w) for a part of a point w",
  }),
);

function fault(source: string, at: number, sentence: string): Error {
  const [from, word] = [Math.min(at, source.length), /^(\w+|\S?)/u.exec(source.slice(at, at + 40))![0]];
  const advice = sentence.startsWith("Unexpected") && INSTEAD.get(word);
  const message = advice ? `this sign has no meaning in a formula; write ${advice}.` : sentence;
  return mistakeAt({ source, from, to: from + word.length }, message[0].toLowerCase() + message.slice(1));
}

const endsValue = (token?: Token) => ["number", "name", "constant", "close", "transpose"].includes(token?.kind ?? "");

const joinsLines = ({ kind, text }: Token) =>
  ["operator", "relation", "question", "colon", "comma"].includes(kind) || (kind === "keyword" && text !== "not");

/** Whether a name is a value or a function is known only when it runs, so every name before a bracket is a call. */
function classify(tokens: Token[]): void {
  tokens.forEach((token, i) => {
    if (token.kind !== "name") return;
    const text = (token.text = SPELLINGS.get(token.text) ?? token.text);
    const [previous, next] = [tokens[i - 1], tokens[i + 1]];
    if (["if", "else"].includes(text) && (endsValue(previous) || previous?.kind === "bar")) token.kind = "keyword";
    else if (next?.text === "(" && text[0] !== "$") token.kind = "defined";
  });
}

/** A line goes on inside brackets, and where it ends or the next begins with an operator. */
function linesOf(tokens: Token[], source: string): Token[][] {
  const lines: Token[][] = [[]];
  let depth = 0;
  tokens.forEach((token, i) => {
    if (token.kind === "name" && ["and", "or", "not"].includes(token.text)) token.kind = "keyword";
    const previous = tokens[i - 1];
    const breaks = previous && source.slice(previous.end, token.start).includes("\n");
    if (depth <= 0 && token.kind === "semicolon") return void lines.push([]);
    if (depth <= 0 && breaks && !joinsLines(previous) && !joinsLines(token)) lines.push([]);
    depth += token.kind === "open" ? 1 : token.kind === "close" ? -1 : 0;
    lines.at(-1)!.push(token);
  });
  return lines.filter((line) => line.length > 0);
}

function statementOf(tokens: Token[], source: string): Statement {
  classify(tokens);
  const read = (part: Token[], end: number) => {
    const step = { name: NAME, fault: (at: number, sentence: string) => fault(source, Math.min(at, end), sentence) };
    return formulaOf(parse({ source, place: "the step", tokens: part, step }, true), source);
  };
  const { end } = tokens.at(-1)!;
  const at = tokens.findIndex(({ start, end }) => source.slice(start, end) === "=");
  if (at < 0) return { formula: read(tokens, end) };
  const isPlain = tokens[0].kind === "name" ? at === 1 || tokens[1].text === "[" : tokens[0].kind === "defined";
  const balance = (kind: string) => tokens.slice(0, at).filter((token) => token.kind === kind).length;
  const left =
    isPlain && balance("open") === balance("close") ? read(tokens.slice(0, at), tokens[at].start) : undefined;
  const target = left?.type === "index" ? left.of : left;
  const args = target?.type === "call" ? target.args : undefined;
  const parameters = args?.map((one) => (one.type === "call" && !one.args ? one.name : ""));
  const where = { source, from: tokens[0].start, to: tokens[at].end };
  if (
    target?.type !== "call" ||
    target.name !== tokens[0].text ||
    parameters?.includes("") ||
    (args && target !== left)
  )
    throw mistakeAt(
      where,
      "only a name, entries such as v[i], or a function such as phi(u) can stand before =; to compare, write ==.",
    );
  if (POINT.includes(target.name))
    throw mistakeAt(
      target,
      "z, x, lambda and nu are the point that the step starts from, and cannot change; name another, such as w or next.",
    );
  const formula = read(tokens.slice(at + 1), end);
  return {
    name: target.name,
    parameters,
    formula: left!.type === "index" ? { ...left!, to: end, replacement: formula } : formula,
  };
}

function statementsOf(source: string): Statement[] {
  const step = { name: NAME, fault: (at: number, sentence: string) => fault(source, at, sentence) };
  const withoutComments = source.replace(/#.*/g, (comment) => " ".repeat(comment.length));
  const { tokens } = scan(withoutComments, "the step", false, 0, step);
  const statements = linesOf(tokens, source).map((line) => statementOf(line, source));
  const unused = statements.slice(0, -1).find(({ name }) => name === undefined);
  if (unused) throw mistakeAt(unused.formula, "this value is not used; give it a name, as in w = ….");
  if (statements.length === 0) throw mistakeAt({ source, from: 0, to: 0 }, "there is no formula.");
  return statements;
}

const MOST_REMEMBERED = 500;
const parsed = new Map<string, Statement[]>();

/** The statements of a text. Every step of a run meets the same few texts, so they are remembered. */
export function parseStatements(source: string): Statement[] {
  if (parsed.size >= MOST_REMEMBERED) parsed.clear();
  return parsed.get(source) ?? parsed.set(source, statementsOf(source)).get(source)!;
}
