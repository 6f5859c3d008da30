// The first use of the formula parser, the type checker, the solver and the displays is slow, so each is tried while idle.
import { plotMerit } from "../../lib/display/index.js";
import { outputsNow, warmUp } from "../../lib/display/outputs.js";
import { step } from "../../lib/method/index.js";
import { problem } from "../../lib/model/index.js";
import { solve } from "../../lib/solver/index.js";
import { saveCompilerCode } from "../tslab/interpreter.js";
import type { Interpreter } from "../tslab/interpreter.js";

const SPEC = { minimize: "(x - 2)^2 + y^2", subjectTo: ["x^2 + y^2 <= 1"] };
const POINT = { x: [0.9, 0.1], lambda: [1], nu: [] };
const CELL = `const p = epm.problem(${JSON.stringify(SPEC)}); const s = epm.step(p, ${JSON.stringify(POINT)}); s.N`;

/** Short jobs that change nothing that the user can see. */
export function warmUpJobs(interpreter: Interpreter): (() => unknown)[] {
  const rehearse = () => interpreter.rehearse(CELL);
  const showStep = () => outputsNow(step(problem(SPEC), POINT));
  const showSolve = () => outputsNow(plotMerit(solve(problem(SPEC))));
  return [warmUp, showStep, rehearse, rehearse, saveCompilerCode, showSolve];
}
