// What the menu offers, in CodeMirror's form. Every part is a string, which it shows as text.

import { wordsOf } from "./vocabulary.js";

export const IDENTIFIER = /^[\p{L}_][\p{L}\p{N}_]*$/u;

export function wordOptions(owner) {
  return wordsOf(owner).map(wordOption);
}

export function wordOption({ name, parameters, doc }) {
  return { label: name, detail: parameters, doc: doc.replaceAll("`", "") };
}

export function frameOption({ name, is_view: isView, schema }) {
  const columns = schema.fields.map((field) => field.name).join(", ");
  return { label: name, detail: isView ? "view" : "DataFrame", doc: columns, boost: 1 };
}

/** The columns of `frames`, each name once. `spell` gives the text to insert for a name. */
export function columnOptions(frames, spell = (name) => name) {
  const options = new Map();
  for (const frame of frames) {
    for (const { name, type } of frame.schema.fields) {
      if (options.has(name)) continue;
      const [detail, doc] = [typeName(type), `A column of ${frame.name}.`];
      options.set(name, { label: name, apply: spell(name), detail, doc, boost: 2 });
    }
  }
  return [...options.values()];
}

/** The frames that `text` names, or all of them if it names none. */
export function mentioned(frames, text) {
  const words = new Set(text.toLowerCase().match(/[\p{L}\p{N}_]+/gu));
  const named = frames.filter((frame) => words.has(frame.name.toLowerCase()));
  return named.length > 0 ? named : frames;
}

export function backticked(name) {
  return `\`${name.replaceAll("`", "``")}\``;
}

/** A schema's JSON spells these otherwise than `dtypes` and SQL do. */
const SQL_NAMES = { byte: "tinyint", short: "smallint", integer: "int", long: "bigint" };

function typeName(type) {
  return type.type ?? SQL_NAMES[type] ?? type;
}
