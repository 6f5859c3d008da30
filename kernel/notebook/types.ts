// The .ipynb format, version 4. In memory, text that the file splits into lines is one string.

/** One value in several forms, by mime type. JSON types hold any JSON value; the others hold a string. */
export type MimeBundle = Record<string, unknown>;
export type Metadata = Record<string, unknown>;

export interface StreamOutput {
  output_type: "stream";
  name: "stdout" | "stderr";
  text: string;
}

export interface DisplayOutput {
  output_type: "display_data";
  data: MimeBundle;
  metadata: Metadata;
}

export interface ResultOutput {
  output_type: "execute_result";
  execution_count: number | null;
  data: MimeBundle;
  metadata: Metadata;
}

export interface ErrorOutput {
  output_type: "error";
  ename: string;
  evalue: string;
  traceback: string[];
}

export type Output = StreamOutput | DisplayOutput | ResultOutput | ErrorOutput;

interface CellBase {
  id?: string;
  source: string;
  metadata: Metadata;
}

export interface CodeCell extends CellBase {
  cell_type: "code";
  execution_count: number | null;
  outputs: Output[];
}

export interface TextCell extends CellBase {
  cell_type: "markdown" | "raw";
  attachments?: Record<string, MimeBundle>;
}

export type Cell = CodeCell | TextCell;

export interface NotebookMetadata extends Metadata {
  kernelspec?: { name: string; display_name?: string; language?: string };
  language_info?: Metadata;
  /** `epm run` records the versions of "epm-lab", "node", "tslab" and "typescript" that made the outputs. */
  epm?: { versions?: Record<string, string> };
}

export interface Notebook {
  nbformat: 4;
  nbformat_minor: number;
  metadata: NotebookMetadata;
  cells: Cell[];
}

export function isJsonMimeType(type: string): boolean {
  return type === "application/json" || type.endsWith("+json");
}

/** Whether a cell carries one of Jupyter's cell tags, such as "raises-exception". */
export function hasTag(cell: Cell, tag: string): boolean {
  return Array.isArray(cell.metadata.tags) && cell.metadata.tags.includes(tag);
}
