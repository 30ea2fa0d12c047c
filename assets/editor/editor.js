// The editor. It leaves Tab alone, so that the keyboard can always move on; Ctrl-] and Ctrl-[
// indent. Its colours are in `styles/editor.css`.

import { closeBrackets, closeBracketsKeymap, closeCompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import {
  bracketMatching,
  indentOnInput,
  indentUnit,
  syntaxHighlighting,
} from "@codemirror/language";
import { Annotation, Compartment, EditorState } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

import { completion } from "./completion/menu.js";
import { errorMark, markAt } from "./error-mark.js";
import { GRAMMARS, languageOf } from "./languages.js";
import { lineMark, setLineMark } from "./line-mark.js";

export { hasVocabulary, setVocabulary } from "./completion/vocabulary.js";
export { highlight } from "./languages.js";

/** On a change that the page made, and so needs no telling of. */
const fromPage = Annotation.define();

/** A magic is looked for in this much of the beginning. */
const MAGIC_REACH = 200;

/** The cursor is kept this many pixels below the top, where a toolbar may stand over the page. */
const TOOLBAR_ROOM = 110;

export class Editor {
  #view;
  #declared = "text";
  #frames = [];
  #onLine;
  #grammar = new Compartment();
  #label = new Compartment();

  /**
   * @param {HTMLElement} parent
   * @param {string} text
   * @param {(text: string) => void} onChange
   * @param {(advance: boolean) => void} onRun `advance` is for Shift-Enter
   */
  constructor(parent, text, onChange, onRun) {
    const run = (advance) => (view) => {
      closeCompletion(view);
      onRun(advance);
      return true;
    };
    this.#view = new EditorView({
      parent,
      doc: text,
      extensions: [
        keymap.of([
          { key: "Ctrl-Enter", run: run(false) },
          { key: "Meta-Enter", run: run(false) },
          { key: "Shift-Enter", run: run(true) },
          ...closeBracketsKeymap,
          ...defaultKeymap,
          ...historyKeymap,
        ]),
        this.#grammar.of([]),
        this.#label.of([]),
        EditorState.transactionExtender.of((change) => this.#followMagic(change)),
        completion(
          (doc) => this.#language(doc),
          () => this.#frames,
        ),
        indentUnit.of("    "),
        syntaxHighlighting(classHighlighter),
        highlightSpecialChars(),
        history(),
        lineNumbers(),
        errorMark,
        lineMark,
        EditorView.lineWrapping,
        EditorView.scrollMargins.of(() => ({ top: TOOLBAR_ROOM })),
        // A dropped file is data for the page, not text for the editor.
        EditorView.domEventHandlers({ drop: (event) => event.dataTransfer.files.length > 0 }),
        EditorView.updateListener.of(({ transactions, state }) => {
          const typed = (change) => change.docChanged && !change.annotation(fromPage);
          if (transactions.some(typed)) onChange(state.doc.toString());
          if (transactions.some((change) => change.isUserEvent("select") || typed(change))) {
            this.#onLine?.(state.doc.lineAt(state.selection.main.head).number);
          }
        }),
      ],
    });
  }

  /** `language` is `python`, `sql` or `text`, and `label` names the editor to a screen reader. */
  configure(language, label) {
    this.#declared = language;
    const attributes = EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" });
    const grammar = this.#useGrammar(this.#language(this.#view.state.doc));
    this.#view.dispatch({ effects: [grammar, this.#label.reconfigure(attributes)] });
  }

  /** Takes the `kernel::FrameInfo` to complete, as JSON. */
  setFrames(frames) {
    this.#frames = JSON.parse(frames);
  }

  /** Changes the text, as one step that can be undone. A cursor before the change stays. */
  setText(text) {
    const old = this.#view.state.doc.toString();
    const next = text.replace(/\r\n?/g, "\n");
    if (next === old) return;
    let from = 0;
    while (old[from] === next[from]) from += 1;
    this.#view.dispatch({
      changes: { from, to: old.length, insert: next.slice(from) },
      annotations: [isolateHistory.of("full"), fromPage.of(true)],
    });
  }

  /** Adds `line` at the end, on a line of its own, with the cursor after it. */
  append(line) {
    const { doc } = this.#view.state;
    const insert = `${doc.line(doc.lines).length > 0 ? "\n" : ""}${line}\n`;
    this.#view.dispatch({
      changes: { from: doc.length, insert },
      selection: { anchor: doc.length + insert.length },
      annotations: isolateHistory.of("full"),
    });
    this.focus();
  }

  focus() {
    this.#view.focus();
    this.#view.dispatch({ scrollIntoView: true });
  }

  markError(line, from, to, message) {
    this.#view.dispatch({ effects: markAt(this.#view.state.doc, line, from, to, message) });
  }

  /** Marks the line that made an operator, or without one, clears the mark. */
  markLine(line) {
    this.#view.dispatch({ effects: setLineMark.of(line ?? null) });
  }

  /** Calls `onLine` with the cursor's line, counted from 1, whenever the learner moves it. */
  followCursor(onLine) {
    this.#onLine = onLine;
  }

  destroy() {
    this.#view.destroy();
  }

  #language(doc) {
    return languageOf(doc.sliceString(0, MAGIC_REACH), this.#declared);
  }

  #followMagic({ startState, newDoc }) {
    const language = this.#language(newDoc);
    if (language === this.#language(startState.doc)) return null;
    return { effects: this.#useGrammar(language) };
  }

  #useGrammar(language) {
    const grammar = GRAMMARS[language];
    const aids = [indentOnInput(), bracketMatching(), closeBrackets()];
    return this.#grammar.reconfigure(grammar ? [grammar, aids] : []);
  }
}
