// What the formulas of one run share: the problem, the points already evaluated, and the count of the work.
import type { Context } from "../context.js";
import type { Functions } from "../functions.js";
import { algebraOf, type Factors, type Square } from "../numbers/algebra.js";
import type { Value } from "./value.js";

export interface Work {
  factorizations: number;
  linearSolves: number;
}

/** A step seldom looks back further than its own point, a trial point and the one before. */
const REMEMBERED_POINTS = 4;

export class Session {
  readonly work: Work = { factorizations: 0, linearSolves: 0 };
  readonly notes = new Set<string>();
  /** The options that some formula has read. */
  readonly used = new Set<"psi" | "k" | "alpha">();
  /** The last matrix that was factorised, and the text that named it. */
  system?: { matrix: Value; name: string };
  private points: { x: unknown[]; at: Functions<unknown> }[] = [];

  constructor(readonly ctx: Context<unknown>) {}

  remember(x: unknown[], at: Functions<unknown>): void {
    this.points = [{ x, at }, ...this.points.filter((point) => point.at !== at)].slice(0, REMEMBERED_POINTS);
  }

  /** The functions at x, evaluated once however many formulas ask. */
  at(x: unknown[]): Functions<unknown> {
    const known = this.points.find((point) => point.x === x || point.x.every((entry, j) => entry === x[j]));
    const at = known?.at ?? this.ctx.at(x);
    this.remember(x, at);
    return at;
  }

  /** The factorisation is counted, and so is each solve that has an answer. */
  factorize(A: Square<unknown>): Factors<unknown> {
    this.work.factorizations++;
    const factors = algebraOf(this.ctx).factorize(A);
    const solve = (b: unknown[]) => {
      const x = factors.solve(b);
      if (x) this.work.linearSolves++;
      return x;
    };
    return { ...factors, solve };
  }
}

/** What a function of the language may ask of the formula that calls it. */
export interface Caller {
  readonly session: Session;
  /** The point that the step starts from. */
  z(): Value;
  /** The value of a name: the user's own, if they assigned one. */
  named(name: string): Value;
  /** The text of an argument. */
  textOf(argument: number): string;
  /** A sentence that says where the call is, and then `what`. */
  placed(what: string): string;
}
