// The translation of a call, whatever kind of function it names.
import { counted } from "../checks.js";
import { shapeText, sizeOf as nodesIn } from "../shapes.js";
import {
  alongAxis,
  ARRAY_FUNCTIONS,
  FUNCTION_NAMES,
  nodesOf,
  norm,
  reducer,
  REDUCTIONS,
  SIZES,
} from "./array-functions.js";
import { entrywise, isLine } from "./arrays.js";
import { shapeOf, type Site, type Value } from "./expansion.js";
import { FUNCTIONS, NEWER_FUNCTIONS } from "./functions.js";
import { knownNumber, loopOf, wholeNumber } from "./loops.js";
import type { Expand, Translation } from "./scope.js";
import { functionAdvice } from "./slips.js";
import { isConstant, withoutBrackets, type TreeOf } from "./tree.js";

type Call = TreeOf<"call">;

/** The functions whose first argument must be an array, since a single number there is surely a slip. */
const OF_ARRAYS = new Set(["dot", "diag", "trace", "tr", "transpose", "diff", "cumsum", "det", "logdet"]);

function checkArgumentCount(site: Site, { name, args }: Call, least: number, most: number): void {
  if (args.length >= least && args.length <= most) return;
  const range = `${least} ${most === least + 1 ? "or" : "to"} ${most}`;
  const wanted = least === most ? least : most === Infinity ? `at least ${least}` : range;
  throw site.fault(`"${name}" is given ${counted(args.length, "argument")}`, `, but takes ${wanted}.`);
}

function reductionOf(translation: Translation, site: Site, call: Call): Expand {
  const { name, args } = call;
  if (args.length > 1) {
    const ending = `; write ${name}(A, axis=0) for each column, ${name}(A, axis=1) for each row, or ${name}([a, b]) for a list.`;
    throw site.fault(`"${name}" is given ${args.length} arguments`, ending);
  }
  const operand = withoutBrackets(args[0]);
  if (operand.type === "loop" && !call.axis) {
    const [run, reduce] = [loopOf(translation, operand, (body) => translation.value(body)), reducer(site, call)];
    return () => {
      const terms: Value[] = [];
      run((body) => terms.push(body()));
      return entrywise(site, terms, new Array(terms.length).fill(operand.body), reduce);
    };
  }
  if (name === "sum" || name === "mean") translation.summed.add(operand);
  const [expand, axis] = [translation.array(args[0], `"${name}"`), call.axis && wholeNumber(translation, call.axis)];
  const reduce = reducer(site, call);
  return () => {
    const value = expand();
    site.spend(nodesIn(shapeOf(value)));
    if (!axis && shapeOf(value).length === 2 && !isLine(shapeOf(value))) translation.totals.set(call, shapeOf(value));
    return alongAxis(site, name, value, axis?.(), (part) => reduce(nodesOf(part)));
  };
}

function normOf(translation: Translation, site: Site, call: Call): Expand {
  checkArgumentCount(site, call, 1, 2);
  const [operand, order] = call.args;
  const expand = translation.array(operand, `"norm"`);
  const p = !order ? () => 2 : isConstant(order, "Infinity") ? () => Infinity : knownNumber(translation, order);
  const axis = call.axis && wholeNumber(translation, call.axis);
  return () => alongAxis(site, "norm", expand(), axis?.(), (part) => norm(site, call, part, p()));
}

function sizeOf(translation: Translation, site: Site, call: Call): Expand {
  checkArgumentCount(site, call, 1, 1);
  const entries = translation.entries(call.args[0]);
  return () => {
    const { shape } = entries();
    if (call.name.startsWith("len") && !isLine(shape)) {
      const ending = `, but "${site.text(call.args[0])}" is ${shapeText(shape)}${shape.length ? "; write rows(…) or columns(…)" : ""}.`;
      throw site.fault(`"${call.name}" takes a vector`, ending);
    }
    return site.builder.constant(SIZES.get(call.name)!(shape));
  };
}

/** In np.max(C, 0), unlike np.maximum(C, 0), the 0 is an axis. */
function hasAxisOfNumpy(site: Site, { name, args, start }: Call): boolean {
  const { source, isStored } = site.formula;
  if (isStored || args.length !== 2 || name.endsWith("imum")) return false;
  return (
    /^(?:np|numpy|jnp|torch)\./.test(source.slice(start, start + 6)) && /^(?:[01]|-[12])$/.test(site.text(args[1]))
  );
}

export function callOf(translation: Translation, call: Call): Expand {
  const { name, defined } = call;
  const site = translation.site(call.start);
  const entryByEntry = FUNCTIONS.get(name) ?? NEWER_FUNCTIONS.get(name);
  if (!defined && REDUCTIONS.has(name) && (call.args.length === 1 || !entryByEntry))
    return reductionOf(translation, site, call);
  if (!defined && name === "norm") return normOf(translation, site, call);
  if (call.axis) throw site.fault(`"${name}" takes no axis here`);
  const translated = (least: number, most: number): Expand<Value[]> => {
    checkArgumentCount(site, call, least, most);
    const args = call.args.map((arg, k) =>
      defined
        ? translation.valueOrText(arg)
        : k === 0 && OF_ARRAYS.has(name)
          ? translation.array(arg, `"${name}"`)
          : translation.value(arg),
    );
    return () => args.map((arg) => arg());
  };
  if (defined) {
    const { argumentCount, apply } = translation.scope.definedFunction(name, site);
    const args = translated(argumentCount, argumentCount);
    return () => apply(args());
  }
  if (SIZES.has(name)) return sizeOf(translation, site, call);
  const ofArrays = ARRAY_FUNCTIONS.get(name);
  if (ofArrays) {
    const args = translated(ofArrays.least, ofArrays.most);
    return () => ofArrays.build(site, call, args());
  }
  if (!entryByEntry) throw site.fault(`Unknown function "${name}"`, functionAdvice(name, FUNCTION_NAMES));
  const args = translated(entryByEntry.least, entryByEntry.most);
  const build = (nodes: number[]) => entryByEntry.build(site.builder, nodes);
  const mayGiveAxis = REDUCTIONS.has(name) && hasAxisOfNumpy(site, call);
  return () => {
    const values = args();
    if (mayGiveAxis && typeof values[0] !== "number") {
      const [array, axis] = call.args.map((arg) => site.text(arg));
      const ending = `; write ${name}(${array}, axis=${axis}) for NumPy's axis, or ${name}(${array}, ${axis}) with no prefix to compare each entry with ${axis}.`;
      throw site.fault(`Ambiguous second argument of "${name}"`, ending);
    }
    return entrywise(site, values, call.args, build);
  };
}
