import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { readKeywords } from "../../cli/ampl/keywords.js";
import { HS071 } from "../formats/nl/samples.js";
import { scratchFolder } from "../formats/scratch.js";

const file = scratchFolder();
const MAIN = fileURLToPath(new URL("../../dist/cli/epm.cjs", import.meta.url));

const epm = (args: string[], env = {}) =>
  spawnSync(process.execPath, [MAIN, ...args], { encoding: "utf8", env: { ...process.env, ...env } });
const solLines = (name: string) => readFileSync(file(name), "utf8").split("\n");

test("--version gives the dotted number that Pyomo looks for, and --help the ways to solve", () => {
  expect(epm(["-v"]).stdout).toMatch(/^epm-lab \d+\.\d+\.\d+/);
  expect(epm(["--help"]).stdout).toMatch(/solve \[options\] <file>[^]*epm STUB -AMPL/);
});

test("the limited-memory option has a flag, and answers to Ipopt's names", () => {
  const { stdout } = epm(["solve", file("lm.nl", HS071), "--hessian", "limited-memory", "--memory", "5"]);
  expect(stdout).toMatch(/optimal[^]*limited-memory BFGS/);
  const ampl = epm([file("lm.nl"), "-AMPL", "hessian_approximation=limited-memory", "limited_memory_max_history=5"]);
  expect(ampl.stdout).toContain("limited-memory BFGS");
});

describe("epm solve", () => {
  test("prints one line of JSON and writes the .sol file", () => {
    const { stdout, status } = epm([
      "solve",
      file("a.nl", HS071),
      "--json",
      "--sol",
      file("a.sol"),
      "--time-limit",
      "60",
    ]);
    expect([status, stdout.split("\n").length]).toEqual([0, 2]);
    const result = JSON.parse(stdout);
    expect(result).toMatchObject({ status: "optimal", objective: expect.closeTo(17.0140173, 6) });
    expect(result.seconds).toBeGreaterThanOrEqual(result.timing.setup + result.timing.derivatives);
    const lines = solLines("a.sol");
    const numbers = lines.slice(lines.indexOf("Options") + 9, lines.indexOf("objno 0 0")).map(Number);
    const published = [0.5522937, -0.1614686, 1, 4.7429996, 3.82115, 1.3794083];
    expect(numbers).toEqual(published.map((value) => expect.closeTo(value, 5)));
  });

  test("logs the iterations of a JSON problem, and sums up by name", () => {
    const problem = { maximize: "width height", subjectTo: { fence: "2 width + height <= 8" }, start: [1, 1] };
    const { stdout } = epm(["solve", file("field.json", JSON.stringify(problem)), "--tolerance", "1e-11"]);
    expect(stdout).toMatch(/maximise over 2 variables, with 0 equations and 1 inequality\n\niter +objective.*\n +0 /);
    expect(stdout).toMatch(/width +2 +0\nheight +4 +0\n[^]*fence +8 +2\n\nstatus +optimal\nobjective +8\n/);
  });

  test("takes the method, and says which took the steps", () => {
    const run = (method: string) => epm(["solve", file("m.nl", HS071), "--no-warm-start", "--method", method]);
    expect(run("interior").stdout).toMatch(/ \(interior\)\n[^]*digits +\d+.* of x[^]*iterations +\d+ \(\d+ interior/);
    expect(run("exterior").stdout).toMatch(/iterations +(\d+) \(\1 exterior\)/);
    expect(run("inner").stderr).toMatch(/"auto", "exterior" or "interior", not "inner"/);
    expect(epm([file("m.nl"), "-AMPL", "method=interior", "warm_start=no"]).stdout).toContain("(interior)");
  });

  test("passes the options on, and writes the .sol file whatever the status", () => {
    const flags = ["--max-iterations", "1", "--no-warm-start", "--no-barrier", "--sol", file("b.sol")];
    const { stdout, status } = epm(["solve", file("b.nl", HS071), ...flags]);
    expect([status, /status +limit/.test(stdout), /file's multipliers/.test(stdout)]).toEqual([0, true, false]);
    expect(solLines("b.sol")).toContain("objno 0 400");
  });

  test.each([
    [[], HS071.slice(0, -20), /^epm: Line \d+ of ".*bad.nl": .*\.\n$/],
    [["--time-limit", "soon"], HS071, /^epm: The option --time-limit must be a number, not "soon"\.\n$/],
    [["--psi", "logaritmic"], HS071, /^epm: .*did you mean "logarithmic"\?\n$/],
  ])("gives one line and the exit code 1 for bad input: %j", (flags, content, message) => {
    const result = epm(["solve", file("bad.nl", content), ...flags]);
    expect(result).toMatchObject({ status: 1, stdout: "", stderr: expect.stringMatching(message) });
  });
});

describe("epm STUB -AMPL", () => {
  test("takes options from the environment, and lets the arguments win", () => {
    file("c d.nl", HS071);
    const env = { epm_options: 'max_iter 1 psi="hyperbolic" outlev=0' };
    expect(epm([file("c d"), "-AMPL"], env)).toMatchObject({ status: 0, stdout: "" });
    expect(solLines("c d.sol")).toContain("objno 0 400");
    expect(epm([file("c d.nl"), "-AMPL", "max_iterations=99", "wantsol=1"], env).status).toBe(0);
    const lines = solLines("c d.sol");
    expect(lines).toContain("objno 0 0");
    expect(Number(lines[lines.indexOf("ipopt_zL_out") + 1].split(" ")[1])).toBeCloseTo(1.0878712, 5);
  });

  test("passes over Ipopt's other options in one line, and lets its options file win", () => {
    const options = file("my options.opt", "# Mine\r\nmax_iter 1 # few\r\nresto.tol 1d-3\r\n\r\nsb yes");
    const keys = ["mu_strategy=adaptive", "max_iter=99", `option_file_name=${options}`, `output_file=${file("g.log")}`];
    const { stdout } = epm([file("g.nl", HS071), "-AMPL", ...keys, "print_level=0"]);
    expect(stdout).toMatch(/^These .* no effect .*: mu_strategy, resto.tol, sb\.\nepm-lab .*: limit.*\nEXIT: .*\n$/);
    expect(readFileSync(file("g.log"), "utf8")).toMatch(/inf_pr.*\n +0 .*\n +1 .*\n\nNumber of Iterations\.+: 1\n/);
  });

  test.each([
    [[`nlp_scaling_method="none"`, "warm_start_init_point=no"], { scaling: false, warmStart: false }],
    [["max_cpu_time=5", "max_wall_time=9", "maxit", "7"], { timeLimit: 5, maxIterations: 7 }],
    [["tol=1d-6", "constr_viol_tol=1e-4"], { tolerance: 1e-6, violationTolerance: 1e-4 }],
    [["tol=1e-6 dual_inf_tol=1e-10"], { tolerance: 1e-10 }],
  ])("honours Ipopt's %j", (args, settings) => {
    expect(readKeywords("", args)).toMatchObject({ settings, passedOver: [] });
  });

  // Ipopt 3.14.19 solves with each of these.
  test.each([
    [["hessian_approximation=EXACT", "tol=1", "option_file_name=", "output_file="], "uses tolerance=0.0001 for 1."],
    [["hessian_approximation=Limited-Memory", "limited_memory_max_history=0"], "uses memory=1 for 0."],
    [["tol=inf", "limited_memory_max_history=500"], "for Infinity and memory=200 for 500."],
  ])("solves with %j", (args, said) => {
    const { status, stdout } = epm([file("i.nl", HS071), "-AMPL", ...args], { epm_options: "option_file_name=" });
    expect([status, stdout]).toEqual([0, expect.stringContaining(said)]);
    expect(solLines("i.sol")).toContain("objno 0 0");
  });

  test("prints the violation in the model's own units", () => {
    // At the start, the sum of squares is 52 where it should be 40.
    expect(epm([file("j.nl", HS071), "-AMPL", "max_iter=0"]).stdout).toContain("Constraint violation....: 1.20e+01");
  });

  test("outlev is print_level, and the later of them holds", () => {
    const levels = ["outlev=3", "outlev=0 print_level=5", "print_level=5 outlev=2", "outlev=0"];
    expect(levels.map((text) => readKeywords(text, []).printLevel)).toEqual([3, 5, 2, -1]);
  });

  test.each([
    ["mu_stratgy=adaptive", `did you mean "mu_strategy"?`],
    ["nlp_scaling_method=nome", `did you mean "none"?`],
    ["obj_scaling_factor=-1", "change the sense"],
    ["linear_solver", "needs a value"],
  ])("refuses %s", (argument, message) => {
    expect(() => readKeywords("", [argument])).toThrow(message);
  });

  test("names the line of a misspelling in an options file, and says when there is no such file", () => {
    const named = [`option_file_name=${file("bad.opt", "tol 1e-3\nmax_itr 5")}`];
    expect(() => readKeywords("", named)).toThrow(/"max_itr" on line 2 of .*bad.opt"; did you mean "max_iter"/);
    expect(readKeywords("option_file_name=absent.opt", []).passedOver).toEqual([expect.stringMatching(/no file/)]);
  });

  test.each([
    ["variable", "x1", HS071.replace(/^(b.*\n)0 1 5/m, "$10 6 5")],
    ["constraint", "c1", HS071.replace(/^(r.*\n)2 25/m, "$10 25 24")],
  ])("reports a %s's crossed bounds as infeasible, beside empty files of names", (noun, name, text) => {
    for (const ending of ["col", "row"]) file(`h.${ending}`, "");
    expect(epm([file("h.nl", text), "-AMPL"]).status).toBe(0);
    expect(solLines("h.sol")[0]).toContain(`infeasible. The ${noun} "${name}" must be at least`);
    expect(solLines("h.sol")).toContain("objno 0 200");
  });

  test("has a code of its own for the time limit", () => {
    epm(["-s", file("e.nl", HS071), "time_limit=0"]);
    expect(solLines("e.sol")).toContain("objno 0 401");
  });

  test("refuses a misspelt option, and lists the right ones", () => {
    const { status, stderr } = epm([file("f.nl", HS071), "-AMPL", "tolerence=1e-6"]);
    expect([status, stderr]).toEqual([1, 'epm: Unknown option "tolerence"; did you mean "tolerance"?\n']);
    expect(existsSync(file("f.sol"))).toBe(false);
    expect(epm(["-="]).stdout).toMatch(/^time_limit=SECONDS/m);
  });
});
