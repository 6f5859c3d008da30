// A cell as JavaScript. The kernel does this with TypeScript, which is too large for a page and too slow to start.
// test/kernel/live/meaning.test.ts runs the same cells through both.
import type { AnyNode, ImportDeclaration, Program } from "acorn";
import type { Scope } from "eslint-scope";
import { parseCell } from "./syntax.js";

/** The names by which a compiled cell reaches the variables of the notebook, and its imports. */
export const SCOPE = "__scope";
export const IMPORT = "__import";
/** A function that returns its first argument, so that a second can be computed on the side. */
export const FIRST = "__first";

/** An engine's message, which may quote the compiled code, in the words of the source. */
export const withoutCompiledNames = (message: string): string =>
  message.replaceAll(`${SCOPE}.`, "").replaceAll(`${FIRST}(`, "(").replaceAll(`${IMPORT}.later`, "import");

export interface CellCode {
  /** The body of an async function that returns the last expression. Each line stays where it was. */
  body: string;
  /** The names that the cell declares. */
  names: string[];
}

/** Of changes at one place, brackets close from the inside out, then statements are added, then brackets open. */
interface Change {
  start: number;
  end?: number;
  text: string;
  rank: number;
}

const statementAt = (start: number, text: string): Change => ({ start, text: `;${text};`, rank: 0 });
const replacing = ({ start, end }: { start: number; end: number }, text: string): Change => ({
  start,
  end,
  text,
  rank: 2,
});

function changed(code: string, changes: Change[]): string {
  let [result, done] = ["", 0];
  for (const { start, end = start, text } of changes.sort((a, b) => a.start - b.start || a.rank - b.rank)) {
    result += code.slice(done, start) + text + code.slice(start, end).replace(/[^\n]/g, "");
    done = end;
  }
  return result + code.slice(done);
}

function importStatement({ source, specifiers }: ImportDeclaration): string {
  const loaded = `${IMPORT}(${source.raw})`;
  const bindings = specifiers.map((specifier) => {
    if (specifier.type === "ImportNamespaceSpecifier") return `${specifier.local.name} = ${loaded}`;
    const imported = specifier.type === "ImportSpecifier" ? specifier.imported : undefined;
    const key = !imported ? "default" : imported.type === "Identifier" ? imported.name : imported.value;
    return `${specifier.local.name} = ${loaded}[${JSON.stringify(key)}]`;
  });
  return bindings.length > 0 ? `;const ${bindings.join(", ")};` : `;${loaded};`;
}

/** Imports become calls. `export` means nothing in a cell, whose declarations all reach the later ones. */
function moduleChanges(nodes: AnyNode[]): Change[] {
  return nodes.flatMap((node): Change[] => {
    const { start } = node;
    switch (node.type) {
      case "ImportDeclaration":
        return [replacing(node, importStatement(node))];
      case "ImportExpression":
        return [replacing({ start, end: start + "import".length }, `${IMPORT}.later`)];
      case "MetaProperty":
        return node.meta.name === "import" ? [replacing(node, `${IMPORT}.meta`)] : [];
      case "ExportAllDeclaration":
      case "ExportNamedDeclaration":
      case "ExportDefaultDeclaration": {
        const declaration = "declaration" in node ? node.declaration : undefined;
        return [replacing({ start, end: declaration?.start ?? node.end }, ";")];
      }
      default:
        return [];
    }
  });
}

const within = (inner: { start: number; end: number }, outer: { start: number; end: number }): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

const copied = (names: string[]): string => names.map((name) => `${SCOPE}.${name} = ${name}`).join(", ");

/**
 * A cell's own variables are local to it, and so are fast. Each is copied into the notebook's scope when it is declared
 * and whenever it is assigned to.
 */
function sharingChanges(program: Program, nodes: AnyNode[], { variables }: Scope): Change[] {
  const changes: Change[] = [];
  const assignments = nodes.filter((node) => node.type === "AssignmentExpression" || node.type === "UpdateExpression");
  for (const { name, defs, references } of variables) {
    if (defs[0].type === "FunctionName") changes.push(statementAt(0, copied([name])));
    const places = defs.map((definition) => definition.name as unknown as AnyNode);
    for (const reference of references.filter((one) => one.isWrite() && !one.init)) {
      const target = reference.identifier as unknown as AnyNode;
      const assignment = assignments.findLast((node) => within(target, "left" in node ? node.left : node.argument));
      if (!assignment) places.push(target);
      else
        changes.push(
          { start: assignment.start, text: `${FIRST}(`, rank: 1 },
          { start: assignment.end, text: `, ${copied([name])})`, rank: -1 - assignment.start },
        );
    }
    for (const statement of program.body)
      if (places.some((place) => within(place, statement))) changes.push(statementAt(statement.end, copied([name])));
  }
  return changes;
}

/** `isEarlier` says whether an earlier cell has declared a name. */
export function compileCell(source: string, isEarlier: (name: string) => boolean): CellCode {
  const { code, program, nodes, scopes } = parseCell(source);
  const [outside, own] = scopes;
  const changes = [...moduleChanges(nodes), ...sharingChanges(program, nodes, own)];

  const shorthands = new Set(nodes.flatMap((node) => (node.type === "Property" && node.shorthand ? [node.start] : [])));
  for (const node of new Set(outside.through.map(({ identifier }) => identifier as unknown as AnyNode))) {
    if (node.type !== "Identifier" || !isEarlier(node.name)) continue;
    changes.push(replacing(node, `${shorthands.has(node.start) ? `${node.name}: ` : ""}${SCOPE}.${node.name}`));
  }
  const last = program.body.at(-1);
  if (last?.type === "ExpressionStatement") changes.push({ start: last.start, text: ";return ", rank: 0.5 });
  return { body: changed(code, changes), names: own.variables.map(({ name }) => name) };
}
