// What the benchmarks measure. Each function runs in a fresh process, and loads only what it needs.
import { controlSpec, garchSpec, portfolioSpec, regressionSpec } from "./data-models.js";
import { boxedLaplacian, gridOf } from "./grids.js";

const library = (path = "index.js") => import(`../dist/lib/${path}`);

function timed(compute) {
  const begun = performance.now();
  const value = compute();
  return { value, seconds: (performance.now() - begun) / 1000 };
}

function medianSeconds(repeats, compute) {
  const times = Array.from({ length: repeats }, () => timed(compute).seconds);
  return times.sort((a, b) => a - b)[repeats >> 1];
}

async function buildAndSolve(build, options) {
  const { solve } = await library("solver/index.js");
  const { value: problem, seconds: building } = timed(build);
  const { status, iterations, seconds, timing } = solve(problem, options);
  return { n: problem.n, m: problem.m, status, iterations, building, seconds, ...timing };
}

export async function model(name, size) {
  const { gallery } = await library();
  return buildAndSolve(() => gallery[name](size), {});
}

/** Only the building of the control problem, by `model()` or from formulas, and its objective at a point. */
export async function controlBuild(steps, inFormulas) {
  const { gallery, problem } = await library();
  const { value, seconds } = timed(() => {
    const built = inFormulas ? problem(controlSpec(steps)) : gallery.control(steps);
    // Names are made on first use, and the count is not fair without them.
    return { built, names: built.variables.length + built.constraints.length };
  });
  const { built, names } = value;
  const point = built.start.map((_, j) => Math.sin(j));
  const rows = new Float64Array(built.m);
  const objective = built.evaluator().values(point, rows);
  return { seconds, names, checksum: rows.reduce((sum, row) => sum + Math.abs(row), objective) };
}

/** A dense portfolio or a regression. The time to make its data is left out. */
export async function dataModel(name, ...parameters) {
  const { problem } = await library();
  const { seededRandom } = await library("support/random.js");
  const spec = { portfolio: portfolioSpec, regression: regressionSpec, garch: garchSpec }[name](
    seededRandom(1),
    ...parameters,
  );
  const before = process.cpuUsage();
  const run = await buildAndSolve(() => problem(spec), {});
  const { user, system } = process.cpuUsage(before);
  return { ...run, cpuSeconds: (user + system) / 1e6 };
}

export async function laplacian(side) {
  const epm = await library();
  return buildAndSolve(() => boxedLaplacian(epm, side), {});
}

/** The analysis of a grid's Laplacian with the named ordering, or by default with the one that `solve` would choose. */
export async function ordering(side, dimensions, name) {
  const { SparseLdl } = await library("linalg/ldl.js");
  const { assemblePattern } = await library("linalg/symmetric.js");
  const { size, later, earlier } = gridOf(side, dimensions);
  const { pattern } = assemblePattern(size, later, earlier);
  const { value, seconds } = timed(() => new SparseLdl(pattern, undefined, name));
  return { entries: value.factorEntries, flops: value.flops, seconds };
}

export async function file(path, timeLimit) {
  const { readNl } = await library("formats/nl/read.js");
  return buildAndSolve(() => readNl(path), { timeLimit });
}

export async function warmSolve() {
  const { gallery, solve } = await library();
  const run = () => solve(gallery.hs071);
  medianSeconds(1000, run);
  return { status: run().status, seconds: medianSeconds(1001, run) };
}

export async function manyDigits() {
  const { gallery, iterate } = await library();
  const { value, seconds } = timed(() => iterate(gallery.hs071, gallery.hs071.z, { steps: 12, digits: 400 }));
  return { steps: value.log10Errors.length - 1, seconds };
}

/** The speed of a dense factorisation, and of the kernel on a block that stays in the cache, in GFlop/s. */
export async function dense(order) {
  const { SparseLdl } = await library("linalg/ldl.js");
  const { library: module } = await library("linalg/routines.js");
  const { seededRandom } = await library("support/random.js");
  const columnStart = Int32Array.from({ length: order + 1 }, (_, j) => j * order - (j * (j - 1)) / 2);
  const row = new Int32Array(columnStart[order]);
  const random = seededRandom(1);
  const values = Float64Array.from(row, () => random() - 0.5);
  for (let j = 0; j < order; j++) {
    for (let i = j; i < order; i++) row[columnStart[j] + i - j] = i;
    values[columnStart[j]] = j % 2 === 0 ? order : -order;
  }
  const ldl = new SparseLdl({ size: order, columnStart, row });
  const speed = (flops, compute) => flops / medianSeconds(9, compute) / 1e9;
  const factor = (pivoting) => () => {
    if (ldl.factor(values, { pivoting }).negative !== order >> 1) throw new Error("The inertia is wrong.");
  };

  const routines = module.load();
  const [block, depth, times] = [600, 64, 100];
  const update = () => {
    routines.resetHeap();
    routines.repeatUpdate(block, depth, times);
  };
  return {
    // The kernel computes whole 4 × 4 tiles of the triangle.
    kernel: speed(times * block * (block + 4) * depth, update),
    fixed: speed(ldl.flops, factor(false)),
    pivoting: speed(ldl.flops, factor(true)),
  };
}

/** Each parameter of each gallery problem in turn grows by 1%, or from 0 to 0.01. */
export async function warmStarts() {
  const { gallery, solve } = await library();
  const rows = gallery.all.map((problem) => {
    const before = solve(problem);
    const row = { name: problem.name, changes: problem.parameterNames.length, cold: 0, warm: 0, unsolved: 0 };
    problem.parameterNames.forEach((name, i) => {
      const changed = problem.with({ parameters: { [name]: 1.01 * problem.parameterValues[i] || 0.01 } });
      const [cold, warm] = [solve(changed), solve(changed, { warmStart: before })];
      row.cold += cold.iterations;
      row.warm += warm.iterations;
      row.unsolved += [cold, warm].filter(({ status }) => status !== "optimal").length;
    });
    return row;
  });
  return { rows };
}
