import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, readTable, type TableOptions } from "../../lib/index.js";
import { cellFault } from "../../lib/model/table-cells.js";
import { seededRandom } from "../../lib/support/random.js";
import { scratchFolder } from "./scratch.js";

const path = scratchFolder()("data.csv");

function read(content: string | Uint8Array, options?: TableOptions) {
  writeFileSync(path, content);
  return readTable(path, options);
}

const CLEAN = "t,y\n0,1250.5\n1,-0.25\n2,3\n";
const EXPECTED = { t: [0, 1, 2], y: [1250.5, -0.25, 3] };

describe("a file as people save it reads as the clean one does", () => {
  test.each<[string, string | Uint8Array]>([
    ["clean", CLEAN],
    ["a byte-order mark and CRLF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
    ["UTF-16 with tabs", Buffer.from(`\ufeff${CLEAN.replaceAll(",", "\t")}`, "utf16le")],
    ["UTF-16, big-endian, unmarked", Buffer.from(CLEAN, "utf16le").swap16()],
    ["a legacy code page", Buffer.from("t (\xb5s);y\n0;1250,5 \x80\n1;-0,25 \x80\n2;3 \x80\n", "latin1")],
    ["semicolons and decimal commas", "t;y\n0;1.250,5\n1;-0,25\n2;3\n"],
    ["quoted decimal commas", 't,y\n0,"1250,5"\n1,"-0,25"\n2,3\n'],
    ["Excel's sep=", "sep=;\nt;y\n0;1250.5\n1;-0.25\n2;3"],
    ["a title", `Decay, run 3\nExported 2024-01-05,\n,\n${CLEAN}`],
    ["a preamble with numbers", `Operator:,Ann\nSamples:,3\n${CLEAN}`],
    ["empty rows and columns", "\n,t,y,\n,,,\n,0,1250.5,\n\n,1,-0.25,\n,2,3,\n,,,\n"],
    ["quotes and spaces", '"t", "y"\n "0", "1,250.5"\n1 , −0.25\n"2",+3.0E0\n'],
    ["units in the header", CLEAN.replace("t,y", "t [s],y (m/s)")],
    ["a row of units", CLEAN.replace("\n", "\ns,m/s\n")],
    ["NumPy's savetxt", "# t y\n0.0e+00 1.2505e+03\n1.0e+00 -2.5e-01\n2.0e+00 3.0e+00\n"],
    ["units between spaces", "t (s)  y [m]\n0  1250.5\n1  -0.25\n2  3\n"],
    ["aligned columns", "  t         y\n  0  1.2505D3\n  1     -0.25\n  2         3\n"],
    ["comments and a repeated header", "# run 3\nt,y\n0,1250.5\n# paused\nt,y\n1,-0.25\n2,3\n"],
    ["a total and a footnote", `${CLEAN}Total,1253.25\n\nSource: the lab, 2020\n`],
    ["accounts", 't,y\n0,"$1,250.50"\n1,(0.25)\n2,300%\n'],
  ])("%s", (_, content) => expect(read(content)).toEqual(EXPECTED));

  test("random tables in random dialects", () => {
    const number = fc.oneof(
      fc.integer(),
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.nat(1e5).map((k) => k / 1000),
    );
    const rows = fc
      .integer({ min: 1, max: 4 })
      .chain((n) => fc.array(fc.array(number, { minLength: n, maxLength: n }), { minLength: 1 }));
    const dialect = fc.constantFrom([",", "."], ["\t", "."], [";", ","], [" ", "."], ["|", "."]);
    fc.assert(
      fc.property(rows, dialect, fc.boolean(), (values, [separator, mark], titled) => {
        const names = values[0].map((_, j) => `c${j}`);
        const lines = [names, ...values.map((row) => row.map((value) => String(value).replace(".", mark)))];
        const table = read((titled ? "Results\n\n" : "") + lines.map((line) => line.join(separator)).join("\r\n"));
        // Alone in its file, 1,234 is not read at all.
        const isOpen = (j: number, i: number) => names.length === 1 && /may be/.test(cellFault(table.c0, i) ?? "");
        names.forEach((name, j) =>
          values.forEach((row, i) => isOpen(j, i) || expect(table[name][i] + 0).toBe(row[j] + 0)),
        );
      }),
      { seed: 1, numRuns: 400 },
    );
  });
});

test("headers become names that formulas can use", () => {
  const table = read(",body mass,T (°C),T (K),2019 sales,θ / rad,__proto__,kind\n0,1,2,3,4,5,6,view\n");
  expect(Object.keys(table)).toEqual(["column1", "body_mass", "T_C", "T_K", "_2019_sales", "θ", "__proto__", "kind"]);
});

test("one column may have decimal commas", () => expect(read("x\n1,5\n2,25\n3\n")).toEqual({ x: [1.5, 2.25, 3] }));

test.each(["#DIV/0!", "about 2.5", "NA", '""'])("%s in the first row is not taken for the header", (cell) => {
  expect(read(`y\n${cell}\n1\n2\n`)).toEqual({ y: [NaN, 1, 2] });
});

test("a cell that is not a number is NaN, and knows its place", () => {
  const table = read("Title\n\nname,t,y\na,oops,\nb,1,#DIV/0!\nc,2,3\nd,3\n", { matrices: { X: ["t", "y"] } });
  expect(table).toMatchObject({ name: ["a", "b", "c", "d"], t: [NaN, 1, 2, 3], y: [NaN, NaN, 3, NaN] });
  expect(cellFault(table.t, 0)).toMatch(/^Row 4, column B \("t"\) of ".*data.csv" holds "oops", which is not a number/);
  expect(cellFault(table.y, 0)).toMatch(/^Row 4, column C .* is empty/);
  expect(cellFault(table.X, 1, 1)).toMatch(/^Row 5, column C .*#DIV\/0!/);
  expect(cellFault(table.name, 2)).toMatch(/^Row 6, column A .* holds "c"/);
  expect([cellFault(table.y, 2), table.X[2]]).toEqual([undefined, [2, 3]]);
});

test("1,234 is read as the other cells show, and otherwise not guessed", () => {
  expect(read('a,b\n"1,234",0.5\n').a).toEqual([1234]);
  expect(read("a;b\n1.234;0,5\n").a).toEqual([1234]);
  expect(read("a,b\n1.234,5\n").a).toEqual([1.234]);
  for (const open of ['a,b\n"1,234",5\n', "a\tb\n1,234\t5\n", "a;b\n1.234;5\n"]) {
    const { a } = read(open);
    expect(a).toEqual([NaN]);
    expect(cellFault(a, 0)).toMatch(/may be (1234 or 1.234|1.234 or 1234); give readTable decimal/);
  }
  expect(read("a\tb\n1,234\t5\n", { decimal: "," }).a).toEqual([1.234]);
});

test("sums and means are left out, but not a category of the same name", () => {
  expect(read("k,v\na,1\nSubtotal,1\nb,2.5\nTotal,3.5\nAverage,1.8\n").v).toEqual([1, 2.5]);
  expect(read("grade,v\nGood,10\nPoor,2\nAverage,7.5\n").v).toEqual([10, 2, 7.5]);
  expect(read("part,v\nTotal,10\nFree,2\nTotal,12\n").v).toEqual([10, 2, 12]);
});

test("options override what is worked out", () => {
  expect(read("1,2\n3,4\n", { names: ["a", "b"] })).toEqual({ a: [1, 3], b: [2, 4] });
  expect(read("2019,2020\n3,4\n", { header: 1 })).toEqual({ _2019: [3], _2020: [4] });
  expect(read("k,v\na,1\nTotal,2\n", { lastRow: 3 }).v).toEqual([1, 2]);
  expect(read(Buffer.from("\xe2\xe5\xf1\n1\n", "latin1"), { encoding: "windows-1251" })).toEqual({ вес: [1] });
});

test.each<[string, RegExp, TableOptions?]>([
  ["", /no rows of data/],
  ["a,b\n", /no rows of data/],
  ["1,2\n3,4\n", /no header; give "names" .* header: 1/],
  ["a,b\n1,2\n3,4,5\n6,7\n", /Row 3 .* has 3 cells, but the header in row 1 has 2/],
  ["a,b\n1,5,2,5\n3,5,4,5\n", /Row 2 .* has 4 cells|no header/],
  ['a,b\n1,"2\n3,4\n5,6\n', /Row 2 .* opens a quote/],
  ["y\noops\n1\n2\n", /Rows 1 and 2 .* could each be the header/],
  ["a b c\n1 2 3\n4   6\n7 8 9\n", /Row 3 .* has 2 cells between spaces, where 3/],
  ["a,b,a\n1,2,3\n", /Columns A and C .* both be called "a"/],
  ["PK\x03\x04", /save the sheet as CSV/],
  [CLEAN, /did you mean "separator"/, { seperator: ";" } as never],
  [CLEAN, /has 1 name, but .* has 2 columns/, { names: ["t"], separator: "," }],
  [CLEAN, /Unknown column "z" in the matrix "X"/, { matrices: { X: ["t", "z"] } }],
  [CLEAN, /Unknown encoding/, { encoding: "klingon" }],
])("%j is refused", (content, message, options) => expect(() => read(content, options)).toThrow(message));

test("a damaged file gives a table, or an InputError", () => {
  const random = seededRandom(3);
  const pick = (length: number) => Math.floor(random() * length);
  for (let trial = 0; trial < 1500; trial++) {
    const characters = [...'Title\nt (s),y,note\ns,m,\n0,"1,250.5",a\n1,-0.25,"b\nc"\n2,3,\nTotal,3,\n'];
    for (let edits = 1 + pick(6); edits > 0; edits--)
      characters.splice(pick(characters.length), (pick(12) ** 2) >> 3, ',;"\n\t #1.e\0'[pick(11)]);
    try {
      read(characters.join(""));
    } catch (error) {
      expect(error, JSON.stringify(characters.join(""))).toBeInstanceOf(InputError);
    }
  }
});
