// Models in the notation of formulas, with seeded data.

/** The gallery's control problem, as formulas. */
export const controlSpec = (steps) => ({
  variables: { x: "N + 1", v: "N + 1", u: "N + 1" },
  parameters: { N: steps, μ: 1, w: 1 },
  minimize: "h * (sum(cost[i] for i in 1..N-1) + (cost[0] + cost[N]) / 2)",
  subjectTo: {
    position: "x[i+1] == x[i] + h/2 * (v[i] + v[i+1]) for i in 0..N-1",
    velocity: "v[i+1] == v[i] + h/2 * (force[i] + force[i+1]) for i in 0..N-1",
  },
  where: {
    h: "10 / N",
    cost: "x[i]^2 + v[i]^2 + w * u[i]^2 for i in 0..N",
    force: "μ * (1 - x[i]^2) * v[i] - x[i] + u[i] for i in 0..N",
  },
  bounds: { u: [-0.75, 0.75], "x[0]": [1, 1], "v[0]": [0, 0] },
  start: { "x[0]": 1 },
});

const dot = (a, b) => a.reduce((sum, entry, k) => sum + entry * b[k], 0);

function randomRows(random, rows, columns) {
  return Array.from({ length: rows }, () => Array.from({ length: columns }, () => 2 * random() - 1));
}

/** The covariance comes from ten factors, so none of its entries is 0. */
export function portfolioSpec(random, assets) {
  const loadings = randomRows(random, assets, 10);
  const Sigma = loadings.map((a, i) => loadings.map((b, j) => 0.01 * dot(a, b) + (i === j ? 0.02 : 0)));
  return {
    variables: { w: assets },
    parameters: { Sigma, mu: loadings.map(() => 0.02 + 0.1 * random()), r: 0.1 },
    minimize: "w' * Sigma * w",
    subjectTo: { budget: "sum(w) == 1", gain: "dot(mu, w) >= r" },
    bounds: { w: [0, null] },
  };
}

/** `kind` is "linear" or "logistic". */
export function regressionSpec(random, rows, kind) {
  const [X, [truth]] = [randomRows(random, rows, 20), randomRows(random, 1, 20)];
  const noisy = X.map((row) => dot(row, truth) + Math.log(1 / random() - 1));
  return kind === "linear"
    ? { variables: { b: 20 }, parameters: { X, y: noisy }, minimize: "sum((X * b - y)^2)" }
    : { variables: { b: 20 }, parameters: { X, y: noisy.map(Math.sign) }, minimize: "sum(softplus(-y .* (X * b)))" };
}

/** The likelihood of GARCH(1, 1), on returns drawn from it with w = 0.1, a = 0.1 and b = 0.8. */
export function garchSpec(random, points) {
  let variance = 1;
  const r = Array.from({ length: points }, () => {
    const draw = Math.sqrt(-2 * variance * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    variance = 0.1 + 0.1 * draw ** 2 + 0.8 * variance;
    return draw;
  });
  return {
    variables: ["w", "a", "b"],
    maximize: "-sum(log(h(t)) + r[t]^2 / h(t) for t in 0..length(r)-1) / 2",
    where: { "h(t)": "var(r) if t == 0 else w + a * r[t-1]^2 + b * h(t - 1)" },
    subjectTo: { stationary: "a + b <= 1" },
    bounds: { w: [1e-6, null], a: [0, null], b: [0, null] },
    start: { w: 0.3, a: 0.2, b: 0.5 },
    parameters: { r },
  };
}
