// A cell's editor. Tab is left to the browser unless it accepts a completion, so that the keyboard is never trapped.
import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  closeCompletion,
  selectedCompletion,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { localCompletionSource, typescriptLanguage } from "@codemirror/lang-javascript";
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from "@codemirror/language";
import { type Extension, Prec } from "@codemirror/state";
import { EditorView, keymap, placeholder, tooltips } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { completionSource, type Surroundings } from "./completion.js";

/** The classes of the article's own highlighting, so that the code keeps its colours. */
const COLOURS = HighlightStyle.define([
  { tag: [tags.keyword, tags.bool, tags.null], class: "hljs-keyword" },
  { tag: [tags.string, tags.regexp], class: "hljs-string" },
  { tag: tags.number, class: "hljs-number" },
  { tag: [tags.function(tags.variableName), tags.function(tags.propertyName), tags.className], class: "hljs-title" },
  { tag: [tags.definition(tags.propertyName), tags.typeName], class: "hljs-attr" },
  { tag: tags.comment, class: "hljs-comment" },
]);

export interface EditorOwner {
  changed(source: string): void;
  run(): void;
  /** The reader pressed Escape. */
  left(): void;
}

/** Enter would accept a completion that adds nothing, and the reader would have to press it again for the new line. */
function closeIfComplete(view: EditorView): false {
  const { label } = selectedCompletion(view.state) ?? {};
  const { head } = view.state.selection.main;
  const typed = /[\p{ID_Continue}$]*$/u.exec(view.state.sliceDoc(Math.max(0, head - 100), head))![0];
  if (label === typed) closeCompletion(view);
  return false;
}

/** Where the bar begins, or a phone's keyboard if that covers it. */
const footOfView = (): number =>
  Math.min(
    document.querySelector("body > .live-bar")!.getBoundingClientRect().top,
    visualViewport ? visualViewport.offsetTop + visualViewport.height : Infinity,
  );

function editor(source: string, owner: EditorOwner, label: string, extensions: Extension): EditorView {
  const run = (view: EditorView) => (closeCompletion(view), owner.run(), true);
  return new EditorView({
    doc: source,
    extensions: [
      keymap.of([
        { key: "Shift-Enter", run },
        { key: "Mod-Enter", run },
        { key: "Escape", run: () => (owner.left(), true) },
      ]),
      extensions,
      keymap.of([...defaultKeymap, ...historyKeymap]),
      history(),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && owner.changed(state.doc.toString())),
    ],
  });
}

export function codeEditor(source: string, owner: EditorOwner & Surroundings): EditorView {
  return editor(source, owner, "Code. Shift+Enter runs it, and Escape leaves it.", [
    Prec.highest(keymap.of([{ key: "Enter", run: closeIfComplete }])),
    keymap.of([{ key: "Tab", run: acceptCompletion }, ...closeBracketsKeymap]),
    typescriptLanguage,
    syntaxHighlighting(COLOURS),
    autocompletion({ override: [completionSource(owner), localCompletionSource], icons: false }),
    // The list must not open behind the bar.
    tooltips({
      tooltipSpace: () => ({ left: 0, top: 0, right: document.documentElement.clientWidth, bottom: footOfView() }),
    }),
    closeBrackets(),
    bracketMatching(),
    indentOnInput(),
    placeholder("Write some code, and press Shift+Enter."),
  ]);
}

export function textEditor(source: string, owner: EditorOwner): EditorView {
  return editor(source, owner, "Text, in Markdown. Shift+Enter or Escape leaves it.", [
    EditorView.contentAttributes.of({ spellcheck: "true", autocapitalize: "sentences", autocorrect: "on" }),
    placeholder("Write in Markdown, with $…$ for mathematics."),
  ]);
}
