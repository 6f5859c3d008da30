// Labels and blocks for the method's matrices. Their entries are rounded to doubles.
import { LIMITS } from "../support/limits.js";
import type { Context } from "./context.js";
import { likelyActive, type Multipliers, rowWeights, type Scaling } from "./formulas.js";
import type { Functions } from "./functions.js";
import {
  type AxisLabel,
  type Block,
  LabelledMatrix,
  type MatrixLayout,
  SparseLabelledMatrix,
} from "./labelled-matrix.js";
import { tabulate } from "./numbers/dense.js";
import { type Sparse, toRows } from "./numbers/sparse.js";

const ACTIVE_RULE = "An inequality is marked active if it is violated or cᵢ ≤ λᵢ at this point.";

type Entries<T> = T[][] | Sparse<T>;

const orderOf = <T>(entries: Entries<T>) => (Array.isArray(entries) ? entries.length : entries.pattern.rows);

/** Dense at the orders that can be held so, and sparse above them. */
function labelled<T>({ ar }: Context<T>, entries: Entries<T>, layout: MatrixLayout): LabelledMatrix {
  if (Array.isArray(entries) || orderOf(entries) <= LIMITS.methodOrder) {
    const rows = Array.isArray(entries) ? entries : toRows(ar, entries);
    return new LabelledMatrix(
      rows.map((row) => row.map((a) => ar.toNumber(a) + 0)),
      layout,
    );
  }
  const { pattern, values } = entries;
  const rowOf = new Int32Array(values.length);
  for (let i = 0; i < pattern.rows; i++) rowOf.fill(i, pattern.start[i], pattern.start[i + 1]);
  const isKept = (_: number, e: number) => !ar.isZero(values[e]);
  const value = new Float64Array(values.length).map((_, e) => ar.toNumber(values[e])).filter(isKept);
  const triplets = { row: rowOf.filter(isKept), column: pattern.column.filter(isKept), value };
  return new SparseLabelledMatrix(triplets, layout) as unknown as LabelledMatrix;
}

const variableLabels = <T>({ problem }: Context<T>) =>
  problem.variables.map((name): AxisLabel => ({ name, role: "variable" }));

function parameters<T>({ ar, alpha }: Context<T>, k: Scaling<T>) {
  return { k: Array.isArray(k) ? undefined : ar.toNumber(k), alpha: ar.isZero(alpha) ? undefined : ar.toNumber(alpha) };
}

const hessianFormula = <T>({ ar, alpha }: Context<T>) => (ar.isZero(alpha) ? "∇²L" : "∇²L + αI");

/** A symmetric matrix with a row and a column for each variable. */
export function overVariables<T>(
  ctx: Context<T>,
  entries: Entries<T>,
  name: string,
  formula: string,
  k?: Scaling<T>,
): LabelledMatrix {
  return labelled(ctx, entries, {
    name,
    labels: variableLabels(ctx),
    blocks: [{ name: "x", size: orderOf(entries) }],
    blockFormulas: [[formula]],
    ...(k === undefined ? {} : parameters(ctx, k)),
  });
}

/** What the constraints add to a Hessian in M_k and in ∇²𝓛_k. */
export function constraintTerms<T>({ form }: Context<T>): string {
  return `${form.inequalities.length > 0 ? " − k∇cᵀΨ″Λ∇c" : ""}${form.equations.length > 0 ? " + k∇gᵀ∇g" : ""}`;
}

export function labelledM<T>(ctx: Context<T>, entries: Entries<T>, k: Scaling<T>): LabelledMatrix {
  return overVariables(ctx, entries, "M_k", hessianFormula(ctx) + constraintTerms(ctx), k);
}

/** A matrix of a user's method. Its order tells whether its rows belong to z, to x, or to neither. */
export function labelledSystem<T>(
  ctx: Context<T>,
  entries: Entries<T>,
  name: string,
  at: Functions<T>,
  y: Multipliers<T>,
): LabelledMatrix {
  const { labels, blocks } = axesOfZ(ctx, at, y);
  const order = orderOf(entries);
  const axes =
    order === labels.length
      ? { labels, blocks: blocks.filter(({ size }) => size > 0) }
      : order === ctx.problem.n
        ? { labels: variableLabels(ctx), blocks: blocks.slice(0, 1) }
        : {
            labels: tabulate(order, (i): AxisLabel => ({ name: String(i), role: "variable" })),
            blocks: [{ name: "", size: order }],
          };
  return labelled(ctx, entries, { name, ...axes, blockFormulas: [] });
}

function axesOfZ<T>(ctx: Context<T>, at: Functions<T>, y: Multipliers<T>): { labels: AxisLabel[]; blocks: Block[] } {
  const { form, problem } = ctx;
  const active = new Set(likelyActive(ctx, at, y));
  return {
    labels: [
      ...variableLabels(ctx),
      ...form.inequalities.map(({ name }, i): AxisLabel => ({ name, role: active.has(i) ? "active" : "passive" })),
      ...form.equations.map(({ name }): AxisLabel => ({ name, role: "equation" })),
    ],
    blocks: [
      { name: "x", size: problem.n },
      { name: "λ", size: form.inequalities.length },
      { name: "ν", size: form.equations.length },
    ],
  };
}

export function labelledN<T>(
  ctx: Context<T>,
  entries: Entries<T>,
  at: Functions<T>,
  y: Multipliers<T>,
  k: Scaling<T>,
): LabelledMatrix {
  const { ar, form, problem } = ctx;
  const { labels, blocks } = axesOfZ(ctx, at, y);
  const formulas = [
    [hessianFormula(ctx), "−∇cᵀ", "−∇gᵀ"],
    ["−kΛΨ″∇c", "I", "0"],
    ["k∇g", "0", "I"],
  ];
  const notes = [
    ...(form.inequalities.length > 0 ? [ACTIVE_RULE] : []),
    ...(Array.isArray(k) ? ["Each row has its own k."] : []),
  ];
  const present = <U>(items: U[]) => items.filter((_, block) => blocks[block].size > 0);
  return labelled(ctx, entries, {
    name: ar.isZero(ctx.alpha) ? "N_k" : "N_α",
    labels,
    blocks: present(blocks),
    blockFormulas: present(formulas).map(present),
    symmetrizer: [...problem.variables.map(() => 1), ...rowWeights(ctx, at, y, k).map((w) => -1 / ar.toNumber(w))],
    ...parameters(ctx, k),
    note: notes.length > 0 ? notes.join(" ") : undefined,
  });
}
