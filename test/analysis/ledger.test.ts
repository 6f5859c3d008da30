import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { judgeOrder } from "../../lib/analysis/proof/judge-order.js";
import { gallery, iterate, type Ledger, ledger, nral, problem, proofStep } from "../../lib/index.js";
import { disc, hs071, oracleCases, oracleProblems } from "../fixtures/oracle.js";

const close = (values: number[]) => values.map((value) => expect.closeTo(value, 9));
const line = ({ lines }: Ledger, equation: number) => lines.find((one) => one.equation === equation)!;
const failing = ({ lines }: Ledger) =>
  lines.filter(({ verdict }) => verdict === "fails").map(({ equation }) => equation);

describe("proofStep", () => {
  it.each(oracleCases)("matches the oracle on $name with the $psi ψ", ({ problem, start, psi, proof }) => {
    for (const digits of [undefined, 40]) {
      const { A, a, B, b, norms } = proofStep(iterate(problem, start, { psi, digits, steps: 1 }));
      expect(A.to2DArray()).toEqual(proof.A.map(close));
      expect(B.to2DArray()).toEqual(proof.B.map(close));
      expect([...a, ...b].map(Number)).toEqual(close([...proof.a, ...proof.b]));
      expect([norms.inverseA, norms.inverseB, norms.matrixGap, norms.rhsGap, norms.directionGap].map(Number)).toEqual(
        close([proof.normAinv, proof.normBinv, proof.normAminusB, proof.normaMinusb, proof.normDirectionGap]),
      );
    }
  });

  it("has directions that solve the two systems, also with a regularisation", () => {
    const { A, a, B, b, newtonDirection, epmDirection } = proofStep(
      iterate(hs071.problem, hs071.start, { alpha: 0.3, steps: 2 }),
      1,
    );
    expect(A.mmul(Matrix.columnVector(newtonDirection)).to1DArray()).toEqual(close(a));
    expect(B.mmul(Matrix.columnVector(epmDirection)).to1DArray()).toEqual(close(b));
    expect(B.layout.labels.map(({ name }) => name)).toEqual(["x1", "x2", "x3", "x4", "c1", "c2", "g1"]);
  });

  it("refuses what is not an iterate of the EPM", () => {
    expect(() => proofStep(nral(disc.problem, disc.start))).toThrow(/takes a run of iterate/);
    expect(() => proofStep(iterate(disc.problem, disc.start, { steps: 2 }), 3)).toThrow(/from -3 to 2/);
  });
});

describe("ledger", () => {
  it.each(oracleProblems)("holds on $name, with the paper's orders", ({ problem, start }) => {
    const result = ledger(iterate(problem, start, { digits: 200 }));
    expect([result.verdict, result.lines.map(({ verdict }) => verdict)]).toEqual([
      "holds",
      new Array(11).fill("holds"),
    ]);
    for (const [equation, order] of [
      [49, -0.5],
      [57, 1.5],
      [58, 1.5],
      [62, 0.5],
      [64, 1.5],
      [66, 1.5],
      [48, 1.5],
    ])
      expect(line(result, equation).fitted).toBeCloseTo(order, 2);
    expect(line(result, 58).tightness).toBeLessThanOrEqual(1);
  });

  it.each(gallery.all)("fails nothing on $name in doubles, and fits nothing to rounding", (problem) => {
    const result = ledger(iterate(problem, problem.z, { steps: 15 }));
    expect(failing(result)).toEqual([]);
    for (const { log10Values, fittedTo } of result.lines)
      for (const s of fittedTo) expect(log10Values[s]).toBeGreaterThan(-15);
  });

  it.each([0.25, 0.75])("fails with θ = %d, where the order is 1.25", (theta) => {
    const result = ledger(iterate(disc.problem, disc.start, { digits: 100, theta }));
    expect(result.verdict).toBe("fails");
    expect(failing(result)).toEqual(expect.arrayContaining([49, 48, theta < 0.5 ? 62 : 59]));
    expect([line(result, 49).fitted, line(result, 48).fitted]).toEqual([
      expect.closeTo(-theta, 2),
      expect.closeTo(1.25, 2),
    ]);
    expect(line(result, 65).verdict).toBe("holds");
  });

  it("fails with θ = 0.25 in doubles too", () => {
    expect(failing(ledger(iterate(disc.problem, disc.start, { theta: 0.25 })))).toContain(49);
  });

  it("fails without strict complementarity", () => {
    const weak = problem({ minimize: "x^2 + (y+1)^2", subjectTo: { idle: "x >= 0", floor: "y >= 0" } });
    const result = ledger(iterate(weak, { x: [0.01, 0.01], lambda: [0.02, 2.01] }, { digits: 50, steps: 40 }));
    expect(failing(result)).toEqual(expect.arrayContaining([49, 62, 48]));
    expect(line(result, 48).fitted).toBeCloseTo(1, 1);
    expect(result.certificate.checks.strictComplementarity.blame).toEqual(["idle"]);
  });

  it("fails without independent gradients", () => {
    const twice = problem({
      minimize: "(x-2)^2 + (y-1)^2",
      subjectTo: { disc: "x^2 + y^2 <= 1", again: "2 x^2 + 2 y^2 <= 2" },
    });
    const result = ledger(iterate(twice, { x: [0.9, 0.45], lambda: [0.6, 0.3] }, { digits: 100 }));
    expect([result.verdict, line(result, 64).remark]).toEqual(["fails", "A is singular"]);
    expect(result.certificate.checks.independence.blame.toSorted()).toEqual(["again", "disc"]);
  });

  it("reports a quantity that is absent or zero as such", () => {
    const plane = problem({ minimize: "x^2 + y^2", subjectTo: ["x + y == 2"] });
    const result = ledger(iterate(plane, { x: [1.01, 0.98], nu: [2.02] }, { digits: 100 }));
    expect([line(result, 51).verdict, line(result, 59).verdict]).toEqual(["absent", "absent"]);
    expect(line(result, 63)).toMatchObject({ verdict: "holds", remark: "exactly zero" });
    expect(line(result, 65).fitted).toBeUndefined();
    expect(result.verdict).toBe("holds");
  });

  it("decides nothing from a run that is too short", () => {
    for (const steps of [0, 2]) expect(ledger(iterate(disc.problem, disc.start, { steps })).verdict).toBe("undecided");
  });
});

describe("judgeOrder", () => {
  const errors = [-2, -3, -4.5, -6.75, -10];
  const judge = (values: number[], floor = -99) =>
    judgeOrder({ errors, values, floors: errors.map(() => floor) }, 1.5, false);

  it("leaves rounding out of the fit", () => {
    expect(judge([-3, -4.5, -6.75, -10.125, -12.2], -12)).toEqual({
      verdict: "holds",
      fitted: 1.5,
      fittedTo: [1, 2, 3],
    });
  });

  it("tells a wrong order from one that a short run cannot settle", () => {
    expect(judge(errors).verdict).toBe("fails");
    expect(judge(errors.map((error) => 1.3 * error)).verdict).toBe("undecided");
  });
});
