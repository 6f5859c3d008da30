// Models of any size, written with the indexed interface.
import { wholeNumber } from "../model/checks.js";
import { expr, sum, type Expression } from "../model/indexed/expression.js";
import { range } from "../model/indexed/indices.js";
import { model } from "../model/indexed/model.js";
import type { Problem } from "../model/problem.js";

/** The trapezoidal rule for x′ = rate, on the step of length h from i to i + 1. */
function trapezoid(x: readonly Expression[], h: Expression | number, rate: (i: number) => Expression) {
  return (i: number) => expr`${x[i + 1]} == ${x[i]} + ${h}/2 * (${rate(i)} + ${rate(i + 1)})`;
}

/**
 * Brings Van der Pol's oscillator, x″ = μ(1 − x²)x′ − x + u with |u| ≤ 3/4, towards rest in 10 units of time,
 * at the least cost ∫ x² + v² + w u². The vectors x, v and u each have `steps` + 1 entries.
 */
export function control(steps = 100): Problem {
  const h = 10 / wholeNumber(steps, "The number of steps", 1, 3_000_000);
  const m = model("control");
  const mu = m.parameter("μ", 1);
  const w = m.parameter("w", 1);
  const x = m.vector("x", steps + 1);
  const v = m.vector("v", steps + 1);
  const u = m.vector("u", steps + 1, { lower: -0.75, upper: 0.75 });
  m.fix(x[0], 1);
  m.fix(v[0], 0);

  const cost = (i: number) => expr`${x[i]}^2 + ${v[i]}^2 + ${w} * ${u[i]}^2`;
  const force = (i: number) => expr`${mu} * (1 - ${x[i]}^2) * ${v[i]} - ${x[i]} + ${u[i]}`;
  const weight = (i: number) => (i === 0 || i === steps ? h / 2 : h);
  m.minimize(sum(steps + 1, (i) => expr`${weight(i)} * ${cost(i)}`));
  m.subjectTo(
    "position",
    steps,
    trapezoid(x, h, (i) => v[i]),
  );
  m.subjectTo("velocity", steps, trapezoid(v, h, force));
  return m.build();
}

/**
 * A membrane on the unit square, held at 0 on its edge and pressed down by a load onto two domes.
 * The grid v has `size` × `size` inner points, and the domes are its lower bounds.
 */
export function obstacle(size = 30): Problem {
  const h = 1 / (wholeNumber(size, "The size of the grid", 1, 3000) + 1);
  const dome = (x: number, y: number) =>
    Math.max(0.3 - 6 * ((x - 0.35) ** 2 + (y - 0.4) ** 2), 0.2 - 10 * ((x - 0.7) ** 2 + (y - 0.7) ** 2));
  const m = model("obstacle");
  const load = m.parameter("load", 1);
  const v = m.grid("v", size, size, { lower: (i, j) => dome((i + 1) * h, (j + 1) * h) });

  const height = (i: number, j: number) => v[i]?.[j] ?? 0;
  const stretch = sum(
    range(-1, size),
    size,
    (i, j) => expr`(${height(i + 1, j)} - ${height(i, j)})^2 + (${height(j, i + 1)} - ${height(j, i)})^2`,
  );
  m.minimize(expr`${stretch}/2 + ${load} * ${h * h} * ${sum(v.flat())}`);
  return m.build();
}

/** A chain of rigid links and length L hangs from (0, 0) to (1, 0). The vectors x and y hold its joints. */
export function chain(links = 40): Problem {
  wholeNumber(links, "The number of links", 2, 3_000_000);
  const m = model("chain");
  const length = m.parameter("L", 2);
  const x = m.vector("x", links + 1, { start: (i) => i / links });
  const y = m.vector("y", links + 1, { start: (i) => -3 * (i / links) * (1 - i / links) });
  m.fix(x[0], 0);
  m.fix(y[0], 0);
  m.fix(x[links], 1);
  m.fix(y[links], 0);

  m.minimize(expr`${length}/${links} * ${sum(y)}`);
  m.subjectTo(
    "link",
    links,
    (i) => expr`${links}^2 * ((${x[i + 1]} - ${x[i]})^2 + (${y[i + 1]} - ${y[i]})^2) == ${length}^2`,
  );
  return m.build();
}

/**
 * Goddard's rocket climbs as high as it can against gravity and drag, in a time T of its choice.
 * The vectors are its height h, speed v, mass m and thrust u. The data are those of the COPS collection.
 */
export function rocket(steps = 100): Problem {
  const points = wholeNumber(steps, "The number of steps", 2, 2_000_000) + 1;
  const flight = model("rocket");
  const drag = flight.parameter("drag", 310);
  const h = flight.vector("h", points, { lower: 1, start: 1 });
  const v = flight.vector("v", points, { lower: 0, start: (i) => (i / steps) * (1 - i / steps) });
  const m = flight.vector("m", points, { lower: 0.6, upper: 1, start: (i) => 1 - (0.4 * i) / steps });
  const u = flight.vector("u", points, { lower: 0, upper: 3.5, start: 1.75 });
  const time = flight.variable("T", { lower: 0, start: 1 });
  flight.fix(h[0], 1);
  flight.fix(v[0], 0);
  flight.fix(m[0], 1);
  flight.fix(m[steps], 0.6);

  const dt = expr`${time}/${steps}`;
  const acceleration = (i: number) =>
    expr`(${u[i]} - ${drag} * ${v[i]}^2 * exp(-500 * (${h[i]} - 1))) / ${m[i]} - 1/${h[i]}^2`;
  flight.maximize(h[steps]);
  flight.subjectTo(
    "height",
    steps,
    trapezoid(h, dt, (i) => v[i]),
  );
  flight.subjectTo("speed", steps, trapezoid(v, dt, acceleration));
  flight.subjectTo(
    "fuel",
    steps,
    trapezoid(m, dt, (i) => expr`-2 * ${u[i]}`),
  );
  return flight.build();
}
