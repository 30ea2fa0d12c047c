// The mark on the place that failed: its line, an underline if the columns are known, and the
// message as a tooltip. It follows its line through edits, until that line is edited.

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";

const setMark = StateEffect.define();

export const errorMark = StateField.define({
  create: () => Decoration.none,
  update(marks, { effects, changes, startState }) {
    const effect = effects.find((effect) => effect.is(setMark));
    if (effect) return effect.value;
    if (marks.size === 0) return marks;
    const { from, to } = startState.doc.lineAt(marks.iter().from);
    return changes.touchesRange(from, to) ? Decoration.none : marks.map(changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});

/**
 * The effect that marks a line, counted from 1, or without one, clears the mark.
 * `from` and `to` count characters as Python does, by code point.
 */
export function markAt(doc, number, from, to, message) {
  if (!number) return setMark.of(Decoration.none);
  // Python puts an unexpected end of the text on the line after the last.
  const line = doc.line(Math.min(number, doc.lines));
  const marks = [Decoration.line({ class: "error-line" }).range(line.from)];
  const position = (column) => line.from + [...line.text].slice(0, column).join("").length;
  if (from !== undefined && number <= doc.lines && position(from) < position(to)) {
    const underline = Decoration.mark({ class: "error-span", attributes: { title: message } });
    marks.push(underline.range(position(from), position(to)));
  }
  return setMark.of(Decoration.set(marks, true));
}
