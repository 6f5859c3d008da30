import { expect, it } from "vitest";
import { compare, gallery, method, step } from "../../lib/index.js";
import { scratchFolder } from "../formats/scratch.js";

const file = scratchFolder();

function valueOf(formula) {
  let value;
  const probe = method({
    name: "probe",
    step(math) {
      value = String(math(formula));
      math("next = z");
    },
  });
  const { message } = step(gallery.disc, gallery.disc.z, { method: probe });
  return value ?? message;
}

it.each(["det(2*I)", "rank(I)", "inertia(I)"])("refuses %s, since I has no order", (formula) => {
  expect(() => valueOf(formula)).toThrow("I has no order");
});

it.each([1e-170, 1e170])("solves least squares with entries of %d", (entry) => {
  expect(Number(valueOf(`${entry} * sum(leastSquares([${entry}, 0; 0, ${entry}], [1; 2]))`))).toBeCloseTo(3, 12);
});

it("resumes two settings apart whose functions have one text", async () => {
  const damped = (t) => ({
    method: method({ name: "damped", step: (math) => void math`next = z + ${t} * solve(N, rhs)` }),
  });
  const counts = async () => {
    const options = { file: file("study.json"), distance: 0.01 };
    const { runs } = await compare([gallery.disc], { full: damped(1), half: damped(0.5) }, options);
    return runs[0].map(({ iterations }) => iterations);
  };
  const [full, half] = await counts();
  expect(full).toBeLessThan(half);
  expect(await counts()).toEqual([full, half]);
});
