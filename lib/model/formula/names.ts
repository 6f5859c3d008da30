// Decides what each name in a problem's formulas means. Where two readings are likely, it asks instead of guessing.
import { closestName, suggestion } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { FUNCTION_NAMES, isArrayFunction, YIELDING_FUNCTIONS } from "./array-functions.js";
import { FUNCTIONS } from "./functions.js";
import { markBareTexts, markKeywords, markLocals, splitEntries, startsValue } from "./keywords.js";
import { folded, NameList } from "./name-list.js";
import type { NameLists } from "./name-lists.js";
import { checkLookAlikes, functionAdvice } from "./slips.js";
import { faultAt, type Formula, type Token } from "./tokens.js";

/** What a problem says of its names outside its formulas. */
export interface Declarations {
  variables: readonly string[] | undefined;
  parameters: readonly string[];
  /** The names in `start` and in `bounds`. */
  started: readonly string[];
  bounded: readonly string[];
  /** The variables and parameters that are vectors or matrices. */
  arrays: readonly string[];
  /** The names in `where`: those of subexpressions, and those of functions. */
  named: readonly string[];
  functions: readonly string[];
  /** The arguments of each formula that defines a function. */
  argumentsOf?: ReadonlyMap<Formula, readonly string[]>;
  /** The names in the columns of text, if there are any. */
  lists?: NameLists;
}

export interface ResolvedNames {
  variables: NameList;
  /** Whether the problem has arrays or indices, so that x[i + 1] is an entry of x, and not a product. */
  indexed: boolean;
}

const CONSTANTS = new Map(
  Object.entries({ pi: "pi", π: "pi", inf: "Infinity", Inf: "Infinity", Infinity: "Infinity" }),
);
/** Words that other languages put between two values. Read as variables, they would make a product. */
const WORD_OPERATORS = new Set(["and", "or", "xor", "not", "mod", "if", "else", "for", "in", "to"]);
/** Unused parameters that each new name is compared with. */
const MOST_COMPARED = 20;
const HOW_TO_DECLARE = `give it a start or list it in "variables"`;

const isCall = (tokens: Token[], i: number) => tokens[i + 1]?.kind === "open";
/** Whether this bracket follows the token, with no space between. */
const touches = (tokens: Token[], i: number, bracket: string) =>
  tokens[i + 1]?.text === bracket && tokens[i + 1].start === tokens[i]?.end;

interface Use {
  formula: Formula;
  token: Token;
  /** Its position among the formula's tokens. */
  i: number;
}

/** Whether a name is the base of a power that is more than a number, as in e^x or e^(-2t). */
function isExponentialBase({ formula: { tokens }, i }: Use): boolean {
  if (tokens[i + 1]?.text !== "^") return false;
  let depth = 0;
  for (let j = i + 2; j < tokens.length; j++) {
    const { kind } = tokens[j];
    if (kind === "open") depth++;
    else if (kind === "close") depth--;
    else if (kind !== "number" && kind !== "operator") return true;
    if (depth === 0 && kind !== "operator") break;
  }
  return false;
}

/** An undeclared e is Euler's number if "variables" leaves it out, or if it only ever appears as in e^x. */
function isEuler(uses: Use[], others: Use[], declarations: Declarations): boolean {
  if (declarations.variables) return true;
  const plainUse = uses.find((use) => !isExponentialBase(use));
  if (!plainUse) return true;
  const started = new NameList(declarations.started);
  const aloneWithoutStart = others.length > 0 && others.every(({ token }) => started.has(token.text));
  if (!aloneWithoutStart && !uses.some(isExponentialBase)) return false;
  const ending = `; write exp(1) for Euler's number, or for a variable ${HOW_TO_DECLARE}.`;
  throw faultAt(plainUse.formula, plainUse.token.start, `Ambiguous "e"`, ending);
}

function operatorAdvice(word: string): string {
  if (word !== "for" && word !== "in") return "; if it is a variable, write * after it.";
  return "; a range goes straight after its formula, as in x[i] >= 0 for i in 0..n-1. If it is a variable, write * after it.";
}

/** Marks the calls and the named constants, and returns the uses of every other name. */
function markFunctionsAndConstants(formulas: Formula[], declared: NameList, arrays: NameList, own: NameList): Use[] {
  const uses: Use[] = [];
  for (const formula of formulas)
    formula.tokens.forEach((token, i, tokens) => {
      if (token.kind !== "name") return;
      const { text, start } = token;
      if (own.has(text)) token.kind = "defined";
      else if (arrays.has(text) && touches(tokens, i, "[")) uses.push({ formula, token, i });
      else if (FUNCTIONS.has(folded(text)) && (isCall(tokens, i) || !declared.has(text))) {
        if (!isCall(tokens, i)) {
          const ending = `; write ${text}(…), or if it is a variable, ${HOW_TO_DECLARE}.`;
          throw faultAt(formula, start, `The function "${text}" has no brackets`, ending);
        }
        Object.assign(token, { kind: "function", text: folded(text) });
      } else if (declared.has(text)) uses.push({ formula, token, i });
      else if (CONSTANTS.has(text)) Object.assign(token, { kind: "constant", text: CONSTANTS.get(text) });
      else if (text === "if" && touches(tokens, i, "(")) uses.push({ formula, token, i });
      else if (WORD_OPERATORS.has(text) && startsValue(tokens[i + 1]) && !(i === 0 && text !== "not"))
        throw faultAt(formula, start, `Unsupported operator "${text}"`, operatorAdvice(text));
      else uses.push({ formula, token, i });
    });
  return uses;
}

/** What the bracket after a name holds: a comma or a `for`, as only calls do, and whether it mentions an array. */
function bracketAfter(
  { formula: { tokens }, i }: Use,
  arrays: NameList,
): Record<"hasComma" | "hasLoop" | "hasArray", boolean> {
  const found = { hasComma: false, hasLoop: false, hasArray: false };
  for (let j = i + 2, depth = 1; j < tokens.length && depth > 0 && depth <= LIMITS.formulaDepth; j++) {
    const { kind, text } = tokens[j];
    if (kind === "open" || kind === "close") depth += kind === "open" ? 1 : -1;
    found.hasComma ||= depth === 1 && kind === "comma";
    found.hasLoop ||= depth === 1 && kind === "keyword" && text === "for";
    found.hasArray ||= kind === "name" && arrays.has(text);
  }
  return found;
}

/**
 * Words such as sum and gamma are common names of values too, and gamma(1 - x) is then a product. So such a word is a
 * function only where it is no value, or where a product would make no sense.
 */
function callsCommonWord(use: Use, isValue: boolean, arrays: NameList, indexed: boolean): boolean {
  const { formula, token, i } = use;
  const { text, start } = token;
  if (formula.source[formula.tokens[i + 1]?.start] !== "(" || !FUNCTION_NAMES.has(text)) return false;
  if (!isValue) return true;
  const { hasComma, hasLoop, hasArray } = bracketAfter(use, arrays);
  if (YIELDING_FUNCTIONS.has(text)) return hasComma || (arrays.has(text) && touches(formula.tokens, i, "("));
  if (hasComma || hasLoop) return true;
  if (!indexed || !touches(formula.tokens, i, "(")) return false;
  if (arrays.has(text) || (hasArray && isArrayFunction(text))) return true;
  const ending = `; write ${text}*(…) for a product, or rename the value to call the function.`;
  throw faultAt(formula, start, `Ambiguous bracket after "${text}"`, ending);
}

/** Refuses what would be read as a product or as a new variable, where an entry or a transpose is meant. */
function checkArrayUse({ formula, token, i }: Use, declared: NameList, arrays: NameList, indices: Set<string>): void {
  const { tokens } = formula;
  const { text, start } = token;
  if (arrays.has(text) && touches(tokens, i, "(")) {
    const ending = `; write ${text}[…] for an entry, counting from 0, or ${text}*(…) for a product.`;
    throw faultAt(formula, start, `Ambiguous bracket after "${text}"`, ending);
  }
  if (declared.has(text)) return;
  if (touches(tokens, i, "[")) {
    const ending = `; give its size, as in variables: { ${text}: 10 }, or its entries in "parameters".`;
    throw faultAt(formula, start, `Unknown vector "${text}"`, closestArray(text, arrays) ?? ending);
  }
  const [, stem, subscript] = /^(.+)_([^_]+)$/.exec(text) ?? [];
  if (indices.has(subscript))
    throw faultAt(
      formula,
      start,
      `Undeclared name "${text}"`,
      `; write ${stem}[${subscript}] for an entry of a vector.`,
    );
  if (text === "range" && touches(tokens, i, "("))
    throw faultAt(
      formula,
      start,
      `Unknown function "range"`,
      "; write 0..n-1 for range(n), since a range includes its end.",
    );
  if (text === "end" && [tokens[i - 1]?.text, tokens[i + 1]?.text].some((beside) => beside === "[" || beside === "]"))
    throw faultAt(
      formula,
      start,
      `Undeclared name "end"`,
      "; the last entry of x is x[length(x) - 1], and x[1..] runs to it.",
    );
  if (text === "T" && tokens[i - 1]?.text === "^")
    throw faultAt(formula, start, `Undeclared name "T"`, `; write A' for a transpose.`);
  if (indices.has(text) || (tokens[i - 1]?.text === "[" && touches(tokens, i - 2, "["))) {
    const ending = `; write for ${text} in 0..n-1 after the constraint, or inside the sum.`;
    throw faultAt(formula, start, `The index "${text}" has no range`, ending);
  }
}

/** Refuses an undeclared word that is meant as an entry of a column of text: misspelt in x[Olso], or unquoted beside ==. */
function checkNotText({ formula, token, i }: Use, lists: NameLists): void {
  const { tokens } = formula;
  const { text, start } = token;
  const isSubscript = tokens[i - 1]?.text === "[" && touches(tokens, i - 2, "[") && tokens[i - 2].kind === "name";
  const meant = isSubscript && lists.closest(text);
  if (meant) throw faultAt(formula, start, `Unknown name "${text}"`, `; did you mean "${meant}"?`);
  const isCompared = ["==", "!="].includes(tokens[i - 1]?.text) && lists.isMentionedIn(formula);
  if (isCompared && lists.has(text))
    throw faultAt(
      formula,
      start,
      `Unknown name "${text}"`,
      `; to compare with that text, put it in quotes: '${text}'.`,
    );
}

function closestArray(name: string, arrays: NameList): string | undefined {
  const closest = closestName(name, arrays.names);
  return closest && `; did you mean "${closest}"?`;
}

/** x(y + 1) is a product if x is known to be a value. x(1) could as well be an index. */
function checkProduct({ formula, token, i }: Use, isValue: boolean): void {
  const [inner, after] = [formula.tokens[i + 2], formula.tokens[i + 3]];
  const { text, start } = token;
  if (/^\d+$/.test(inner?.text) && after?.kind === "close" && (isValue || text.length === 1)) {
    const ending = `; write ${text}_${inner.text} for an entry of a vector, or ${text}*${inner.text} for a product.`;
    throw faultAt(formula, start, `Ambiguous bracket after "${text}"`, ending);
  }
  if (isValue) return;
  const ending = text.length === 1 ? `; for a product write ${text}*(…).` : functionAdvice(text, FUNCTION_NAMES);
  throw faultAt(formula, start, `Unknown function "${text}"`, ending);
}

/** An undeclared xy, beside x and y, is more likely their product than a third variable. */
function checkNotRunTogether({ formula, token }: Use, isValue: (name: string) => boolean): void {
  const { text } = token;
  for (let cut = 1; cut < Math.min(text.length, 20); cut++) {
    const [head, tail] = [text.slice(0, cut), text.slice(cut)];
    if (!isValue(tail) || !(isValue(head) || head === "pi" || (FUNCTIONS.has(head) && tail === "x"))) continue;
    const reading = FUNCTIONS.has(head) && !isValue(head) ? `${head}(${tail})` : `${head}*${tail}`;
    const ending = `; write ${reading}, or if it is one variable, ${HOW_TO_DECLARE}.`;
    throw faultAt(formula, token.start, `Ambiguous name "${text}"`, ending);
  }
}

/**
 * Without "variables", a misspelt name would quietly become a new variable. It is taken for a slip if it is close to
 * a parameter that is never used, or if it alone has no start, occurs once, and is close to a declared name.
 */
function checkNotMisspelt(uses: Use[], declared: NameList, { parameters, started }: Declarations): void {
  const used = new Set(uses.map(({ token }) => declared.indexOf(token.text)));
  const strangers = uses.filter(({ token }) => !declared.has(token.text));
  const unused = parameters.filter((name) => !used.has(declared.indexOf(name))).slice(0, MOST_COMPARED);
  // A name in "start" that no formula uses is the slip itself, and is reported as such later.
  const alike = started.length > 0 && strangers.length === 1 ? declared.names.filter((_, k) => used.has(k)) : [];
  const known = [...unused, ...alike, "pi"];
  const stem = (name: string) => name.replace(/\d|_.*/g, "");
  for (const { formula, token } of strangers) {
    const { text, start } = token;
    const meant = closestName(text, known);
    if (meant === undefined || stem(meant) === stem(text)) continue;
    const sameLetters = meant.toLowerCase() === text.toLowerCase() && (meant === "pi" || unused.includes(meant));
    if (!sameLetters && stem(text).length < 4) continue;
    const ending = `; write "${meant}" if you meant that, or if it is a variable, ${HOW_TO_DECLARE}.`;
    throw faultAt(formula, start, `Undeclared name "${text}"`, ending);
  }
}

/** Where e is a variable, 2e+1 may be 20 or 2e + 1. Nobody writes 1e for e, or 03 for 3, so 1e-6 and 2e-03 are numbers. */
function checkExponents(formulas: Formula[], isValue: (name: string) => boolean): void {
  if (!isValue("e") && !isValue("E")) return;
  for (const formula of formulas)
    for (const { kind, text, start } of formula.tokens) {
      const [, factor, letter, sign, digit] = (kind === "number" && /^(.*)([eE])([-+])(\d)$/.exec(text)) || [];
      if (factor === undefined || Number(factor) === 1 || !isValue(letter)) continue;
      const ending = `; write ${factor}${letter}${sign}0${digit} for the number, or ${factor}*${letter} ${sign} ${digit}.`;
      throw faultAt(formula, start, `Ambiguous "${text}"`, ending);
    }
}

/** Gives each word among the formulas' tokens its kind, and returns the variables. */
export function resolveNames(formulas: Formula[], declarations: Declarations): ResolvedNames {
  const { named, functions, argumentsOf, lists } = declarations;
  const nonVariables = new NameList([...declarations.parameters, ...named]);
  const variables = new NameList(declarations.variables);
  const declared = new NameList([
    ...nonVariables.names,
    ...(declarations.variables ?? [...declarations.started, ...declarations.bounded]),
  ]);
  // A named subexpression has no shape until it is expanded, and may be an array.
  const arrays = new NameList([...declarations.arrays, ...named]);
  for (const formula of formulas) markKeywords(formula, (name) => declared.has(name));
  const hasRange = ({ kind, text }: Token) => kind === "range" || (kind === "keyword" && text === "for");
  const indexed = arrays.names.length + functions.length > 0 || formulas.some(({ tokens }) => tokens.some(hasRange));
  const indices = new Set<string>();
  for (const formula of indexed ? formulas : []) {
    const own = argumentsOf?.get(formula) ?? [];
    splitEntries(formula, (stem, entry) => own.includes(stem) || (declared.has(stem) && !declared.has(entry)));
    for (const index of markLocals(formula, own)) indices.add(index);
    if (lists)
      markBareTexts(
        formula,
        (name) => declared.has(name),
        (name) => lists.has(name),
      );
  }
  let uses = markFunctionsAndConstants(formulas, declared, arrays, new NameList(functions));

  const usesOfE = declared.has("e") ? [] : uses.filter(({ token }) => token.text === "e");
  const others = uses.filter(({ token }) => token.text !== "e");
  const otherVariables = others.filter(({ token }) => !nonVariables.has(token.text));
  if (usesOfE.length > 0 && isEuler(usesOfE, otherVariables, declarations)) {
    for (const { token } of usesOfE) token.kind = "constant";
    uses = others;
  }

  const bare = new NameList(new Set(uses.flatMap((use) => (isCall(use.formula.tokens, use.i) ? [] : use.token.text))));
  const isValue = (name: string) => declared.has(name) || bare.has(name);
  for (const use of uses)
    if (callsCommonWord(use, isValue(use.token.text), arrays, indexed)) use.token.kind = "function";
  uses = uses.filter(({ token }) => token.kind === "name");
  for (const use of uses) {
    const { formula, i } = use;
    const { text, start } = use.token;
    if (lists && !declared.has(text)) checkNotText(use, lists);
    if (indexed) checkArrayUse(use, declared, arrays, indices);
    const isEntry = indexed && touches(formula.tokens, i, "[");
    if (isCall(formula.tokens, i) && !isEntry) checkProduct(use, isValue(text));
    if (nonVariables.has(text) || variables.has(text)) continue;
    if (declarations.variables)
      throw faultAt(use.formula, start, `Unknown name "${text}"`, suggestion(text, declared.names));
    const index = declared.indexOf(text);
    if (index === undefined) checkNotRunTogether(use, isValue);
    variables.add(index === undefined ? text : declared.names[index]);
  }
  checkLookAlikes(formulas, (name) => declared.has(name));
  checkNotMisspelt(uses, declared, declarations);
  checkExponents(formulas, isValue);
  return { variables, indexed };
}
