// Takes the steps that a call's options describe: the paper's or a user's, with the rules for k, α and the step length.
import type { Problem } from "../model/problem.js";
import { checkKeys } from "../support/errors.js";
import { type PaperOptions, STEP_KEYS } from "./context.js";
import { canBeEvaluated, type Failure, notFinite } from "./diagnosis.js";
import type { Scaling } from "./formulas.js";
import { Session, type Work } from "./language/session.js";
import { Halt, isScalar } from "./language/value.js";
import { minus, plus, scaled } from "./numbers/dense.js";
import { type MethodChoice, readMethod } from "./own/catalogue.js";
import type { Method } from "./own/method.js";
import { MethodRunner, type Traces } from "./own/runner.js";
import { flatten, shapedLike } from "./point.js";
import { type RuledContext, ruledContext, type RuleOptions, Settings } from "./rules.js";
import { epmStep, measure, type Measured, ZERO_MERIT } from "./step.js";

export interface StepOptions<Digits extends number = number>
  extends Omit<PaperOptions<Digits>, "k" | "alpha">, RuleOptions {
  /** The step to take: "epm", which is the paper's and the default; a name from `methods`; or your own `method`. */
  method?: MethodChoice;
}

export const STEPPER_KEYS: readonly string[] = [...STEP_KEYS, "stepLength", "method"];

export interface MethodContext extends RuledContext {
  /** Absent for the paper's step. */
  readonly method: Method | undefined;
  /** The options given that only some methods read. */
  readonly given: readonly ("psi" | "theta" | "k" | "alpha")[];
}

/** As `context`, for the calls that take a method and rules. */
export function methodContext(
  problem: Problem,
  options: StepOptions,
  place: string,
  keys: readonly string[],
): MethodContext {
  checkKeys(options, keys, place);
  const method = readMethod(options.method, place);
  const own = method?.parameters ?? {};
  const k = options.k ?? (options.theta === undefined ? own.k : undefined);
  const ctx = ruledContext(
    problem,
    { ...options, psi: options.psi ?? method?.psi, k, alpha: options.alpha ?? own.alpha },
    place,
    keys,
  );
  const given = (["psi", "theta", "k", "alpha"] as const).filter((key) => options[key] !== undefined);
  return { ...ctx, method, given };
}

/** A step, taken or not, with the work that it cost. */
export type Taken = Work & {
  /** The k that the step used, if any. */
  k?: Scaling<unknown>;
  /** Absent if the whole step was taken. */
  stepLength?: unknown;
  watched?: Record<string, unknown>;
} & ({ direction: unknown[]; next: Measured<unknown>; failure?: undefined } | { failure: Failure });

/** The steps of one run, in order. A method's state lives here, so each run needs its own. */
export class Stepper {
  readonly session: Session;
  private readonly runner?: MethodRunner;
  private hasStepped = false;
  private current?: { here: Measured<unknown>; s: number; settings: Settings };

  constructor(readonly ctx: MethodContext) {
    this.session = new Session(ctx);
    this.runner = ctx.method && new MethodRunner(ctx.method, this.session);
  }

  /** The settings of step s. They are kept, so that a user's rule is asked only once. */
  settingsAt(here: Measured<unknown>, s: number): Settings {
    if (this.current?.here !== here || this.current.s !== s)
      this.current = { here, s, settings: new Settings(this.ctx, this.session, here, s) };
    return this.current.settings;
  }

  take(here: Measured<unknown>, s: number): Taken {
    const { ctx, session } = this;
    const { ar } = ctx;
    const { work } = session;
    const [factorized, solved] = [work.factorizations, work.linearSolves];
    const found: Pick<Taken, "k" | "watched"> = {};
    const ending = <Outcome extends object>(outcome: Outcome) =>
      Object.assign(outcome, found, {
        factorizations: work.factorizations - factorized,
        linearSolves: work.linearSolves - solved,
      });
    session.system = undefined;
    try {
      const settings = this.settingsAt(here, s);
      const whole = this.runner ? this.ownStep(here, s, settings, found) : this.paperStep(here, settings, found);
      const stepLength = settings.stepLength(whole.direction);
      const point =
        stepLength === undefined ? whole.next : plus(ar, flatten(here.z), scaled(ar, stepLength, whole.direction));
      const z = shapedLike(here.z, point);
      this.hasStepped = true;
      return ending({ stepLength, direction: whole.direction, next: measure(ctx, z, session.at(z.x)) });
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      return ending({ failure: error.failure });
    }
  }

  /** Formulas in the merit mean nothing where it is 0 or has no value. */
  private requireMerit({ z, at, merit }: Measured<unknown>): void {
    const { ctx } = this;
    if (!canBeEvaluated(ctx, at)) throw new Halt(notFinite(ctx, z.x));
    if (ctx.ar.isZero(merit))
      throw new Halt({
        ...ZERO_MERIT,
        message: "The merit is 0: the point satisfies the KKT conditions, and no step is needed.",
      });
  }

  private paperStep(here: Measured<unknown>, settings: Settings, found: Pick<Taken, "k">) {
    const { ctx, session } = this;
    if (Object.keys(ctx.rules).length > 0) this.requireMerit(here);
    found.k = settings.k();
    const { direction, next, failure } = epmStep(
      ctx.rules.alpha ? { ...ctx, alpha: settings.alpha() } : ctx,
      here,
      found.k,
    );
    if (failure) throw new Halt(failure);
    session.work.factorizations++;
    session.work.linearSolves++;
    return { direction: flatten(direction), next: flatten(next) };
  }

  private ownStep(here: Measured<unknown>, s: number, settings: Settings, found: Pick<Taken, "k" | "watched">) {
    const { form, ar } = this.ctx;
    this.requireMerit(here);
    const traces: Traces = {};
    try {
      const next = flatten(this.runner!.step(here, s, settings, traces));
      return { next, direction: minus(ar, next, flatten(here.z)) };
    } finally {
      // A user may have given the name k to something else.
      const { k, watched } = traces;
      const byRows = k?.columns === 1 && k.rows > 0 && k.rows === form.inequalities.length + form.equations.length;
      Object.assign(found, { k: k && isScalar(k) ? k.entries[0] : byRows ? k.entries : undefined, watched });
    }
  }

  /** Whether ψ had a part in the steps so far. */
  get usesPsi(): boolean {
    return !this.runner || this.session.used.has("psi");
  }

  /** What the method had to say, and the options that made no difference to it. */
  notes(): string[] {
    const { method, given } = this.ctx;
    const { notes, used } = this.session;
    if (!method || !this.hasStepped) return [...notes];
    const idle = given.filter((key) => !used.has(key === "theta" ? "k" : key));
    return [
      ...notes,
      ...idle.map((key) => `The option "${key}" had no effect, since "${method.name}" did not read it.`),
      ...this.runner!.unseen().map((key) => `"${method.name}" watches ${key}, but no step assigned it.`),
    ];
  }
}
