// How a reader's files get onto the page: by being chosen, dropped or pasted; and what becomes of each.
import { normalPath } from "../../../lib/platform/memory-files.js";
import { InputError } from "../../../lib/support/errors.js";
import { element } from "../../export/script/dom.js";
import { checkLanguage } from "../../notebook/language.js";
import { parseNotebook } from "../../notebook/parse.js";
import type { LiveContent } from "../content.js";
import { sharedForm } from "../shared-form.js";
import { type LiveCell, newCell, newId } from "./cell.js";
import { nameOf } from "./files-panel.js";
import type { LiveNotebook } from "./notebook.js";
import { pictureTypeOf } from "./texts.js";

/** A saved page holds its files as text, and a browser's longest text is about five times this. */
const MOST_MEGABYTES = 100;

export const isNotebook = ({ name }: File): boolean => /\.ipynb$/i.test(name);

export function chooseFiles(multiple: boolean, take: (files: File[]) => void): void {
  const input = element("input", { type: "file", hidden: "", ...(multiple && { multiple: "" }) });
  input.addEventListener("change", () => (take([...input.files!]), input.remove()));
  input.addEventListener("cancel", () => input.remove());
  document.body.append(input);
  input.click();
}

/** The ending of the file that pasted text would be, if it looks like one. */
function endingOf(text: string): string | undefined {
  if (/^\s*\{/.test(text)) return text.includes('"nbformat"') ? "ipynb" : "json";
  if (/^g\d/.test(text)) return "nl";
  return /\S\s*[\r\n]\s*\S/.test(text) && /\d/.test(text) ? (text.includes("\t") ? "tsv" : "csv") : undefined;
}

interface Receiver {
  take(files: File[]): void;
  hasFile(path: string): boolean;
  refuse(reason: string): void;
}

/** Listens before the editors do, which would put a file's text into a cell. Text that is pasted into one is left to it. */
export function receiveFiles({ take, hasFile, refuse }: Receiver): void {
  const onDrag = (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    document.body.toggleAttribute("data-dropping", event.type === "dragover" || event.relatedTarget !== null);
    if (event.type === "drop") take([...event.dataTransfer.files]);
  };
  for (const type of ["dragover", "dragleave", "drop"] as const) addEventListener(type, onDrag, { capture: true });

  const onPaste = (event: ClipboardEvent) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    // A spreadsheet copies its cells as text, and also as a picture.
    const files = [...(event.clipboardData?.files ?? [])].filter(({ type }) => !(text && type.startsWith("image/")));
    if (files.length === 0 && (event.target as Element).closest?.(".cm-editor")) return;
    event.preventDefault();
    event.stopPropagation();
    if (files.length > 0) return take(files);
    const ending = endingOf(text);
    if (!ending) return refuse("What was pasted is not a table with a line for each row, a problem or an .nl file.");
    let name = `pasted.${ending}`;
    for (let copy = 2; hasFile(name); copy++) name = `pasted-${copy}.${ending}`;
    take([new File([text], name)]);
  };
  addEventListener("paste", onPaste, { capture: true });
}

/** Files that readers are likely to bring, and that no cell could read. */
const UNREADABLE: [ending: RegExp, advice: string][] = [
  [
    /\.(xls[xmb]?|ods|numbers)$/i,
    "is a spreadsheet's own file. Save the sheet as CSV, or copy its cells and paste them.",
  ],
  [/\.html?$/i, "is a page of its own. Open it in another tab."],
];

export async function bytesOf(file: File): Promise<Uint8Array> {
  const [, advice] = UNREADABLE.find(([ending]) => ending.test(file.name)) ?? [];
  if (advice) throw new InputError(`"${file.name}" ${advice}`);
  if (file.size > MOST_MEGABYTES * 1e6)
    throw new InputError(`"${file.name}" is larger than the ${MOST_MEGABYTES} MB that a page can hold.`);
  try {
    return new Uint8Array(await file.arrayBuffer());
  } catch {
    throw new InputError(`"${file.name}" could not be read. If it is a folder, bring the files in it.`);
  }
}

/** What the page would hold if `--live` had been given this notebook. None of it is trusted, and none of it is run. */
export function contentOf(bytes: Uint8Array, fileName: string, version: string): LiveContent {
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  const given = parseNotebook(new TextDecoder(encoding).decode(bytes), fileName);
  checkLanguage(given, fileName);
  const isOwn = (id?: string) =>
    /^[\w-]{1,64}$/.test(id ?? "") && given.cells.filter((cell) => cell.id === id).length === 1;
  const notebook = sharedForm(given, (cells) => cells.map(({ id }) => (isOwn(id) ? id! : newId())));
  return { id: newId(), name: fileName.replace(/\.ipynb$/i, ""), version, notebook, files: {}, obstacles: {} };
}

/** A file has no folder when it arrives. It goes where the page has a file of its name, or where a cell looks for one. */
export function pathFor(name: string, { files, codeCells }: LiveNotebook): string {
  const strings = codeCells.flatMap(({ source }) =>
    [...source.matchAll(/(["'`])([^"'`\n]+)\1/g)].map(([, , text]) => text),
  );
  const own = normalPath(name) || "file";
  return files.has(own)
    ? own
    : ([...files.keys(), ...strings.map(normalPath)].find((path) => nameOf(path) === own) ?? own);
}

/** A cell that reads a file or shows it, if its kind is known. */
export function cellFor(path: string, bytes: Uint8Array, { codeCells }: LiveNotebook): LiveCell | undefined {
  if (pictureTypeOf(path)) return newCell("markdown", `![](${encodeURI(path).replace(/[()$]/g, escape)})`);
  const isRun = new TextDecoder().decode(bytes.subarray(0, 200)).includes('"epm-lab run"');
  const kinds: [RegExp, string, string][] = [
    [/\.(csv|tsv|txt|dat)$/i, "data", "readTable"],
    [/\.nl$/i, "model", "readNl"],
    [/\.json$/i, isRun ? "run" : "model", isRun ? "loadRun" : "readProblem"],
  ];
  const [, word, reader] = kinds.find(([ending]) => ending.test(path)) ?? [];
  if (!reader) return undefined;
  let name = word;
  for (let copy = 2; codeCells.some(({ source }) => source.includes(` ${name} =`)); copy++) name = `${word}${copy}`;
  return newCell("code", `const ${name} = epm.${reader}(${JSON.stringify(path)});\n${name}`);
}
