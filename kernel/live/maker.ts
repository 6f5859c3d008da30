// What `--live` adds to a page: the notebook, the files that it needs, and the scripts that edit and run it.
import { createHash } from "node:crypto";
import { dirname } from "node:path";
import { once } from "../../lib/support/once.js";
import { currentVersions } from "../../lib/formats/versions.js";
import { normalPath } from "../../lib/platform/memory-files.js";
import { toBase64 } from "../../lib/support/bytes.js";
import { notebookName } from "../export/files.js";
import { percentDecoded } from "../export/images.js";
import { hasFormula, type LiveParts, type MakeLive } from "../export/page.js";
import { bundledScript, mathsStyles, packedPart, scriptHash, styleSheet, wholePlotly } from "../export/resources.js";
import { isWithheld } from "../export/tags.js";
import { cellIds } from "../notebook/format.js";
import { hasTag } from "../notebook/index.js";
import { checkLanguage } from "../notebook/language.js";
import { FRAME_SCRIPT, type LiveContent, MATHML_ONLY, PARTS, sizeText } from "./content.js";
import { sharedForm } from "./shared-form.js";
import { Survey } from "./survey.js";

const page = once(() => bundledScript(PARTS.page, "page", true));
const worker = once(() => bundledScript(PARTS.worker, "worker"));
const mathjs = once(() => bundledScript(PARTS.mathjs, "mathjs"));
const flatPlotly = once(() => bundledScript(PARTS.plotly, "plotly"));
const maths = once(() => packedPart(PARTS.maths, mathsStyles()));

function additions(content: LiveContent, importsMathjs: boolean): LiveParts["additions"] {
  return ({ figures, main, pictures, links }, inSite) => {
    // The text is drawn again when it is edited or saved, and then needs its pictures as files.
    const shown = [...pictures].map(([path, url]) => [normalPath(percentDecoded(path)), url.replace(/^.*?,/, "")]);
    const files = { ...Object.fromEntries(shown), ...content.files };
    const held: LiveContent = { ...content, files, links: inSite ? Object.fromEntries(links) : undefined };
    // A site's page with no code is there for whatever its reader will write or open.
    const isEmpty = content.notebook.cells.every(({ cell_type: type, source }) => type !== "code" || source === "");
    const hasMathjs = importsMathjs || (inSite && isEmpty);
    // A reader may plot what the author did not. All of Plotly would double a page that stands alone, so that gets the
    // flat charts, and not even those if mathjs has taken their room.
    const plotly = inSite || figures.length > 0 ? [wholePlotly()] : hasMathjs ? [] : [flatPlotly()];
    return {
      styles: styleSheet("live") + (inSite || hasFormula(main) ? "" : MATHML_ONLY),
      ownParts: [packedPart(PARTS.content, JSON.stringify(held))],
      parts: [...plotly, page(), worker(), ...(hasMathjs ? [mathjs()] : []), ...(inSite ? [maths()] : [])],
      workerStarter: scriptHash(FRAME_SCRIPT),
    };
  };
}

/** `report` is told, for each page, what it holds that a reader does not see, and what will not run. */
export function livePageMaker(include: readonly string[], report: (path: string, notes: string[]) => void): MakeLive {
  return (original, path) => {
    checkLanguage(original, path);
    const [notebook, survey] = [sharedForm(original, cellIds), new Survey(dirname(path), include)];
    const obstacles: LiveContent["obstacles"] = {};
    const [held, warnings]: string[][] = [[], []];
    // Cells are numbered as in the user's file, where those that were left out count too.
    const numbers = original.cells.flatMap((cell, i) => (cell.cell_type === "code" ? [i + 1] : []));
    for (const [place, cell] of notebook.cells.entries()) {
      if (cell.cell_type !== "code") continue;
      const number = numbers.shift();
      if (isWithheld(cell, "input") && cell.source.trim())
        held.push(`holds the code of cell ${number}, though it is not shown`);
      if (hasTag(cell, "skip-execution")) continue;
      const found = survey.cell(cell.source);
      if (found.obstacles.length > 0) {
        obstacles[place] = found.obstacles.join("; ");
        warnings.push(`cannot run cell ${number}: ${obstacles[place]}`);
      }
      warnings.push(...found.doubts.map((doubt) => `may fail at cell ${number}: ${doubt}`));
    }
    const files = [...survey.files];
    const notes = [...files.map(([name, bytes]) => `holds ${name} (${sizeText(bytes)})`), ...held, ...warnings];
    report(
      path,
      notes.map((note) => note.replace(/\p{Cc}/gu, " ")),
    );
    const name = notebookName(path);
    const sources = JSON.stringify([name, notebook.cells.map(({ id, source }) => [id, source])]);
    const content: LiveContent = {
      ...{ name, notebook, obstacles, version: currentVersions()["epm-lab"] },
      id: createHash("sha256").update(sources).digest("hex").slice(0, 16),
      files: Object.fromEntries(files.map(([file, bytes]) => [file, toBase64(bytes)])),
    };
    return { notebook, additions: additions(content, survey.packages.has("mathjs")) };
  };
}
