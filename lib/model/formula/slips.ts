// Slips that would otherwise give a valid problem, but not the one that was meant.
import { InputError, suggestion } from "../../support/errors.js";
import { faultAt, type Formula } from "./tokens.js";

/** The control characters that JavaScript and JSON make of a backslash and a letter. */
const ESCAPE_LETTERS: Readonly<Record<string, string>> = {
  "\b": "b",
  "\f": "f",
  "\n": "n",
  "\r": "r",
  "\t": "t",
  "\v": "v",
};

const NAMED_SYMBOLS = "beta nu rho tau theta varepsilon varphi varpi varrho varsigma vartheta tan tanh".split(" ");
const OTHER_COMMANDS =
  "bar begin big bigl bigr bm boldsymbol forall nabla neq right rm rvert text tilde top vec vert".split(" ");

/** What to write for each LaTeX command that starts with one of those letters. */
const CURES: ReadonlyMap<string, string> = new Map([
  ...NAMED_SYMBOLS.map((name) => [name, `write ${name}, with no backslash`] as const),
  ...OTHER_COMMANDS.map((name) => [name, "leave it out"] as const),
  ["frac", "write (a)/(b)"],
  ["tfrac", "write (a)/(b)"],
  ["times", "write *"],
]);

/**
 * Whether the line break at `at`, which has a letter straight after it, may be a real one. People break a line after an
 * operator, or else they have other lines that are not indented either.
 */
function mayBeLineBreak(source: string, at: number): boolean {
  if (/[-+=,\r]/.test(source[at - 1] ?? "") || /\s[*/]$/.test(source.slice(Math.max(0, at - 2), at))) return true;
  return /\n(?![ \t]|(?:u|abla|eq)(?![A-Za-z]))/.test(source);
}

/**
 * Refuses LaTeX whose backslash was lost before we saw it: in "\theta", JavaScript reads a tab and then "heta".
 * A name that the problem declares is taken as meant, except after a line break, since both u and ν are common.
 */
export function checkEscapes(source: string, place: string, isDeclared: (name: string) => boolean): void {
  // eslint-disable-next-line no-control-regex -- These characters are what the check is about.
  for (const match of source.matchAll(/([\x08-\r])(([A-Za-z]+)\w*)/g)) {
    const [, control, name, letters] = match;
    const command = ESCAPE_LETTERS[control] + letters;
    const cure = CURES.get(command);
    if (!cure || (control === "\n" ? mayBeLineBreak(source, match.index) : isDeclared(name))) continue;
    const typed = `${source.slice(0, match.index)}\\${ESCAPE_LETTERS[control]}${source.slice(match.index + 1)}`;
    const otherwise = control === "\n" ? " If that is a new line, indent it." : "";
    const ending = `; the backslash is lost in a string, and formulas are not LaTeX, so ${cure}.${otherwise}`;
    throw faultAt({ source: typed, place, tokens: [] }, match.index, `LaTeX's \\${command}`, ending);
  }
}

/** LaTeX commands that lose their backslash without a trace, and would be read as variables. */
const BARE_COMMANDS: ReadonlyMap<string, string> = new Map([
  ["cdot", "*"],
  ["infty", "inf"],
]);

/** Refuses an undeclared name that is the rest of a LaTeX command, or that differs from another as x2 does from x_2. */
export function checkLookAlikes(formulas: readonly Formula[], isDeclared: (name: string) => boolean): void {
  const names = new Set(
    formulas.flatMap(({ tokens }) => tokens.flatMap(({ kind, text }) => (kind === "name" ? text : []))),
  );
  for (const formula of formulas)
    for (const { kind, text, start } of formula.tokens) {
      if (kind !== "name" || isDeclared(text)) continue;
      if (BARE_COMMANDS.has(text)) {
        const ending = `; write ${BARE_COMMANDS.get(text)}, or if it is a variable, list it in "variables".`;
        throw faultAt(formula, start, `LaTeX's \\${text}`, ending);
      }
      const [, stem, underscore, index] = /^(.*\p{L})(_?)(\d+)$/u.exec(text) ?? [];
      const twin = `${stem}${underscore ? "" : "_"}${index}`;
      if (stem === undefined || !(names.has(twin) || isDeclared(twin))) continue;
      const ending = `; spell them alike, or if they are two variables, list both in "variables".`;
      throw faultAt(formula, start, `"${text}" beside "${twin}"`, ending);
    }
}

/** Functions of other tools. Such a name is no misspelling, though "cov" is one letter from "cos". */
export const FUNCTIONS_ELSEWHERE: ReadonlySet<string> = new Set(
  `inv pinv rank eig svd qr lu chol expm logm sqrtm cond kron cross outer tril triu vec cat std
  cov corr median mode sort cumprod round fix rem sinc sind cosd tand exp2 erfi erfcx beta logit relu clip conv fft rand
  size normcdfinv norminv pos neg mad`.split(/\s+/),
);

/** The end of the sentence about a function that we do not have. */
export function functionAdvice(name: string, known: Iterable<string>): string {
  if (["inv", "pinv"].includes(name)) return "; for A⁻¹b, write solve(A, b).";
  if (["cat", "concat", "concatenate", "append"].includes(name)) return "; to join vectors, write vcat(a, b).";
  return FUNCTIONS_ELSEWHERE.has(name) ? "; formulas do not have it." : suggestion(name, [...known]);
}

/** The keys of a problem, under the names that other modelling tools give them. */
const KEYS_ELSEWHERE: ReadonlyMap<string, string> = new Map(
  Object.entries({
    subjectTo: "constraints constraint cons st s.t. suchThat such_that",
    minimize: "objective obj min cost",
    maximize: "max",
    start: "x0 initial init guess",
    parameters: "params data constants",
    variables: "vars",
    where: "let define definitions expressions subexpressions",
  }).flatMap(([ours, theirs]) => theirs.split(" ").map((key) => [key, ours] as const)),
);

/** Names our key for a habitual one, such as `constraints`, which no likeness of spelling would suggest. */
export function checkHabitualKeys(spec: unknown): void {
  const key = Object.keys(spec ?? {}).find((each) => KEYS_ELSEWHERE.has(each));
  if (key !== undefined)
    throw new InputError(`Unknown key "${key}" in the problem; did you mean "${KEYS_ELSEWHERE.get(key)}"?`);
}

/** The cure for `w[0] + w[1]`, and for a template without its tag. */
export const USE_EXPR = "JavaScript's own operators do not build expressions, so write expr`${a} + ${b}`";
