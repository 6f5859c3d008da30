// The rule for tables: a row that may not be data is never used without a word.
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { problem, readProblem, readTable, saveProblem, solve, type TableOptions, toText } from "../../lib/index.js";
import { scratchFolder } from "./scratch.js";

const file = scratchFolder();
const sample = (name: string) => fileURLToPath(new URL(`tables/${name}`, import.meta.url));
const written = (lines: string) => file("data.csv", lines.replaceAll(" / ", "\n"));
const read = (lines: string, options?: TableOptions) => readTable(written(lines), options);

/** The refusal of a file, and the table that the first advice in it gives. */
function followingAdvice(path: string) {
  let message = "";
  expect(() => {
    try {
      readTable(path);
    } catch (error) {
      message = (error as Error).message;
      throw error;
    }
  }).toThrow();
  const advice = /[Gg]ive (.*?)(?:, or|$)/.exec(message)![1].matchAll(/(\w+): (\d+)/g);
  return { message, table: readTable(path, Object.fromEntries([...advice].map(([, key, row]) => [key, Number(row)]))) };
}

describe("files as instruments and offices write them", () => {
  test.each<[string, object]>([
    ["stats-trailer.csv", { t: [1, 2, 3, 4, 5], y: [2, 2.4, 2.9, 3.1, 3.3] }],
    ["mean-and-sd.csv", { id: ["a", "b", "c"], y: [1, 2, 6] }],
    ["two-totals.csv", { item: ["a", "b", "c", "d"], y: [1, 2, 4, 5] }],
    ["plate-reader.csv", { column1: ["A", "B"], _1: [0.11, 0.21], _2: [0.12, 0.22] }],
    ["total-is-a-name.csv", { firm: ["North", "East", "South", "Total"], return: [0.05, 0.04, 0.03, 0.06] }],
    ["empty-first-cells.csv", { name: ["A", "B", "C", "D"], x: [NaN, NaN, 1, 2] }],
    ["infinite-bounds.csv", { lo: [0, 0, 1, 0], hi: [Infinity, 4, 3, 5] }],
    ["country-codes.csv", { country: ["NO", "NA", "SE"], x: [1, 2, 3] }],
    ["bank-wide.csv", { Country_Name: ["Aland", "Borduria, Rep.", "Carpania"], _2022: [NaN, 3.1, 4.9] }],
    ["office-flags.tsv", { freq_unit_geo_TIME_PERIOD: ["A,PC,AA", "A,PC,BB", "A,PC,CC"], _2020: [71.2, NaN, 80.1] }],
    ["r-row-names.txt", { column1: [1, 2], a: [1.5, 2.5], b: [2, 3] }],
  ])("%s is read", (name, columns) => expect(readTable(sample(name))).toMatchObject(columns));

  test.each<[string, number, object]>([
    ["logger-four-headers.dat", 5, { RECORD: [0, 1, 2, 3], Tsoil_Avg: [11.2, 10.9, NaN, 10.1] }],
    ["gauge-rdb.txt", 5, { flow: [120, 135, 128], flow_cd: ["A", "A", "P"] }],
    ["office-metadata-rows.csv", 7, { Price_index: [111.6, 121.7, 130.5, 127.7, 131.1] }],
  ])("%s is read as its refusal advises, and with firstRow: %i alone", (name, firstRow, columns) => {
    expect(followingAdvice(sample(name)).table).toMatchObject(columns);
    expect(readTable(sample(name), { firstRow })).toMatchObject(columns);
  });

  test("spectrometer-markers.txt is read with names, or with firstRow", () => {
    const path = sample("spectrometer-markers.txt");
    const [nm, y] = [
      [400.1, 400.5, 400.9, 401.3],
      [12.5, 13.1, 15.8, 14.2],
    ];
    expect(() => readTable(path)).toThrow('give "names"');
    expect(readTable(path, { names: ["nm", "y"] })).toEqual({ nm, y });
    expect(readTable(path, { firstRow: 6 })).toEqual({ column1: nm, column2: y });
  });

  test("settings-trailer.csv is refused, and the advice gives the data alone", () => {
    const { message, table } = followingAdvice(sample("settings-trailer.csv"));
    expect(message).toMatch(/^Row 33 .* "Sample1", may not be data/);
    expect(table.Wavelength).toEqual(Array.from({ length: 30 }, (_, i) => 600 - i));
  });

  test("unclosed-quote.csv is refused, unless the data ends above the quote", () => {
    expect(() => readTable(sample("unclosed-quote.csv"))).toThrow(/Row 3 .* opens a quote/);
    expect(readTable(sample("unclosed-quote.csv"), { lastRow: 2 })).toEqual({ a: [1], b: [2], c: [3] });
  });
});

test.each([
  "k,y / a,12 / b,15 / c,30 / Average,19 / Median,15 / Std. Dev.,9.64 / N,3",
  "k,y / a,12 / b,15 / c,30 / Total sales,57",
  "k,y / Total,57 / a,12 / b,15 / c,30",
  "k,y / Total,27 / a,12 / b,15 / Total,30 / c,30",
  "k,y / a,12 / b,15 / North total,27 / c,30 / South total,30 / Grand Total,57",
  "k;y;share / a;12;21% / b;15;26% / c;30;52% / Summe;57;100%",
  "year,sex,y / 2020,F,12 / 2020,M,15 / 2020,Total,27 / 2021,F,30 / 2021,Total,30",
  "day,y / 2024-01-01,12 / 2024-01-02,15 / 2024-01-03,30 / Max,30",
  "k,y / a,12 / b,15 / c,30 / Temperature:,25",
  "k,y / a,12 / b,15 / c,30 / Total,",
  "k,y / ,- / a,12 / b,15 / c,30 / Total,57",
  "t,y / s,m / 1,12 / 2,15 / t,y / s,m / 3,30",
  "k,y / a,12 / b,15 / c,30 / Minimum value,12 / Maximum value,30",
  "t,y / -,- / 1,12 / 2,15 / 3,30 / Total,57",
  "k,y / Mean,19 / SD,9.64 / a,12 / b,15 / c,30",
  "k,y / a,12 / b,15 / c,30 / Σ,57",
])("what is certainly not data is left out, and listed: %s", (lines) => {
  expect(read(lines).y).toEqual([12, 15, 30]);
  expect(toText(read(lines))).toContain("left out, as a");
});

test.each([
  "k,y / a,12 / b,15 / c,30 / Total,17",
  "k,y / a,12 / b,15 / c,30 / Total,70",
  "k,y / a,12 / b,15 / c,30 / Max,30",
  "k,y / a,12 / b,15 / c,30 / Mean,19 / Skewness,0.6",
  "k,y / a,12 / b,15 / c,30 / ,57",
  "k,y,z / a,12,1.5 / b,15,2.25 / c,30,4 / Yhteensä,57,7.75",
  "k,y / a,12 / b,15 / c,30 /  / Settings / Gain,4",
  "k,y,z / a,12,1 / b,15,2 / c,30,4 /  / Gain,4",
  "k,y,z / a,12,1 / b,15,2 / c,30,4 / name,low,high / d,1,2",
  "t,y / 1,12 / 2,15 / 3,30 / Slope,9 / R2,0.87",
  "t,y,z / 1,12,1 / 2,15,1 / 3,30,1 / Slope,9,0 / Offset,1,1 / Gain,1,2 / Rate,3,3",
  "t,y / 10:00,12 / 10:05,15 / 10:10,30 / Gain,4",
  "t,y / Gain,4 / 1,12 / 2,15 / 3,30",
  "t,y / 1,12 / 2,15 / 3,30 / Run 2 / 1,5",
  "k,y / Ann,12 / Bob,15 / Eve,30 / CV (%),50.8",
  "k,y / Ann,12 / Bob,15 / Eve,30 / Geometric mean,17.5",
  "k,y / Ann,12 / Bob,15 / Eve,30 / Keskiarvo,19.00",
  "k,y / Ann,12 / Bob,15 / Eve,30 / ,19 / ,9.6",
  "k,y / Mean,19.0 / Ann,12 / Bob,15 / Eve,30",
  "k,y / s1,12 / s2,15 / s3,30 / Overall,21",
  "k,y / s1,12 / s2,15 / s3,30 /  / Slope,9 / R2,0.87",
  "k,y / s1,12 / s2,15 / s3,30 / Operator,JB / Gain,4",
  "k,y,z / s1,12,1 / s2,15,2 / s3,30,4 / Gain,4",
  "t,y / 1,12 / 2,15 / 3,30 / 95% CI,24",
  "t,y,note / 1,12, / 2,15, / 3,30, / 2.0,19.0,mean",
])("what may not be data is refused, and either advice settles it: %s", (lines) => {
  const { message, table } = followingAdvice(written(lines));
  expect(table.y).toEqual([12, 15, 30]);
  const [, option, row] = /(\w+): (\d+) if it is data/.exec(message)!;
  const all = read(lines, { [option]: Number(row) });
  expect(all.y.length).toBeGreaterThan(3);
});

test.each([
  "k,y / Ann,12 / Max,15 / Min,30",
  "k,y / NC,12 / SD,15 / SE,30",
  "k,y / Albumin,12 / Urea,15 / Total protein,30",
  "k,ok,y / a,yes,12 / Max,no,15 / All,yes,30",
  "t,y,kind / 1,12,N / 2,15,N / 3,30,Max",
  "k,y / 7,12 / b,15 / c,30",
  "k,y / 3M,12 / Acme,15 / Bolt,30",
  "k,y / 1,12 / oops,15 / 3,30",
  "k,y / 1,12 / 2,15 / 3+,30",
  "k,y / a,12 /  / b,15 / c,30",
  "k,y / Jan:,12 / Feb:,15 / Mar:,30",
  "age,y / 18-24,12 / 25-64,15 / Unknown,30",
  "t,y,note / 1,12, / 1,15,total failure / 3,30,",
  "k,from,to,y / a,2001,2002,12 / b,2003,2005,15 / c,2006,2007,30",
])("rows that only look odd are data: %s", (lines) => expect(read(lines).y).toEqual([12, 15, 30]));

test("a row that is used in spite of its looks gets a word in the display", () => {
  expect(toText(readTable(sample("total-is-a-name.csv")))).toContain("Row 5: like a summary");
  expect(toText(read("t,y / 1,2 / 2,3 / Control,4", { lastRow: 4 }))).toContain("Row 4: used as the options ask");
  expect(toText(read("k,y / a,1 /  / b,2"))).toContain("Row 3: left out, as empty, and the data goes on");
});

test.each([
  "k,y / s1,2 / s2,4 / s3,9 / Control,3",
  "k,y / 1,2 / 2,4 / 3,9 / 4 or more,3",
  "k,y / Poor,2 / Fair,4 / Average,3 / Good,9",
  "k,y / C,2 / H,1 / O,6 / N,3",
  "k,y / samples,100 / seed,3 / scale,1 / variance,4",
  "k,y / World,570.5 / Asia,120.1 / Africa,150.2 / Europe,300.2",
])("one weak sign is not enough to refuse a row, but the display warns of it: %s", (lines) => {
  expect(read(lines).y).toHaveLength(4);
  expect(toText(read(lines))).toMatch(/Row \d: .*, but used as data/);
});

test("the means and sums of groups bear each other out", () => {
  expect(read("k,y / a,1.2 / b,3.4 / Mean A,2.3 / c,5 / d,9.2 / Mean B,7.1").y).toEqual([1.2, 3.4, 5, 9.2]);
  expect(read("k,y / a,12 / b,34 / Sum A,46 / c,50 / d,92 / Sum B,142").y).toEqual([12, 34, 50, 92]);
});

test("a table of statistics is data, and so is a design with its centre last", () => {
  const described = "k,y / count,4 / mean,2.65 / std,0.569 / min,2 / 25%,2.3 / 50%,2.65 / 75%,3 / max,3.3";
  expect(read(described).y).toHaveLength(8);
  expect(read("k,x,y / A,0,0 / B,100,0 / C,0,100 / D,100,100 / E,50,50").y).toHaveLength(5);
});

test("a plate's header may have a name in its corner, and a header below settings is pointed out", () => {
  expect(read("Plate,Mode,Gain / P1,Abs,4 /  / Well,1,2 / A,0.1,0.2 / B,0.4,0.5")._2).toEqual([0.2, 0.5]);
  expect(() => read("Gain,4 / Rate,100 /  / k,y / a,1 / b,2 / c,4")).toThrow("or header: 4 if");
});

test("with both ends given, even a sum is data", () => {
  expect(read("k,y / a,1 / b,2 / Total,3 / c,4", { lastRow: 5 }).y).toEqual([1, 2, 4]);
  expect(read("k,y / a,1 / b,2 / Total,3 / c,4", { firstRow: 2, lastRow: 5 }).y).toEqual([1, 2, 3, 4]);
  expect(() => read("k,y / a,1", { header: 2, firstRow: 2 })).toThrow('"firstRow"');
});

test("firstRow reaches past a preamble that is longer than the rows which are sampled", () => {
  const preamble = Array.from({ length: 400 }, (_, i) => `setting ${i},${i}`).join("\n");
  expect(read(`${preamble}\nt;y\n1;2,5\n2;3,5`, { firstRow: 402 })).toEqual({ t: [1, 2], y: [2.5, 3.5] });
});

test("a header that is one name short is R's only where its quotes show that", () => {
  expect(read('"a","b" / "1",1.5,2 / "2",2.5,3')).toEqual({ column1: [1, 2], a: [1.5, 2.5], b: [2, 3] });
  expect(() => read('"k","y" / "a",1,5 / "b",2,5')).toThrow("has 3 cells");
  expect(() => read("t\ty / 1\t5\t7 / 2\t6\t8")).toThrow('give "names"');
  expect(read("t\ty / 1\t5\t7 / 2\t6\t8", { names: ["t", "y", "z"] }).z).toEqual([7, 8]);
});

test.each(['a,b / 1,2 / 3,"4', 'a,b,c / "x"y,"2",3 / z,4,5'])("a quote that swallows is refused: %s", (lines) =>
  expect(() => read(lines)).toThrow("opens a quote"),
);

test("words are numbers only among numbers", () => {
  const table = read("a,b,c,d,e / inf,no,NO,INF,no / -Infinity,yes,NO,BIO,no / ∞,maybe,SE,INF,NA");
  expect(table).toEqual({
    a: [Infinity, -Infinity, Infinity],
    b: [0, 1, NaN],
    c: ["NO", "NO", "SE"],
    d: ["INF", "BIO", "INF"],
    e: [0, 0, NaN],
  });
  expect(read("y / inf / 1").y).toEqual([Infinity, 1]);
});

test("an infinite cell is a bound, survives in a problem file, and is an error with its place in a formula", () => {
  const parameters = readTable(sample("infinite-bounds.csv"));
  const bounds = { x: [parameters.lo, parameters.hi] } as never;
  saveProblem(problem({ variables: { x: 4 }, minimize: "sum((x - 9)^2 + lo)", parameters, bounds }), file("p.json"));
  expect(solve(readProblem(file("p.json"))).x.map(Math.round)).toEqual([9, 4, 3, 5]);
  expect(() => problem({ minimize: "sum((x - hi)^2)", parameters })).toThrow(/[Rr]ow 2, column C .* "inf"/);
});

test("random data is read whole, and with statistics under it is read alone or refused", () => {
  const statistics: Record<string, (y: number[]) => number> = {
    Total: (y) => y.reduce((a, b) => a + b),
    Mean: (y) => y.reduce((a, b) => a + b) / y.length,
    Min: (y) => Math.min(...y),
    Max: (y) => Math.max(...y),
    Count: (y) => y.length,
  };
  const column = fc.uniqueArray(
    fc.integer({ min: 1, max: 99999 }).map((k) => k / 100),
    { minLength: 2, maxLength: 12 },
  );
  const keys = fc.constantFrom<(i: number) => string>(
    String,
    (i) => `site ${i}`,
    (i) => `2024-01-${10 + i}`,
  );
  const trailer = fc.shuffledSubarray(Object.keys(statistics));
  fc.assert(
    fc.property(column, keys, trailer, fc.boolean(), (y, key, names, isApart) => {
      const below = names.map((name) => `${name},${statistics[name](y).toFixed(2)}`);
      const lines = ["k,y", ...y.map((value, i) => `${key(i)},${value}`), ...(isApart ? [""] : []), ...below];
      let table;
      try {
        table = read(lines.join("\n"));
      } catch (error) {
        expect(names, String(error)).toHaveLength(1);
        table = followingAdvice(file("data.csv")).table;
      }
      expect(table.y).toEqual(y);
    }),
    { seed: 2, numRuns: 300 },
  );
});
