import { InvalidArgumentError, Option } from "commander";
import type { Command } from "commander";
import type { RunOptions } from "../kernel/runner/run.js";

function positive(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("It must be a positive number.");
}

const timeoutOption = () => new Option("--timeout <seconds>", "fail if a cell takes longer").argParser(positive);
const prefixOption = () => new Option("--prefix <folder>", "a Python environment, in place of the user's own folder");

async function run(path: string, options: RunOptions): Promise<void> {
  const { runNotebook } = await import("../kernel/runner/run.js");
  const { describeCell } = await import("../kernel/runner/execute.js");
  const { notebook, failure, written } = await runNotebook(path, options);
  for (const file of written) console.log(`Wrote ${file}`);
  if (!failure) return;
  console.error(`${path} failed in ${describeCell(notebook.cells, failure.index)}:\n${failure.traceback.join("\n")}`);
  process.exitCode = 1;
}

async function install({ prefix }: { prefix?: string }): Promise<void> {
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
    .addOption(timeoutOption())
    .action(run);

  program
    .command("install")
    .description("register the kernel with Jupyter and VS Code")
    .addOption(prefixOption())
    .action(install);

  program.command("uninstall").description("remove that registration").addOption(prefixOption()).action(uninstall);
}
