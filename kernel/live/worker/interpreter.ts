// Runs cells in a browser, each of which sees the declarations of those before it.
import {
  cellLabel,
  CompileError,
  compileTraceback,
  distinctPlaces,
  type Failure,
  placeInCell,
  type Position,
  thrownValue,
} from "../../session/failure.js";
import type { CellText } from "../messages.js";
import { moduleDefinedBy } from "../module-paths.js";
import { compileCell, FIRST, IMPORT, SCOPE, withoutCompiledNames } from "./compile.js";
import type { Holdings } from "./estate.js";
import { evaluate, withScriptNames } from "./evaluate.js";
import { Modules } from "./modules.js";

const TOKEN = /[\p{ID_Continue}$]+|\S/gu;
const linesOf = (text: string): string[] => text.split(/\r\n?|\n/);

/** Compiling keeps each line's words in order, so the nth of a word in a compiled line is its nth in the source. */
function columnInSource(source: string, compiled: string, column: number): number {
  const tokens = [...compiled.matchAll(TOKEN)];
  const at = tokens.findIndex(({ index, 0: text }) => index >= column && text !== SCOPE && text !== ".");
  const isSame = ([text]: RegExpMatchArray) => text === tokens[at]?.[0];
  const candidates = [...source.matchAll(TOKEN)].filter(isSame);
  return (candidates[tokens.slice(0, at).filter(isSame).length] ?? candidates.at(-1))?.index ?? source.search(/\S|$/);
}

/** A frame of V8, "at f (file:1:2)", or of Firefox and Safari, "f@file:1:2". */
const FRAME = /^(?: +at (?:async )?(?:(.+?) \()?|(?:async\*)?(.*?)@)(In%5B\d+%5D|\.\/.+?):(\d+):(\d+)\)?$/gm;

export class Interpreter {
  readonly modules: Modules;
  private readonly scope: Holdings["variables"];
  /** Each cell that has run, by the name of its script. */
  private readonly cells = new Map<string, { id: string; source: string; body: string }>();

  constructor(holdings: Holdings) {
    this.modules = new Modules(holdings);
    this.scope = holdings.variables;
  }

  /**
   * Runs a cell. It gives the names that it declares, and the value of its last expression, awaited if it is a promise.
   * A cell that fails declares nothing: the names it would replace keep their old values.
   */
  async run({ id, source }: Pick<CellText, "id" | "source">): Promise<{ names: string[]; value?: unknown }> {
    const { scope, modules } = this;
    const moduleName = moduleDefinedBy(source);
    if (moduleName) return (modules.define(moduleName, source), { names: [] });
    const { body, names } = compileCell(source, (name) => name in scope);
    const label = cellLabel(this.cells.size);
    this.cells.set(label, { id, source, body });
    const script = `(function (${SCOPE}, ${IMPORT}, ${FIRST}, require) { return (async () => {\n${body}\n})() })`;
    const load = (specifier: string) => modules.import(specifier);
    const imports = Object.assign(load, { later: async (specifier: unknown) => load(String(specifier)), meta: {} });
    const before = { ...scope };
    try {
      const cell = evaluate<(...names: unknown[]) => Promise<unknown>>(script, label);
      const value = await cell(
        scope,
        imports,
        (first: unknown) => first,
        (specifier: string) => modules.require(specifier),
      );
      return { names, value };
    } catch (error) {
      for (const name of names)
        if (Object.hasOwn(before, name)) scope[name] = before[name];
        else delete scope[name];
      throw error;
    }
  }

  /** The names of the variables; or, given the path to a value, those of its properties. */
  namesAt(path: readonly string[]): string[] {
    const names = new Set<string>();
    const value = path.reduce((holder: unknown, key) => Object(holder)[key], this.scope);
    if (value === undefined || value === null) return [];
    // An array's own names are its indices.
    let holder = Array.isArray(value) || ArrayBuffer.isView(value) ? Object.getPrototypeOf(value) : Object(value);
    for (; holder && holder !== Object.prototype; holder = Object.getPrototypeOf(holder))
      for (const name of Object.getOwnPropertyNames(holder).slice(0, 1000)) names.add(name);
    return [...names].filter((name) => /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name) && name !== "constructor");
  }

  /** What Jupyter's `error` message holds, for anything that was thrown while the last of the cells ran. */
  failureOf(thrown: unknown, cells: CellText[]): Failure {
    if (!(thrown instanceof Error)) return thrownValue(thrown);
    const [ename, evalue] = [String(thrown.name), withoutCompiledNames(String(thrown.message))];
    if (thrown instanceof CompileError) return { ename, evalue, traceback: compileTraceback(thrown) };
    const places = [...withScriptNames(String(thrown.stack)).matchAll(FRAME)].map(
      ([, v8Caller, otherCaller, name, line, column]) => {
        const caller = /^(?:Object\.)?([\p{ID_Continue}$.]+)(?: \[as .*\])?$/u.exec(v8Caller ?? otherCaller ?? "")?.[1];
        const [file, named] = [decodeURI(name), caller === "eval" ? undefined : caller];
        if (file.startsWith("./")) return [`  at ${file.slice(2)}, line ${line}${named ? `, in ${named}` : ""}`];
        // The script has one line above the cell's first.
        const place = this.locate(file, { line: Number(line) - 2, character: Number(column) - 1 });
        const cell = cells.find(({ id }) => id === this.cells.get(file)?.id);
        return place && cell ? placeInCell(`cell ${cell.number}`, place, named) : [];
      },
    );
    return { ename, evalue, traceback: [`${ename}: ${evalue}`, ...distinctPlaces(places)] };
  }

  private locate(label: string, { line, character }: Position): (Position & { source: string }) | undefined {
    const { source = "", body = "" } = this.cells.get(label) ?? {};
    const [written, compiled] = [linesOf(source)[line], linesOf(body)[line]];
    if (!written || !compiled) return undefined;
    return { source, line, character: columnInSource(written, compiled, character) };
  }
}
