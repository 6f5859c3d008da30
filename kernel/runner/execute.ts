import { dirname, resolve } from "node:path";
import { hasTag } from "../notebook/index.js";
import type { Cell, CodeCell, Metadata, MimeBundle, Notebook } from "../notebook/index.js";
import { checkLanguage, KERNELSPEC } from "../notebook/language.js";
import { KernelClient, timeLimit } from "./client.js";
import { KernelDied } from "./kernel-process.js";
import { Recorder } from "./recorder.js";

export interface ExecuteOptions {
  /** The seconds that one cell may take. There is no limit by default. */
  timeout?: number;
}

export interface CellFailure {
  /** The cell's place among all the notebook's cells, from 0. */
  index: number;
  traceback: string[];
}

export interface Execution {
  /** A copy with fresh outputs. The cells after a failure have none. */
  notebook: Notebook;
  failure?: CellFailure;
}

/** A cell as a reader can find it: by its place, its prompt and its first line. */
export function describeCell(cells: readonly Cell[], index: number): string {
  const { execution_count: count, source } = cells[index] as CodeCell;
  const [line] = source.trim().split(/[\r\n]/);
  const start = line.replace(/\p{Cc}/gu, " ").replace(/^(.{59}).{2,}$/u, "$1…");
  return `cell ${index + 1} (${count === null ? "" : `In[${count}]: `}${start})`;
}

/** The front end's record of when a cell ran goes too, since it would be stale. */
function withoutOutputs(cell: Cell): Cell {
  if (cell.cell_type !== "code" || hasTag(cell, "skip-execution")) return cell;
  const metadata = Object.entries(cell.metadata).filter(([key]) => key !== "execution" && key !== "ExecuteTime");
  return { ...cell, metadata: Object.fromEntries(metadata), execution_count: null, outputs: [] };
}

/** Runs a cell, recording into it. Resolves to its traceback if it fails. */
async function runCell(
  client: KernelClient,
  recorder: Recorder,
  cell: CodeCell,
  timeout = Infinity,
): Promise<string[] | undefined> {
  const stopped = (ename: string, evalue: string) => {
    cell.outputs.push({ output_type: "error", ename, evalue, traceback: [evalue] });
    return [evalue];
  };
  let isRecording = true;
  const running = client.execute(cell.source, (message) => {
    if (message.header.msg_type === "execute_input") cell.execution_count = Number(message.content.execution_count);
    if (isRecording) recorder.record(cell.outputs, message);
  });
  try {
    const reply = await Promise.race([running, timeLimit(timeout * 1000)]);
    if (!reply) return stopped("Timeout", `The cell was still running after ${timeout} s.`);
    // Help comes in the reply, and is kept as JupyterLab keeps it.
    for (const { source, data } of (reply.payload ?? []) as { source: string; data: MimeBundle }[])
      if (source === "page") cell.outputs.push({ output_type: "display_data", data, metadata: {} });
    return reply.status === "ok" || hasTag(cell, "raises-exception") ? undefined : (reply.traceback as string[]);
  } catch (error) {
    if (error instanceof KernelDied) return stopped(error.name, error.message);
    throw error;
  } finally {
    isRecording = false;
  }
}

/** Runs a notebook's cells in a new kernel, in the folder of its `path`, as far as the first that fails. */
export async function executeNotebook(saved: Notebook, path: string, options: ExecuteOptions = {}): Promise<Execution> {
  checkLanguage(saved, path);
  const client = await KernelClient.start(dirname(resolve(path)));
  try {
    const metadata = {
      ...saved.metadata,
      kernelspec: KERNELSPEC,
      language_info: client.info.language_info as Metadata,
      epm: { ...saved.metadata.epm, versions: client.info.versions as Record<string, string> },
    };
    const notebook = { ...saved, metadata, cells: saved.cells.map(withoutOutputs) };
    const recorder = new Recorder();
    for (const [index, cell] of notebook.cells.entries()) {
      if (cell.cell_type !== "code" || cell.source.trim() === "" || hasTag(cell, "skip-execution")) continue;
      const traceback = await runCell(client, recorder, cell, options.timeout);
      if (traceback) return { notebook, failure: { index, traceback } };
    }
    return { notebook };
  } finally {
    await client.close();
  }
}
