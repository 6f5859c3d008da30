// The keys that act on the whole page.
import type { Commands } from "./bar.js";

export function listenToKeys({ stop, save, undo }: Pick<Commands, "stop" | "save" | "undo">): void {
  const isTyping = () => document.activeElement?.closest(".cm-editor, textarea") != null;
  addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    const withModifier = (event.ctrlKey || event.metaKey) && !event.altKey && !event.shiftKey;
    // An editor or a menu that has used Escape has said so.
    if (key === "escape" && !event.defaultPrevented) return stop();
    // The browser's own Save would write the page without the reader's changes.
    const command = withModifier && (key === "." ? stop : key === "s" ? save : key === "z" && !isTyping() && undo);
    if (!command) return;
    event.preventDefault();
    command();
  });
  // The browser's own Undo and Redo go to the editor that was last typed in, though the reader may have left it long ago.
  const ignoreFromAfar = (event: InputEvent) => {
    if (!event.inputType.startsWith("history") || (event.target as Element).contains(document.activeElement)) return;
    event.preventDefault();
    event.stopPropagation();
  };
  addEventListener("beforeinput", ignoreFromAfar, { capture: true });
}
