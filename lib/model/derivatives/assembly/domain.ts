import { Bytes, heapEnd, Reals, record, releaseTo } from "../../../support/assembly/heap";
import { Op } from "../../op.js";
import { Form } from "../codes.js";
import { Intervals, wholeLine } from "./intervals";
import { Survey } from "./survey";
import { sweepForward } from "./sweep";

function isWhole(p: f64): bool {
  return p - floor(p) == 0;
}

/** The operand, or divisor, that can take a node that varies out of the region where it is smooth. Otherwise −1. */
function restrictedOperand(survey: Survey, node: i32): i32 {
  if (survey.form[node] != Form.General) return -1;
  const op = survey.op[node];
  const b = survey.second[node];
  if (op == Op.Divide || op == Op.XLogY) return b;
  if (op == Op.Power) {
    const polynomial = survey.form[b] == Form.Literal && survey.constant[b] >= 0 && isWhole(survey.constant[b]);
    return polynomial ? -1 : survey.first[node];
  }
  const logOrRoot = op == Op.Sqrt || op == Op.Cbrt || (op >= Op.Log && op <= Op.Log2);
  const bounded = op == Op.Tan || op == Op.Asin || op == Op.Acos || op == Op.Acosh || op == Op.Atanh;
  return logOrRoot || bounded || op == Op.Gamma || op == Op.LGamma ? survey.first[node] : -1;
}

function staysSmooth(survey: Survey, node: i32, operand: i32, ranges: Reals): bool {
  if (!survey.varies(operand)) return true;
  const op = survey.op[node];
  const low = ranges[2 * operand];
  const high = ranges[2 * operand + 1];
  const excludesZero = low > 0 || high < 0;
  if (op == Op.Log1p) return low > -1;
  if (op == Op.Acosh) return low > 1;
  if (op == Op.Asin || op == Op.Acos || op == Op.Atanh) return low > -1 && high < 1;
  if (op == Op.Tan) return low > -Math.PI / 2 && high < Math.PI / 2;
  if (op == Op.Cbrt || op == Op.Divide) return excludesZero;
  if (op != Op.Power) return low > 0;
  const p = survey.varies(survey.second[node]) ? NaN : survey.constant[survey.second[node]];
  if (isWhole(p)) return p >= 0 || excludesZero;
  return low > 0 || (p > 1 && low == 0);
}

/** Extends the marks to the operands of every marked node that varies. */
function markOperands(survey: Survey, marks: Bytes): void {
  for (let node = survey.size - 1; node >= 0; node--) {
    if (marks[node] == 0 || !survey.varies(node)) continue;
    const op = survey.op[node];
    const a = survey.first[node];
    if (op >= Op.Sum) for (let k = a; k < a + survey.second[node]; k++) marks[survey.lists[k]] = 1;
    else if (op > Op.Parameter) {
      marks[a] = 1;
      if (op >= Op.Add) marks[survey.second[node]] = 1;
    }
  }
}

/** Marks the restricted operands: all of them, or those whose ranges leave the domain. Returns their number. */
function markRestricted(survey: Survey, marks: Bytes, ranges: Reals | null): i32 {
  let count = 0;
  marks.fill(0, survey.size);
  for (let node = 0; node < survey.size; node++) {
    const operand = restrictedOperand(survey, node);
    if (operand < 0 || (ranges && staysSmooth(survey, node, operand, ranges))) continue;
    marks[operand] = 1;
    count++;
  }
  return count;
}

/**
 * 1 for each variable that can take an operation out of its domain: x in log(x), but not in log(1 + x²).
 * The result lasts until the next allocation.
 */
export function domainVariables(survey: Survey): Bytes {
  const scratch = heapEnd();
  const variables = Bytes.zeros(survey.n);
  const marks = Bytes.allocate(survey.size);
  if (markRestricted(survey, marks, null) > 0) {
    const everywhere = Reals.allocate(2 * survey.n);
    for (let j = 0; j < survey.n; j++) everywhere.setPair(2 * j, wholeLine());
    markOperands(survey, marks);
    markRestricted(survey, marks, sweepForward(record<Intervals>(), survey, marks, everywhere));
    markOperands(survey, marks);
    for (let node = 0; node < survey.size; node++)
      if (marks[node] && survey.op[node] == Op.Variable) variables[survey.first[node]] = 1;
  }
  releaseTo(scratch);
  return variables;
}
