import type { Address, Reals } from "../support/wasm.js";
import type { Functions } from "./functions.js";
import { type Form, Point, Program } from "./program.js";

/**
 * The vectors and the matrix for one form of the problem. All its phases take turns in them, so a solve's memory does
 * not grow with its rescues, and the matrix is ordered once. `State` and `NewtonStep` describe the vectors.
 */
export class Workspace {
  readonly program: Program;
  point: Point;
  trial: Point;

  readonly state: Address<"State">;
  readonly y: Reals;
  readonly anchor: Reals;
  readonly stretch: Reals;
  readonly c: Reals;
  readonly levelC: Reals;
  readonly updated: Reals;
  readonly weights: Reals;

  readonly step: Address<"Step">;
  readonly move: Reals;
  readonly gradient: Reals;
  readonly slotWeights: Reals;
  readonly rhs: Reals;
  readonly solution: Reals;
  readonly direction: Reals;

  readonly matrix: Address<"KktMatrix">;
  /** The time spent on ordering, factoring and solving. */
  milliseconds: number;
  /** The phase whose state the vectors hold. */
  occupant: { vacate(): void } | undefined = undefined;

  constructor(functions: Functions, form: Form) {
    const { heap, routines } = functions;
    const program = (this.program = new Program(functions, form));
    this.point = new Point(program);
    this.trial = new Point(program);

    this.state = routines.stateOf(program.record, this.point.record, this.trial.record);
    this.y = heap.result(0);
    this.anchor = heap.result(1);
    this.stretch = heap.result(2);
    this.c = heap.result(3);
    this.levelC = heap.result(4);
    this.updated = heap.result(5);
    this.weights = heap.result(6);

    this.step = routines.stepOf(this.state);
    this.move = heap.result(0);
    this.gradient = heap.result(1);
    this.slotWeights = heap.result(2);
    this.rhs = heap.result(3);
    this.solution = heap.result(4);
    this.direction = heap.result(5);

    const begun = performance.now();
    const { hessianPattern, jacobianPattern } = functions.evaluator;
    const spare = jacobianPattern.column.length + program.m;
    const row = heap.copyInts(hessianPattern.row, spare);
    this.matrix = routines.kktMatrixOf(program.record, row, heap.copyInts(hessianPattern.column, spare));
    this.milliseconds = performance.now() - begun;
  }
}
