// The languages of a cell, and how a magic on its first line changes which one it is in.

import { pythonLanguage } from "@codemirror/lang-python";
import { SQLDialect } from "@codemirror/lang-sql";
import { classHighlighter, highlightCode } from "@lezer/highlight";

export const SQL_KEYWORDS = `all alter and anti as asc between by cache case cast cluster columns
  create cross cube current database databases delete desc describe distinct distribute div drop
  else end escape except exists explain extended false filter first following formatted from full
  functions global group grouping having if ilike in inner insert intersect interval into is join
  last lateral left like limit location merge natural not null nulls offset on options or order
  outer over overwrite partition partitioned pivot preceding range recursive replace right rlike
  rollup row rows schema select semi set sets show sort table tables tablesample temp temporary
  then true unbounded uncache union unpivot update use using values view views when where window
  with`.split(/\s+/);

export const SQL_TYPES = `array bigint binary boolean date decimal double float int integer long map
  smallint string struct timestamp timestamp_ntz tinyint`.split(/\s+/);

const sparkSql = SQLDialect.define({
  keywords: SQL_KEYWORDS.filter((word) => !/^(true|false|null)$/.test(word)).join(" "),
  types: SQL_TYPES.join(" "),
  backslashEscapes: true,
  doubleQuotedStrings: true,
  identifierQuotes: "`",
});

/** By name. `text` has no grammar. */
export const GRAMMARS = { python: pythonLanguage, sql: sparkSql.language };

/** The language that `text` is written in, in a cell of the language `declared`. */
export function languageOf(text, declared) {
  if (declared === "text") return declared;
  const magic = /^\s*%%?(sql|python|md|fs|sh)\b/.exec(text)?.[1];
  if (!magic) return declared;
  return magic in GRAMMARS ? magic : "text";
}

/** Fills `parent` with `text` in the editor's colours. */
export function highlight(parent, text, language) {
  parent.replaceChildren();
  const grammar = GRAMMARS[languageOf(text, language)];
  if (!grammar) return parent.append(text);
  const put = (textContent, className) =>
    parent.append(Object.assign(document.createElement("span"), { textContent, className }));
  highlightCode(text, grammar.parser.parse(text), classHighlighter, put, () => parent.append("\n"));
}
