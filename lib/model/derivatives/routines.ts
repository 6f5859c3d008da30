// Written by scripts/wasm-declarations.js from assembly/index.ts, where the routines are described.
import { type Address, type Bytes, type Ints, type Reals, type HeapRoutines, Library } from "../../support/wasm.js";

export interface Routines extends HeapRoutines {
  classify(survey: Address<"Survey">, parameters: Reals): void;
  surveyOf(
    size: number,
    op: Bytes,
    first: Ints,
    second: Ints,
    value: Reals,
    lists: Ints,
    n: number,
    m: number,
    functions: Ints,
  ): Address<"Survey">;
  formsOf(survey: Address<"Survey">): Bytes;
  linearRows(survey: Address<"Survey">): Bytes;
  findTerms(survey: Address<"Survey">): Address<"Terms">;
  commonShape(terms: Address<"Terms">, from: number, leastTerms: number, leastTokens: number): Address<"Shape"> | 0;
  adoptShape(terms: Address<"Terms">, shape: Address<"Shape">, pairs: Ints, pairCount: number): void;
  fillNetwork(network: Address<"Network">, survey: Address<"Survey">, terms: Address<"Terms"> | 0): void;
  networkOf(survey: Address<"Survey">, terms: Address<"Terms"> | 0): Address<"Network">;
  describeNetwork(network: Address<"Network">): void;
  describeStage(network: Address<"Network">, s: number): number;
  interpretValues(network: Address<"Network">, from: number, to: number): void;
  interpretDerivatives(network: Address<"Network">, from: number, to: number): void;
  isAt(network: Address<"Network">, x: Reals): 0 | 1;
  moveTo(network: Address<"Network">, x: Reals): void;
  functionValues(network: Address<"Network">, rows: Reals): number;
  gradientPlanOf(network: Address<"Network">, limit: number): Address<"GradientPlan"> | 0;
  gradientsOf(plan: Address<"GradientPlan">): Address<"Gradients">;
  collectLinearParts(gradients: Address<"Gradients">): void;
  computeGradients(gradients: Address<"Gradients">): void;
  spreadGradient(gradients: Address<"Gradients">, out: Reals): void;
  hessianPlanOf(gradients: Address<"GradientPlan">, limit: number): Address<"HessianPlan"> | 0;
  hessianOf(
    survey: Address<"Survey">,
    plan: Address<"HessianPlan">,
    gradients: Address<"Gradients">,
  ): Address<"Hessian">;
  prepareHessian(hessian: Address<"Hessian">): void;
  computeHessian(hessian: Address<"Hessian">, objectiveWeight: number, rowWeights: Reals): Reals;
  domainVariables(survey: Address<"Survey">): Bytes;
  unaryValue(op: number, a: number): number;
  unaryFirst(op: number, a: number, v: number): number;
  unarySecond(op: number, a: number, v: number): number;
  powerFirst(a: number, p: number, v: number): number;
  powerSecond(a: number, p: number, v: number): number;
  timesLog(factor: number, a: number): number;
  power(a: number, p: number): number;
}

export const library: Library<Routines> = new Library("derivatives");
