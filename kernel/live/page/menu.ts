// A button that opens a short list of commands.
import { element } from "../../export/script/dom.js";

const openMenus = () => document.querySelectorAll<HTMLDetailsElement>("details.live-menu[open]");

export function menu(label: string, title: string, ...commands: HTMLButtonElement[]): HTMLDetailsElement {
  const summary = element("summary", { title, "aria-label": title, role: "button" }, label);
  const list = element("div", {}, ...commands);
  const box = element("details", { class: "live-menu" }, summary, list);
  const close = () => {
    box.open = false;
    summary.focus({ preventScroll: true });
  };
  // It closes before its command runs, so that the command can put the focus elsewhere.
  list.addEventListener("click", close, { capture: true });
  box.addEventListener("toggle", () => box.open && list.scrollIntoView({ block: "nearest" }));
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !box.open) return;
    event.preventDefault();
    close();
  });
  return box;
}

export function closeMenusOnLeaving(): void {
  for (const type of ["pointerdown", "focusin"])
    document.addEventListener(type, ({ target }) => {
      // Safari gives the focus of a pressed button to the nearest element around it that takes any.
      const isWithin = (box: Element) =>
        box.contains(target as Node) || (type === "focusin" && (target as Node).contains(box));
      for (const box of openMenus()) box.open = isWithin(box);
    });
}
