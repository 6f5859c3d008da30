import { COLOURS, sizeScale, tint } from "../toolkit/colours.js";
import { blockStarts, type MatrixAxis, type MatrixPart } from "../toolkit/matrix-part.js";
import { num, shortened, type Text } from "../toolkit/text.js";
import { htmlAttribute, htmlText } from "./escape.js";
import { QUIET, TABLE } from "./styles.js";

const BLOCK_RULE = "2px solid rgba(128,128,128,0.8)";
const FAINT_RULE = "1px solid rgba(128,128,128,0.3)";
const LONGEST_LABEL = 22;

/** Active rows are bold with a full dot and passive rows italic with a hollow one, so no colour is needed. */
function labelHtml({ name, role }: MatrixAxis["labels"][number], withDot: boolean): string {
  const short = shortened(name, LONGEST_LABEL);
  const [text, title] = [htmlText(short), short === name ? "" : ` title="${htmlAttribute(name)}"`];
  if (role === "active") return `<b${title}>${text}${withDot ? "&nbsp;●" : ""}</b>`;
  if (role === "passive") return `<i${title} style="${QUIET}">${text}${withDot ? "&nbsp;○" : ""}</i>`;
  return `<span${title}>${text}</span>`;
}

/** A matrix entry by entry: blue for positive and orange for negative, deeper for larger. */
export function matrixHtml({ name, entries, rows, columns }: MatrixPart): string {
  const size = sizeScale(entries.flat());
  const wide = columns.labels.length > 9;
  const [rowStarts, columnStarts] = [blockStarts(rows), blockStarts(columns)];
  const padding = wide ? "padding:3px 5px" : "padding:5px 11px";
  const named = rows.blocks.length > 1;
  const cell = (content: string, style: string, span = ""): string =>
    `<td${span} style="${padding};white-space:nowrap;${style}">${content}</td>`;
  const row = (cells: string[]): string => `<tr style="background:none">${cells.join("")}</tr>`;

  const entryCell = (value: number, i: number, j: number): string => {
    const style = ["text-align:center"];
    if (rowStarts.includes(i)) style.push(`border-top:${BLOCK_RULE}`);
    if (columnStarts.includes(j)) style.push(`border-left:${BLOCK_RULE}`);
    if (i === entries.length - 1) style.push(`border-bottom:${BLOCK_RULE}`);
    if (j === columns.labels.length - 1) style.push(`border-right:${BLOCK_RULE}`);
    if (value === 0) return cell("·", `${style.join(";")};color:${COLOURS.grey}`);
    const colour = !Number.isFinite(value) ? COLOURS.red : value > 0 ? COLOURS.blue : COLOURS.orange;
    style.push(`background:${tint(colour, Number.isFinite(value) ? 0.06 + 0.46 * size(value) : 0.6)}`);
    return cell(htmlText(num(value, wide ? 3 : 4)), style.join(";"));
  };

  const corner = cell(
    name ? `<b style="font-size:130%">${htmlText(name)}</b>` : "",
    "text-align:center",
    named ? ` colspan="2" rowspan="2"` : "",
  );
  const blockNames = columns.blocks.map(({ name, size }) =>
    cell(`<b><i>${htmlText(name)}</i></b>`, "text-align:center;font-size:110%", ` colspan="${size}"`),
  );
  const columnLabels = columns.labels.map((label) => cell(labelHtml(label, false), "text-align:center"));
  const head = named ? row([corner, ...blockNames]) + row(columnLabels) : row([corner, ...columnLabels]);
  const body = entries.map((values, i) => {
    const block = named ? rows.blocks[rowStarts.indexOf(i)] : undefined;
    const blockName = block
      ? cell(
          `<b><i>${htmlText(block.name)}</i></b>`,
          "vertical-align:middle;font-size:110%",
          ` rowspan="${block.size}"`,
        )
      : "";
    const label = cell(labelHtml(rows.labels[i], true), "text-align:right");
    return row([blockName, label, ...values.map((value, j) => entryCell(value, i, j))]);
  });
  return `<table style="${TABLE};border:none${wide ? ";font-size:82%" : ""}"><tbody>${head}${body.join("")}</tbody></table>`;
}

/** "N = [ … ]", with a formula for each block. */
export function blocksHtml(name: Text, formulas: readonly (readonly Text[])[]): string {
  const rows = formulas.map((row, i) => {
    const left = `<td rowspan="${formulas.length}" style="padding:0 10px 0 0;white-space:nowrap;vertical-align:middle"><b>${htmlText(name)}</b> =</td>`;
    const cells = row.map((formula, j) => {
      const rules = (i > 0 ? `;border-top:${FAINT_RULE}` : "") + (j > 0 ? `;border-left:${FAINT_RULE}` : "");
      const brackets =
        (j === 0 ? `;border-left:${BLOCK_RULE}` : "") + (j === row.length - 1 ? `;border-right:${BLOCK_RULE}` : "");
      const style = formulas.length > 1 ? `padding:4px 12px${rules}${brackets}` : "padding:0";
      return `<td align="center" style="text-align:center;white-space:nowrap;${style}">${htmlText(formula)}</td>`;
    });
    return `<tr style="background:none">${i === 0 ? left : ""}${cells.join("")}</tr>`;
  });
  return `<table style="${TABLE};border:none;font-size:105%"><tbody>${rows.join("")}</tbody></table>`;
}
