// What the editor offers: the library's names and options, the notebook's variables, and the properties of values.
import type { Completion, CompletionContext, CompletionResult, CompletionSource } from "@codemirror/autocomplete";
import { completionPath } from "@codemirror/lang-javascript";
import { syntaxTree } from "@codemirror/language";
import { Prose } from "../../export/markdown.js";
import { element } from "../../export/script/dom.js";
import type { LibraryName, LibraryNames } from "../content.js";

/** scripts/bundle-live.js fills this in. */
declare const LIBRARY_NAMES: LibraryNames;

const { members, keys, methods } = LIBRARY_NAMES;
const membersAt = (path: string[]) => (Object.hasOwn(members, path.join(".")) ? members[path.join(".")] : undefined);

type SyntaxNode = ReturnType<typeof syntaxTree>["topNode"];

export interface Surroundings {
  /** The code of the cells above. */
  earlierCode(): string;
  namesAt(path: string[]): Promise<string[]>;
}

const DECLARED = /^(?:export +)?(?:const|let|var|class|(?:async +)?function) +([\p{ID_Continue}$]+)/gmu;
const NAME = /^[\p{ID_Continue}$]*$/u;

/** The objects of JavaScript that a page and its worker both have. */
const STANDARD = `Math Number String Array Object JSON Map Set Date Promise BigInt Float64Array console performance
  Infinity NaN parseFloat parseInt structuredClone`.split(/\s+/);

function libraryName(dotted: string): LibraryName | undefined {
  const path = dotted.split(".");
  const last = path.pop();
  return membersAt(path.length > 0 ? path : ["epm"])?.find(({ name }) => name === last);
}

function helpBox({ signature, help }: LibraryName): HTMLElement {
  const box = element("div", { class: "prose" });
  box.innerHTML = new Prose().render(`${signature ? `\`${signature}\`\n\n` : ""}${help}`, { link: () => undefined });
  return box;
}

/** What `epm.solve?` shows. */
export function helpOn(topic: string): HTMLElement | string {
  const found = libraryName(topic);
  return found?.help ? helpBox(found) : `There is no help for ${topic}.`;
}

const completionOf = (one: LibraryName): Completion => ({
  label: one.name,
  info: one.help ? () => helpBox(one) : undefined,
});

/** The keys that an object may have, by the call that it is given to. One that stands alone is taken for a problem's. */
function keysOf(object: SyntaxNode, { state }: CompletionContext): LibraryName[] {
  const listFor = (called: LibraryName | undefined, place: number) => keys[called?.takes?.[place] ?? -1] ?? [];
  const list = object.parent;
  if (list?.name === "VariableDeclaration") return listFor(libraryName("problem"), 0);
  if (list?.name !== "ArgList" || !list.prevSibling) return [];
  const callee = /[\w.]*$/.exec(state.sliceDoc(list.parent!.from, list.from).trim())![0];
  const called = libraryName(callee) ?? methods.find(({ name }) => callee.endsWith(`.${name}`));
  return listFor(called, list.getChildren(",").filter(({ from }) => from < object.from).length);
}

/** Completes a key of an object of options, or the string that is its value. */
function optionCompletions(context: CompletionContext): CompletionResult | undefined {
  const node = syntaxTree(context.state).resolveInner(context.pos, -1);
  const property = node.parent?.name === "Property" ? node.parent : undefined;
  const object = property?.parent ?? (/^[{,]$/.test(node.name) ? node.parent : node);
  if (object?.name !== "ObjectExpression") return undefined;
  const known = keysOf(object, context);
  const textOf = ({ from, to }: SyntaxNode) => context.state.sliceDoc(from, to);
  if (node.name === "String") {
    const { choices = [] } = known.find(({ name }) => name === textOf(property!.firstChild!)) ?? {};
    const isInside = context.pos < node.to || !/^(["']).*\1$/.test(textOf(node));
    return isInside ? { from: node.from + 1, options: choices.map((label) => ({ label })), validFor: NAME } : undefined;
  }
  const isKey = node.name === "PropertyDefinition";
  if (known.length === 0 || !(isKey || (context.explicit && !property))) return undefined;
  const present = object.getChildren("Property").filter(({ from }) => from !== property?.from);
  const missing = known.filter(({ name }) => !present.some((one) => textOf(one.firstChild!) === name));
  return { from: isKey ? node.from : context.pos, options: missing.map(completionOf), validFor: NAME };
}

function standardNames([name, ...rest]: string[]): string[] {
  if (name === undefined) return STANDARD;
  const value = STANDARD.includes(name) && rest.length === 0 ? Reflect.get(globalThis, name) : {};
  const names = [value, ...(name === "performance" ? [Object.getPrototypeOf(value)] : [])].flatMap(
    Object.getOwnPropertyNames,
  );
  return names.filter((one) => !["length", "name", "prototype", "constructor"].includes(one));
}

export function completionSource({ earlierCode, namesAt }: Surroundings): CompletionSource {
  return async (context: CompletionContext): Promise<CompletionResult | null> => {
    const option = optionCompletions(context);
    if (option) return option;
    const found = completionPath(context);
    if (!found || (found.path.length === 0 && found.name === "" && !context.explicit)) return null;
    const path = [...found.path];
    let options = membersAt(path)?.map(completionOf);
    if (!options) {
      const declared =
        path.length > 0 ? [] : ["epm", "show", ...[...earlierCode().matchAll(DECLARED)].map(([, name]) => name)];
      options = [...new Set([...declared, ...standardNames(path), ...(await namesAt(path))])].map((label) => ({
        label,
      }));
    }
    return { from: context.pos - found.name.length, options, validFor: NAME };
  };
}
