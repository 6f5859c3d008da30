// What the editor of a live page knows of the library: its names, their help, and the keys of their options.
// kernel/live/content.ts has the shape. It is read from the built declarations, so it cannot fall behind them.
import ts from "typescript";

const ENTRY = "dist/lib/index.d.ts";

export async function libraryNames() {
  const library = await import("../dist/lib/index.js");
  const options = { module: ts.ModuleKind.NodeNext, lib: ["lib.es2023.d.ts"], types: [], strict: true };
  const program = ts.createProgram([ENTRY], options);
  const checker = program.getTypeChecker();
  const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(ENTRY)));
  const symbols = new Map(exported.map((symbol) => [symbol.name, resolved(symbol)]));
  const variantsOf = (type) => (type.isUnion() ? type.types : [type]);
  const keys = [];

  /** An example names the exports bare, as a program that imports them does. A cell has them under `epm`. */
  function asInCell(example) {
    const code = example.replace(/^```\w*\n|\n```$/g, "");
    const isExport = (name) => name in library && name !== "show" && !code.includes(`const ${name} `);
    const word = /"(?:\\.|[^"\\])*"|`[^`]*`|\/\/.*|(?<![\w$]|(?<!\.\.)\.)[A-Za-z]\w*(?![\w:])/g;
    return `\`\`\`ts\n${code.replace(word, (name) => (isExport(name) ? `epm.${name}` : name))}\n\`\`\``;
  }

  function helpOf(symbol) {
    const examples = symbol.getJsDocTags(checker).filter(({ name }) => name === "example");
    const text = ts.displayPartsToString(symbol.getDocumentationComment(checker));
    return [text, ...examples.map(({ text }) => asInCell(ts.displayPartsToString(text)))].filter(Boolean).join("\n\n");
  }

  /** The place in `keys` of an argument's, if it is an object that a user writes out, and otherwise −1. */
  function keysOf(parameter) {
    const declared = checker.getNonNullableType(checker.getTypeOfSymbol(parameter));
    const type = checker.getBaseConstraintOfType(declared) ?? declared;
    const isWritten = (one) =>
      one.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) &&
      !one.getProperty("kind") &&
      !one.getProperty("length");
    const properties = variantsOf(type).flatMap((one) => (isWritten(one) ? one.getProperties() : []));
    const list = [...new Map(properties.map((one) => [one.name, one])).values()].map((property) => {
      const strings = variantsOf(checker.getTypeOfSymbol(property)).filter((one) => one.isStringLiteral());
      const choices = strings.map(({ value }) => value);
      return { name: property.name, help: helpOf(property), ...(choices.length > 0 && { choices }) };
    });
    if (list.length === 0) return -1;
    const known = keys.findIndex((other) => JSON.stringify(other) === JSON.stringify(list));
    return known >= 0 ? known : keys.push(list) - 1;
  }

  function described(name, symbol, path) {
    const calls = symbol ? checker.getTypeOfSymbol(symbol).getCallSignatures() : [];
    const help = symbol ? helpOf(symbol) : "";
    if (calls.length === 0) return { name, help };
    const { parameters } = calls[0];
    const written = parameters.map(({ name, valueDeclaration: one }) =>
      one.dotDotDotToken ? `...${name}` : one.questionToken ? `${name}?` : name,
    );
    return { name, help, signature: `${path}.${name}(${written.join(", ")})`, takes: parameters.map(keysOf) };
  }

  const members = { epm: Object.keys(library).map((name) => described(name, symbols.get(name), "epm")) };
  for (const [name, value] of Object.entries(library).filter(([, value]) => typeof value === "object")) {
    const type = checker.getTypeOfSymbol(symbols.get(name));
    members[`epm.${name}`] = Object.keys(value).map((key) => described(key, type.getProperty(key), `epm.${name}`));
  }
  const changed = checker.getDeclaredTypeOfSymbol(symbols.get("Problem")).getProperty("with");
  return { members, keys, methods: [described("with", changed, "problem")] };
}
