// Writes a module's exports as a TypeScript interface, so that the type checker sees each call into WebAssembly.
import { readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";

const ARRAYS = ["Bytes", "Ints", "Reals"];
const NUMBERS = ["i32", "f64", "usize"];

/** The functions that a file exports, itself or from other files. Those of the heap are declared in `HeapRoutines`. */
function exportedFunctions(ts, path) {
  if (path.includes("support")) return [];
  const { statements } = ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true);
  return statements.flatMap((statement) => {
    if (ts.isFunctionDeclaration(statement)) return statement.modifiers ? [statement] : [];
    if (!ts.isExportDeclaration(statement)) return [];
    const names = statement.exportClause.elements.map(({ name }) => name.text);
    const offered = exportedFunctions(ts, join(dirname(path), `${statement.moduleSpecifier.text}.ts`));
    return offered.filter(({ name }) => names.includes(name.text));
  });
}

export async function declarationsOf(name, folder, path) {
  const { default: ts } = await import("typescript");
  const prettier = await import("prettier");
  const addresses = new Set();
  const typeOf = (node, truth) => {
    const [type, nullable] = node.getText().split(" | ");
    if (type === "void") return type;
    if (type === "bool" || NUMBERS.includes(type)) return type === "bool" ? truth : "number";
    addresses.add(ARRAYS.includes(type) ? type : "Address");
    return `${ARRAYS.includes(type) ? type : `Address<"${type}">`}${nullable ? " | 0" : ""}`;
  };
  const methods = exportedFunctions(ts, join(folder, "index.ts")).map(({ name, parameters, type }) => {
    const list = parameters.map((parameter) => `${parameter.name.text}: ${typeOf(parameter.type, "boolean")}`);
    return `${name.text}(${list.join(", ")}): ${typeOf(type, "0 | 1")};`;
  });
  const imports = [...[...addresses].sort(), "HeapRoutines"].map((type) => `type ${type}`);
  const text = `// Written by scripts/wasm-declarations.js from assembly/index.ts, where the routines are described.
    import { ${imports.join(", ")}, Library } from "${relative(dirname(path), "lib/support").replaceAll("\\", "/")}/wasm.js";

    export interface Routines extends HeapRoutines { ${methods.join("\n")} }

    export const library: Library<Routines> = new Library("${name}");`;
  return prettier.format(text, { ...(await prettier.resolveConfig(path)), filepath: path });
}
