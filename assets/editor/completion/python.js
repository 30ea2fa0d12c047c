// Completion in Python: members after a dot, columns in strings, and SQL where a string holds it.

import { ensureSyntaxTree } from "@codemirror/language";

import {
  IDENTIFIER,
  backticked,
  columnOptions,
  frameOption,
  mentioned,
  wordOption,
  wordOptions,
} from "./options.js";
import { Receivers } from "./receiver.js";
import { completeSql } from "./sql.js";
import { wordsOf } from "./vocabulary.js";

/** Calls whose string is a whole statement, and those whose string is an expression. */
const TAKES_STATEMENT = /(^|\.)sql$/;
const TAKES_EXPRESSION = /(^|\.)(expr|selectExpr|where|filter)$/;
/** Calls whose string is a new name, a value or a path. */
const TAKES_NO_COLUMN = /(^|\.)(print|open|lit|alias|cast|isin|like|options?|set|get|create\w+)$/;

const FUNCTIONS_IMPORT = /^from pyspark\.sql\.functions import (\([^)]*|.*)/gm;

const GIVEN = [
  { label: "spark", detail: "SparkSession", doc: "The way in to DataFrames and SQL." },
  { label: "sc", detail: "SparkContext", doc: "The way in to RDDs." },
  { label: "display", detail: "(value)", doc: "Shows a DataFrame as a table that you can chart." },
  { label: "dbutils", doc: "Lists, copies and removes files, as on Databricks." },
];

export function completePython(state, position, frames) {
  const tree = ensureSyntaxTree(state, state.doc.length);
  const node = tree?.resolveInner(position, -1);
  if (!node || node.name === "Comment") return null;
  const receivers = new Receivers(state.doc, tree, frames);
  if (node.name === "String" || node.name === "FormatString") {
    return inString(node, position, receivers, frames);
  }
  const line = state.doc.lineAt(position);
  const before = line.text.slice(0, position - line.from);
  const [typed] = /[\p{L}\p{N}_]*$/u.exec(before);
  if (/^\d/.test(typed) || /^\s*[%!]/.test(before)) return null;
  if (before.match(FUNCTIONS_IMPORT)) return { typed, options: wordOptions("functions") };

  const dot = tree.resolveInner(position - typed.length, -1);
  if (dot.name !== ".") return { typed, options: names(state.doc.toString(), frames) };
  const { owner, frame } = receivers.valueOf(dot.prevSibling);
  const columns = columnOptions(owner === "DataFrame" && frame ? [frame] : []);
  const attributes = columns.filter(({ label }) => IDENTIFIER.test(label));
  return { typed, options: [...attributes, ...wordOptions(owner)], invited: true };
}

/** The names that need no dot: what is given, what is live, and what the cell imports. */
function names(text, frames) {
  const lists = [...text.matchAll(FUNCTIONS_IMPORT)].map(([, list]) => list);
  const listed = new Set(lists.join().match(/\w+|\*/g));
  const imported = wordsOf("functions").filter(({ name }) => listed.has("*") || listed.has(name));
  const variables = frames.filter((frame) => !frame.is_view);
  return [...GIVEN, ...variables.map(frameOption), ...imported.map(wordOption)];
}

function inString(node, position, receivers, frames) {
  const literal = receivers.text(node);
  const [opening, quote] = /^\w*("""|'''|"|')/.exec(literal);
  const isClosed = literal.length > opening.length && literal.endsWith(quote);
  const text = literal.slice(opening.length, isClosed ? -quote.length : undefined);
  const offset = position - node.from - opening.length;
  const around = enclosing(node);
  const isOperand = node.parent.name === "BinaryExpression";
  if (offset < 0 || offset > text.length || around.length === 0 || isOperand) return null;

  const before = text.slice(0, offset);
  const callee = receivers.text(around[0].firstChild);
  if (TAKES_STATEMENT.test(callee)) return completeSql(before, text, frames);
  const values = around.map(({ firstChild }) =>
    receivers.valueOf(firstChild.name === "MemberExpression" ? firstChild.firstChild : firstChild),
  );
  const isPath = /Reader|Writer|Session/.test(values[0].owner);
  if (TAKES_NO_COLUMN.test(callee) || (isPath && !callee.endsWith("By"))) return null;

  const frame = values.find((value) => value.frame)?.frame;
  if (!frame && !values.some((value) => value.owner)) return null;
  const sources = frame ? [frame] : mentioned(frames, receivers.text(around.at(-1)));
  if (TAKES_EXPRESSION.test(callee)) {
    const views = sources.map((source) => ({ ...source, is_view: true }));
    return completeSql(before, text, views);
  }
  // A bare dot would be read as the way into a struct.
  const spell = (name) =>
    (/[.`]/.test(name) ? backticked(name) : name).replace(/[\\"']/g, "\\$&").replace(/\n/g, "\\n");
  return { typed: before, options: columnOptions(sources, spell), invited: true };
}

/** The calls and subscripts that `node` is within, from the innermost. */
function enclosing(node) {
  const found = [];
  for (let parent = node.parent; parent; parent = parent.parent) {
    const takesArguments = parent.name === "CallExpression" || parent.name === "MemberExpression";
    if (takesArguments && parent.firstChild.to <= node.from) found.push(parent);
  }
  return found;
}
