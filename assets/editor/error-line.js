// The mark on the line that failed. It follows its line through edits, until that line is edited.

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";

/** Carries the position at which the line starts, or null to clear the mark. */
export const setErrorLine = StateEffect.define();

const mark = Decoration.line({ class: "error-line" });

export const errorLine = StateField.define({
  create: () => null,
  update(start, { effects, changes, startState }) {
    const effect = effects.find((effect) => effect.is(setErrorLine));
    if (effect) return effect.value;
    if (start === null) return null;
    const { from, to } = startState.doc.lineAt(start);
    return changes.touchesRange(from, to) ? null : changes.mapPos(start);
  },
  provide: (field) =>
    EditorView.decorations.from(field, (start) =>
      start === null ? Decoration.none : Decoration.set(mark.range(start)),
    ),
});
