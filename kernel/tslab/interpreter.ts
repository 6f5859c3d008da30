// The one door to tslab: the rest of the kernel knows nothing of its internals.
import { join } from "node:path";
import type { Converter } from "tslab/dist/converter.js";
import type * as Inspect from "tslab/dist/inspect.js";
import type * as Metadata from "tslab/dist/metadata.js";
import { CompileError } from "../session/failure.js";
import { convertCell, createConverter } from "./converter.js";
import type { CellCode, Position } from "./converter.js";
import { keyCompletions } from "./keys.js";
import { Modules, runBody } from "./modules.js";
import { RUN_ASYNC } from "./transforms.js";
import { requireFromTslab, ts } from "./typescript.js";

export { completenessOf } from "./syntax.js";
export { saveCompilerCode } from "./typescript.js";

export const TYPESCRIPT_VERSION: string = ts.version;
export const TSLAB_VERSION: string = requireFromTslab("../package.json").version;

/** How the code of a cell is run, so that it can be interrupted. */
export interface Scheduler {
  run<T>(compute: () => T): T;
  /** Runs the generator that stands for an async function: it yields what the function awaited. */
  runAsync(steps: Generator): Promise<unknown>;
  /** Settles as `promise` does, unless an interrupt comes first. */
  unlessInterrupted<T>(promise: T | Promise<T>): Promise<T>;
}

export interface Completions {
  start: number;
  end: number;
  matches: { text: string; kind: string }[];
}

/** Sends what stock tslab's `display` functions show to `write`. */
export function redirectTslabDisplay(write: (content: Record<string, unknown>, isUpdate: boolean) => void): void {
  requireFromTslab("./jupyter.js").lastWriteDisplayData = write;
}

/** Checks and runs cells, each of which sees the declarations of those before it. */
export class Interpreter {
  private readonly converter: Converter = createConverter();
  private readonly modules = new Modules();
  private readonly scope: Record<string, unknown> = {};
  /** To `__filename`, `import.meta.url` and relative imports, every cell is this file in the notebook's folder. */
  private readonly names = this.modules.namesFor(join(process.cwd(), "cell.ts"));
  private readonly cells = new Map<string, { source: string; code: CellCode }>();
  private declarations = "";

  constructor(private readonly scheduler: Scheduler) {}

  /** Takes a cell that tslab's `@module` or `@browser` marks as not to be run. Says whether it was one. */
  private setAside(source: string): boolean {
    const marks = (requireFromTslab("./metadata.js") as typeof Metadata).getCodeMetadata(source);
    for (const { start, messageText } of marks.module ? this.converter.addModule(marks.module, source, marks) : [])
      process.stderr.write(`${start.line + 1}:${start.character + 1} - ${messageText}\n`);
    return marks.module !== undefined || marks.mode === "browser";
  }

  /**
   * Runs a cell, and gives the value of its last expression, awaited if it is a promise. `label` stands for the
   * cell in stack traces. A cell that fails declares nothing: the names it would replace keep their old values.
   */
  async run(source: string, label: string): Promise<unknown> {
    if (this.setAside(source)) return undefined;
    const { scope, scheduler, modules } = this;
    const converted = convertCell(this.converter, this.declarations, source);
    const { code, declOutput, lastExpressionVar } = converted;
    if (!code) throw new CompileError(source, converted.diagnostics);
    await modules.refresh(converted.files ?? []);
    this.cells.set(label, { source, code });
    const names = { ...this.names, exports: scope, [RUN_ASYNC]: (steps: Generator) => scheduler.runAsync(steps) };
    const replaced = code.names.map((name) => [name, scope[name]]);
    try {
      const finished = scheduler.run(() => runBody(code.body, names, label));
      await scheduler.unlessInterrupted(finished);
      const value = await scheduler.unlessInterrupted(lastExpressionVar && scope[lastExpressionVar]);
      this.declarations = declOutput ?? "";
      return value;
    } catch (error) {
      Object.assign(scope, Object.fromEntries(replaced));
      modules.forgetUnfinished();
      throw error;
    } finally {
      if (lastExpressionVar) scope[lastExpressionVar] = undefined;
    }
  }

  /** Type-checks `source` without running it or keeping its declarations. */
  rehearse(source: string): void {
    convertCell(this.converter, this.declarations, source);
  }

  /** The place in a cell that a stack frame refers to. */
  locate(label: string, inScript: Position): (Position & { source: string }) | undefined {
    const cell = this.cells.get(label);
    const position = cell?.code.sourcePosition(inScript);
    return position && { ...position, source: cell!.source };
  }

  /** What the types offer, and then the keys that only the value has: a table's columns, or the names in `r.values`. */
  complete(source: string, cursor: number): Completions {
    const keys = keyCompletions(this.scope, source, cursor);
    if (keys?.isQuoted) return keys;
    const typed = this.completeByType(source, cursor);
    if (!keys) return typed;
    const known = typed.start === keys.start ? typed.matches : [];
    const matches = [...known, ...keys.matches.filter(({ text }) => !known.some((match) => match.text === text))];
    return { start: keys.start, end: known.length > 0 ? typed.end : keys.end, matches };
  }

  private completeByType(source: string, cursor: number): Completions {
    const { start, end, candidates, original } = this.converter.complete(this.declarations, source, cursor);
    const kinds = new Map(original?.entries.map(({ name, kind }) => [name, kind]));
    const matches = [...new Set(candidates)].map((text) => ({ text, kind: kinds.get(text) ?? "" }));
    // Inside a string tslab offers every choice, and ignores what is typed already.
    const isInString = matches.length > 0 && matches.every(({ kind }) => kind === "string");
    const typed = isInString ? /["'`]([^"'`\n]*)$/.exec(source.slice(0, cursor))?.[1] : undefined;
    if (typed === undefined) return { start, end, matches };
    return { start: cursor - typed.length, end: cursor, matches: matches.filter(({ text }) => text.startsWith(typed)) };
  }

  /** The type and doc comment of the name at the cursor, or else of the function whose call the cursor is in. */
  describe(source: string, cursor: number): string | undefined {
    const { printQuickInfo } = requireFromTslab("./inspect.js") as typeof Inspect;
    for (const position of [cursor, ...enclosingCallees(source, cursor)]) {
      const info = this.converter.inspect(this.declarations, source, position);
      if (!info?.displayParts?.length) continue;
      const heading = { kind: "text", text: "\nExample:\n" };
      const tags = info.tags?.map((tag) =>
        tag.name === "example" ? { ...tag, text: [heading, ...(tag.text ?? [])] } : tag,
      );
      // To TypeScript each of the library's names is an alias that an index exports, which is no news to the reader.
      return printQuickInfo({ ...info, tags }).replace(/^\(alias\) |\n(export|import) \S+$/gm, "");
    }
    return undefined;
  }
}

/** The position in the name of each function whose arguments hold the cursor, from the innermost out. */
function enclosingCallees(source: string, cursor: number): number[] {
  const positions: number[] = [];
  const visit = (node: Parameters<typeof ts.forEachChild>[0]): void => {
    if (ts.isCallExpression(node) && node.arguments.pos <= cursor && source.slice(node.end, cursor).trim() === "")
      positions.unshift(node.expression.end - 1);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("cell.ts", source, ts.ScriptTarget.Latest));
  return positions;
}
