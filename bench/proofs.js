// The time that `verify` takes, and the bound of `theorem2` against many steps in many digits.
import { gallery, hockSchittkowski, problem, solve, theorem2, verify } from "../dist/lib/index.js";
import { context } from "../dist/lib/method/context.js";
import { PSI_NAMES } from "../dist/lib/method/psi.js";
import { epmStep, measure } from "../dist/lib/method/step.js";
import { seededRandom } from "../dist/lib/support/random.js";
import { printGoal, printRow } from "./report.js";

function timedProof(title, subject, most) {
  const solution = solve(subject);
  const begun = process.cpuUsage();
  const { proved, x, lambda, nu } = verify(solution);
  const { user, system } = process.cpuUsage(begun);
  const order = x.length + lambda.length + nu.length;
  printGoal(`CPU seconds for ${title}, of order ${order}`, (user + system) / 1e6, { most }, proved);
}

/** A fit in which every residual holds every variable, so that all its matrices are full. */
function denseFit(n) {
  const random = seededRandom(1);
  const row = () => Array.from({ length: n }, () => Math.round(200 * random() - 100) / 100);
  return problem({
    variables: { x: n },
    minimize: "sum((A * x - b)^2) + sum(exp(x))",
    parameters: { A: Array.from({ length: n }, row), b: row() },
  });
}

export function timeProofs() {
  timedProof("hs071", gallery.hs071, 0.1);
  timedProof("control(42)", gallery.control(42), 10);
  timedProof("a dense fit", denseFit(300), 10);
  const proved = hockSchittkowski.all.filter((one) => verify(solve(one)).proved).length;
  printGoal(`Proved, of Hock and Schittkowski's ${hockSchittkowski.all.length}`, proved, { least: 99 });
}

const DIGITS = 50;
const STEPS = 10_000;

/** The largest ‖ẑ − z*‖ / ‖z − z*‖^1.5 from starts in the ball: a third on its surface, and the rest down to 10⁻⁸ of it. */
function worstRatio({ problem: subject, psi, radius }, { x, lambda, nu }) {
  const [ctx, random] = [context(subject, { psi, digits: DIGITS }, "step"), seededRandom(2)];
  const { ar } = ctx;
  const star = [...x, ...lambda, ...nu].map(([lower]) => ar.from(lower));
  const distance = (z) => Math.max(...z.map((entry, j) => Math.abs(ar.toNumber(ar.sub(entry, star[j])))));
  let worst = 0;
  for (let count = 0; count < STEPS; count++) {
    const length = radius * (count % 3 === 0 ? 1 : 10 ** (-8 * random()));
    const offset = () => length * (count % 2 === 0 ? Math.sign(random() - 0.5) : 2 * random() - 1);
    const z = star.map((entry) => ar.add(entry, ar.from(offset())));
    const [n, p] = [x.length, lambda.length];
    const start = { x: z.slice(0, n), lambda: z.slice(n, n + p), nu: z.slice(n + p) };
    const { next } = epmStep(ctx, measure(ctx, start));
    worst = Math.max(worst, distance([...next.x, ...next.lambda, ...next.nu]) / distance(z) ** 1.5);
  }
  return worst;
}

export function sampleBounds() {
  printRow("", "ε₀", "C", "searched", "sampled");
  let closest = 0;
  for (const name of ["disc", "hs071", "hs043"]) {
    const solution = solve(gallery[name]);
    const exact = verify(solution, { digits: DIGITS });
    for (const psi of PSI_NAMES) {
      const theorem = theorem2(solution, { psi });
      const worst = worstRatio(theorem, exact);
      printRow(`${name}, ${psi}`, theorem.radius.toExponential(1), theorem.C, theorem.worst.ratio, worst);
      closest = Math.max(closest, worst / theorem.C);
    }
  }
  printGoal("The worst sampled step over C", closest, { most: 1 }, closest > 0);
}
