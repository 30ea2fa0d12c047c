// Works out what a Python expression is, without running it: from the cell's own imports and
// assignments, the live DataFrames, and what each method of the API gives.

import { findWord, isOwner } from "./vocabulary.js";

/** Names that are there from the start, or that custom gives to a module in some other cell. */
const USUAL_NAMES = new Map([
  ["spark", "SparkSession"],
  ["sc", "SparkContext"],
  ["F", "functions"],
]);

/**
 * @typedef {{owner?: string, frame?: object}} Value its owner in the vocabulary, and the live
 *   DataFrame that it is or was made from
 */
export class Receivers {
  #doc;
  #top;
  #frames;

  constructor(doc, tree, frames) {
    this.#doc = doc;
    this.#top = tree.topNode;
    this.#frames = frames.filter((frame) => !frame.is_view);
  }

  /** @returns {Value} */
  valueOf(node) {
    switch (node?.name) {
      case "VariableName":
        return this.#variable(this.text(node), node.from);
      case "ParenthesizedExpression":
        return this.valueOf(node.firstChild.nextSibling);
      case "CallExpression":
        return this.valueOf(node.firstChild);
      case "MemberExpression":
        return this.#member(node);
      case "BinaryExpression": {
        const left = this.valueOf(node.firstChild);
        return left.owner === "Column" ? left : {};
      }
      default:
        return {};
    }
  }

  text(node) {
    return this.#doc.sliceString(node.from, node.to);
  }

  #member(node) {
    const { owner, frame } = this.valueOf(node.firstChild);
    const property = node.getChild("PropertyName");
    const word = property && findWord(owner, this.text(property));
    if (word) return { owner: word.gives, frame };
    return owner === "DataFrame" ? { owner: "Column" } : {};
  }

  #variable(name, position) {
    const frame = this.#frames.find((frame) => frame.name === name);
    if (frame) return { owner: "DataFrame", frame };
    const assigned = this.#lastAssignment(name, position);
    if (assigned) return this.valueOf(assigned.lastChild);
    const alias = new RegExp(String.raw`\bfunctions +as +${name}\b`);
    if (alias.test(this.#doc.toString())) return { owner: "functions" };
    if (USUAL_NAMES.has(name)) return { owner: USUAL_NAMES.get(name) };
    return { owner: isOwner(name) ? name : findWord("functions", name)?.gives };
  }

  /** Only an earlier statement counts, so that `df = df.limit(1)` does not go round for ever. */
  #lastAssignment(name, position) {
    const sets = (node) => node.to < position && this.text(node.firstChild) === name;
    return this.#top.getChildren("AssignStatement").findLast(sets);
  }
}
