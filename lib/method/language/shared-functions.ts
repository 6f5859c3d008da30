// The functions of problems, for steps. Each is built as a small expression graph, and evaluated in the run's arithmetic.
import { FUNCTIONS, NEWER_FUNCTIONS } from "../../model/formula/functions.js";
import { GraphBuilder } from "../../model/graph-builder.js";
import { interpolant, logSumExp } from "../../model/special-nodes.js";
import { InputError } from "../../support/errors.js";
import { tabulate } from "../numbers/dense.js";
import { evaluateJets, nodesUnder } from "../numbers/jets.js";
import { Mistake } from "./mistake.js";
import { entrywise, type Operation } from "./operators.js";
import { asVector, type Numbers, scalar, vector } from "./value.js";

/** A function of `count` numbers. */
function compiled(ar: Numbers, count: number, build: (builder: GraphBuilder, args: number[]) => number) {
  const builder = new GraphBuilder();
  const root = build(
    builder,
    tabulate(count, (k) => builder.parameter(k)),
  );
  const nodes = nodesUnder(builder.graph, [root]);
  return (numbers: unknown[]) => evaluateJets(ar, builder.graph, nodes, [], numbers).get(root)!.value;
}

const interpolation = (kind: "linear" | "spline"): Operation<Numbers> => ({
  least: 3,
  most: 3,
  apply(ar, [at, { entries: points }, given]) {
    const values = given.rows === 1 ? vector(given.entries) : given;
    const table = points.concat(asVector(values, points.length, "the table's values", "that of its points"));
    try {
      const curve = compiled(ar, table.length + 1, (builder, [x, ...nodes]) => {
        const [first, second] = [nodes.slice(0, points.length), nodes.slice(points.length)];
        return interpolant(builder, kind, Int32Array.from(first), Int32Array.from(second))(x);
      });
      return entrywise(ar, [at], (x) => curve([x, ...table]));
    } catch (error) {
      throw error instanceof InputError ? new Mistake(error.message) : error;
    }
  },
});

export const SHARED_FUNCTIONS: Record<string, Operation<Numbers>> = {
  ...Object.fromEntries(
    [...FUNCTIONS, ...NEWER_FUNCTIONS].map(([name, { least, most, build }]): [string, Operation<Numbers>] => [
      name,
      {
        least,
        most,
        apply(ar, args) {
          const entry = compiled(ar, args.length, build);
          return entrywise(ar, args, (...numbers) => entry(numbers));
        },
      },
    ]),
  ),
  logsumexp: {
    least: 1,
    most: Infinity,
    apply(ar, args) {
      if (args.length > 1) return entrywise(ar, args, (...numbers) => compiled(ar, args.length, logSumExp)(numbers));
      const [{ entries }] = args;
      return scalar(entries.length === 0 ? ar.from(-Infinity) : compiled(ar, entries.length, logSumExp)(entries));
    },
  },
  interp: interpolation("linear"),
  spline: interpolation("spline"),
};
