// The script of an exported page. Without it the page is complete, with still figures.
/* global document, window */
(() => {
  /** The width of the text on A4 paper, in pixels before the zoom of print.css. */
  const PRINT_WIDTH = 800;

  function offerThemes() {
    const button = document.querySelector("#theme");
    const system = window.matchMedia("(prefers-color-scheme: dark)");
    const { dataset } = document.documentElement;
    const other = () => ((dataset.theme ? dataset.theme === "dark" : system.matches) ? "light" : "dark");
    const label = () => (button.textContent = other() === "dark" ? "Dark theme" : "Light theme");
    button.addEventListener("click", () => {
      dataset.theme = other();
      label();
    });
    system.addEventListener("change", label);
    label();
    button.hidden = false;
  }

  function offerFolding() {
    const button = document.querySelector("#fold");
    if (!button) return;
    let open = true;
    button.addEventListener("click", () => {
      open = !open;
      for (const input of document.querySelectorAll("details.input")) input.open = open;
      button.textContent = open ? "Fold code" : "Unfold code";
    });
    button.hidden = false;
  }

  /** Lays each output out at the paper's width, and notes the zoom at which nothing in it would be cut off. */
  function fitToPaper() {
    for (const box of document.querySelectorAll(".output, .cell > p > .formula")) {
      if (box.querySelector("img.replaced")) continue;
      box.style.width = `${PRINT_WIDTH}px`;
      const parts = [box, ...box.querySelectorAll("div, pre, .formula")];
      const excess = parts.reduce((most, part) => Math.max(most, part.scrollWidth - part.clientWidth), 0);
      box.style.width = "";
      box.style.setProperty("--print-zoom", Math.max(0.4, PRINT_WIDTH / (PRINT_WIDTH + excess)));
    }
  }

  async function unpack(base64) {
    const binary = window.atob(base64);
    const bytes = new Uint8Array(binary.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
    const stream = new window.Blob([bytes]).stream().pipeThrough(new window.DecompressionStream("gzip"));
    return new window.Response(stream).text();
  }

  /** plotly.js is a file beside the page, or is packed into the page. */
  async function loadPlotly(holder) {
    const script = document.createElement("script");
    if (holder.dataset.src) {
      script.src = holder.dataset.src;
      await new Promise((onload, onerror) => document.head.append(Object.assign(script, { onload, onerror })));
    } else {
      script.textContent = await unpack(holder.textContent);
      document.head.append(script);
    }
    script.remove();
  }

  async function draw(json) {
    const figure = json.parentElement;
    const still = figure.querySelector(".still");
    const replaced = still.querySelector("img") ?? still;
    const plot = Object.assign(document.createElement("div"), { className: "plot" });
    const content = JSON.parse(json.textContent);
    plot.style.height = `${Number(content.layout.height) || 450}px`;
    replaced.after(plot);
    try {
      await window.Plotly.newPlot(plot, content);
      if (plot.querySelector(".no-webgl")) throw new Error("This browser cannot draw in three dimensions.");
    } catch (error) {
      plot.remove();
      throw error;
    }
    replaced.classList.add("replaced");
    figure.classList.add("live");
  }

  async function drawFigures() {
    const holder = document.querySelector("#plotly");
    if (!holder) return;
    await loadPlotly(holder);
    for (const json of document.querySelectorAll(".figure > script")) {
      await draw(json).catch(console.error);
      await new Promise((resume) => window.setTimeout(resume)); // The reader can scroll between figures.
    }
  }

  offerThemes();
  offerFolding();
  window.addEventListener("beforeprint", fitToPaper);
  drawFigures()
    .catch(console.error)
    .finally(() => (document.documentElement.dataset.ready = ""));
})();
