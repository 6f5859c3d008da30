// The limits on what the formulas of a step may ask for, checked before the memory is taken or the work begun.
import { moreHeap } from "../../platform/heap.js";
import { LIMITS } from "../../support/limits.js";
import { inDigits, mostHeld } from "../numbers/room.js";
import type { Formula } from "./syntax.js";
import { Mistake, mistakeAt } from "./mistake.js";

export function checkSize(rows: number, columns: number, digits?: number): void {
  const entries = Math.max(rows, columns, rows * columns);
  if (entries < 100) return;
  const matrix = `a matrix of ${rows} × ${columns} is above the limit of`;
  if (entries > LIMITS.stepEntries) throw new Mistake(`${matrix} ${LIMITS.stepEntries} entries.`);
  const most = mostHeld(digits) >> 1;
  if (entries > most) throw new Mistake(`${matrix} ${most} entries${inDigits(digits)} that ${moreHeap()}`);
}

export function checkHeld(entries: number, digits?: number): void {
  if (entries < 100 || entries <= mostHeld(digits)) return;
  const limit = `${mostHeld(digits)} entries${inDigits(digits)}`;
  throw new Mistake(`the values in use pass the limit of ${limit} that ${moreHeap()}`);
}

function partsOf(formula: Formula): Formula[] {
  if (formula.type === "blocks") return formula.rows.flat();
  if (formula.type === "index")
    return [formula.of, ...formula.indices, formula.replacement].filter((part) => part !== undefined);
  return ("args" in formula && formula.args) || [];
}

/** The user's functions with which each formula last passed, since every step meets the same ones. */
const passedWith = new WeakMap<Formula, Formula[]>();

/**
 * Refuses a formula that is too long or too deep once the user's functions are written out. Forty that each call the
 * last twice are a short text, and a million million calls. `bodies` are the formulas of all such functions, and `bodyOf` finds one.
 */
export function checkCalls(whole: Formula, bodies: Formula[], bodyOf: (name: string) => Formula | undefined): void {
  const before = passedWith.get(whole);
  if (before?.length === bodies.length && before.every((body, i) => body === bodies[i])) return;
  interface Effort {
    operations: number;
    height: number;
  }
  const known = new Map<Formula, Effort>();
  const refusal = (limit: string) => mistakeAt(whole, `with its functions written out, this has more than ${limit}.`);
  const measure = (formula: Formula, depth: number): Effort => {
    let effort = known.get(formula);
    if (!effort && depth <= LIMITS.stepDepth) {
      // A function that calls itself meets this entry, and is reported when it runs.
      known.set(formula, (effort = { operations: 1, height: 1 }));
      const body = formula.type === "call" && bodyOf(formula.name);
      for (const part of partsOf(formula).concat(body || [])) {
        const { operations, height } = measure(part, depth + 1);
        effort.operations += operations;
        effort.height = Math.max(effort.height, height + 1);
      }
    }
    if (!effort || depth + effort.height > LIMITS.stepDepth)
      throw refusal(`the limit of ${LIMITS.stepDepth} operations inside one another`);
    if (effort.operations > LIMITS.stepOperations) throw refusal(`the limit of ${LIMITS.stepOperations} operations`);
    return effort;
  };
  measure(whole, 0);
  passedWith.set(whole, bodies);
}
