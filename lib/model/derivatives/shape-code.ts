import { Op } from "../graph.js";
import type { Kernel } from "./network.js";
import { power, powerFirst, powerSecond, timesLog, UNARY_RULES } from "./operators.js";

/** A shape is written in prefix order, with these beside the operators. A sum is followed by its length. */
export const enum Token {
  Square = 100,
  Constant,
  /** Input k is `FirstInput + k`. */
  FirstInput,
}

/** A quantity in the generated code: the name of its value, and its step if it depends on the inputs. */
interface Operand {
  name: string;
  step?: number;
}

/** An operation's derivatives, as code: one for each operand, and [i, j, code] for each second one. */
interface Step {
  operands: Operand[];
  first: string[];
  second: [number, number, string][];
}

type Formulas = [value: string, first: string[], second?: Step["second"]];

/** The code for an operation on the named operands, whose value will be called v. */
function formulas(op: number, names: string[], v: string): Formulas {
  const [a, b] = names;
  switch (op) {
    case Op.Negate:
      return [`-${a}`, ["-1"]];
    case Op.Add:
    case Op.Sum:
      return [names.join(" + "), names.map(() => "1")];
    case Op.Subtract:
      return [`${a} - ${b}`, ["1", "-1"]];
    case Token.Square:
      return [`${a} * ${a}`, [`2 * ${a}`], [[0, 0, "2"]]];
    case Op.Multiply:
      return [`${a} * ${b}`, [b, a], [[0, 1, "1"]]];
    case Op.Divide: {
      const second: Step["second"] = [[0, 1, `-1 / (${b} * ${b})`]];
      second.push([1, 1, `2 * ${v} / (${b} * ${b})`]);
      return [`${a} / ${b}`, [`1 / ${b}`, `-${v} / ${b}`], second];
    }
    case Op.Power: {
      const lowered = `power(${a}, ${b} - 1)`;
      const second: Step["second"] = [[0, 0, `powerSecond(${a}, ${b}, ${v})`]];
      second.push([0, 1, `${lowered} + ${b} * timesLog(${lowered}, ${a})`]);
      second.push([1, 1, `timesLog(timesLog(${v}, ${a}), ${a})`]);
      return [`power(${a}, ${b})`, [`powerFirst(${a}, ${b}, ${v})`, `timesLog(${v}, ${a})`], second];
    }
  }
  const second: Step["second"] = UNARY_RULES[op].second ? [[0, 0, `second${op}(${a}, ${v})`]] : [];
  return [`value${op}(${a})`, [`first${op}(${a}, ${v})`], second];
}

/** Straight-line code for one term. It is made from tokens alone, so no text of the user's can enter it. */
class TermCode {
  readonly lines: string[] = [];
  /** The first steps are the inputs. */
  readonly steps: Step[] = [];
  readonly functions = new Set<number>();
  constants = 0;
  /** Only a power can have a finite slope and an infinite curvature, where the Hessian takes 0 · ∞ as 0. */
  private hasPower = false;
  private position = 0;

  constructor(
    private readonly tokens: Int32Array,
    private readonly inputs: number,
  ) {
    for (let k = 0; k < inputs; k++) {
      this.lines.push(`const x${k} = value[child[e + ${k}]];`);
      this.steps.push({ operands: [], first: [], second: [] });
    }
  }

  /** Writes the code for the value of the next operand among the tokens. */
  forward(): Operand {
    const token = this.tokens[this.position++];
    if (token >= Token.FirstInput) return { name: `x${token - Token.FirstInput}`, step: token - Token.FirstInput };
    if (token === Token.Constant) return { name: this.named(`termConstants[c + ${this.constants++}]`) };
    const count = token === Op.Sum ? this.tokens[this.position++] : token < Op.Add || token === Token.Square ? 1 : 2;
    const operands = Array.from({ length: count }, () => this.forward());
    const name = `v${this.steps.length}`;
    const names = operands.map((operand) => operand.name);
    const [value, first, second = []] = formulas(token, names, name);
    if (token > Op.Negate && token < Op.Add) this.functions.add(token);
    this.hasPower ||= token === Op.Power;
    this.lines.push(`const ${name} = ${value};`);
    return { name, step: this.steps.push({ operands, first, second }) - 1 };
  }

  /** Writes the code for the derivatives in the inputs, by edge pushing, and returns the pairs. */
  reverse(): number[] {
    const adjoint = new Map([[this.steps.length - 1, "1"]]);
    const W = this.steps.map(() => new Map<number, string>());
    const add = (sums: Map<number, string>, key: number, term: string) =>
      sums.set(key, sums.has(key) ? this.named(`${sums.get(key)} + ${term}`) : term);
    // A term between two different roles of one step lands on the diagonal from both sides.
    const place = (i: number, j: number, term: string, mixed: boolean) =>
      add(W[Math.max(i, j)], Math.min(i, j), mixed && i === j ? this.product("2", term) : term);
    for (let s = this.steps.length - 1; s >= this.inputs; s--) {
      const { operands, first, second } = this.steps[s];
      const edges = operands.flatMap(({ step }, k) => (step === undefined ? [] : { step, d: this.named(first[k]) }));
      for (const [j, w] of W[s])
        edges.forEach(({ step, d }, k) => {
          const pushed = this.product(d, w, this.hasPower);
          if (j !== s) place(step, j, pushed, true);
          else
            for (let l = 0; l <= k; l++)
              place(step, edges[l].step, this.product(pushed, edges[l].d, this.hasPower), l < k);
        });
      for (const [k, l, code] of second) {
        const [i, j] = [operands[k].step, operands[l].step];
        if (i === undefined || j === undefined) continue;
        place(i, j, this.product(adjoint.get(s)!, this.named(code), this.hasPower), k !== l);
      }
      for (const { step, d } of edges) add(adjoint, step, this.product(adjoint.get(s)!, d));
    }
    const pairs: number[] = [];
    for (let i = 0; i < this.inputs; i++) {
      this.lines.push(`partial[e + ${i}] = ${adjoint.get(i)};`);
      for (const [j, w] of W[i]) this.lines.push(`curvature[q + ${pairs.push(i, j) / 2 - 1}] = ${w};`);
    }
    return pairs;
  }

  private named(code: string): string {
    if (/^-?\w+$/.test(code)) return code;
    this.lines.push(`const t${this.lines.length} = ${code};`);
    return `t${this.lines.length - 1}`;
  }

  private product(a: string, b: string, zeroWins = false): string {
    if (a === "1" || b === "1") return a === "1" ? b : a;
    return this.named(zeroWins ? `${a} === 0 || ${b} === 0 ? 0 : ${a} * ${b}` : `${a} * ${b}`);
  }
}

const HELPERS = { power, powerFirst, powerSecond, timesLog, rules: UNARY_RULES };

/** The loops for all the terms of one shape, or undefined where Node has been told not to compile strings. */
export function compileShape(tokens: Int32Array, inputs: number): (Kernel & { pairs: number[] }) | undefined {
  const code = new TermCode(tokens, inputs);
  const result = code.forward();
  const valueLines = [...code.lines, `value[node] = ${result.name};`];
  const pairs = code.reverse();
  const loop = (lines: string[]) => `(function (network, { value, partial, curvature }, from, to, c) {
    const { child, termConstants } = network;
    let e = network.edgeStart[from], q = network.pairStart[from];
    for (let node = from; node < to; node++, e += ${inputs}, q += ${pairs.length / 2}, c += ${code.constants}) {
      ${lines.join("\n")}
    }
  })`;
  const source = [
    `"use strict"; const { ${Object.keys(HELPERS).join(", ")} } = helpers;`,
    ...[...code.functions].map(
      (op) => `const { value: value${op}, first: first${op}, second: second${op} } = rules[${op}];`,
    ),
    `return { values: ${loop(valueLines)}, derivatives: ${loop(code.lines)} };`,
  ];
  try {
    return { ...(new Function("helpers", source.join("\n"))(HELPERS) as Kernel), pairs };
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}
