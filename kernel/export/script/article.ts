// The script of an exported page. Without it the page is complete, with still figures.
import { element } from "./dom.js";
import { runPart } from "./parts.js";
import { type Plot, plotly } from "./plotly.js";
import { drawPlot, erasePlot, leaveSwipesToPage } from "./plots.js";

/** The width of the text on A4 paper, in pixels before the zoom of print.css. */
const PRINT_WIDTH = 800;
/** TypeDoc keeps its theme under this name, so a site's reference follows the rest. */
const THEME_KEY = "tsd-theme";

const { dataset } = document.documentElement;

/**
 * Uses the lasting storage, and then the tab's unless that has given an answer. Chromium now and then hands a page from disk
 * an empty lasting one. A browser may also refuse both, and the theme then lasts as long as the page does.
 */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage) ?? use(sessionStorage);
  } catch {
    return undefined;
  }
}

function recallTheme(): void {
  const theme = withStorage((storage) => storage.getItem(THEME_KEY));
  if (theme === "light" || theme === "dark") dataset.theme = theme;
}

function offerThemes(): void {
  const button = document.querySelector<HTMLElement>("#theme")!;
  const system = matchMedia("(prefers-color-scheme: dark)");
  const other = () => ((dataset.theme ? dataset.theme === "dark" : system.matches) ? "light" : "dark");
  const label = () => (button.textContent = other() === "dark" ? "Dark theme" : "Light theme");
  button.addEventListener("click", () => {
    const theme = (dataset.theme = other());
    withStorage((storage) => storage.setItem(THEME_KEY, theme));
    label();
  });
  system.addEventListener("change", label);
  // The Back button may bring a page back as it was left.
  addEventListener("pageshow", () => (recallTheme(), label()));
  label();
  button.hidden = false;
}

function offerFolding(): void {
  const button = document.querySelector<HTMLElement>("#fold");
  if (!button) return;
  let open = true;
  button.addEventListener("click", () => {
    open = !open;
    for (const input of document.querySelectorAll<HTMLDetailsElement>("details.input")) input.open = open;
    button.textContent = open ? "Fold code" : "Unfold code";
  });
  button.hidden = false;
}

/** Lays each output out at the paper's width, and notes the zoom at which nothing in it would be cut off. */
function fitToPaper(): void {
  for (const box of document.querySelectorAll<HTMLElement>(".output, .cell > p > .formula")) {
    if (box.querySelector("img.replaced")) continue;
    box.style.width = `${PRINT_WIDTH}px`;
    const parts = [box, ...box.querySelectorAll("div, pre, .formula")];
    const excess = parts.reduce((most, part) => Math.max(most, part.scrollWidth - part.clientWidth), 0);
    box.style.width = "";
    box.style.setProperty("--print-zoom", String(Math.max(0.4, PRINT_WIDTH / (PRINT_WIDTH + excess))));
  }
}

async function draw(json: Element): Promise<void> {
  const Plotly = await plotly();
  // On a live page, a fresh output may have taken its place.
  if (!json.isConnected) return;
  const figure = json.parentElement!;
  const still = figure.querySelector(".still")!;
  const replaced = still.querySelector("img") ?? still;
  const plot = element("div", { class: "plot", role: "figure" }) as HTMLElement as Plot;
  plot.setAttribute("aria-label", replaced.getAttribute("alt") ?? "");
  replaced.after(plot);
  try {
    await drawPlot(Plotly, plot, JSON.parse(json.textContent));
    if (plot.querySelector(".no-webgl")) throw new Error("This browser cannot draw in three dimensions.");
  } catch (error) {
    erasePlot(Plotly, plot);
    plot.remove();
    throw error;
  }
  replaced.classList.add("replaced");
  figure.classList.add("live");
}

const nextTurn = () => new Promise((resume) => setTimeout(resume));

async function start(): Promise<void> {
  offerThemes();
  offerFolding();
  leaveSwipesToPage();
  addEventListener("beforeprint", fitToPaper);
  // The article is on the screen before anything is unpacked.
  if (!document.hidden) await new Promise(requestAnimationFrame);
  await nextTurn();
  for (const { id } of document.querySelectorAll("body > script[data-starts]"))
    runPart(id).catch((error) =>
      document.querySelector("main")!.before(element("p", { class: "missing" }, error.message)),
    );
  for (const json of document.querySelectorAll(".figure > script")) {
    await draw(json).catch(console.error);
    await nextTurn(); // The reader can scroll between figures.
  }
  dataset.ready = "";
}

// This script is in the head, so that the page is never seen in the wrong theme.
recallTheme();
document.addEventListener("DOMContentLoaded", () => void start());
