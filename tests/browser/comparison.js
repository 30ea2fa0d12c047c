// Reads a drawing of two plans side by side, and checks it against the queries that it shows.

import assert from "node:assert/strict";

export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
export const rowsShuffled = (query) => sum(query.shuffles.flatMap(({ rows }) => rows));
export const rowsThrough = (query) => sum(query.nodes.map(({ rows }) => rows));

/** "1 row", "2,000 rows". */
export function rowCount(rows) {
  return `${rows.toLocaleString("en")} ${rows === 1 ? "row" : "rows"}`;
}

/** Whether `text`, such as "4.2 ms", is `micros` to the precision that it is written in. */
export function isTime(text, micros) {
  if (text === "<0.1 ms") return micros < 100;
  const [, digits, unit] = text.match(/^([\d.]+) (ms|s)$/);
  const scale = unit === "s" ? 1e6 : 1e3;
  return Math.abs(Number(digits) * scale - micros) < (digits.includes(".") ? scale / 10 : scale);
}

/** Resolves to each total's two values by its name, and to the operators of each side. */
export function readComparison(figure) {
  return figure.locator("svg.comparison").evaluate((svg) => {
    const all = (parent, selector) => [...parent.querySelectorAll(selector)];
    const texts = (parent, selector) => all(parent, selector).map((it) => it.textContent);
    const total = (group) => [texts(group, ".measure")[0], texts(group, ".value")];
    const operator = (group) => ({
      name: texts(group, ".name").join(""),
      rows: texts(group, ".rows").join(""),
      change: group.classList[1],
    });
    return {
      totals: Object.fromEntries(all(svg, ".total").map(total)),
      sides: all(svg, ".side").map((side) => all(side, ".entry").map(operator)),
    };
  });
}

/** Resolves to what `readComparison` does. */
export async function assertRunsCompared(figure, queries) {
  const drawn = await readComparison(figure);
  const values = (measure) => queries.map((query) => measure(query).toLocaleString("en"));
  const tasks = (query) => sum(query.stages.map((stage) => stage.task_count));
  assert.deepEqual(drawn.totals["Rows through operators"], values(rowsThrough));
  assert.deepEqual(drawn.totals["Rows shuffled"], values(rowsShuffled));
  assert.deepEqual(drawn.totals.Tasks, values(tasks));
  for (const [side, query] of queries.entries()) {
    assert.ok(isTime(drawn.totals.Time[side], query.elapsed_micros));
    assert.deepEqual(
      drawn.sides[side].map(({ name, rows }) => `${name} ${rows}`).sort(),
      query.nodes.map(({ name, rows }) => `${name} ${rowCount(rows)}`).sort(),
    );
  }
  return drawn;
}
