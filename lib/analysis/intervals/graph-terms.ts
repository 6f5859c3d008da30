// The nodes of an expression graph as terms of a tape. A kink, a jump or a branch must be the same all over the box.
import { type Graph, isPlain, isUnary, Op } from "../../model/graph.js";
import { TABLE_ROW } from "../../model/op.js";
import { curveOf, powerCurve } from "./curves.js";
import { exp, pi } from "./elementary.js";
import type { Interval } from "./intervals.js";
import { NoEnclosure } from "./rounding.js";
import { isConstant, type Tape, type Term } from "./tape.js";

const apply = <E>(tape: Tape<E>, op: Op, u: Term<E>): Term<E> => tape.curve(curveOf(tape.ia, op, u.value), u);

function divide<E>(tape: Tape<E>, u: Term<E>, v: Term<E>): Term<E> {
  const { ia } = tape;
  if (isConstant(u) && isConstant(v)) return tape.constant(ia.div(u.value, v.value));
  return tape.mul(u, tape.curve(powerCurve(ia, v.value, ia.exact(-1)), v));
}

/** The sign of a term, if it has one sign on the whole box. Only a constant can have the sign 0. */
function signOf<E>({ ia }: Tape<E>, u: Term<E>, what: string): number {
  if (!ia.hasZero(u.value)) return ia.isPositive(u.value) ? 1 : -1;
  if (isConstant(u) && ia.isZero(u.value)) return 0;
  throw new NoEnclosure(what);
}

function power<E>(tape: Tape<E>, base: Term<E>, exponent: Term<E>): Term<E> {
  const { ia } = tape;
  if (isConstant(exponent)) return tape.curve(powerCurve(ia, base.value, exponent.value), base);
  if (isConstant(base) && ia.isZero(base.value) && ia.isPositive(exponent.value)) return base;
  return apply(tape, Op.Exp, tape.mul(exponent, apply(tape, Op.Log, base)));
}

/** The angle of (x, y). It is smooth except on the half-line y = 0, x ≤ 0. */
function angle<E>(tape: Tape<E>, y: Term<E>, x: Term<E>): Term<E> {
  const { ia } = tape;
  if (ia.isPositive(x.value)) return apply(tape, Op.Atan, divide(tape, y, x));
  const side = signOf(tape, y, "atan2 may be at its jump");
  if (side === 0 && ia.isNegative(x.value)) return tape.constant(pi(ia));
  return tape.sub(tape.constant(ia.times(side / 2, pi(ia))), apply(tape, Op.Atan, divide(tape, x, y)));
}

function largest<E>(tape: Tape<E>, terms: Term<E>[]): Term<E> {
  const { ia } = tape;
  const range = terms.map(({ value }) => value).reduce((a, b) => ia.max(a, b));
  const rivals = [...new Set(terms)].filter(({ value }) => !ia.isBelow(value, range));
  if (rivals.every(isConstant)) return tape.constant(range);
  if (rivals.length === 1) return rivals[0];
  throw new NoEnclosure("min or max may be at its kink");
}

function floor<E>(tape: Tape<E>, u: Term<E>): Term<E> {
  const { ia } = tape;
  const range = ia.toDoubles(u.value);
  const [lo, hi] = [Math.floor(range.lo), Math.floor(range.hi)];
  if (!isConstant(u) && (lo < hi || lo === range.lo)) throw new NoEnclosure("floor or ceil may be at a jump");
  return tape.constant(ia.fromDoubles({ lo, hi }));
}

/**
 * A table's interpolant, as the hull of the pieces that u may touch. A spline has two continuous derivatives and a
 * bounded third across its points, which is all that the proofs use. Straight lines have a kink at each.
 */
function interpolate<E>(tape: Tape<E>, op: Op, u: Term<E>, table: Interval<E>[]): Term<E> {
  const { ia } = tape;
  const rows = table.length / TABLE_ROW;
  const point = (row: number) => table[row * TABLE_ROW];
  const pieces: Interval<E>[][] = [];
  // The row −1 stands for the straight line to the left of the table.
  for (let row = -1; row < rows; row++) {
    if (row > 0 && !ia.isBelow(point(row - 1), point(row))) throw new NoEnclosure("a table's points may not rise");
    const isInner = (at: number) => (op === Op.Spline ? at >= 0 && at < rows : at > 0 && at < rows - 1);
    if (op === Op.Interp && (row < 0 || row === rows - 1)) continue;
    if (isInner(row) && ia.isBelow(u.value, point(row))) continue;
    if (isInner(row + 1) && ia.isBelow(point(row + 1), u.value)) continue;
    const [from, a, b, c, cubic] = table.slice(Math.max(row, 0) * TABLE_ROW, (Math.max(row, 0) + 1) * TABLE_ROW);
    const [t, d] = [ia.sub(u.value, from), row < 0 ? ia.zero : cubic];
    pieces.push([
      ia.add(a, ia.mul(t, ia.add(b, ia.mul(t, ia.add(c, ia.mul(t, d)))))),
      ia.add(b, ia.mul(t, ia.add(ia.times(2, c), ia.times(3, t, d)))),
      ia.add(ia.times(2, c), ia.times(6, t, d)),
      ia.times(6, d),
    ]);
  }
  if (op === Op.Interp && pieces.length > 1 && !isConstant(u)) throw new NoEnclosure("interp may be at a kink");
  const [value, ...derivatives] = pieces.reduce((all, piece) => all.map((range, k) => ia.hull(range, piece[k])));
  return tape.curve([value, () => derivatives], u);
}

function operate<E>(tape: Tape<E>, op: Op, operands: Term<E>[]): Term<E> {
  const { ia } = tape;
  const [u, v] = operands;
  switch (op) {
    case Op.Negate:
      return tape.neg(u);
    case Op.Add:
    case Op.Sum:
      return tape.sum(operands);
    case Op.Subtract:
      return tape.sub(u, v);
    case Op.Multiply:
      return tape.mul(u, v);
    case Op.Divide:
      return divide(tape, u, v);
    case Op.Power:
      return power(tape, u, v);
    case Op.Atan2:
      return angle(tape, u, v);
    case Op.XLogY:
      return isConstant(u) && ia.isZero(u.value) ? u : tape.mul(u, apply(tape, Op.Log, v));
    case Op.LogAddExp: {
      const [low, high] = ia.ends.less(u.value.hi, v.value.hi) ? [u, v] : [v, u];
      return tape.sum([high, apply(tape, Op.Softplus, tape.sub(low, high))]);
    }
    case Op.Abs:
      if (isConstant(u)) return tape.constant(ia.abs(u.value));
      return signOf(tape, u, "abs may be at its kink") > 0 ? u : tape.neg(u);
    case Op.Sign:
      return tape.constant(ia.exact(signOf(tape, u, "sign may be at its jump")));
    case Op.Floor:
      return floor(tape, u);
    case Op.Ceil:
      return tape.neg(floor(tape, tape.neg(u)));
    case Op.Max:
      return largest(tape, operands);
    case Op.Min: {
      const negated = operands.map((operand) => tape.neg(operand));
      return tape.neg(largest(tape, negated));
    }
  }
  if (isUnary(op)) return apply(tape, op, u);
  throw new NoEnclosure(`the operation ${Op[op]} has no interval form`);
}

/** The roots of a graph, ready to be enclosed on box after box. */
export class GraphTerms {
  /** The nodes that the roots depend on, each after its operands. */
  readonly nodes: number[];

  constructor(
    private readonly graph: Graph,
    private readonly parameters: ArrayLike<number>,
    private readonly roots: readonly number[],
  ) {
    const needed = new Set(roots);
    for (const node of needed) for (const operand of graph.operands(node)) needed.add(operand);
    this.nodes = [...needed].sort((a, b) => a - b);
  }

  /** Each root as a term, or what stands in the way. A branch that is not taken may have no enclosure. */
  on<E>(tape: Tape<E>, variables: readonly Term<E>[]): (Term<E> | NoEnclosure)[] {
    const found = new Array<Term<E> | NoEnclosure>(this.graph.size);
    const termOf = (node: number): Term<E> => {
      const term = found[node];
      if (term instanceof NoEnclosure) throw term;
      return term;
    };
    for (const node of this.nodes) {
      try {
        found[node] = this.build(tape, node, variables, termOf);
      } catch (error) {
        if (!(error instanceof NoEnclosure)) throw error;
        found[node] = error;
      }
    }
    return this.roots.map((root) => found[root]);
  }

  /** Two of these compare as their doubles do. */
  private plainNumber(node: number): number | undefined {
    const { op, first, value } = this.graph;
    if (!isPlain(this.graph, node)) return undefined;
    return op[node] === Op.Parameter ? this.parameters[first[node]] : value[node];
  }

  private build<E>(
    tape: Tape<E>,
    node: number,
    variables: readonly Term<E>[],
    termOf: (node: number) => Term<E>,
  ): Term<E> {
    const { ia } = tape;
    const { graph } = this;
    const op: Op = graph.op[node];
    const operands = Array.from(graph.operands(node));
    const [a, b, c] = operands;
    const undecided = "a condition may change";
    const holds = (operand: number) => signOf(tape, termOf(operand), undecided) !== 0;
    const truth = (value: boolean) => tape.constant(value ? ia.one : ia.zero);
    const order = () => {
      const [left, right] = [this.plainNumber(a), this.plainNumber(b)];
      const difference = tape.sub(termOf(a), termOf(b));
      return left === undefined || right === undefined ? signOf(tape, difference, undecided) : Math.sign(left - right);
    };
    switch (op) {
      case Op.Variable:
        return variables[graph.first[node]];
      case Op.Constant:
      case Op.Parameter: {
        const number = this.plainNumber(node) ?? graph.literals.get(node)!;
        return tape.constant(number === "pi" ? pi(ia) : number === "e" ? exp(ia, ia.one) : ia.decimal(number));
      }
      case Op.Table:
        return tape.constant(ia.zero);
      case Op.Interp:
      case Op.Spline: {
        const table = Array.from(graph.operands(b), (entry) => termOf(entry).value);
        return interpolate(tape, op, termOf(a), table);
      }
      case Op.If:
        return termOf(holds(a) ? b : c);
      case Op.Not:
        return truth(!holds(a));
      case Op.And:
        return truth(holds(a) && holds(b));
      case Op.Or:
        return truth(holds(a) || holds(b));
      case Op.Less:
        return truth(order() < 0);
      case Op.LessOrEqual:
        return truth(order() <= 0);
      case Op.Equal:
        return truth(order() === 0);
      case Op.NotEqual:
        return truth(order() !== 0);
    }
    return operate(tape, op, operands.map(termOf));
  }
}
