export { exportNotebook } from "./files.js";
export { renderNotebookHtml, type HtmlOptions } from "./html.js";
export { writeSite } from "./site.js";
