import { inflateSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { fittedTo } from "../../lib/display/figures/narrow.js";
import { outputsOf } from "../../lib/display/outputs.js";
import { staticSvg } from "../../lib/display/static/svg.js";
import { chart, panels, type PlotlyObject } from "../../lib/display/toolkit.js";
import {
  Figure,
  gallery,
  iterate,
  nral,
  player,
  plot,
  plotMerit,
  plotPath,
  plotTerms,
  problem,
  solve,
  stepAt,
} from "../../lib/index.js";
import { sizeOf } from "./support.js";

const traceNamed = ({ data }: Figure, name: string) => data.find((trace) => trace.name === name)!;
const pointsOf = ({ x, y }: PlotlyObject): number[][] =>
  x.flatMap((at: number | null, i: number) => (at === null ? [] : [[at, y[i]]]));

/** How many times a trace's closed outlines wind round a point: 0 outside the region that it fills. */
function winding({ x, y }: PlotlyObject, [px, py]: number[]) {
  let turns = 0;
  for (let i = 1; i < x.length; i++) {
    if (x[i] === null || x[i - 1] === null || y[i] > py === y[i - 1] > py) continue;
    if (x[i - 1] + ((py - y[i - 1]) * (x[i] - x[i - 1])) / (y[i] - y[i - 1]) > px) turns += Math.sign(y[i] - y[i - 1]);
  }
  return Math.abs(turns);
}

describe("a chart", () => {
  it("puts numbers beyond doubles on a log axis", () => {
    const { data, layout } = plot(["1", "1e-250", "1e-700", 0, -2], { logY: true });
    expect(data[0].y).toEqual([0, -250, -700, null, null]);
    expect(layout.yaxis.ticktext[layout.yaxis.tickvals.indexOf(-400)]).toBe("10<sup>−400</sup>");
  });

  it("thins a long series, but keeps its spike", () => {
    const figure = plot(Float64Array.from({ length: 100_000 }, (_, i) => (i === 54_321 ? 9 : Math.sin(i / 5000))));
    expect(sizeOf(figure)).toBeLessThan(15_000);
    expect(pointsOf(figure.data[0])).toContainEqual([54_321, 9]);
  });

  it("keeps small differences between large values", () => {
    expect(plot([1e6 + 0.001, 1e6 + 0.002]).data[0].y).toEqual([1000000.001, 1000000.002]);
  });

  it("draws a reference slope inside the data's box", () => {
    const series = [{ x: [1e-8, 1], y: [1e-6, 1] }];
    const { data } = chart({ x: { log: true }, y: { log: true }, series, slopes: [{ slope: 1.5, through: [1, 1] }] });
    expect(pointsOf(data[0])).toEqual([
      [1e-4, 1e-6],
      [1, 1],
    ]);
  });

  it("can be changed, in place or as a copy", () => {
    const figure = plot([1, 2], { yLabel: "y" });
    const copy = figure.with({ title: "New", yaxis: { range: [0, 5] } });
    expect(copy.layout).toMatchObject({ title: { text: "New" }, yaxis: { range: [0, 5], title: { text: "y" } } });
    expect(figure.layout.yaxis.range).toBeUndefined();
    figure.data[0].y = Float64Array.of(3, NaN);
    expect(figure.toJSON().data[0].y).toEqual([3, null]);
  });

  it("holds runs of solve and of iterate together", () => {
    const { disc } = gallery;
    const runs = [solve(disc), iterate(disc, disc.z), nral(disc, disc.z)];
    expect(plotMerit(runs).data.map(({ name }) => name)).toEqual(["solve", "EPM", "NRAL"]);
    expect(traceNamed(plotTerms(runs[1]), "inequalities").y[0]).toBe(0.0125);
  });

  it("draws functions, and a model's vectors and grids", () => {
    expect(pointsOf(plot((x) => x * x, { x: [0, 3] }).data[0]).at(-1)).toEqual([3, 9]);
    const control = solve(gallery.control(20));
    expect(plot(control, { variables: ["u"], x: [0, 10] }).data[0].y[5]).toBeCloseTo(control.values["u[5]"], 4);
    const membrane = solve(gallery.obstacle(6));
    expect(plot(membrane).data[0].z[2][3]).toBeCloseTo(membrane.values["v[2,3]"], 3);
  });

  it.each([
    [() => plot([1], { titel: "a" } as never), 'did you mean "title"'],
    [() => plot([1, 2, 3], { x: [1, 2, 3, 4] }), "has 4 entries, but there are 3"],
    [() => plot(Math.sin), 'needs the option "x"'],
    [() => plot({ a: [1, "two"] }), 'The series "a" of plot has "two" at entry 1'],
    [() => plot([[1, 2], [3]]), "Row 1 of the grid"],
    [() => plot([1], { style: "surface" }), "cannot draw a series"],
    [() => plotMerit([]), "at least one"],
    [() => plotMerit(gallery.disc as never), "needs the result of solve or iterate"],
    [() => plotPath(gallery.disc, { over: ["x1", "x3"] }), 'Unknown variable "x3"'],
    [() => plotPath(gallery.disc, { x: [1, 1] }), "from < to"],
    [() => plotPath(problem({ minimize: "x^2" })), "at least two variables"],
    [() => player(nral(gallery.disc, gallery.disc.z)), "NRAL has no N_k"],
  ])("refuses bad input (%#)", (call, message) => expect(call).toThrow(message));
});

describe("a path", () => {
  const ranges = { x: [-2, 2], y: [-2, 2] };

  it("shades what is infeasible, and draws the boundary where it lies", () => {
    const figure = plotPath(gallery.disc, ranges);
    for (const [x, y] of pointsOf(traceNamed(figure, "disc")).filter(
      ([x, y]) => Math.max(Math.abs(x), Math.abs(y)) < 2,
    ))
      expect(Math.hypot(x, y)).toBeCloseTo(1, 2);
    expect(
      [
        [0.1, 0.2],
        [0.9, 0.9],
        [-1.5, 0.1],
      ].map((point) => winding(traceNamed(figure, "infeasible"), point)),
    ).toEqual([0, 1, 1]);
  });

  it("slices where it is told, with equations as curves", () => {
    const sphere = problem({ minimize: "x + y + z", subjectTo: { shell: "x^2 + y^2 + z^2 == 2" } });
    const figure = plotPath(sphere, { ...ranges, over: ["z", "x"], at: { y: 1 } });
    expect(winding(traceNamed(figure, "shell (equation)"), [0.95, 0.01])).not.toBe(
      winding(traceNamed(figure, "shell (equation)"), [1.05, 0.01]),
    );
    expect(traceNamed(figure, "infeasible")).toBeUndefined();
    expect(figure.layout.xaxis.title.text).toBe("z");
  });

  it("marks where a function is undefined", () => {
    const region = traceNamed(plotPath(problem({ minimize: "-log(x) + y^2" }), ranges), "undefined");
    expect([winding(region, [-1, 0.1]), winding(region, [1, 0.1])]).toEqual([1, 0]);
  });

  it("follows the iterates", () => {
    const solution = solve(gallery.rosenbrockDisc);
    const expected = solution.trace.map(({ x }) => x.map((value) => expect.closeTo(value, 3)));
    expect(pointsOf(traceNamed(plotPath(solution), "iterates"))).toEqual(expected);
  });
});

describe("the step player", () => {
  it("moves the point, the merit, N_k and M_k together", () => {
    const run = iterate(gallery.disc, gallery.disc.z, { steps: 4 });
    const { frames, layout, data } = player(run, { from: 2 });
    expect(layout.sliders[0].steps.map(({ args }: PlotlyObject) => args[0][0])).toEqual(
      frames!.map(({ name }) => name),
    );
    expect(frames).toHaveLength(5);
    frames!.forEach(({ data: [point, merit, N, M] }, s) => {
      const exact = stepAt(run, s);
      const ratio = (text: string, value: number) => Number(text.replaceAll("−", "-")) / value;
      expect(point.x[0]).toBeCloseTo(exact.z.x[0], 6);
      expect(merit.y[0] / exact.merit).toBeCloseTo(1, 3);
      expect(ratio(N.text[2][0], exact.N.get(2, 0))).toBeCloseTo(1, 1);
      expect(ratio(M.text[0][1], exact.M.get(0, 1))).toBeCloseTo(1, 1);
    });
    frames![2].traces.forEach((trace: number, i: number) => expect(data[trace]).toMatchObject(frames![2].data[i]));
  });

  it("plays a run of one variable, and one with rescue phases", () => {
    const infeasible = solve(problem({ minimize: "x", subjectTo: ["x^2 <= -1"] }));
    expect(player(infeasible).frames!.length).toBeGreaterThan(2);
  });
});

describe("a static picture", () => {
  it("is a script-free image beside the JSON, and leaves no global behind", async () => {
    const [{ data }] = (await outputsOf(plot([1, 4, 9], { title: "Squares" })))!;
    const [, base64] = /^<img src="data:image\/svg\+xml;base64,([^"]+)" alt="Figure: Squares"[^<]*>$/.exec(
      String(data["text/html"]),
    )!;
    expect(Buffer.from(base64, "base64").toString()).toMatch(/^<svg.*Squares.*<\/svg>$/);
    expect(JSON.stringify(data).length).toBeLessThan(20_000);
    expect(["window", "document", "Plotly"].filter((name) => name in globalThis)).toEqual([]);
  });

  it("is the same each time", async () => {
    const figure = plotPath(gallery.disc);
    const first = await figure.toSvg();
    await plot([1, 2]).toSvg();
    expect(await figure.toSvg()).toBe(first);
  });

  it("has the pixels of a categorical map", async () => {
    const categories = [
      { name: "a", colour: "#ff0000" },
      { name: "b", colour: "#0000ff" },
    ];
    const svg = await chart({
      field: {
        x: [0, 1],
        y: [0, 1],
        z: [
          [0, 0],
          [0, 1],
        ],
        categories,
      },
    }).toSvg();
    const png = Buffer.from(/image\/png;base64,([^"]+)/.exec(svg)![1], "base64");
    const [red, blue] = [
      [255, 0, 0, 255],
      [0, 0, 255, 255],
    ];
    expect([...inflateSync(png.subarray(png.indexOf("IDAT") + 4))]).toEqual([0, ...red, ...blue, 0, ...red, ...red]);
  });

  it("exists for a surface, and is a sentence where Plotly needs a browser", async () => {
    expect(
      await plot(
        [
          [0, 1],
          [1, 3],
        ],
        { style: "surface", title: "Hill" },
      ).toSvg(),
    ).toMatch(/<path.*Hill/);
    const [{ data }] = (await outputsOf(new Figure([{ type: "scatter3d", x: [1], y: [1], z: [1] }])))!;
    expect(data["text/html"]).toContain("has no static picture");
  });

  it("is given up when it takes too long, and the next is still drawn", async () => {
    const slow = new Figure(Array.from({ length: 3000 }, () => ({ y: [1, 2, 3] })));
    await expect(staticSvg(slow.toJSON(), 0.01)).rejects.toThrow("it took more than 0.01 s");
    expect(await plot([1, 2]).toSvg()).toMatch(/^<svg/);
  });
});

it("panels that are stacked for a phone each take the title at the foot of their column", () => {
  const series = [{ y: [1, 2] }];
  const grid = panels([undefined, "own", "left", "right"].map((title) => ({ series, x: { title } })));
  const { layout } = fittedTo(grid.toJSON(), 360);
  expect(["", 2, 3, 4].map((i) => layout[`xaxis${i}`].title.text)).toEqual(["left", "own", "left", "right"]);
});

it("an axis that reaches 10,000 has plain numbers", async () => {
  const svg = await staticSvg(plot([0, 1], { x: [0, 10_000] }).toJSON());
  expect(svg).toContain(">10,000<");
  expect(svg).not.toContain("×");
});
