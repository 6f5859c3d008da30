// Rules for k, α and the step length: formulas or functions in place of fixed numbers.
import type { Problem } from "../model/problem.js";
import { checkKeys, InputError } from "../support/errors.js";
import { brief, type Obstacle } from "./diagnosis.js";
import { type Context, context, isDecimal, type PaperOptions, readPositive } from "./context.js";
import { type Scaling, scalingOf } from "./formulas.js";
import { reported, Scope } from "./language/scope.js";
import type { Session } from "./language/session.js";
import { parseStatements } from "./language/statements.js";
import { asScalar, Halt, scalar, type Value, vector } from "./language/value.js";
import { valueFrom, workspaceOf } from "./language/workspace.js";
import type { MathValue, Workspace } from "./language/workspace-types.js";
import type { Real } from "./numbers/arithmetic.js";
import type { Measured } from "./step.js";

/** What a rule that is a function is told. The numbers are doubles; `math` has every digit. */
export interface RuleInput {
  /** The number of the step, from 0. */
  s: number;
  merit: number;
  /** This stays finite where a merit in many digits is too small for a double. */
  log10Merit: number;
  /** Runs a formula, with the names that the rule would have as a formula. */
  math: Workspace;
}

/** A rule for k is asked once for each row. */
export interface RowInput extends RuleInput {
  /** From 0: the inequalities, then the equations. */
  row: number;
  isEquation: boolean;
  /** The row's multiplier, or 1 for an equation. */
  lambda: number;
  /** The row's value: cᵢ, or gⱼ for an equation. */
  c: number;
}

/** A number, a formula, or a function. */
export type Rule<Input = RuleInput> = Real | ((input: Input) => Real | MathValue);

export interface RuleOptions {
  /**
   * In place of (24): a fixed k, or a rule that gives each row its own. A formula may use `merit`, `s`, and the row's
   * `lambda` and `c`, as in "merit^(-1/2) / max(lambda, merit)".
   */
  k?: Rule<RowInput>;
  /** The regularisation α of (67): a number, or a rule such as "merit". Default 0. */
  alpha?: Rule;
  /** The share t of the step to take, z + t Δz: a number, or a rule, in which `dz` is the whole step. Default 1. */
  stepLength?: Rule;
}

export type RuleName = keyof RuleOptions;
export const RULE_NAMES: readonly RuleName[] = ["k", "alpha", "stepLength"];

/** Whether an option is a formula or a function, as opposed to a number. */
export const isRule = (option: unknown): boolean =>
  typeof option === "function" || (typeof option === "string" && !isDecimal(option));

/** A context whose k, α or step length may change from step to step. */
export interface RuledContext extends Context<unknown> {
  readonly rules: RuleOptions;
  /** A fixed step length. */
  readonly stepLength: unknown;
}

/** As `context`, for the calls that take rules. */
export function ruledContext(
  problem: Problem,
  options: Omit<PaperOptions, "k" | "alpha"> & RuleOptions,
  place: string,
  keys: readonly string[],
): RuledContext {
  checkKeys(options, keys, place);
  const ruled = RULE_NAMES.filter((name) => isRule(options[name]));
  for (const name of ruled) {
    try {
      if (typeof options[name] === "string") parseStatements(options[name]);
    } catch (error) {
      throw reported(error, `the option "${name}" of ${place}`);
    }
  }
  if (ruled.includes("k") && options.theta !== undefined)
    throw new InputError(`Give ${place} either k or theta, since a rule for k replaces k = merit^(−θ).`);
  const fixed = { ...options, ...Object.fromEntries(ruled.map((name) => [name, undefined])) };
  const ctx = context(problem, fixed as PaperOptions, place, keys);
  return {
    ...ctx,
    rules: Object.fromEntries(ruled.map((name) => [name, options[name]])),
    stepLength:
      fixed.stepLength === undefined ? undefined : readPositive(ctx.ar, fixed.stepLength, "stepLength", place),
  };
}

/** k, α and the step length at one point. Each throws a `Halt` if its rule gives a value that cannot be used. */
export class Settings {
  private scaling?: Scaling<unknown>;
  private regularisation?: unknown;

  constructor(
    private readonly ctx: RuledContext,
    private readonly session: Session,
    private readonly here: Measured<unknown>,
    private readonly s: number,
  ) {}

  k(): Scaling<unknown> {
    return (this.scaling ??= this.ctx.rules.k ? this.kByRows() : scalingOf(this.ctx, this.here.merit));
  }

  alpha(): unknown {
    const { ctx } = this;
    return (this.regularisation ??= ctx.rules.alpha ? this.follow("alpha", { k: () => this.kValue() }) : ctx.alpha);
  }

  /** Undefined if the whole step is taken. */
  stepLength(direction: unknown[]): unknown {
    if (!this.ctx.rules.stepLength) return this.ctx.stepLength;
    return this.follow("stepLength", { ...this.given(), dz: () => vector(direction) });
  }

  /** k and α, for the formulas of a step. */
  given(): Record<"k" | "alpha", () => Value> {
    return { k: () => this.kValue(), alpha: () => scalar(this.alpha()) };
  }

  private kValue(): Value {
    const k = this.k();
    return Array.isArray(k) ? vector(k) : scalar(k);
  }

  /** One number if all rows agree. Within its own rule, the name k means the paper's (24). */
  private kByRows(): Scaling<unknown> {
    const { ar, form } = this.ctx;
    const { at, z, merit } = this.here;
    const paper = scalingOf(this.ctx, merit);
    const values = at.c.concat(at.g);
    const ks = [...form.inequalities, ...form.equations].map(({ name }, row) => {
      const isEquation = row >= at.c.length;
      const [lambda, c] = [isEquation ? ar.one : z.lambda[row], values[row]];
      const given = { k: () => scalar(paper), lambda: () => scalar(lambda), c: () => scalar(c) };
      const input = { row, isEquation, lambda: ar.toNumber(lambda), c: ar.toNumber(c) };
      return this.follow("k", given, input, ` for "${name}"`);
    });
    return ks.every((k) => ar.isZero(ar.sub(k, ks[0]))) ? (ks[0] ?? paper) : ks;
  }

  private follow(name: RuleName, given: Record<string, () => Value>, rowInput = {}, forRow = ""): unknown {
    const { ctx, session, here, s } = this;
    const { ar } = ctx;
    const rule = ctx.rules[name] as string | ((input: RuleInput) => unknown);
    const owner = `the option "${name}" of ${ctx.place} at s = ${s}${forRow}`;
    const scope = new Scope(session, here, s, owner, new Map(Object.entries(given)));
    const [merit, log10Merit] = [ar.toNumber(here.merit), ar.log10(here.merit)];
    let number: unknown;
    try {
      const value =
        typeof rule === "string"
          ? (scope.run(rule).value ?? vector([]))
          : valueFrom(ar, rule({ s, merit, log10Merit, math: workspaceOf(scope), ...rowInput }), "its result");
      number = asScalar(value, "its result");
      if (value.flaw) throw new Halt(value.flaw());
    } catch (error) {
      throw reported(error, owner);
    }
    if (ar.isFinite(number) && (ar.less(ar.zero, number) || (name === "alpha" && ar.isZero(number)))) return number;
    const status: Obstacle = ar.isFinite(number) ? "stopped" : "notFinite";
    const wanted = name === "alpha" ? "finite and at least 0" : "finite and positive";
    const advice =
      typeof rule === "function" && merit === 0 ? " The merit is too small for a double, so compute with math." : "";
    throw new Halt({
      status,
      message: `In ${owner}: the result is ${brief(ctx, number)}, but must be ${wanted}.${advice}`,
    });
  }
}
