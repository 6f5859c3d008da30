import type { AbstractMatrix } from "ml-matrix";
import { SINGULAR_CONDITION, spectrumOf, type Spectrum, type Triplets } from "../../analysis/spectrum.js";
import type { Inertia } from "../../linalg/ldl.js";
import type { MatrixLayout } from "../../method/labelled-matrix.js";
import { houseLayout, LEGEND_BELOW } from "../figures/chart.js";
import {
  blockRules,
  matrixAxes,
  shadeGrid,
  shadeTrace,
  tripletsOf,
  type AnyLabelledMatrix,
} from "../figures/matrix-picture.js";
import {
  beside,
  blocks,
  chart,
  COLOURS,
  counted,
  exportedData,
  facts,
  Figure,
  formatNumber,
  heading,
  joined,
  marked,
  matrix,
  note,
  num,
  rich,
  sizeScale,
  verdict,
  view,
  type PlotlyObject,
  type Text,
  type View,
} from "../toolkit.js";
import { matrixAsTable, type MatrixPart } from "../toolkit/matrix-part.js";

/** Larger matrices are drawn as pictures. */
const MOST_COLUMNS = 16;
const MOST_LABELS = 36;
const PICTURE_SIDE = 110;

const MEANINGS = new Map([
  ["N_k", "the matrix of the Newton system (23)"],
  ["M_k", "the reduced matrix of Lemma 3"],
]);

/** Doubles cannot tell an eigenvalue of 0 from a very small one, so none is said to be 0. */
export const inertiaText = ({ positive, negative, zero }: Inertia): string =>
  zero === 0 ? `(${positive}, ${negative}, 0)` : `undecided: ${positive} +, ${negative} −, and ${zero} near 0`;

function spectrumFacts(
  { inertia, leastEigenvalue, condition, estimated }: Spectrum,
  symmetrised: boolean,
): [Text, Text][] {
  const singular = condition !== undefined && condition > SINGULAR_CONDITION;
  const figure = (value: number): Text =>
    rich`${estimated ? "about " : ""}${num(value, estimated ? 2 : 3, { volatile: (condition ?? 0) > 1e11 })}`;
  const items: [Text, Text][] = [];
  if (inertia) {
    const label = symmetrised ? "inertia (+, −, 0) of its symmetric form" : "inertia (+, −, 0)";
    items.push([label, inertiaText(inertia)]);
  }
  if (leastEigenvalue !== undefined) items.push(["least eigenvalue", figure(leastEigenvalue)]);
  if (condition !== undefined)
    items.push(["condition number", singular ? rich`over ${num(SINGULAR_CONDITION)}` : figure(condition)]);
  return items;
}

/** Marks beside the picture for the rows of one role, merged into runs of cells. */
function roleStrip({ labels }: MatrixLayout, role: "active" | "passive", side: number): PlotlyObject[] {
  const width = labels.length / side;
  const cells = new Set(labels.flatMap((label, i) => (label.role === role ? [Math.floor(i / width)] : [])));
  const y = [...cells].flatMap((cell) => [
    ...(cells.has(cell - 1) ? [] : [cell * width - 0.5]),
    ...(cells.has(cell + 1) ? [] : [(cell + 1) * width - 0.5, null]),
  ]);
  const at = labels.length * (role === "active" ? 1.02 : 1.04) - 0.5;
  const line = { width: 5, color: role === "active" ? COLOURS.green : COLOURS.grey };
  const name = counted(labels.filter((label) => label.role === role).length, `${role} row`);
  return y.length > 0 ? [{ type: "scatter", mode: "lines", name, x: y.map(() => at), y, line, hoverinfo: "skip" }] : [];
}

function sparsityPicture(layout: MatrixLayout, entries: Triplets): Figure {
  const order = layout.labels.length;
  const side = Math.min(order, PICTURE_SIDE);
  const shades = shadeTrace(order, shadeGrid(order, side, entries, sizeScale(Array.from(entries.value))), [0.42, 1]);
  if (order <= MOST_LABELS) {
    const text = shades.z.map((row: number[]) => row.map(() => "0"));
    Array.from(entries.value, (value, e) => (text[entries.row[e]][entries.column[e]] = formatNumber(value, 4)));
    Object.assign(shades, { text, hoverinfo: "text" });
  }
  const strips = [...roleStrip(layout, "active", side), ...roleStrip(layout, "passive", side)];
  const { x, y } = matrixAxes(layout, MOST_LABELS);
  if (strips.length > 0) x.range[1] += 0.05 * order;
  const figure = new Figure([shades, { ...blockRules(layout), showlegend: false }, ...strips], {
    ...houseLayout(undefined, order <= MOST_LABELS ? 560 : 500),
    margin: { l: 40, r: 20, t: 30, b: 10 },
    xaxis: { ...x, side: "top" },
    yaxis: { ...y, scaleanchor: "x" },
    showlegend: strips.length > 0,
    legend: { ...LEGEND_BELOW },
  });
  figure.description = `the pattern of ${layout.name}`;
  return figure;
}

function entryTable({ labels }: MatrixLayout, { row, column, value }: Triplets): View {
  return exportedData(() => ({
    columns: ["row", "column", { title: "entry", digits: 4 }],
    rows: Array.from(value, (entry, e) => [labels[row[e]].name, labels[column[e]].name, entry]),
  }));
}

function key({ labels, note: remark }: MatrixLayout): Text {
  const order = labels.length;
  const marksRows = order <= MOST_COLUMNS && labels.some(({ role }) => role === "active" || role === "passive");
  const sentences = [
    "Blue is positive, orange negative, and deeper is larger.",
    order > PICTURE_SIDE &&
      `A cell shows the largest entry in a square of about ${formatNumber(order / PICTURE_SIDE, 2)} rows.`,
    marksRows && "Rows are ●\u00a0active or ○\u00a0passive.",
    remark,
  ];
  return joined(
    sentences.filter((sentence) => typeof sentence === "string"),
    " ",
  );
}

/** N_k, M_k or any other labelled matrix, with its blocks and its spectrum. */
export function matrixView(value: AnyLabelledMatrix): View {
  const kept = (_: unknown, b: number): boolean => value.layout.blocks[b].size > 0;
  const layout = { ...value.layout, blocks: value.layout.blocks.filter(kept) };
  const { labels, symmetrizer, k, alpha } = layout;
  const [name, order, entries] = [marked(layout.name), labels.length, tripletsOf(value)];
  const formulas = layout.blockFormulas.filter(kept).map((row) => row.filter(kept).map(marked));
  const axis = { labels, blocks: layout.blocks.map((block) => ({ ...block, name: marked(block.name) })) };
  const part = (): MatrixPart => ({ name, entries: value.to2DArray(), rows: axis, columns: axis });
  const details = [
    MEANINGS.get(layout.name),
    `order ${order}`,
    order > MOST_COLUMNS && counted(entries.value.length, "nonzero"),
    k !== undefined && rich`k = ${num(k, 4)}`,
    !!alpha && rich`α = ${num(alpha, 3)}`,
  ];
  const schema = formulas.flat().length > 0 && blocks(name, formulas);
  const spectrum = spectrumFacts(spectrumOf(order, entries, symmetrizer), !!symmetrizer);
  const unusable = Array.from(entries.value).filter((entry) => !Number.isFinite(entry)).length;
  return view(
    heading(name, joined(details.filter((detail) => !!detail) as Text[], " · ")),
    order <= MOST_COLUMNS
      ? beside(matrix(part()), schema)
      : [
          schema,
          sparsityPicture(layout, entries),
          order <= MOST_LABELS ? exportedData(() => matrixAsTable(part())) : entryTable(layout, entries),
        ],
    unusable > 0 && verdict("bad", `${counted(unusable, "entry is", "entries are")} not finite.`),
    spectrum.length > 0 && facts(...spectrum),
    note(key(layout)),
  );
}

/** An ml-matrix matrix with no labels. */
export function plainMatrixView(value: AbstractMatrix): View {
  const axis = (size: number) => ({
    labels: Array.from({ length: size }, (_, i) => ({ name: String(i) })),
    blocks: [{ name: "", size }],
  });
  const part = { entries: value.to2DArray(), rows: axis(value.rows), columns: axis(value.columns) };
  const title = `${value.rows} × ${value.columns} matrix`;
  if (value.isEmpty()) return note(title);
  if (value.columns <= MOST_COLUMNS && value.rows <= MOST_LABELS) return view(matrix(part), note(title));
  const [x, y] = [part.columns, part.rows].map(({ labels }) => labels.map((_, i) => i));
  const axes = { x: { title: "column" }, y: { title: "row", range: [value.rows - 0.5, -0.5] as const } };
  return view(
    chart({ title, ...axes, field: { x, y, z: part.entries } }),
    exportedData(() => matrixAsTable(part)),
  );
}
