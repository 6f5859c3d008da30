// Writes a module's routines and records as TypeScript, so that the type checker sees each call and each result.
import { dirname, join, relative } from "node:path";
import * as prettier from "prettier";
import { commentOf, Sources } from "./assembly-sources.js";

const ARRAYS = ["Bytes", "Ints", "Reals"];

const liesIn = (folder, node) => !relative(folder, node.getSourceFile().fileName).startsWith("..");
const isRecord = ({ name, declaration }) => declaration !== undefined && !ARRAYS.includes(name);

/** `truth` is the type of a `bool`, which a routine takes as a boolean but returns as a number. */
function typeText({ name, declaration, nullable }, truth) {
  if (declaration) return `${ARRAYS.includes(name) ? name : `Address<"${name}">`}${nullable ? " | 0" : ""}`;
  return { void: "void", bool: truth, i64: "bigint", u64: "bigint" }[name] ?? "number";
}

/** The routines of the module in a folder, apart from those that `HeapRoutines` declares for all modules. */
function ownRoutines(sources, folder) {
  return sources.routinesOf(join(folder, "index.ts")).filter(([, node]) => !liesIn("lib/support", node));
}

/** The classes that get a reader: those that a routine returns, and those in the folder that their fields point to. */
export function recordsOf(folder, sources = new Sources()) {
  const returned = ownRoutines(sources, folder)
    .map(([, { type }]) => sources.typeOf(type))
    .filter(isRecord);
  const pointedTo = returned
    .flatMap(({ declaration }) => sources.layoutOf(declaration).fields.map(({ type }) => type))
    .filter((type) => isRecord(type) && liesIn(folder, type.declaration));
  const byName = new Map();
  for (const { name, declaration } of [...returned, ...pointedTo]) {
    if ((byName.get(name) ?? declaration) !== declaration) throw new Error(`${folder} has two records named ${name}.`);
    byName.set(name, declaration);
  }
  return [...byName.keys()].sort().map((name) => {
    const declaration = byName.get(name);
    const path = declaration.getSourceFile().fileName;
    return { name, path, comment: commentOf(declaration), ...sources.layoutOf(declaration) };
  });
}

function methodText(sources, [name, { parameters, type }]) {
  const list = parameters.map(({ name, type }) => `${name.text}: ${typeText(sources.typeOf(type), "boolean")}`);
  return `${name}(${list.join(", ")}): ${typeText(sources.typeOf(type), "0 | 1")};`;
}

function fieldText({ name, type, storage, offset }) {
  const value = `view.get${storage}(${offset > 0 ? `at + ${offset}` : "at"}${storage.endsWith("nt8") ? "" : ", true"})`;
  if (type.name === "bool") return `${name}: ${value} !== 0`;
  return type.declaration ? `${name}: ${value} as ${typeText(type)}` : `${name}: ${value}`;
}

function readerText({ name, comment, fields, size }) {
  const members = fields.map(({ name, type, comment }) => `${comment}readonly ${name}: ${typeText(type, "boolean")};`);
  return `${comment}export interface ${name}Fields {
    ${members.join("\n")}
  }

  export function read${name}(heap: Heap<Routines>, address: Address<"${name}">): ${name}Fields {
    const at = address >>> 0;
    const view = heap.viewUpTo(at + ${size});
    return { ${fields.map(fieldText).join(", ")} };
  }`;
}

/** The text of the file at `path`, for the module of this name whose sources are in `folder`. */
export async function declarationsOf(name, folder, path) {
  const sources = new Sources();
  const methods = ownRoutines(sources, folder).map((routine) => methodText(sources, routine));
  const body = `export interface Routines extends HeapRoutines { ${methods.join("\n")} }

    export const library: Library<Routines> = new Library("${name}", platform);

    ${recordsOf(folder, sources).map(readerText).join("\n\n")}`;
  const used = ["Address", ...ARRAYS, "Heap"].filter((type) => body.includes(`: ${type}`));
  const imports = [...used, "HeapRoutines"].map((type) => `type ${type}`);
  const lib = relative(dirname(path), "lib").replaceAll("\\", "/");
  const text = `// Written by scripts/wasm-declarations.js from assembly/index.ts, where the routines are described.
    // Each reader copies the fields that a record has at that moment.
    import { platform } from "${lib}/platform/index.js";
    import { ${imports.join(", ")}, Library } from "${lib}/support/wasm.js";

    ${body}`;
  return prettier.format(text, { ...(await prettier.resolveConfig(path)), filepath: path });
}
