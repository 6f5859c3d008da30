import { InvalidArgumentError, Option } from "commander";
import type { Command } from "commander";
import type { CheckOptions, CheckReport } from "../kernel/check/check.js";
import type { RunOptions } from "../kernel/runner/run.js";
import { InputError } from "../lib/support/errors.js";
import { includeOption, type LiveFlags, liveOption, livePages } from "./live-options.js";

function positive(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("It must be a positive number.");
}

function tolerance(text: string): number {
  if (text.trim() !== "" && Number(text) >= 0 && Number(text) < 1) return Number(text);
  throw new InvalidArgumentError("It must be a number from 0 to below 1, such as 1e-4.");
}

const collect = (setting: string, earlier: string[] = []) => [...earlier, setting];
const timeoutOption = () => new Option("--timeout <seconds>", "fail if a cell takes longer").argParser(positive);
const prefixOption = () => new Option("--prefix <folder>", "a Python environment, in place of the user's own folder");

export async function run(path: string, options: RunOptions & LiveFlags): Promise<void> {
  const { runNotebook } = await import("../kernel/runner/run.js");
  const { describeCell } = await import("../kernel/runner/execute.js");
  const live = await livePages(options);
  const { notebook, failure, written, keptTimings } = await runNotebook(path, { ...options, makeLive: live?.makeLive });
  for (const file of written) console.log(`Wrote ${file}`);
  if (keptTimings) console.log("Only timings changed, so the saved ones were kept; --new-timings replaces them.");
  live?.printReport();
  if (!failure) return;
  console.error(`${path} failed in ${describeCell(notebook.cells, failure.index)}:\n${failure.traceback.join("\n")}`);
  process.exitCode = 1;
}

function printReport(path: string, { changes, compared, tolerance, versionChanges }: CheckReport): void {
  const cells = (count: number) => `${count} ${count === 1 ? "cell" : "cells"}`;
  const rule = `tolerance ${tolerance.relative.toExponential()}, floor ${tolerance.floor.toExponential()}`;
  if (changes.length === 0) return console.log(`${path}: no change in ${cells(compared)} (${rule})`);
  console.error(`${path}: ${cells(changes.length)} changed (${rule})`);
  for (const { cell, differences } of changes)
    console.error(`  ${cell}\n${differences.join("\n").replace(/^/gm, "    ")}`);
  if (versionChanges.length > 0) console.error(`  It was saved with ${versionChanges.join("; ")}.`);
  process.exitCode = 1;
}

async function check(paths: string[], options: CheckOptions): Promise<void> {
  const { checkNotebook } = await import("../kernel/check/check.js");
  for (const path of paths) {
    try {
      printReport(path, await checkNotebook(path, options));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      console.error(`epm: ${error.message}`);
      process.exitCode = 1;
    }
  }
}

async function create(name: string): Promise<void> {
  const { createStarter } = await import("../kernel/starter.js");
  console.log(`Wrote ${createStarter(name)}`);
}

export async function install({ prefix }: { prefix?: string }): Promise<void> {
  const { installKernel, KERNELSPEC } = await import("../kernel/kernelspec.js");
  console.log(`Registered the kernel "${KERNELSPEC.display_name}" in ${installKernel(prefix)}`);
}

async function uninstall({ prefix }: { prefix?: string }): Promise<void> {
  const { uninstallKernel } = await import("../kernel/kernelspec.js");
  const { folder, removed } = uninstallKernel(prefix);
  console.log(removed ? `Removed the kernel from ${folder}` : `There is no kernel in ${folder}`);
}

/** The commands for notebooks and the kernel. Their code loads only when they run. */
export function addNotebookCommands(program: Command): void {
  program
    .command("run")
    .description("run a notebook, and write it with its outputs and as HTML (by default into out/)")
    .argument("<notebook>", "an .ipynb file")
    .option("-o, --out <file>", "write the executed notebook here")
    .option("--html <file>", "write one self-contained page here")
    .addOption(liveOption())
    .addOption(includeOption())
    .option("--set <name=value>", 'set a variable of the cell tagged "parameters"; may be repeated', collect)
    .option("--new-timings", "write the new outputs even if only their timings have changed")
    .addOption(timeoutOption())
    .action(run);

  program
    .command("check")
    .description("run notebooks again, and compare with their saved outputs")
    .argument("<notebooks...>", ".ipynb files")
    .option("--tolerance <number>", "the relative difference allowed between numbers (default: 1e-6)", tolerance)
    .option("--floor <number>", "the absolute difference that counts as rounding (default: 1e-11)", tolerance)
    .addOption(timeoutOption())
    .action(check);

  program
    .command("new")
    .description("write a starter notebook")
    .argument("<name>", "its name or path, with or without .ipynb")
    .action(create);

  program
    .command("install")
    .description("register the kernel with Jupyter and VS Code")
    .addOption(prefixOption())
    .action(install);

  program.command("uninstall").description("remove that registration").addOption(prefixOption()).action(uninstall);
}
