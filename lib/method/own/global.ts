// Three methods that converge from afar, written with the public interface alone, to be copied and changed.
// Their safeguards are ours, and not the paper's. None has a proof of convergence.
/* eslint @typescript-eslint/no-unused-expressions: ["error", { "allowTaggedTemplates": true }] -- math`…` assigns */
import type { MethodSpec } from "./method.js";

export const lineSearch: MethodSpec = {
  name: "lineSearch",
  description: "the paper's step, with a line search on the rescaled Lagrangian and a correction of the inertia",
  psi: "modifiedLogarithmic",
  parameters: { k: 100, growth: 10, floor: 0.01, patience: 15 },
  start: `
    infeasibility(w) = norm([min(c(w), lambda(w)); g(w)])
    share = 1 / max(1, [Jc; Jg].^2 * ones(n) / 100)  # a steep row takes a smaller k
    level = k; shift = 0; age = 0; record = merit; before = infeasibility(z)
    y = [max(lambda, floor * min(1, merit)); nu]     # the multipliers that define 𝓛_k`,
  step(math) {
    // 𝓛_k is renewed when the merit has halved, when it is as good as minimised,
    // or when our patience is at an end.
    math`
      k = level * share; halved = merit <= record / 2
      minimised = s > 0 and norm(gradLk([x; y])) <= min(infeasibility(z), record)`;
    if (math.holds`halved or minimised or age >= patience`)
      math`
        gained = halved or infeasibility(z) <= before / 4
        level = max(gained ? level : min(1e10, growth * level), merit^(-1/2))
        k = level * share; age = 0; record = min(record, merit); before = infeasibility(z)
        y = [max(lambda, floor * min(1, record) / max(1, c)); nu]`;

    // With n positive eigenvalues in N_k, M_k + αI is positive definite,
    // and Δx leads down 𝓛_k.
    math`age = age + 1; u = [x; y]; H = hessL; alpha = 0; F = factor(N(u, k, H))`;
    while (math.holds`inertia(F)[0] != n or inertia(F)[2] > 0`)
      math`alpha = max(1e-8, shift / 4, 8 * alpha); F = factor(N(u, k, H))`;
    math`
      shift = alpha > 0 ? alpha : shift
      du = solve(F, rhs(u)); dx = x(du); slope = gradLk(u)' * dx
      ceiling = Lk(u) + 100 * epsilon * abs(Lk(u))
      falls(t) = Lk([x + t * dx; y]) <= ceiling + 1e-4 * t * slope
      t = min(1, 10 * max(1, norm(x)) / norm(dx))`;
    while (math.holds`t > epsilon and not falls(t)`) math`t = t / 2`;
    // The multipliers take their whole step, so that the next Hessian knows
    // the curvature that shortened this one.
    math`next = [x + t * dx; max(lambda(u + du), min(floor, merit) * lambda); nu(u + du)]`;
  },
  watch: ["alpha", "t"],
};

export const penaltySqp: MethodSpec = {
  name: "penaltySqp",
  description: "SQP, with a line search on the ℓ₁ penalty",
  parameters: { rho: 10 },
  start: "rho = rho",
  step(math) {
    // The model's constraints are elastic: each may be missed at the price ρ, so the model always has a solution.
    math`
      m = p + 2 * q; E = identity(m)
      A = [Jc, E[0..p-1]; zeros(m, n), E]
      B = [Jg, E[p..p+q-1] - E[p+q..m-1]]
      model(H) = qp([H, zeros(n, m); zeros(m, n), 1e-4 * E], [gradf; rho * ones(m)], A, [c; zeros(m)], B, g, [c <= max(lambda, 0); ones(m) > 0])
      missed(a, b) = sum(max(-a, 0)) + sum(abs(b))
      phi(u) = f(u) + rho * missed(c(u), g(u))
      H = hessL`;
    for (let tries = 0; tries < 4; tries++) {
      math`
        v = model(H); d = v[0..n-1]; left = missed(c + Jc * d, g + Jg * d)
        slope = gradf' * d + rho * (left - missed(c, g))`;
      // A model that does not lead downhill is made convex. One that gives up much of the constraints gets a higher price.
      if (math.holds`not slope < 0 or d' * H * d < slope or norm(d) > 100 * max(1, norm(x))`)
        math`H = H + (1.1 * leastShift(H) + max(1e-6, norm(gradL) / (10 * max(1, norm(x))))) * I`;
      else if (tries < 2 && math.holds`left > 0.1 * missed(c, g) + 1e-9 and rho < 1e8`) math`rho = 10 * rho`;
      else break;
    }
    math`
      slope = gradf' * d + rho * (left - missed(c, g)); ceiling = phi(x) + 100 * epsilon * abs(phi(x))
      y = [v[n+m..n+m+p-1]; v[n+2*m+p..]]; t = 1; bend = zeros(n)`;
    // A full step may be refused for the constraints' curvature alone (Maratos). The search then follows an arc.
    const isRefused = () => math.holds`t > epsilon and not phi(x + t * d + t^2 * bend) <= ceiling + 1e-4 * t * slope`;
    if (isRefused() && math.holds`isFinite([c(x + d); g(x + d)])`)
      math`
        held = [y[0..p-1] > 0; ones(q) > 0]
        bend = -leastSquares([Jc; Jg][held], [c(x + d); g(x + d)][held])
        bend = norm(bend) < norm(d) ? bend : zeros(n)`;
    while (isRefused()) math`t = t / 2`;
    math`next = [x + t * d + t^2 * bend; (1 - t) * [lambda; nu] + t * y]`;
  },
  watch: ["rho", "t"],
};

export const filterInterior: MethodSpec = {
  name: "filterInterior",
  description: "a primal-dual interior-point method, with a line search by a filter",
  parameters: { mu: 0.1, push: 0.01 },
  start: "mu = mu; w = max(c, push); shift = 0; filter = zeros(0, 2)",
  step(math) {
    math`
      y = s == 0 ? max(lambda, push) : lambda; u = [x; y; nu]
      theta(v, w) = norm([c(v) - w; g(v)], 1)
      phi(v, w) = f(v) - mu * sum(log(w))`;
    // Each μ has a barrier problem and a filter of its own.
    while (
      math.holds`mu > epsilon and norm([gradL(u) / max(1, norm([y; nu]) / 100); c - w; g; w .* y - mu]) <= 10 * mu`
    )
      math`mu = min(mu / 5, mu^1.5); filter = zeros(0, 2)`;
    math`
      H = hessL(u); alpha = 0
      K(alpha) = [H + alpha * I, -Jc', -Jg'; -Jc, -diag(w / y), 0; -Jg, 0, -1e-8 * mu^0.25 * identity(q)]
      F = factor(K(0))`;
    while (math.holds`inertia(F)[0] != n`) math`alpha = max(1e-8, shift / 4, 8 * alpha); F = factor(K(alpha))`;
    math`
      shift = alpha > 0 ? alpha : shift
      du = solve(F, [-gradL(u); c - mu / y; g]); dx = x(du); dw = (mu - w .* lambda(u + du)) / y
      longest(v, dv) = min([1; dv < 0 ? -max(0.99, 1 - mu - 100 * epsilon) * v / dv : 1])
      here = [theta(x, w), phi(x, w) + 100 * epsilon * abs(phi(x, w))]
      bars = [filter; 1e4 * max(1, here[0, 0]), -inf; (1 - 1e-5) * here[0, 0], here[0, 1]]
      t = longest(w, dw)`;
    // A point is taken if no entry of the filter, nor the present point, is better in both violation and objective.
    const trial = () => math`v = x + t * dx; slack = max(w + t * dw, c(v)); there = [theta(v, slack), phi(v, slack)]`;
    const isTaken = () => math.holds`isFinite(there) and all(there[0, 0] < bars[:, 0] or there[0, 1] < bars[:, 1])`;
    for (trial(); !isTaken() && math.holds`t > 1e-10`; trial()) math`t = t / 2`;
    math`
      filter = t < 1e-3 ? zeros(0, 2) : there[0, 1] < here[0, 1] ? filter : [filter; here]
      w = slack
      next = [v; y + longest(y, lambda(du)) * lambda(du); nu + t * nu(du)]`;
  },
  watch: ["mu", "alpha", "t"],
};
