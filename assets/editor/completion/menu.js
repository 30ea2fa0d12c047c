// The completion menu. It opens as one types, or on Ctrl-Space. Enter accepts, and Escape closes.

import { autocompletion } from "@codemirror/autocomplete";
import { tooltips } from "@codemirror/view";

import { completePython } from "./python.js";
import { completeSql } from "./sql.js";

/**
 * Each language answers with `typed`, the text to replace, and its `options`. Where the place
 * itself asks for a name, as after a dot, they are `invited` before a letter is typed.
 *
 * @param {(doc: import("@codemirror/state").Text) => string} languageOf
 * @param {() => object[]} frames gives each live `kernel::FrameInfo`
 */
export function completion(languageOf, frames) {
  const source = ({ state, pos, explicit }) => {
    const found = COMPLETERS[languageOf(state.doc)]?.(state, pos, frames());
    if (!found || !(found.typed || found.invited || explicit)) return null;
    const options = matching(found.options, found.typed);
    // Once a word is whole, Enter is meant for a new line.
    const isWhole = ({ label }) => [label, label.toLowerCase()].includes(found.typed);
    if (!explicit && options.some(isWhole)) return null;
    return { from: pos - found.typed.length, options };
  };
  return [
    autocompletion({
      override: [source],
      icons: false,
      addToOptions: [{ render: docLine, position: 90 }],
    }),
    tooltips({ position: "fixed" }),
  ];
}

const COMPLETERS = {
  python: completePython,
  sql: ({ doc }, position, frames) => {
    return completeSql(doc.sliceString(0, position), doc.toString(), frames);
  },
};

/** CodeMirror would also match scattered letters, and so offer something for any new name. */
function matching(options, typed) {
  const start = typed.toLowerCase();
  const words = (label) => [label, ...label.split(/[_ ]|(?<=[a-z])(?=[A-Z])/)];
  const begins = (word) => word.toLowerCase().startsWith(start);
  return options.filter(({ label }) => (start.length > 2 ? words(label) : [label]).some(begins));
}

function docLine({ doc }) {
  if (!doc) return null;
  return Object.assign(document.createElement("span"), { className: "doc", textContent: doc });
}
