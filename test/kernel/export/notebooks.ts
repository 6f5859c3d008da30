// Notebooks for the export's tests.
import type { Cell, MimeBundle, Notebook, Output } from "../../../kernel/notebook/index.js";

export const PLOTLY = "application/vnd.plotly.v1+json";
/** One black pixel. */
export const PNG = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg==";
export const SVG =
  '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="40"><circle r="9" cx="20" cy="20"/></svg>';

export const svgUrl = (svg: string) => `data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}`;
export const markdown = (source: string, more = {}): Cell => ({ cell_type: "markdown", source, metadata: {}, ...more });
export const display = (data: MimeBundle): Output => ({ output_type: "display_data", data, metadata: {} });
export const stream = (text: string): Output => ({ output_type: "stream", name: "stdout", text });

export function code(source: string, outputs: Output[] = [], metadata = {}): Cell {
  return { cell_type: "code", source, metadata, execution_count: null, outputs };
}

export function notebook(cells: Cell[], metadata = {}): Notebook {
  return { nbformat: 4, nbformat_minor: 4, metadata, cells };
}

export function figureCell(figure: unknown): Cell {
  return code("plot()", [display({ [PLOTLY]: figure, "text/html": `<p>Caption</p><img src="${svgUrl(SVG)}">` })]);
}

/** HTML that tries to set `window.broken`, or to reach `origin`, in every way that markup can. */
export function hostileHtml(origin: string): string[] {
  const run = "window.broken=true";
  return [
    `<script>${run}</script>text`,
    `<script src="${origin}/script"></script>text`,
    `<img src=x onerror="${run}">`,
    `<IMG SRC="${origin}/img" srcset="${origin}/srcset 2x">`,
    `<details open ontoggle="${run}">text</details>`,
    `<svg onload="${run}"><script>${run}</script><image href="${origin}/svg"/><use href="${origin}/use#a"/></svg>`,
    `<svg><a xlink:href="javascript:${run}"><rect width="9" height="9" fill="url(${origin}/paint)"/></a></svg>`,
    `<math><mtext><table><mglyph><style><!--</style><img title="--><img src=x onerror=${run}>">`,
    `<noscript><p title="</noscript><img src=x onerror=${run}>">text`,
    `<a href="javascript:${run}">a</a><a href=" jav&#x09;ascript:${run}">b</a><a href="data:text/html,x">c</a>`,
    `<a href="${origin.replace("http:", "")}/relative" ping="${origin}/ping">text</a>`,
    `<iframe src="${origin}/frame"></iframe><iframe srcdoc="<script>parent.broken=true</script>"></iframe>text`,
    `<object data="${origin}/object"></object><embed src="${origin}/embed"><video poster="${origin}/poster">text`,
    `<link rel=stylesheet href="${origin}/link"><style>@import "${origin}/import"; main{display:none}</style>text`,
    `<meta http-equiv="refresh" content="0;url=${origin}/refresh"><base href="${origin}/">text`,
    `<form action="${origin}/form"><input autofocus onfocus="${run}"><button>text</button></form>`,
    `<table background="${origin}/background"><tr><td>text</td></tr></table>`,
    `<div style="background:url(${origin}/css)">a</div><div style="background:\\75rl(${origin}/escaped)">b</div>`,
    `<div style="background:image-set('${origin}/set' 1x);position:FIXED;inset:0">text</div>`,
    `<div id="Plotly">a</div><div id="plotly" data-src="${origin}/clobber">b</div><img name="querySelector">`,
    `</div></div></main></body></html><!-- text <plaintext><textarea>`,
  ];
}

export function hostileSvg(origin: string): string {
  return `<svg xmlns="http://www.w3.org/2000/svg" xmlns:s="http://www.w3.org/2000/svg" viewBox="0 0 9 9" onload="top.broken=true">
<s:script>top.broken=true</s:script><style>@import "${origin}/svg-import";</style><image href="${origin}/svg-image"/>
<foreignObject><p xmlns="http://www.w3.org/1999/xhtml">x</p></foreignObject><circle r="4"/></svg>`;
}

export function hostileFigure(origin: string) {
  const link = `<a href="${origin}/link">link</a>`;
  const image = { source: `${origin}/layout-image`, sizex: 1, sizey: 1 };
  const buttons = [
    { label: "pair", method: "relayout", args: ["images[0].source", `${origin}/pair`] },
    { label: "path", method: "relayout", args: [{ "images[0].source": `${origin}/path` }] },
    { label: "map", method: "restyle", args: [{ type: ["choropleth"], geojson: [`${origin}/geojson`] }] },
  ];
  return {
    data: [
      { y: [1, 2], name: link, mode: "text", text: ["<a", "x"], texttemplate: `%{text} href="${origin}/joined">x</a>` },
      { y: [2, 1], name: "</script><script>window.broken=true</script><!--" },
      { type: "image", source: `${origin}/trace-image`, xaxis: "x2", yaxis: "y2" },
    ],
    layout: {
      title: { text: `<span style="cursor:url(${origin}/cursor),auto">title</span>` },
      images: [image],
      template: { layout: { imagedefaults: image } },
      updatemenus: [{ type: "buttons", buttons }],
    },
    frames: [{ name: "0", layout: { images: [image] } }],
    config: { showSendToCloud: true, plotlyServerURL: origin, modeBarButtonsToAdd: ["sendChartToCloud"] },
  };
}

/** Every part of a notebook that reaches a page, each trying to run code or to reach `origin`. */
export function hostileNotebook(origin: string): Notebook {
  const tag = "</title></pre></script><img src=x onerror=window.broken=true>";
  const latex = String.raw`$\href{javascript:window.broken=true}{a} \includegraphics{${origin}/tex} \htmlId{Plotly}{b}$`;
  const cells = [
    ...hostileHtml(origin).flatMap((html) => [markdown(html), code("", [display({ "text/html": html })])]),
    markdown(`## ${tag}\n[a](javascript:window.broken=true) ![${tag}](${origin}/md) [b](x "$${tag}$")\n\n${latex}`),
    markdown(`## Again\n\`\`\`"${tag}\n${tag}\n\`\`\`\n$\\def\\a{\\a\\a}\\a$ $${tag}\\oops$ $\\color{"${tag}}x$`),
    markdown("![](attachment:a) ![](attachment:__proto__) ![](attachment:b)", {
      attachments: { a: { "image/svg+xml": hostileSvg(origin) }, b: { "image/png": `"${tag}` } },
    }),
    { cell_type: "raw", source: tag, metadata: { format: "text/html" } } as Cell,
    code(tag, [
      stream(`\x1b[38;2;${tag}m\x1b]8;;javascript:window.broken=true\x07${tag}`),
      { output_type: "error", ename: tag, evalue: tag, traceback: [] },
      display({ "text/latex": latex + tag }),
      display({ "text/markdown": tag }),
      display({ "image/svg+xml": hostileSvg(origin), "text/plain": `"${tag}` }),
      display({ "text/html": `<img src="${svgUrl(hostileSvg(origin))}">` }),
      { output_type: "display_data", data: { "image/png": PNG }, metadata: { "image/png": { width: `"${tag}` } } },
      display({ "application/javascript": "window.broken=true", [tag]: "x" }),
      display({ "application/json": { [tag]: tag } }),
    ]),
    figureCell(hostileFigure(origin)),
    figureCell({ data: [{ type: "scattermap" }], layout: { map: { style: `${origin}/tiles` } } }),
    markdown("The end."),
  ];
  return notebook(cells, { title: tag, language_info: { name: tag }, epm: { versions: { [tag]: tag } } });
}
