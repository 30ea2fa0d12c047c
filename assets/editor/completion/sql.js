// Completion in SQL: keywords, functions, views and their columns. It reads the text and not a
// syntax tree, so that it also serves the SQL inside a Python string.

import { SQL_KEYWORDS, SQL_TYPES } from "../languages.js";
import { backticked, columnOptions, frameOption, mentioned, wordOptions } from "./options.js";

const LITERALS_AND_COMMENTS = /`[^`]*`|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|--.*\n|\/\*[^]*?\*\//g;

const KEYWORDS = [...SQL_KEYWORDS, ...SQL_TYPES].map((word) => ({
  label: word.toUpperCase(),
  detail: SQL_TYPES.includes(word) ? "type" : "keyword",
}));

/** `before` is the part of the statement `text` that precedes the cursor. */
export function completeSql(before, text, frames) {
  if (/['"`]|--|\/\*/.test(before.replace(LITERALS_AND_COMMENTS, ""))) return null;
  const [typed] = /[\p{L}\p{N}_]*$/u.exec(before);
  const lead = before.slice(0, before.length - typed.length);
  if (/^\d/.test(typed) || /^\s*%+$/.test(lead)) return null;
  const views = frames.filter((frame) => frame.is_view);

  const qualifier = /([\p{L}_][\p{L}\p{N}_]*)\.$/u.exec(lead)?.[1];
  if (qualifier) {
    const named = views.filter((view) => isCalled(view, qualifier, text));
    return { typed, options: columnOptions(named, spell), invited: true };
  }
  const viewOptions = views.map((view) => ({ ...frameOption(view), apply: spell(view.name) }));
  if (/\b(from|join)\s+$/i.test(lead)) return { typed, options: viewOptions, invited: true };
  const columns = columnOptions(mentioned(views, text), spell);
  return { typed, options: [...columns, ...viewOptions, ...KEYWORDS, ...wordOptions("sql")] };
}

/** Whether `name` is the view's own, or an alias that `text` gives it. */
function isCalled(view, name, text) {
  const own = view.name.toLowerCase();
  const words = text.toLowerCase().match(/[\p{L}\p{N}_]+/gu).filter((word) => word !== "as");
  const isAlias = (word, index) => word === name.toLowerCase() && words[index - 1] === own;
  return name.toLowerCase() === own || words.some(isAlias);
}

function spell(name) {
  return /^[a-z_]\w*$/i.test(name) ? name : backticked(name);
}
