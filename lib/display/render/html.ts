// Styles are inline, because viewers strip <style>. Some strip style= too, so the tags alone must carry the meaning.
import { COLOURS, TONE_COLOURS, tint } from "../toolkit/colours.js";
import { counted } from "../toolkit/numbers.js";
import { cellText, columnsOf, shownIndices, toneOf, type Cell, type Column, type Table } from "../toolkit/table.js";
import type { Text } from "../toolkit/text.js";
import type { Part, View } from "../toolkit/view.js";
import { htmlText, plainText } from "./escape.js";
import { blocksHtml, matrixHtml } from "./matrix-html.js";
import { MARKS, describeFigure } from "./plain.js";
import { QUIET, RULE, TABLE, scrolling } from "./styles.js";

const PARAGRAPH = "margin:5px 0;max-width:58em;text-align:left";

/** On a phone, our own pages let a text of more characters than this break into lines. */
const LONG_TEXT = 14;
/** There a heading of two or three words breaks too, and its column is only as wide as its numbers. */
const FEW_WORDS = /^[a-z]{2,}( [a-z]{2,}){1,2}$/i;

function cellHtml(tag: "th" | "td", content: string, { type }: Column, style = ""): string {
  const isLong = (type === "text" || tag === "th") && content.replace(/<[^>]*>/g, "").length > LONG_TEXT;
  const kind = tag === "th" && FEW_WORDS.test(content) ? "epm-words" : isLong && "epm-long";
  const align = type === "text" ? "left" : "right";
  const wrap = type === "text" && content.length > 40 ? "" : ";white-space:nowrap";
  return `<${tag} align="${align}"${kind ? ` class="${kind}"` : ""} style="padding:2px 9px;text-align:${align}${wrap}${style}">${content}</${tag}>`;
}

function bodyCell(cell: Cell, column: Column): string {
  const tone = toneOf(cell);
  const content = htmlText(cellText(cell, column));
  if (!tone) return cellHtml("td", content, column);
  return cellHtml("td", tone === "muted" ? content : `<b>${content}</b>`, column, `;color:${TONE_COLOURS[tone]}`);
}

function tableHtml(table: Table): string {
  const columns = columnsOf(table);
  const shown = shownIndices(table.rows.length, table.maxRows);
  const head = columns.map((column) => cellHtml("th", htmlText(column.title), column, ";font-weight:600"));
  const body = shown.map((i) => {
    if (i < 0) {
      const gap = counted(table.rows.length - shown.length + 1, "more row");
      return `<tr style="background:none"><td colspan="${columns.length}" align="center" style="padding:2px;text-align:center;${QUIET}"><i>⋮ ${gap}</i></td></tr>`;
    }
    const tone = table.tones?.[i];
    const style =
      tone === "muted" ? `background:none;${QUIET}` : `background:${tone ? tint(TONE_COLOURS[tone], 0.12) : "none"}`;
    return `<tr style="${style}">${columns.map((column, j) => bodyCell(table.rows[i][j], column)).join("")}</tr>`;
  });
  const caption = table.caption ? `<p style="${PARAGRAPH};margin:10px 0 0"><b>${htmlText(table.caption)}</b></p>` : "";
  return (
    caption +
    scrolling(
      "table",
      `<table cellpadding="5" style="${TABLE};border-top:${RULE};border-bottom:${RULE}">` +
        `<thead style="border-bottom:${RULE}"><tr style="background:none">${head.join("")}</tr></thead>` +
        `<tbody>${body.join("")}</tbody></table>`,
    )
  );
}

/** "k = 4" needs its sign, and "objective 4" does not. */
const isSymbol = (label: Text): boolean => !/[a-z]{3}|[=:≤≥<>≈]\s*$/i.test(plainText(label));

function partHtml(part: Part): string {
  switch (part.type) {
    case "heading": {
      const detail = part.detail ? ` <span style="${QUIET}">&nbsp;${htmlText(part.detail)}</span>` : "";
      return `<p style="${PARAGRAPH};margin:8px 0 4px"><b style="font-size:115%">${htmlText(part.text)}</b>${detail}</p>`;
    }
    case "sentence":
      return `<p style="${PARAGRAPH}${part.muted ? `;font-size:90%;${QUIET}` : ""}">${htmlText(part.text)}</p>`;
    case "verdict": {
      const colour = TONE_COLOURS[part.tone];
      const style = `${PARAGRAPH};padding:6px 12px;border-left:4px solid ${colour};background:${tint(colour, 0.11)}`;
      return `<p style="${style}"><b style="color:${colour}">${MARKS[part.tone]}</b>&nbsp; ${htmlText(part.text)}</p>`;
    }
    case "list":
      return `<ul style="${PARAGRAPH}">${part.items.map((item) => `<li>${htmlText(item)}</li>`).join("")}</ul>`;
    case "facts": {
      const items = part.items.map(
        ([label, value]) =>
          `<span style="display:inline-block"><span style="${QUIET}">${htmlText(label)}${isSymbol(label) ? " =" : ""}</span> <b style="font-weight:600">${htmlText(cellText(value))}</b></span>`,
      );
      return `<p style="${PARAGRAPH};max-width:none">${items.join(` <span style="color:${COLOURS.grey}">&nbsp;·&nbsp;</span> `)}</p>`;
    }
    case "table":
      return tableHtml(part.table);
    case "matrix":
      return scrolling("matrix", matrixHtml(part.matrix));
    case "blocks":
      return scrolling("blocks", blocksHtml(part.name, part.formulas));
    case "formula":
      return `<pre>${htmlText(part.text)}</pre>`;
    case "listing":
      return `<pre style="margin:5px 0;padding:8px 12px;overflow-x:auto;white-space:pre;background:${tint(COLOURS.grey, 0.1)}">${part.source.split("\n").map(htmlText).join("\n")}</pre>`;
    case "figure":
      return `<p style="${QUIET}">${htmlText(describeFigure(part.figure))}</p>`;
    case "beside": {
      const middle = part.columns.some(({ parts }) => parts[0].type === "blocks");
      const style = `display:inline-block;vertical-align:${middle ? "middle" : "top"};max-width:100%;margin-right:24px`;
      return `<div>${part.columns.map((column) => `<div style="${style}">${column.parts.map(partHtml).join("")}</div>`).join("")}</div>`;
    }
    case "folded":
      return `<details style="margin:5px 0"><summary style="${QUIET}">${htmlText(part.summary)}</summary>${part.content.parts.map(partHtml).join("")}</details>`;
    case "data":
      return "";
  }
}

/** A view as a script-free fragment. Formulas and figures appear as text: `outputsOf` gives them their own bundles. */
export function renderHtml({ parts }: View): string {
  return `<div class="epm tex2jax_ignore mathjax_ignore" style="line-height:1.45;max-width:100%">${parts.map(partHtml).join("")}</div>`;
}
