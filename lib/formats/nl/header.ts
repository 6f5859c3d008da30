import { counted } from "../../model/checks.js";
import { IS_LITTLE_ENDIAN } from "../../support/bytes.js";
import { LIMITS } from "../../support/limits.js";
import { sum } from "../../support/numbers.js";
import type { BinaryLayout, TextScanner } from "./scanner.js";

/** What we need of the ten lines that start an .nl file. */
export interface Header {
  /** Undefined for a text file. */
  binary: BinaryLayout | undefined;
  /** The writer's options and `vbtol`, which a .sol file must repeat. */
  options: number[];
  boundTolerance: number | undefined;
  variables: number;
  constraints: number;
  objectives: number;
  importedFunctions: number;
  jacobianEntries: number;
  gradientEntries: number;
  definedVariables: number;
}

/** Ends the reading of a model that is well formed but not smooth and continuous. */
export function refuse(scanner: { fail(cause: string): never }, what: string): never {
  return scanner.fail(`the model has ${what}, but epm solves only continuous problems given by smooth formulas`);
}

export function readHeader(scanner: TextScanner): Header {
  /** One line's counts, which `check` sees before the scanner moves on. */
  const line = (least: number, check?: (counts: number[]) => void): number[] => {
    const counts: number[] = [];
    while (counts.length < least || (scanner.hasField() && counts.length < 10)) counts.push(scanner.integer());
    if (counts.some((count) => count < 0)) scanner.fail("a count in the header is negative");
    check?.(counts);
    scanner.endLine();
    return counts;
  };
  const refuseAny = (count: number, noun: string) => count > 0 && refuse(scanner, counted(count, noun));
  const checkSize = (count: number, noun: string, limit = Infinity) => {
    if (count > limit) scanner.fail(`the header declares ${count} ${noun}, which is above the limit of ${limit}`);
    if (count > scanner.remaining) scanner.fail(`the header declares ${count} ${noun}, but the file ends too soon`);
  };

  if (scanner.atEnd()) scanner.fail("the file is empty");
  const format = scanner.letter().toLowerCase();
  const notNl = () => scanner.fail(`this is not an .nl file, whose first line is like "g3 1 1 0"`);
  if (!"gbzh".includes(format) || scanner.startsWord()) notNl();
  const optionCount = scanner.hasField() ? scanner.integer() : 0;
  if (optionCount < 0 || optionCount > 9) notNl();
  const options = Array.from({ length: optionCount }, () => scanner.integer());
  const boundTolerance = options[1] === 3 ? scanner.real() : undefined;
  while (scanner.hasField()) scanner.name();
  scanner.endLine();

  const [variables, constraints, objectives] = line(3, ([n, m, goals, , , logical]) => {
    checkSize(n, "variables", LIMITS.variables);
    checkSize(m, "constraints", LIMITS.constraints);
    checkSize(goals, "objectives", LIMITS.constraints);
    refuseAny(logical, "logical constraint");
  });
  // The fourth count, of nonlinear complementarity constraints, is part of the third in some writers and not in others.
  line(2, (counts) => refuseAny(Math.max(0, ...counts.slice(2, 4)), "complementarity constraint"));
  line(2);
  line(2);
  const [, importedFunctions, byteOrder = 0] = line(2, ([, , order]) => {
    if (format !== "g" && order > 2) scanner.fail(`the numbers are in format ${order}, which is not IEEE arithmetic`);
  });
  line(2, (counts) => refuseAny(sum(counts), "integer or binary variable"));
  const [jacobianEntries, gradientEntries] = line(2);
  line(2);
  const definedVariables = sum(line(3, (counts) => checkSize(sum(counts), "defined variables", LIMITS.variables)));

  const layout: BinaryLayout = {
    littleEndian: byteOrder === 0 ? IS_LITTLE_ENDIAN : byteOrder === 1,
    opcodeBytes: format === "b" ? 4 : 2,
    integerBytes: format === "h" ? 8 : 4,
  };
  const sizes = { variables, constraints, objectives, jacobianEntries, gradientEntries, definedVariables };
  return { binary: format === "g" ? undefined : layout, options, boundTolerance, importedFunctions, ...sizes };
}
