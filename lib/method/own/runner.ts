// Runs the start and the steps of a user's method, and keeps its state between them.
import type { PrimalDual } from "../../model/paper-form.js";
import { asPoint } from "../language/quantities.js";
import { type Names, reported, Scope } from "../language/scope.js";
import type { Session } from "../language/session.js";
import { Mistake } from "../language/mistake.js";
import { SPELLINGS } from "../language/statements.js";
import { asScalar, Halt, requireFinite, scalar, type Value } from "../language/value.js";
import { valueFrom, workspaceOf } from "../language/workspace.js";
import { firstNotFinite } from "../numbers/dense.js";
import type { Settings } from "../rules.js";
import type { Measured } from "../step.js";
import type { Memory, Method, Procedure } from "./method.js";

/** What a step leaves behind, also if it could not be finished. */
export interface Traces {
  /** The k that it read or assigned. */
  k?: Value;
  watched?: Record<string, unknown>;
}

const valueNamed = ({ names }: Scope, name: string): Value | undefined => {
  const found = names.get(name);
  return found && "entries" in found ? found : undefined;
};

/** One run of a method. */
export class MethodRunner {
  private state?: Names;
  private readonly memory: Memory = {};
  private readonly seen = new Set<string>();

  constructor(
    private readonly method: Method,
    private readonly session: Session,
  ) {}

  /** The next point. Throws a `Halt` if there is none. */
  step(here: Measured<unknown>, s: number, settings: Settings, traces: Traces): PrimalDual<unknown> {
    const { name, start, step, watch } = this.method;
    this.state ??= this.within(`the start of "${name}"`, here, s, settings, (scope) => {
      if (start !== undefined) this.perform(start, scope);
      return scope.names;
    });
    const state = this.state;
    return this.within(`the step of "${name}" at s = ${s}`, here, s, settings, (scope) => {
      for (const [key, value] of state) scope.names.set(key, value);
      let result: () => Value | undefined;
      try {
        result = this.perform(step, scope);
      } finally {
        traces.k = valueNamed(scope, "k") ?? scope.read.get("k");
      }
      for (const key of state.keys()) state.set(key, scope.names.get(key)!);
      if (watch) traces.watched = Object.fromEntries(watch.flatMap((key) => this.watched(scope, key)));
      return this.nextPoint(valueNamed(scope, "next") ?? result(), scope.owner);
    });
  }

  /** The names in `watch` that no step has assigned. */
  unseen(): string[] {
    return (this.method.watch ?? []).filter((key) => !this.seen.has(key));
  }

  private within<Result>(
    owner: string,
    here: Measured<unknown>,
    s: number,
    settings: Settings,
    work: (scope: Scope) => Result,
  ): Result {
    const { session } = this;
    const parameters = Object.entries(this.method.parameters ?? {}).map(
      ([key, value]) => [key, () => scalar(session.ctx.ar.from(value))] as const,
    );
    const options = (["k", "alpha"] as const).map((key) => {
      const read = () => (session.used.add(key), settings.given()[key]());
      return [key, read] as const;
    });
    try {
      return work(new Scope(session, here, s, owner, new Map([...parameters, ...options])));
    } catch (error) {
      throw reported(error, owner);
    }
  }

  /** Runs a procedure. The result gives what it returned, or its last line if that is a formula alone. */
  private perform(procedure: Procedure, scope: Scope): () => Value | undefined {
    if (typeof procedure === "string") {
      const { last, value } = scope.run(procedure);
      return () => (last.name === undefined ? value : undefined);
    }
    const returned = procedure(workspaceOf(scope), this.memory);
    if (typeof (returned as Partial<Promise<unknown>> | undefined)?.then === "function")
      throw new Mistake("the function cannot be async.");
    return () => (returned === undefined ? undefined : valueFrom(this.session.ctx.ar, returned, "what it returns"));
  }

  /** A name that only some steps assign is left out of the others. */
  private watched(scope: Scope, key: string): [string, unknown][] {
    const value = valueNamed(scope, SPELLINGS.get(key) ?? key);
    if (value) this.seen.add(key);
    return value ? [[key, asScalar(value, `${key}, which is watched,`)]] : [];
  }

  private nextPoint(next: Value | undefined, owner: string): PrimalDual<unknown> {
    const { ctx } = this.session;
    if (!next) throw new Mistake("there is no next point; assign one, as in next = z + dz.");
    const point = asPoint(ctx, next, "the next point (x, λ, ν)");
    requireFinite(next);
    const e = firstNotFinite(ctx.ar, next.entries);
    if (e < 0) return point;
    const message = `In ${owner}: the entry [${e}] of the next point is ${ctx.ar.toNumber(next.entries[e])}.`;
    throw new Halt({ status: "notFinite", message });
  }
}
