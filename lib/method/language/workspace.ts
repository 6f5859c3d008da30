// The bridge between JavaScript and the formulas: the tagged template `math`, and the values that pass through it.
import { described, isRecord, isVector } from "../../model/checks.js";
import { InputError } from "../../support/errors.js";
import { isSparseData, type OrMathjs, plain, sparseRows } from "../../support/mathjs.js";
import { readNumber } from "../context.js";
import { mapped } from "../numbers/sparse.js";
import { reported, type Scope } from "./scope.js";
import { Mistake, mistakeAt } from "./mistake.js";
import {
  asScalar,
  asTruths,
  fromRows,
  fromSparse,
  full,
  Halt,
  isScalar,
  type Numbers,
  rowsOf,
  scalar,
  shapeOf,
  truth,
  type Value,
  vector,
} from "./value.js";
import type { MathInput, MathValue, Workspace } from "./workspace-types.js";

/** A value in a user's hands. */
class Held implements MathValue {
  readonly kind = "mathValue";
  readonly rows: number;
  readonly columns: number;
  readonly #value: Value;
  readonly #ar: Numbers;

  constructor(ar: Numbers, value: Value) {
    [this.#ar, this.#value, this.rows, this.columns] = [ar, value, value.rows, value.columns];
  }

  /** The value in the arithmetic `ar`, which is another than its own if the user kept it from another run. */
  in(ar: Numbers): Value {
    if (ar === this.#ar) return this.#value;
    const { rows, columns, entries, pattern, logical, identity } = this.#value;
    const read = (entry: unknown) => ar.from(this.#ar.toReal(entry));
    if (pattern) return fromSparse(ar, mapped(ar, { pattern, values: entries }, read));
    return { rows, columns, logical, identity, entries: entries.map(read) };
  }

  get #full(): Value {
    try {
      return full(this.#ar, this.#value);
    } catch (error) {
      throw reported(error, "a value of math");
    }
  }

  toNumber(): number {
    if (!isScalar(this.#value)) throw new InputError(`toNumber needs a number, not ${shapeOf(this.#value)}.`);
    return this.toArray()[0];
  }

  toArray(): number[] {
    return this.#full.entries.map((entry) => this.#ar.toNumber(entry));
  }

  to2DArray(): number[][] {
    return rowsOf(this.#full).map((row) => row.map((entry) => this.#ar.toNumber(entry)));
  }

  toString(): string {
    const text = rowsOf(this.#full)
      .map((row) => row.map((entry) => this.#ar.toReal(entry)).join(", "))
      .join("; ");
    return isScalar(this.#value) ? text : `[${text}]`;
  }

  /** JavaScript's own arithmetic would lose the digits without a word. */
  valueOf(): never {
    throw new InputError(
      "A value from math`…` has no arithmetic in JavaScript; use it in a formula, or call toNumber().",
    );
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
}

/** A value from JavaScript. `what` names it, as in "what ${…} puts in". */
export function valueFrom(ar: Numbers, value: unknown, what: string): Value {
  const input = plain<unknown>(value, { sparse: true, exact: true });
  const number = (entry: unknown): unknown => {
    if (typeof entry === "number") return ar.from(entry);
    if (entry instanceof Held) return asScalar(entry.in(ar), `each entry of ${what}`);
    try {
      return readNumber(ar, entry, what);
    } catch {
      throw new Mistake(`${what} must be a number, a vector or a matrix, but has ${described(entry)}.`);
    }
  };
  if (input instanceof Held) return input.in(ar);
  if (isSparseData(input)) {
    const { pattern, values } = sparseRows(input, what);
    return fromSparse(ar, mapped(ar, { pattern, values }, number));
  }
  if (typeof input === "boolean") return truth(ar, input);
  if (isRecord(input) && "x" in input)
    return vector([input.x, input.lambda ?? [], input.nu ?? []].flatMap((part) => valueFrom(ar, part, what).entries));
  const given = (input as { to2DArray?(): number[][] } | null | undefined)?.to2DArray?.() ?? input;
  if (!isVector(given)) return scalar(number(given));
  const list = Array.from(given);
  if (list.length > 0 && list.every((entry) => typeof entry === "boolean"))
    return { ...vector(list.map((holds) => (holds ? ar.one : ar.zero))), logical: true };
  if (!isVector(list[0])) return vector(list.map(number));
  const columns = list[0].length;
  if (!list.every((row) => isVector(row) && row.length === columns))
    throw new Mistake(`the rows of ${what} must all have the length ${columns}.`);
  return fromRows(
    list.map((row) => Array.from(row as ArrayLike<unknown>, number)),
    columns,
  );
}

export function workspaceOf(scope: Scope): Workspace {
  const { ctx, notes } = scope.session;
  const run = <Result>(
    given: TemplateStringsArray | OrMathjs<string>,
    inputs: MathInput[],
    finish: (outcome: ReturnType<Scope["run"]>) => Result,
  ): Result => {
    const text = plain<unknown>(given) as TemplateStringsArray | string;
    try {
      if (typeof text !== "string" && !text?.raw) throw new Mistake("math takes formulas, as in math`t = 1`.");
      const source = typeof text === "string" ? text : text.raw.reduce((all, part, i) => `${all} $${i - 1} ${part}`);
      const values = inputs.map((input) => valueFrom(ctx.ar, input, "what ${…} puts in"));
      return finish(scope.run(source, values));
    } catch (error) {
      throw reported(error, scope.owner);
    }
  };
  const math = (text: TemplateStringsArray | OrMathjs<string>, ...inputs: MathInput[]) =>
    run(text, inputs, ({ last, value = vector([]) }) => {
      // As an object, even a false comparison would count as true in an `if`.
      if (value.logical && last.name === undefined)
        throw mistakeAt(last.formula, "to test a comparison, write math.holds`…`; to keep it, give it a name.");
      return new Held(ctx.ar, value);
    });
  const holds = (text: TemplateStringsArray | string, ...inputs: MathInput[]) =>
    run(text, inputs, ({ last, value = vector([]) }) => {
      if (!value.logical || !isScalar(value))
        throw mistakeAt(last.formula, "math.holds needs one comparison; for a vector of them, write all(…) or any(…).");
      return asTruths(ctx.ar, value, "the formula")[0];
    });
  return Object.assign(math, {
    holds,
    note: (sentence: string) => void notes.add(String(sentence)),
    stop(message: string): never {
      throw new Halt({ status: "stopped", message: String(message) });
    },
    s: scope.s,
    problem: ctx.problem,
  });
}
