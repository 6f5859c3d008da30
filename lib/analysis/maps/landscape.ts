// L and 𝓛_k as functions of x, with the multipliers held: along a line, or over a plane.
import { checkCount, type Context, context } from "../../method/context.js";
import { lagrangianValue, rescaledValue } from "../../method/formulas.js";
import { type PointLike, readPoint } from "../../method/point.js";
import type { PsiChoice } from "../../method/psi.js";
import { described, finiteNumber, isVector } from "../../model/checks.js";
import type { PrimalDual } from "../../model/paper-form.js";
import type { Problem } from "../../model/problem.js";
import { checkKeys, InputError } from "../../support/errors.js";
import { longRunning } from "../../support/host.js";
import { LIMITS } from "../../support/limits.js";
import { plain, type WithMathjs } from "../../support/mathjs.js";
import { numberList, positiveNumber } from "../arguments.js";
import { type Range, readCoordinates, readGrid } from "./axes.js";

export interface LandscapeOptions {
  /** The values of k. Default 1, 10 and 100. */
  k?: number | number[];
  /** Default "modifiedLogarithmic", with which 𝓛_k exists everywhere. */
  psi?: PsiChoice;
  /** One variable for a line, or two for a plane. Default: the first two. */
  over?: string[];
  /** In place of `over`: the line x + t · direction. */
  direction?: number[];
  /** The ranges of the variables, or of t. Default: max(1, |xⱼ|) either side of x, or t from −1 to 1. */
  x?: Range;
  y?: Range;
  /** The samples along each side. Default 201 on a line and 81 on a plane. */
  points?: number;
}

export interface Landscape {
  readonly kind: "landscape";
  /** The name of ψ. */
  psi: string;
  z: PrimalDual;
  /** One axis for a line and two for a plane. `at` is where z lies on it. */
  axes: { name: string; values: number[]; at: number }[];
  /** Values by row and column; a line has one row. Beyond a pole of ψ they are NaN. */
  lagrangian: number[][];
  rescaled: { k: number; values: number[][] }[];
  /** The least cᵢ, which is negative outside the inequalities, and each gⱼ. */
  slack: number[][];
  equations: number[][][];
}

const KEYS = ["k", "psi", "over", "direction", "x", "y", "points"];

/** Each axis with the direction in x that it runs along. */
function axesOf(ctx: Context<number>, x: number[], options: LandscapeOptions) {
  const { over, direction } = options;
  if (over !== undefined && direction !== undefined)
    throw new InputError("Give landscape either over or direction, not both.");
  if (direction !== undefined) {
    if (!isVector(direction) || direction.length !== x.length)
      throw new InputError(
        `The option "direction" of landscape must have ${x.length} entries, not be ${described(direction)}.`,
      );
    return [
      { name: "t", at: 0, along: Array.from(direction, (d, j) => finiteNumber(d, `direction[${j}] in landscape`)) },
    ];
  }
  const count = over?.length === 1 || (over === undefined && x.length === 1) ? 1 : 2;
  return readCoordinates(ctx, over, count, true).map(({ name, index }) => ({
    name,
    at: x[index],
    along: x.map((_, j) => Number(j === index)),
  }));
}

/**
 * The classical Lagrangian and 𝓛_k of (8) for several k, around the x of z and with its multipliers.
 * @example landscape(gallery.disc, gallery.disc.z, { k: [1, 10] })
 */
export function landscape(problem: Problem, z: PointLike, givenOptions: WithMathjs<LandscapeOptions> = {}): Landscape {
  const options = plain<LandscapeOptions>(givenOptions);
  checkKeys(options, KEYS, "landscape");
  const { k = [1, 10, 100], psi = "modifiedLogarithmic" } = options;
  const ctx = context(problem, { psi }, "landscape") as Context<number>;
  const ks = numberList(typeof k === "number" ? [k] : k, 'the option "k" of landscape', positiveNumber);
  const point = readPoint(ctx, z);
  const lines = axesOf(ctx, point.x, options);
  if (lines.length === 1 && options.y)
    throw new InputError('The option "y" of landscape needs two variables in "over".');
  const { points = lines.length === 1 ? 201 : 81 } = options;
  checkCount(points, 2, LIMITS.mapPoints, "points", "landscape");
  const axes = lines.map(({ name, at }, i) => {
    const [key, reach] = [i === 0 ? "x" : "y", Math.max(1, Math.abs(at))] as const;
    return {
      name,
      at,
      values: readGrid(options[key], [at - reach, at + reach], points, `The option "${key}" of landscape`),
    };
  });

  const sampleAt = (place: number[]) => {
    const at = ctx.at(
      point.x.map((x, j) => lines.reduce((sum, line, i) => sum + (place[i] - line.at) * line.along[j], x)),
    );
    const rescaled = ks.map((k) => rescaledValue(ctx, at, point, k));
    return { lagrangian: lagrangianValue(ctx, at, point), rescaled, slack: Math.min(...at.c), g: at.g };
  };
  const samples = longRunning(() => (axes[1]?.values ?? [0]).map((v) => axes[0].values.map((u) => sampleAt([u, v]))));
  const grid = (read: (sample: (typeof samples)[0][0]) => number) => samples.map((row) => row.map(read));
  return {
    kind: "landscape",
    psi: ctx.psi.name,
    z: point,
    axes,
    lagrangian: grid(({ lagrangian }) => lagrangian),
    rescaled: ks.map((k, i) => ({ k, values: grid(({ rescaled }) => rescaled[i]) })),
    slack: grid(({ slack }) => slack),
    equations: point.nu.map((_, j) => grid(({ g }) => g[j])),
  };
}
