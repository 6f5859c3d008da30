// A method's own source, and the list of those that have names.
import type { methods } from "../../method/own/catalogue.js";
import type { Method, Procedure } from "../../method/own/method.js";
import { code, facts, heading, listing, note, rich, sentence, strong, table, view, type View } from "../toolkit.js";

/** The compiler indents code afresh and leaves templates as they were, so their lines are put back under their tags. */
const withTemplatesInPlace = (source: string): string =>
  source
    .replace(/\b(math(?:\.holds)?) `/g, "$1`")
    .replace(/^( *)(.*\bmath`)\n( *)([^`]*)/gm, (_, outer: string, opening: string, inner: string, lines: string) => {
      const indent = `\n${outer}    `;
      return `${outer}${opening}${indent}${lines.replaceAll(`\n${inner}`, indent)}`;
    });

/** The text without the indentation that it had in its cell or file. The first line may follow an opening quote. */
function sourceOf(procedure: Procedure): string {
  const [first, ...rest] = withTemplatesInPlace(String(procedure)).trimEnd().split("\n");
  const indents = rest.filter((line) => line.trim() !== "").map((line) => line.search(/\S/));
  const lines = rest.map((line) => line.slice(Math.min(...indents)));
  return (first.trim() === "" ? lines : [first.trim(), ...lines]).join("\n");
}

export function methodView({ name, description, psi, parameters = {}, start, step }: Method): View {
  const values = Object.entries({ ...(psi && { psi }), ...parameters }).map(
    ([key, value]) => [rich`${code(key)} =`, String(value)] as const,
  );
  return view(
    heading(name, description),
    values.length > 0 && facts(...values),
    start !== undefined && [sentence(strong("start")), listing(sourceOf(start)), sentence(strong("step"))],
    listing(sourceOf(step)),
  );
}

export function methodsView(all: typeof methods): View {
  const rows = (Object.values(all) as Method[]).map(({ name, description }) => [code(name), description]);
  return view(
    heading("Methods to compare with"),
    table({ columns: ["name", "its step"], rows }),
    note(rich`Give a name as the option ${code("method")}. Each shows its source, as in ${code("methods.twoSolves")}.`),
  );
}
