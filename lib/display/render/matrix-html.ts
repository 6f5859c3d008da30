import { COLOURS, sizeScale, tint } from "../toolkit/colours.js";
import { blockStarts, type MatrixAxis, type MatrixPart } from "../toolkit/matrix-part.js";
import { round } from "../toolkit/numbers.js";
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

function entryHtml(value: number, size: number, digits: number): [content: string, style: string] {
  if (value === 0) return ["·", `color:${COLOURS.grey}`];
  if (!Number.isFinite(value)) return [htmlText(num(value)), `background:${tint(COLOURS.red, 0.6)}`];
  // A power of ten takes the room of two digits.
  const text = round(value, digits).exponent === undefined ? num(value, digits) : num(value, digits - 1);
  const shade = tint(value > 0 ? COLOURS.blue : COLOURS.orange, 0.07 + 0.48 * size ** 1.5);
  return [htmlText(text), `white-space:nowrap;background:${shade}`];
}

/** A matrix entry by entry: blue for positive and orange for negative, deeper for larger. */
export function matrixHtml({ entries, rows, columns }: MatrixPart): string {
  const size = sizeScale(entries.flat());
  const wide = columns.labels.length > 7;
  const [rowStarts, columnStarts] = [blockStarts(rows), blockStarts(columns)];
  const named = rows.blocks.length > 1;
  const cell = (content: string, style: string, attributes = ""): string =>
    `<td align="center"${attributes} style="padding:${wide ? "3px 6px" : "7px 9px"};text-align:center;${style}">${content}</td>`;
  const row = (cells: string[]): string => `<tr style="background:none">${cells.join("")}</tr>`;
  const blockName = ({ name, size }: MatrixAxis["blocks"][number], span: string): string =>
    cell(`<b><i>${htmlText(name)}</i></b>`, "vertical-align:middle;font-size:115%;padding:0 6px", ` ${span}="${size}"`);

  const entryCell = (value: number, i: number, j: number): string => {
    const [content, style] = entryHtml(value, size(value), wide ? 3 : 4);
    const rules = {
      top: rowStarts.includes(i),
      left: columnStarts.includes(j),
      bottom: i === entries.length - 1,
      right: j === columns.labels.length - 1,
    };
    const borders = Object.entries(rules).map(([side, ruled]) => (ruled ? `;border-${side}:${BLOCK_RULE}` : ""));
    return cell(content, style + borders.join(""));
  };
  const columnLabel = (label: MatrixAxis["labels"][number]): string => {
    const text = labelHtml(label, false);
    const upright =
      wide && label.name.length > 4
        ? "writing-mode:vertical-rl;transform:rotate(180deg)"
        : `min-width:${wide ? 1.5 : 3.6}em`;
    return cell(
      `<span style="display:inline-block;${upright}">${text}</span>`,
      "white-space:nowrap;vertical-align:bottom;padding-top:0",
    );
  };

  // The corner stays with the labels when the matrix scrolls, so that no column's heading stands above them.
  const corner = (named ? cell("", "padding:0") : "") + cell("", "", ' class="epm-label"');
  const head = [
    ...(named ? [row([corner, ...columns.blocks.map((block) => blockName(block, "colspan"))])] : []),
    row([corner, ...columns.labels.map(columnLabel)]),
  ];
  const body = entries.map((values, i) => {
    const block = named ? rows.blocks[rowStarts.indexOf(i)] : undefined;
    const label = cell(labelHtml(rows.labels[i], true), "white-space:nowrap;text-align:right", ' class="epm-label"');
    return row([block ? blockName(block, "rowspan") : "", label, ...values.map((value, j) => entryCell(value, i, j))]);
  });
  const style = `${TABLE};border:none;font-size:${wide ? 84 : 100}%`;
  return `<table cellpadding="5" style="${style}"><tbody>${[...head, ...body].join("")}</tbody></table>`;
}

/** "N = [ … ]", with a formula for each block. */
export function blocksHtml(name: Text, formulas: readonly (readonly Text[])[]): string {
  const span = ` rowspan="${formulas.length}"`;
  const label = `<td${span} style="padding:0 10px 0 0;white-space:nowrap;vertical-align:middle"><b>${htmlText(name)}</b> =</td>`;
  // Without their top and bottom strokes, the brackets would read as a determinant's bars.
  const bracket = (side: "left" | "right"): string => {
    const strokes = [side, "top", "bottom"].map((edge) => `border-${edge}:${BLOCK_RULE}`).join(";");
    return formulas.length > 1 ? `<td${span} style="padding:0 3px;${strokes}"></td>` : "";
  };
  const rows = formulas.map((row, i) => {
    const cells = row.map((formula, j) => {
      const rules = (i > 0 ? `;border-top:${FAINT_RULE}` : "") + (j > 0 ? `;border-left:${FAINT_RULE}` : "");
      const style = formulas.length > 1 ? `padding:4px 10px${rules}` : "padding:0";
      return `<td align="center" style="text-align:center;white-space:nowrap;${style}">${htmlText(formula)}</td>`;
    });
    const [before, after] = i === 0 ? [label + bracket("left"), bracket("right")] : ["", ""];
    return `<tr style="background:none">${before}${cells.join("")}${after}</tr>`;
  });
  return `<table cellpadding="5" style="${TABLE};border:none;font-size:105%"><tbody>${rows.join("")}</tbody></table>`;
}
