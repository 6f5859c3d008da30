import { Ints, Reals, record } from "../../../support/assembly/heap";
import { Model, Sample } from "./model";
import { ROUNDING } from "../../tuning.js";
import { hasGoneStale } from "../scaling/scaling";
import { fill, Rows } from "../vectors";

/** As `FORMS` in problem/program.ts. */
export const enum Form {
  Plain,
  Elastic,
}

/** The problem that the iteration sees: a minimisation, scaled, without fixed variables, in one of the forms. */
@unmanaged
export class Program {
  model: Model;
  form: Form;
  n: i32;
  m: i32;
  /** The user's index of each of the first variables. The elastic variables follow them. */
  free: Ints;
  freeCount: i32;
  /** The place of each of the user's variables among those, or −1. */
  place: Ints;
  /** Each row's elastic variable, or −1. It has the last entry of the row's gradient. */
  added: Ints;
  pattern: Rows;
  /** The rest depends on the scaling. These are the limits of the variables, and after them of the rows. */
  lower: Reals;
  upper: Reals;
  /** As in `Scaling`. */
  objectiveScale: f64;
  rowScales: Reals;
  units: Reals;
  rescaledVariables: bool;

  /** The factor from the user's objective to the program's. */
  @inline
  get objectiveFactor(): f64 {
    return this.form == Form.Elastic ? 0 : this.model.sign * this.objectiveScale;
  }
}

function patternOf(program: Program): Rows {
  const user = program.model.pattern;
  if (program.n == program.model.n && program.n == program.freeCount) return user;
  const rows = Rows.of(program.m, Ints.zeros(program.m + 1), Ints.allocate(i64(user.entries) + program.m));
  for (let i = 0, count = 0; i < program.m; i++) {
    for (let e = user.start[i]; e < user.start[i + 1]; e++)
      if (program.place[user.column[e]] >= 0) rows.column[count++] = program.place[user.column[e]];
    if (program.added[i] >= 0) rows.column[count++] = program.added[i];
    rows.start[i + 1] = count;
  }
  return rows;
}

/** The caller fills the rows' scales and the units before `scaleProgram`. */
export function programOf(model: Model, form: i32): Program {
  const program = record<Program>();
  const m = (program.m = model.m);
  program.model = model;
  program.form = form;
  program.free = Ints.allocate(model.n);
  program.place = Ints.unset(model.n);
  program.added = Ints.unset(m);
  let n = 0;
  for (let j = 0; j < model.n; j++) {
    if (!model.isFree(j)) continue;
    program.place[j] = n;
    program.free[n++] = j;
  }
  program.freeCount = n;
  for (let i = 0; form == Form.Elastic && i < m; i++) program.added[i] = n++;
  program.n = n;
  program.pattern = patternOf(program);
  program.lower = Reals.allocate(n + m);
  program.upper = Reals.allocate(n + m);
  program.rowScales = Reals.allocate(m);
  program.units = Reals.allocate(model.n);
  return program;
}

export function scaleProgram(program: Program, objectiveScale: f64, rescaledVariables: bool): void {
  const model = program.model;
  const n = program.n;
  const lower = fill(program.lower, -Infinity, n);
  const upper = fill(program.upper, Infinity, n);
  program.objectiveScale = objectiveScale;
  program.rescaledVariables = rescaledVariables;
  for (let slot = 0; slot < program.freeCount; slot++) {
    const j = program.free[slot];
    lower[slot] = model.lower[j] / program.units[j];
    upper[slot] = model.upper[j] / program.units[j];
  }
  for (let i = 0; i < program.m; i++) {
    lower[n + i] = model.lower[model.n + i] * program.rowScales[i];
    upper[n + i] = model.upper[model.n + i] * program.rowScales[i];
  }
}

/** A point of a program, with the values and first derivatives there. */
@unmanaged
export class Point {
  /** The variables, and after them the rows' bodies. */
  body: Reals;
  gradient: Reals;
  jacobian: Reals;
  user: Sample;
}

export function pointOf(program: Program, user: Sample): Point {
  const point = record<Point>();
  point.user = user;
  point.gradient = Reals.zeros(program.n);
  point.jacobian = Reals.allocate(program.pattern.entries);
  point.body = Reals.allocate(program.n + program.m);
  return point;
}

/** Takes the point's variables from the user's. The elastic variables need the user's rows too. */
export function scalePoint(program: Program, point: Point): void {
  const body = point.body;
  for (let slot = 0; slot < program.freeCount; slot++)
    body[slot] = point.user.x[program.free[slot]] / program.units[program.free[slot]];
  for (let i = 0, b = program.n; program.form == Form.Elastic && i < program.m; i++, b++) {
    const value = program.rowScales[i] * point.user.rows[i];
    body[program.added[i]] = value - min(program.upper[b], max(program.lower[b], value));
  }
}

/** Writes the user's variables. */
export function unscalePoint(program: Program, point: Point): void {
  const free = program.free;
  const units = program.units;
  const body = point.body;
  const x = point.user.x;
  for (let slot = 0, count = program.freeCount; slot < count; slot++) x[free[slot]] = body[slot] * units[free[slot]];
}

/** Gives each equation's residual to its elastic variable, so that curvature cannot shorten a step. Returns ½‖r‖². */
function absorbResiduals(program: Program, body: Reals): f64 {
  let sum: f64 = 0;
  for (let i = 0, b = program.n; i < program.m; i++, b++) {
    const j = program.added[i];
    if (program.lower[b] == program.upper[b]) {
      body.add(j, body[b] - program.lower[b]);
      body[b] = program.lower[b];
    }
    sum += 0.5 * body[j] * body[j];
  }
  return sum;
}

/** Takes the rows' bodies from the user's, and returns the program's objective. */
export function scaleValues(program: Program, point: Point, objective: f64): f64 {
  const body = point.body;
  const rows = body.from(program.n);
  const values = point.user.rows;
  const scales = program.rowScales;
  const added = program.added;
  for (let i = 0, m = program.m; i < m; i++) rows[i] = scales[i] * values[i] - (added[i] < 0 ? 0 : body[added[i]]);
  return program.form == Form.Elastic ? absorbResiduals(program, body) : program.objectiveFactor * objective;
}

export function scaleDerivatives(program: Program, point: Point): void {
  const user = program.model.pattern;
  const column = user.column;
  const free = program.free;
  const place = program.place;
  const units = program.units;
  const factor = program.objectiveFactor;
  for (let slot = 0, count = program.freeCount; slot < count; slot++)
    point.gradient[slot] = factor * units[free[slot]] * point.user.gradient[free[slot]];
  if (program.form == Form.Elastic)
    point.gradient.from(program.freeCount).copy(point.body.from(program.freeCount), program.m);

  const from = point.user.jacobian;
  const to = point.jacobian;
  const asGiven = program.freeCount == program.model.n && !program.rescaledVariables;
  for (let i = 0, e = 0, count = 0; i < program.m; i++) {
    const scale = program.rowScales[i];
    const end = user.start[i + 1];
    if (asGiven) for (; e < end; e++) to[count++] = scale * from[e];
    else for (; e < end; e++) if (place[column[e]] >= 0) to[count++] = scale * units[column[e]] * from[e];
    if (program.added[i] >= 0) to[count++] = -1;
  }
}

/** The largest violation in the solver's units, beyond the rounding of the limit. */
export function scaledViolation(program: Program, point: Point): f64 {
  const model = program.model;
  let worst: f64 = 0;
  for (let b = 0; b < model.n + model.m; b++) {
    const value = point.user.values[b];
    const violation = max(model.lower[b] - value, value - model.upper[b]) - ROUNDING * abs(value);
    if (violation > 0)
      worst = max(worst, b < model.n ? violation / program.units[b] : violation * program.rowScales[b - model.n]);
  }
  return worst;
}

/** Whether the scaling no longer fits the point. */
export function isStale(program: Program, point: Point): bool {
  for (let i = 0; i <= program.m; i++) {
    const factor = i < program.m ? program.rowScales[i] : program.objectiveScale;
    if (hasGoneStale(program.model, point.user, program.units, i, factor)) return true;
  }
  return false;
}
