import { spawnSync } from "node:child_process";

/** The ways to start JupyterLab: by its own command, or through a Python whose scripts are not on the PATH. */
const COMMANDS = [["jupyter-lab"], ["python3", "-m", "jupyterlab"], ["python", "-m", "jupyterlab"]];

/** The command that starts JupyterLab here, if it is installed. */
export function findJupyterLab(): string[] | undefined {
  return COMMANDS.find(
    ([program, ...args]) =>
      spawnSync(program, [...args, "--version"], { stdio: "ignore", timeout: 30_000 }).status === 0,
  );
}
