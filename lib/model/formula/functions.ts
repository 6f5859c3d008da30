import { byName } from "../../support/words.js";
import { Op } from "../graph.js";
import type { GraphBuilder } from "../graph-builder.js";
import { logSumExp } from "../special-nodes.js";

/** A function that formulas may call, with the least and the most arguments that it takes. */
export interface FormulaFunction {
  least: number;
  most: number;
  build(builder: GraphBuilder, args: number[]): number;
}

const ofOne = (build: (builder: GraphBuilder, x: number) => number): FormulaFunction => ({
  least: 1,
  most: 1,
  build: (builder, [x]) => build(builder, x),
});
const unary = (op: Op) => ofOne((b, x) => b.unary(op, x));
const reciprocal = (op: Op) => ofOne((b, x) => b.binary(Op.Divide, b.constant(1), b.unary(op, x)));
const binary = (op: Op): FormulaFunction => ({ least: 2, most: 2, build: (b, [x, y]) => b.binary(op, x, y) });
const list = (op: Op): FormulaFunction => ({ least: 2, most: Infinity, build: (b, args) => b.list(op, args) });
export const power = (b: GraphBuilder, x: number, exponent: number): number =>
  b.binary(Op.Power, x, b.constant(exponent));

const log: FormulaFunction = {
  least: 1,
  most: 2,
  build: (b, [x, base]) =>
    base === undefined ? b.unary(Op.Log, x) : b.binary(Op.Divide, b.unary(Op.Log, x), b.unary(Op.Log, base)),
};

const hypot: FormulaFunction = {
  least: 2,
  most: Infinity,
  build(b, args) {
    const squares = args.map((x) => power(b, x, 2));
    return b.unary(Op.Sqrt, b.list(Op.Sum, squares));
  },
};

/** Each function under its names: ours first, then those of Python and of print. */
const TABLE: [names: string, FormulaFunction][] = [
  ["sqrt", unary(Op.Sqrt)],
  ["exp", unary(Op.Exp)],
  ["log", log],
  ["sin", unary(Op.Sin)],
  ["cos", unary(Op.Cos)],
  ["tan", unary(Op.Tan)],
  ["abs fabs", unary(Op.Abs)],
  ["min minimum", list(Op.Min)],
  ["max maximum", list(Op.Max)],
  ["asin arcsin", unary(Op.Asin)],
  ["acos arccos", unary(Op.Acos)],
  ["atan arctan", unary(Op.Atan)],
  ["atan2 arctan2", binary(Op.Atan2)],
  ["sinh", unary(Op.Sinh)],
  ["cosh", unary(Op.Cosh)],
  ["tanh", unary(Op.Tanh)],
  ["asinh arcsinh arsinh", unary(Op.Asinh)],
  ["acosh arccosh arcosh", unary(Op.Acosh)],
  ["atanh arctanh artanh", unary(Op.Atanh)],
  ["sec", reciprocal(Op.Cos)],
  ["csc", reciprocal(Op.Sin)],
  ["cot", ofOne((b, x) => b.binary(Op.Divide, b.unary(Op.Cos, x), b.unary(Op.Sin, x)))],
  ["sech", reciprocal(Op.Cosh)],
  ["csch", reciprocal(Op.Sinh)],
  ["coth", reciprocal(Op.Tanh)],
  ["ln", unary(Op.Log)],
  ["log10", unary(Op.Log10)],
  ["log2", unary(Op.Log2)],
  ["log1p", unary(Op.Log1p)],
  ["expm1", unary(Op.Expm1)],
  ["cbrt", unary(Op.Cbrt)],
  ["pow power", binary(Op.Power)],
  ["square", ofOne((b, x) => power(b, x, 2))],
  ["cube", ofOne((b, x) => power(b, x, 3))],
  ["hypot", hypot],
  ["erf", unary(Op.Erf)],
  ["logistic sigmoid expit", unary(Op.Logistic)],
];

export const FUNCTIONS: ReadonlyMap<string, FormulaFunction> = byName(TABLE);

/** A function of a standard normal variable, which also takes a mean and a standard deviation. */
const normal = (op: Op): FormulaFunction => ({
  least: 1,
  most: 3,
  build(b, [x, mean, deviation]) {
    const centred = mean === undefined ? x : b.binary(Op.Subtract, x, mean);
    if (deviation === undefined) return b.unary(op, centred);
    const value = b.unary(op, b.binary(Op.Divide, centred, deviation));
    return op === Op.NormPdf ? b.binary(Op.Divide, value, deviation) : value;
  },
});

/**
 * Functions whose names release 0.1.0 read as variables. Such a name is a function only where it is called and is not
 * also a value, so `gamma (x + 1)` stays a product in a problem that has a variable `gamma`.
 */
export const NEWER_FUNCTIONS: ReadonlyMap<string, FormulaFunction> = byName([
  ["gamma", unary(Op.Gamma)],
  ["lgamma gammaln loggamma", unary(Op.LGamma)],
  ["erfc", unary(Op.Erfc)],
  ["normpdf", normal(Op.NormPdf)],
  ["normcdf ndtr", normal(Op.NormCdf)],
  ["lognormcdf normlogcdf log_ndtr", normal(Op.LogNormCdf)],
  ["softplus log1pexp", unary(Op.Softplus)],
  ["xlogy", binary(Op.XLogY)],
  ["logaddexp", binary(Op.LogAddExp)],
  ["logsumexp", { least: 1, most: Infinity, build: logSumExp }],
  ["sign sgn", unary(Op.Sign)],
  ["ifelse where", { least: 3, most: 3, build: (b, args) => b.list(Op.If, args) }],
]);
