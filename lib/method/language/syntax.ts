// A parsed formula in the form that a step runs: every operator is a call of its sign.
import type { Span, Tree } from "../../model/formula/tree.js";
import { LIMITS } from "../../support/limits.js";
import { type Excerpt, mistakeAt } from "./mistake.js";

export type Formula = Excerpt &
  (
    | { type: "number"; text: string }
    | { type: "input"; index: number }
    /** A bare name has no `args`. */
    | { type: "call"; name: string; args?: Formula[] }
    | { type: "choice"; args: [condition: Formula, then: Formula, otherwise: Formula] }
    /** `gap` is a space that may be meant to start another entry, as in [1 -2]. */
    | { type: "blocks"; rows: Formula[][]; gap?: Excerpt }
    /** A missing index is a colon, which takes all rows or columns. With a `replacement`, the whole after an assignment. */
    | { type: "index"; of: Formula; indices: (Formula | undefined)[]; replacement?: Formula }
  );

/** Whether MATLAB and Julia would start another block inside this one: at a sign that touches only its term, or at a space. */
function hasGap(tree: Tree, source: string): boolean {
  const followsSpace = (at: number) => /\s/.test(source[at - 1]);
  if (tree.type === "sum")
    return tree.terms.some(
      ({ at, operand }, k) => (k > 0 && followsSpace(at) && operand.start === at + 1) || hasGap(operand, source),
    );
  return tree.type === "product" && tree.factors.some(({ at, operand }) => operand.start === at && followsSpace(at));
}

export function formulaOf(whole: Tree, source: string): Formula {
  const excerpt = ({ start, end }: Span): Excerpt => ({ source, from: start, to: end });
  const call = (span: Span, name: string, ...args: Formula[]): Formula => ({
    ...excerpt(span),
    type: "call",
    name,
    args,
  });

  const convert = (tree: Tree, depth: number): Formula => {
    const part = (child: Tree, below = 1) => convert(child, depth + below);
    /** a ∘ b ∘ c as (a ∘ b) ∘ c. */
    const chain = (first: Tree, rest: [sign: string, operand: Tree][]) =>
      rest.reduce(
        (left, [sign, operand], k) =>
          call({ start: tree.start, end: operand.end }, sign, left, part(operand, rest.length - k)),
        part(first, rest.length),
      );
    if (depth > LIMITS.stepDepth / 2)
      throw mistakeAt(
        excerpt(tree),
        `the formula is more than ${LIMITS.stepDepth / 2} operations deep; name its parts.`,
      );
    switch (tree.type) {
      case "leaf": {
        const { kind, text } = tree.token;
        if (kind === "number") return { ...excerpt(tree), type: "number", text };
        if (text[0] === "$") return { ...excerpt(tree), type: "input", index: Number(text.slice(1)) };
        return { ...excerpt(tree), type: "call", name: text };
      }
      case "bracket":
        return part(tree.content, 0);
      case "sign":
        return tree.negative ? call(tree, "unary -", part(tree.operand)) : part(tree.operand);
      case "sum":
        return chain(
          tree.terms[0].operand,
          tree.terms.slice(1).map(({ negative, operand }) => [negative ? "-" : "+", operand]),
        );
      case "product": {
        const remainder = tree.factors.find(({ operator }) => operator === "%");
        if (remainder)
          throw mistakeAt(
            excerpt({ start: remainder.at, end: tree.end }),
            "write # before a comment, or mod(a, b) for a remainder.",
          );
        return chain(
          tree.first,
          tree.factors.map(({ operator, operand }) => [operator === "@" ? "*" : operator, operand]),
        );
      }
      case "power":
        return call(tree, tree.entrywise ? ".^" : "^", part(tree.base), part(tree.exponent));
      case "transpose":
        return call(tree, "'", part(tree.operand));
      case "call":
        return call(tree, tree.name, ...tree.args.map((arg) => part(arg)));
      case "index": {
        const of = part(tree.target);
        const indices = tree.indices.map((index, d) => {
          if (index.type !== "range") return part(index);
          if (!index.from && !index.to) return undefined;
          const number = (text: string): Formula => ({ ...excerpt(index), type: "number", text });
          const last = () => call(index, "-", call(index, d === 0 ? "rows" : "columns", of), number("1"));
          return call(index, "..", index.from ? part(index.from) : number("0"), index.to ? part(index.to) : last());
        });
        return { ...excerpt(tree), type: "index", of, indices };
      }
      case "range":
        if (!tree.from || !tree.to) throw mistakeAt(excerpt(tree), "outside an index, a range needs both its ends.");
        return call(tree, "..", part(tree.from), part(tree.to));
      case "list": {
        const starts = tree.items.length === 0 ? [] : [0, ...tree.rowStarts!];
        const rows = starts.map((start, i) => tree.items.slice(start, starts[i + 1]));
        // In [a -b; c], the second row shows that the first has one block.
        const gaps = rows.map((row) => row.find((item) => hasGap(item, source)));
        const gap = gaps.length > 0 && gaps.every(Boolean) ? excerpt(gaps[0]!) : undefined;
        return { ...excerpt(tree), type: "blocks", rows: rows.map((row) => row.map((item) => part(item))), gap };
      }
      case "comparison": {
        const sides = tree.sides.map((side) => part(side, tree.sides.length));
        const links = tree.relations.map(({ text, start, end }, k) => {
          if (source.slice(start, end) === "=")
            throw mistakeAt(excerpt(tree), "a line has one =; to compare, write ==.");
          return call(tree, text, sides[k], sides[k + 1]);
        });
        return links.reduce((left, right) => call(tree, "and", left, right));
      }
      case "logic": {
        const [{ text }, [first, ...rest]] = [tree.operator, tree.operands];
        return text === "not"
          ? call(tree, text, part(first))
          : chain(
              first,
              rest.map((operand) => [text, operand]),
            );
      }
      case "conditional":
        return {
          ...excerpt(tree),
          type: "choice",
          args: [part(tree.condition), part(tree.then), part(tree.otherwise)],
        };
      default:
        throw mistakeAt(excerpt(tree), "a step has no such formula.");
    }
  };
  return convert(whole, 0);
}
