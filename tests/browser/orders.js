// A learner's own file, and what Spark must make of it, worked out here without the engine.

/** `pmod(hash(State, Color), 200)`, as Spark 4.3 gives it. */
const PARTITIONS = {
  CA: { Blue: 21, Green: 181, Red: 27 },
  TX: { Blue: 119, Green: 126, Red: 139 },
  WA: { Blue: 113, Green: 80, Red: 23 },
  NV: { Blue: 99, Green: 105, Red: 2 },
};

const orders = Array.from({ length: 400_000 }, (_, index) => ({
  state: ["CA", "TX", "CA", "WA", "NV", "TX", "CA"][index % 7],
  color: ["Blue", "Red", "Green", "Red", "Blue", "Red", "Green", "Red"][index % 8],
  count: 10 + ((index * index) % 89),
}));

const lines = orders.map(({ state, color, count }) => `${state},${color},${count}\n`);
export const CSV = `State,Color,Count\n${lines.join("")}`;

// The question: of the orders for more than 20, which three states and colours total most?
const large = orders.filter(({ count }) => count > 20);
const totals = new Map();
for (const { state, color, count } of large) {
  const key = `${state},${color}`;
  totals.set(key, (totals.get(key) ?? 0) + count);
}

export const ROWS = { read: orders.length, kept: large.length, groups: totals.size };

/** The shuffle partitions that get rows, in order. Each has one key. */
export const FILLED_PARTITIONS = Object.values(PARTITIONS)
  .flatMap(Object.values)
  .sort((a, b) => a - b);

const top = [...totals].sort((a, b) => b[1] - a[1]).slice(0, 3);
export const TABLE = showString(
  ["State", "Color", "Total"],
  top.map(([key, total]) => [...key.split(","), String(total)]),
);

function showString(header, rows) {
  const widths = header.map((_, at) => Math.max(...[header, ...rows].map((row) => row[at].length)));
  const rule = `+${widths.map((width) => "-".repeat(width)).join("+")}+`;
  const line = (row) => `|${row.map((cell, at) => cell.padStart(widths[at])).join("|")}|`;
  const footer = `only showing top ${rows.length} rows\n`;
  return [rule, line(header), rule, ...rows.map(line), rule, footer].join("\n");
}
