// Evaluates formulas at one point. Users' names come before ours, so a name that we add later breaks no step.
import { counted } from "../../model/checks.js";
import { FUNCTIONS_ELSEWHERE } from "../../model/formula/slips.js";
import { closestName, InputError } from "../../support/errors.js";
import { rowOfPlace } from "../../support/sparse-pattern.js";
import type { Failure } from "../diagnosis.js";
import { firstNotFinite } from "../numbers/dense.js";
import { flatten } from "../point.js";
import type { Measured } from "../step.js";
import { fromBlocks, indexed, replaced } from "./blocks.js";
import { checkCalls, checkHeld, checkSize } from "./effort.js";
import { FUNCTIONS } from "./functions.js";
import { entrywise, type Operation, OPERATORS } from "./operators.js";
import { QUANTITIES } from "./quantities.js";
import type { Caller, Session } from "./session.js";
import { parseStatements, type Statement } from "./statements.js";
import type { Formula } from "./syntax.js";
import { SYSTEMS } from "./systems.js";
import { type Excerpt, Mistake, mistakeAt, placeOf } from "./mistake.js";
import { asTruths, full, isScalar, LONG, scalar, shapeOf, type Value, vector } from "./value.js";

/** A function that the user defined, as in `phi(u) = …`. */
export interface Definition {
  parameters: string[];
  formula: Formula;
  inputs: Value[];
}

export type Names = Map<string, Value | Definition>;

/** What one formula sees besides the scope: the values put in by `${…}`, and the arguments of a user's function. */
interface Frame {
  inputs: Value[];
  arguments?: Map<string, Value>;
  /** The user's functions that are being evaluated. */
  open: Definition[];
}

/** A fault in a formula as the error that users see. `owner` is as in `the step of "mine"`. */
export function reported(error: unknown, owner: string): unknown {
  if (!(error instanceof Mistake)) return error;
  return new InputError(`In ${owner}${error.where ? `, ${placeOf(error.where)}` : ""}: ${error.message}`);
}

function checkArguments(name: string, { least, most }: Omit<Operation<never>, "apply">, args?: Formula[]): void {
  const count = args?.length ?? 0;
  if (count >= least && count <= most) return;
  if (most === 0) throw new Mistake(`${name} is a value, and takes no arguments; write * for a product.`);
  const wanted =
    most === Infinity
      ? `at least ${counted(least, "argument")}`
      : `${least === most ? "" : least === 0 ? "at most " : `${least} or `}${counted(most, "argument")}`;
  throw new Mistake(`${name} is a function of ${wanted}, but is given ${count}.`);
}

/** Long lists of entries that have been searched, so that reading a name does not search its value again. */
const knownFinite = new WeakSet<unknown[]>();

export class Scope {
  /** What the user has assigned. */
  readonly names: Names = new Map();
  private point?: Value;
  /** The values of `given` that have been read. */
  readonly read = new Map<string, Value>();
  /** The entries of the values that are alive: those with names, and operands that wait for their operation. */
  private held = 0;

  /**
   * `owner` says whose formulas these are, as in `the step of "mine" at s = 2`. `given` holds the names that the run
   * supplies, such as k, each computed when it is first read.
   */
  constructor(
    readonly session: Session,
    private readonly here: Measured<unknown>,
    readonly s: number,
    readonly owner: string,
    private readonly given: ReadonlyMap<string, () => Value>,
  ) {
    session.remember(here.z.x, here.at);
  }

  /** A rule for k has a scope for each row, and seldom asks for the whole point. */
  get z(): Value {
    return (this.point ??= vector(flatten(this.here.z)));
  }

  /** Runs the lines of a text. Gives the last statement, and its value unless it defines a function. */
  run(source: string, inputs: Value[] = []): { last: Statement; value?: Value } {
    const statements = parseStatements(source);
    let value: Value | undefined;
    for (const { name, parameters, formula } of statements) {
      value = parameters ? undefined : this.valueOf(formula, inputs);
      if (name !== undefined) this.names.set(name, value ?? { parameters: parameters!, formula, inputs });
    }
    return { last: statements.at(-1)!, value };
  }

  private valueOf(formula: Formula, inputs: Value[]): Value {
    const bodies: Formula[] = [];
    const long = new Set<Value>();
    this.held = 0;
    for (const each of this.names.values())
      if ("formula" in each) bodies.push(each.formula);
      else if (each.entries.length > LONG) long.add(each);
      else this.held += each.entries.length;
    // A value may have two names.
    for (const { entries } of long) this.held += entries.length;
    if (bodies.length > 0)
      checkCalls(formula, bodies, (name) => (this.names.get(name) as Partial<Definition> | undefined)?.formula);
    checkHeld(this.held, this.session.ctx.ar.digits);
    return this.evaluate(formula, { inputs, open: [] });
  }

  /** The value of a name that is the user's or the run's, if it is either. */
  private stored(name: string): Value | Definition | undefined {
    if (this.names.has(name)) return this.names.get(name);
    if (name === "s" && !this.given.has(name)) return scalar(this.session.ctx.ar.from(this.s));
    if (!this.read.has(name) && this.given.has(name)) this.read.set(name, this.given.get(name)!());
    return this.read.get(name);
  }

  private evaluate(formula: Formula, frame: Frame): Value {
    const { held } = this;
    const { digits } = this.session.ctx.ar;
    const operands: Value[] = [];
    const operand = (part: Formula) => {
      const value = this.evaluate(part, frame);
      if (part.type !== "call" || part.args) checkHeld((this.held += value.entries.length), digits);
      return operands[operands.push(value) - 1];
    };
    try {
      const value = this.compute(formula, frame, operand);
      if (!value.pattern) checkSize(value.rows, value.columns, digits);
      this.held = held;
      return this.traced(value, formula, operands);
    } catch (error) {
      if (error instanceof Mistake) error.where ??= formula;
      throw error;
    }
  }

  private compute(formula: Formula, frame: Frame, operand: (part: Formula) => Value): Value {
    const { ar } = this.session.ctx;
    switch (formula.type) {
      case "number":
        return scalar(ar.from(formula.text));
      case "input":
        if (!frame.inputs[formula.index]) throw new Mistake("the sign $ has no meaning in a formula.");
        return frame.inputs[formula.index];
      case "blocks": {
        if (formula.gap)
          throw mistakeAt(
            formula.gap,
            "the space is ambiguous; put a comma between blocks, a space after the sign, or * for a product.",
          );
        const block = (part: Formula) => (part.type === "number" && part.text === "0" ? "zero" : operand(part));
        return fromBlocks(
          ar,
          formula.rows.map((row) => row.map(block)),
        );
      }
      case "index": {
        const [value, indices] = [operand(formula.of), formula.indices.map((index) => index && operand(index))];
        return formula.replacement
          ? replaced(ar, value, indices, operand(formula.replacement))
          : indexed(ar, value, indices);
      }
      case "choice": {
        const [question, then, otherwise] = formula.args;
        const condition = this.evaluate(question, frame);
        const truths = asTruths(ar, condition, "what stands before ?");
        if (isScalar(condition)) return operand(truths[0] ? then : otherwise);
        return entrywise(ar, [condition, operand(then), operand(otherwise)], (holds, a, b) =>
          ar.isZero(holds) ? b : a,
        );
      }
      case "call":
        return this.call(formula, frame, operand);
    }
  }

  private call(formula: Formula & { type: "call" }, frame: Frame, operand: (part: Formula) => Value): Value {
    const { name, args } = formula;
    const values = () => (args ?? []).map((part) => operand(part));
    const stored = frame.arguments?.get(name) ?? this.stored(name);
    if (stored && "formula" in stored) {
      const { parameters, inputs } = stored;
      checkArguments(name, { least: parameters.length, most: parameters.length }, args);
      if (frame.open.includes(stored)) throw new Mistake(`${name} cannot call itself; write a loop in JavaScript.`);
      const bound = new Map(values().map((value, i) => [parameters[i], value]));
      return this.evaluate(stored.formula, { inputs, arguments: bound, open: [...frame.open, stored] });
    }
    // A value hides our name, but not our function: after `c = c(w)`, c(u) is still the constraints at u.
    if (stored && !args) return stored;
    if (name === "merit" && !args) return scalar(this.here.merit);
    const pure = OPERATORS.get(name) ?? FUNCTIONS.get(name);
    const operation = pure ?? QUANTITIES.get(name) ?? SYSTEMS.get(name);
    if (stored && !operation?.most)
      throw new Mistake(`${name} is ${shapeOf(stored)}, not a function; write * for a product, or [ ] for an index.`);
    if (!operation) throw new Mistake(this.unknown(name));
    checkArguments(name, operation, args);
    const { ar } = this.session.ctx;
    const given = operation.takesSparse ? values() : values().map((value) => full(ar, value));
    return pure ? pure.apply(ar, given) : (operation as Operation<Caller>).apply(this.callerAt(formula), given);
  }

  private callerAt(formula: Formula & { type: "call" }): Caller {
    return {
      session: this.session,
      z: () => this.z,
      named: (name) => {
        const value = this.stored(name);
        if (value && !("formula" in value)) return value;
        throw new Mistake(`${formula.name} needs ${name}, which has no value here.`);
      },
      textOf: (argument) => formula.source.slice(formula.args![argument].from, formula.args![argument].to),
      placed: (what) => this.placed(formula, what),
    };
  }

  private placed(where: Excerpt, what: string): string {
    return `In ${this.owner}, ${placeOf(where)}: ${what}`;
  }

  private unknown(name: string): string {
    const ours = [...this.given.keys(), "s", ...QUANTITIES.keys()];
    const closest =
      name.length > 2 &&
      !FUNCTIONS_ELSEWHERE.has(name) &&
      closestName(name, [...this.names.keys(), ...ours, ...FUNCTIONS.keys(), ...SYSTEMS.keys()]);
    if (closest) return `the name "${name}" is not known; did you mean "${closest}"?`;
    const state =
      this.given.has("alpha") && !this.given.has("dz") ? " To keep a name between steps, assign it in start." : "";
    return `the name "${name}" is not known. The quantities are ${[...new Set(ours)].join(", ")}.${state}`;
  }

  /**
   * An entry that is not finite stops nothing yet, since a choice or a line search may discard it. The value remembers
   * the formula where it began, for the message if it does reach a linear system or the next point.
   */
  private traced(value: Value, formula: Formula, operands: Value[]): Value {
    const { ar } = this.session.ctx;
    if (value.flaw || (value.entries.length > LONG && knownFinite.has(value.entries))) return value;
    const e = firstNotFinite(ar, value.entries);
    if (e < 0 && value.entries.length > LONG) knownFinite.add(value.entries);
    if (e < 0) return value;
    const own = (): Failure => {
      const { pattern, columns } = value;
      const [i, j] = pattern ? [rowOfPlace(pattern, e), pattern.column[e]] : [Math.floor(e / columns), e % columns];
      const place = columns === 1 ? `[${i}]` : `[${i}, ${j}]`;
      const what = `${isScalar(value) ? "the value" : `the entry ${place}`} is ${ar.toNumber(value.entries[e])}.`;
      return { status: "notFinite", message: this.placed(formula, what) };
    };
    return { ...value, flaw: operands.find(({ flaw }) => flaw)?.flaw ?? own };
  }
}
