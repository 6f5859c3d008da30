// The script of a live page. It runs no cell until the reader asks.
import { textOfPart } from "../../export/script/parts.js";
import { PARTS } from "../content.js";
import { LivePage } from "./live-page.js";

async function start(): Promise<void> {
  await new LivePage(JSON.parse(await textOfPart(PARTS.content))).resume();
  document.documentElement.dataset.live = "";
}

void start();
