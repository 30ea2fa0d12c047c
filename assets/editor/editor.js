// The Python editor. It leaves Tab alone, so that the keyboard can always move on; Ctrl-] and
// Ctrl-[ indent. Its colours are in `styles/editor.css`.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { pythonLanguage } from "@codemirror/lang-python";
import {
  bracketMatching,
  indentOnInput,
  indentUnit,
  syntaxHighlighting,
} from "@codemirror/language";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

import { errorLine, setErrorLine } from "./error-line.js";

export class Editor {
  #view;

  /**
   * @param {HTMLElement} parent
   * @param {string} text
   * @param {(text: string) => void} onChange
   * @param {() => void} onRun
   */
  constructor(parent, text, onChange, onRun) {
    const run = () => {
      onRun();
      return true;
    };
    this.#view = new EditorView({
      parent,
      doc: text,
      extensions: [
        keymap.of([
          { key: "Ctrl-Enter", run },
          { key: "Meta-Enter", run },
          ...closeBracketsKeymap,
          ...defaultKeymap,
          ...historyKeymap,
        ]),
        pythonLanguage,
        indentUnit.of("    "),
        indentOnInput(),
        syntaxHighlighting(classHighlighter),
        bracketMatching(),
        closeBrackets(),
        highlightSpecialChars(),
        history(),
        lineNumbers(),
        errorLine,
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": "Python code", tabindex: "0" }),
        // A dropped file is data for the page, not text for the editor.
        EditorView.domEventHandlers({ drop: (event) => event.dataTransfer.files.length > 0 }),
        EditorView.updateListener.of(({ docChanged, state }) => {
          if (docChanged) onChange(state.doc.toString());
        }),
      ],
    });
  }

  /** Replaces all the text, as one step that can be undone. */
  replace(text) {
    this.#write(0, text);
  }

  /** Adds `line` at the end, on a line of its own. */
  append(line) {
    const { doc } = this.#view.state;
    const lineBreak = doc.line(doc.lines).length > 0 ? "\n" : "";
    this.#write(doc.length, `${lineBreak}${line}\n`);
  }

  /** Marks the line with this number, counted from 1. Without a number, clears the mark. */
  markError(number) {
    const { doc } = this.#view.state;
    // Python puts an unexpected end of the text on the line after the last.
    const start = number ? doc.line(Math.min(number, doc.lines)).from : null;
    this.#view.dispatch({ effects: setErrorLine.of(start) });
  }

  /** Puts `text` in place of everything from `from` on, with the cursor after it. */
  #write(from, text) {
    this.#view.dispatch({
      changes: { from, to: this.#view.state.doc.length, insert: text },
      selection: { anchor: from + text.length },
      annotations: isolateHistory.of("full"),
      scrollIntoView: true,
    });
    this.#view.focus();
  }
}
