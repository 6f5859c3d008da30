#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { InputError } from "../lib/support/errors.js";
import { addExportCommands } from "./export-commands.js";
import { loadSolver } from "./load-solver.js";
import { addNotebookCommands } from "./notebook-commands.js";
import { addSolveCommands, isAmplCall } from "./solve-commands.js";

const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")) as {
  version: string;
};

function commands(): Command {
  const program = new Command("epm")
    .description("The exterior-point method of Griva and Polyak: a nonlinear solver and a Jupyter kernel")
    .version(`epm-lab ${version}`, "-v, --version", "print the version")
    .helpOption("-h, --help", "print this help")
    .helpCommand("help [command]", "print the help for a command");
  addSolveCommands(program);
  addNotebookCommands(program);
  addExportCommands(program);
  return program;
}

// A reader that has seen enough, such as `head`, must not cost the run its files.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  const args = process.argv.slice(2);
  if (isAmplCall(args)) (await loadSolver(() => import("./ampl.js"))).runForAmpl(args, process.env, version);
  else await commands().parseAsync(args, { from: "user" });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(`epm: ${error.message}`);
  process.exitCode = 1;
}
