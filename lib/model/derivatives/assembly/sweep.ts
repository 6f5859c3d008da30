// The functions and the gradient of their weighted sum, by one forward and one reverse sweep of the graph, in an
// arithmetic on pairs of doubles: that of intervals.ts, or that of noise.ts.
import { Bytes, heapEnd, Reals, record, releaseTo } from "../../../support/assembly/heap";
import { Op } from "../../op.js";
import { By, Form } from "../codes.js";
import { high, holds, Intervals, low } from "./intervals";
import { Noise } from "./noise";
import { Survey } from "./survey";

function listValue<Arithmetic>(ar: Arithmetic, survey: Survey, node: i32, value: Reals): v128 {
  const op = survey.op[node];
  const operands = survey.lists.from(survey.first[node]);
  let result = value.pair(2 * operands[0]);
  if (op == Op.If) return ar.select(result, value.pair(2 * operands[1]), value.pair(2 * operands[2]));
  for (let k = 1, count = survey.second[node]; k < count; k++) {
    const next = value.pair(2 * operands[k]);
    result = op == Op.Sum ? ar.add(result, next) : op == Op.Min ? f64x2.min(result, next) : f64x2.max(result, next);
  }
  return result;
}

function binaryValue<Arithmetic>(ar: Arithmetic, op: i32, a: v128, b: v128): v128 {
  if (op == Op.Add || op == Op.Subtract) return ar.add(a, op == Op.Add ? b : ar.negate(b));
  if (op == Op.Multiply) return ar.times(a, b);
  if (op == Op.Divide) return ar.times(a, ar.reciprocal(b));
  if (op == Op.XLogY) return ar.times(a, ar.unary(Op.Log, b));
  return op == Op.Power ? ar.power(a, b) : ar.binary(op, a, b);
}

/** A pair for each `wanted` node, from a pair for each variable. The operands of a wanted node must be wanted too. */
export function sweepForward<Arithmetic>(ar: Arithmetic, survey: Survey, wanted: Bytes, x: Reals): Reals {
  const value = Reals.allocate(2 * i64(survey.size));
  for (let node = 0, size = survey.size; node < size; node++) {
    if (wanted[node] == 0) continue;
    const op = survey.op[node];
    const a = survey.first[node];
    const b = survey.second[node];
    let result: v128;
    if (!survey.varies(node)) result = survey.constant.splat(node);
    else if (op == Op.Variable) result = x.pair(2 * a);
    else if (op >= Op.Sum) result = listValue(ar, survey, node, value);
    else if (op == Op.Multiply && a == b) result = ar.power(value.pair(2 * a), f64x2.splat(2));
    else if (op >= Op.Add) result = binaryValue(ar, op, value.pair(2 * a), value.pair(2 * b));
    else result = op == Op.Negate ? ar.negate(value.pair(2 * a)) : ar.unary(op, value.pair(2 * a));
    value.setPair(2 * node, result);
  }
  return value;
}

/** The derivative of a binary operation's value v by its operand a, or by b. */
function partialOf<Arithmetic>(ar: Arithmetic, op: i32, by: i32, a: v128, b: v128, v: v128): v128 {
  if (op == Op.Multiply) return by == By.A ? b : a;
  if (op == Op.Divide) return by == By.A ? ar.reciprocal(b) : ar.negate(ar.times(v, ar.reciprocal(b)));
  if (op == Op.XLogY) return by == By.A ? ar.unary(Op.Log, b) : ar.times(a, ar.reciprocal(b));
  if (op != Op.Power) return ar.partial(op, by, a, b);
  return by == By.A ? ar.times(b, ar.power(a, f64x2.sub(b, f64x2.splat(1)))) : ar.times(v, ar.unary(Op.Log, a));
}

function isZero(a: v128): bool {
  return low(a) == 0 && high(a) == 0;
}

function accumulate<Arithmetic>(ar: Arithmetic, sums: Reals, index: i32, term: v128): void {
  const sum = sums.pair(2 * index);
  sums.setPair(2 * index, isZero(sum) ? term : ar.add(sum, term));
}

/** The place of the operand that a min or max passes on, as the first numbers of the pairs have it. */
function leaderOf(survey: Survey, node: i32, value: Reals): i32 {
  const operands = survey.lists.from(survey.first[node]);
  let k = 0;
  while (k + 1 < survey.second[node] && value[2 * operands[k]] != value[2 * node]) k++;
  return k;
}

/** Whether one operand of a min or max is strictly better than another. */
function beats<Arithmetic>(ar: Arithmetic, op: i32, a: v128, b: v128): v128 {
  return op == Op.Min ? ar.binary(Op.Less, a, b) : ar.binary(Op.Less, b, a);
}

function passToChoices<Arithmetic>(ar: Arithmetic, survey: Survey, node: i32, value: Reals, adjoint: Reals): void {
  const op = survey.op[node];
  const operands = survey.lists.from(survey.first[node]);
  const weight = adjoint.pair(2 * node);
  const leader = op == Op.If ? 2 : leaderOf(survey, node, value);
  let beaten = f64x2.splat(0);
  for (let k = i32(op == Op.If); k < survey.second[node]; k++) {
    if (k == leader) continue;
    const chosen =
      op == Op.If
        ? ar.share(value.pair(2 * operands[0]))
        : beats(ar, op, value.pair(2 * operands[k]), value.pair(2 * operands[leader]));
    accumulate(ar, adjoint, operands[k], ar.times(weight, chosen));
    beaten = f64x2.max(beaten, chosen);
  }
  accumulate(ar, adjoint, operands[leader], ar.times(weight, ar.unary(Op.Not, beaten)));
}

/** Overwrites the variables' pairs with the gradient, and the functions' weights, which follow them, with their values. */
function sweepBack<Arithmetic>(ar: Arithmetic, survey: Survey, value: Reals, pairs: Reals): void {
  const adjoint = Reals.zeros(2 * survey.size);
  for (let i = 0, at = 2 * survey.n; i <= survey.m; i++, at += 2) {
    accumulate(ar, adjoint, survey.functions[i], pairs.pair(at));
    pairs.setPair(at, value.pair(2 * survey.functions[i]));
  }
  pairs.clear(2 * survey.n);
  for (let node = survey.size - 1; node >= 0; node--) {
    const weight = adjoint.pair(2 * node);
    if (isZero(weight) || !survey.varies(node)) continue;
    const op = survey.op[node];
    const a = survey.first[node];
    const b = survey.second[node];
    const v = value.pair(2 * node);
    if (op == Op.Variable) accumulate(ar, pairs, a, weight);
    else if (op == Op.Sum) for (let k = a; k < a + b; k++) accumulate(ar, adjoint, survey.lists[k], weight);
    else if (op > Op.Sum) passToChoices(ar, survey, node, value, adjoint);
    else if (op == Op.Negate) accumulate(ar, adjoint, a, ar.negate(weight));
    else if (op == Op.Add || op == Op.Subtract) {
      accumulate(ar, adjoint, a, weight);
      accumulate(ar, adjoint, b, op == Op.Add ? weight : ar.negate(weight));
    } else if (op < Op.Floor) accumulate(ar, adjoint, a, ar.times(weight, ar.slope(op, value.pair(2 * a), v)));
    else if (op > Op.Add && op < Op.Less)
      for (let by = By.A; by <= By.B; by++) {
        const operand = by == By.A ? a : b;
        if (!survey.varies(operand)) continue;
        accumulate(
          ar,
          adjoint,
          operand,
          ar.times(weight, partialOf(ar, op, by, value.pair(2 * a), value.pair(2 * b), v)),
        );
      }
  }
}

/** Sweeps in stochastic arithmetic. `pairs` is as for `sweepBack`. */
export function sweepWithNoise(survey: Survey, pairs: Reals): void {
  const scratch = heapEnd();
  const noise = record<Noise>().seed();
  sweepBack(noise, survey, sweepForward(noise, survey, survey.uses, pairs), pairs);
  releaseTo(scratch);
}

/** Whether an operation is beyond the largest double all over the box, though its operands are not. */
function overflows(survey: Survey, node: i32, value: Reals): bool {
  const op = survey.op[node];
  if (op >= Op.Sum || op <= Op.Parameter || max(value[2 * node], -value[2 * node + 1]) < f64.MAX_VALUE / 2)
    return false;
  const a = value.pair(2 * survey.first[node]);
  const b = op >= Op.Add ? value.pair(2 * survey.second[node]) : a;
  return isFinite(low(a) + high(a) + low(b) + high(b)) && !holds(a, 0);
}

/**
 * Sweeps in interval arithmetic. Returns the widest argument of any function that has a length scale of its own, as exp
 * and sin have. Past a fraction of that scale, an interval says little. An overflow counts as infinitely wide.
 */
export function sweepWithIntervals(survey: Survey, pairs: Reals): f64 {
  const scratch = heapEnd();
  const intervals = record<Intervals>();
  const value = sweepForward(intervals, survey, survey.uses, pairs);
  sweepBack(intervals, survey, value, pairs);
  let widest: f64 = 0;
  for (let node = 0; node < survey.size; node++) {
    const op = survey.op[node];
    if (survey.varies(node) && overflows(survey, node, value)) widest = Infinity;
    if (!survey.varies(node) || !(op == Op.Exp || op == Op.Expm1 || (op >= Op.Sin && op <= Op.Logistic))) continue;
    const argument = value.pair(2 * survey.first[node]);
    if (isFinite(high(argument) - low(argument))) widest = max(widest, high(argument) - low(argument));
  }
  releaseTo(scratch);
  return widest;
}

/** Whether an operation jumps or has a corner somewhere among the intervals of its operands. */
function hasKink(intervals: Intervals, survey: Survey, node: i32, value: Reals): bool {
  const op = survey.op[node];
  const v = value.pair(2 * node);
  if (op == Op.Min || op == Op.Max) {
    let candidates = 0;
    for (let k = survey.first[node], end = k + survey.second[node]; k < end; k++)
      candidates += i32(holds(beats(intervals, op, v, value.pair(2 * survey.lists[k])), 0));
    return candidates > 1;
  }
  if (op >= Op.Sum) return false;
  const a = value.pair(2 * survey.first[node]);
  if (op == Op.Abs) return holds(a, 0);
  // The root of a sum of squares, which is a norm, has a corner where they are all 0.
  if (op == Op.Sqrt || op == Op.Power) {
    const isRoot = op == Op.Sqrt || (value[2 * survey.second[node]] > 0 && value[2 * survey.second[node]] < 1);
    return isRoot && low(a) == 0 && survey.form[survey.first[node]] > Form.Linear;
  }
  if (op == Op.Interp) {
    const slope = intervals.partial(op, By.A, a, value.pair(2 * survey.second[node]));
    return high(slope) - low(slope) > 16 * f64.EPSILON * abs(high(slope)) || !isFinite(high(slope));
  }
  return ((op >= Op.Floor && op <= Op.Sign) || (op >= Op.Less && op <= Op.NotEqual)) && low(v) != high(v);
}

/** 1 for each node that has a kink within a box. The result lasts until the next allocation. */
export function markKinks(survey: Survey, box: Reals): Bytes {
  const scratch = heapEnd();
  const marks = Bytes.zeros(survey.size);
  const intervals = record<Intervals>();
  const value = sweepForward(intervals, survey, survey.uses, box);
  for (let node = 0; node < survey.size; node++)
    if (survey.form[node] == Form.General) marks[node] = i32(hasKink(intervals, survey, node, value));
  releaseTo(scratch);
  return marks;
}
