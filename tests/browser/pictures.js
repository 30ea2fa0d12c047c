// The pictures as a learner meets them, beside the traces that they were drawn from.

import { Notebook } from "./notebook.js";

/** Runs `code` in the playground. Options are those of `openSite`. */
export async function picturesOf(test, code, options) {
  const viewport = { width: 1360, height: 1100 };
  const notebook = await Notebook.open(test, { viewport, ...options });
  await notebook.page.evaluate(overhearTraces);
  const pictures = new Pictures(notebook);
  await notebook.begin("");
  await pictures.run(code);
  return pictures;
}

class Pictures {
  /** The trace of the latest `run`. */
  trace;

  constructor(notebook) {
    this.notebook = notebook;
    this.page = notebook.page;
    this.cell = notebook.cell(1);
    this.region = this.page.getByRole("region", { name: "What Spark did" });
    this.panel = this.region.getByRole("tabpanel");
  }

  async run(code) {
    const before = (await this.traces()).length;
    await this.cell.run(code);
    await this.page.waitForFunction((count) => window.traces.length > count, before);
    this.trace = (await this.traces()).at(-1);
    return this.trace;
  }

  /** The trace of every run and replay that has ended, the oldest first. */
  traces() {
    return this.page.evaluate(() => window.traces);
  }

  async open(name) {
    await openPicture(this.region, name);
    return this.panel;
  }

  /** Shows the query with that index in `trace.queries`. */
  choose(index) {
    return this.region.getByLabel("Query", { exact: true }).selectOption({ index });
  }

  /** Resolves to the name and the text of the file that the first figure saves. */
  saveSvg() {
    return this.notebook.download(this.panel.getByRole("button", { name: "Save as SVG" }).first());
  }

  /** Saves screenshots, light and dark, if `KINDLING_SHOTS` names a folder for them. */
  async shoot(name) {
    if (!process.env.KINDLING_SHOTS) return;
    for (const colorScheme of ["dark", "light"]) {
      await this.page.emulateMedia({ colorScheme });
      const path = `${process.env.KINDLING_SHOTS}/${name}-${colorScheme}.png`;
      await this.region.screenshot({ path });
    }
  }
}

/** Chooses a tab among the pictures inside `parent`. */
export function openPicture(parent, name) {
  return parent.getByRole("tab", { name: new RegExp(`^${name}`) }).click();
}

/** The kernel's worker is already there, so its messages are overheard where they are read. */
function overhearTraces() {
  window.traces = [];
  const heard = new WeakSet();
  const { get } = Object.getOwnPropertyDescriptor(MessageEvent.prototype, "data");
  Object.defineProperty(MessageEvent.prototype, "data", {
    get() {
      const data = get.call(this);
      if (data?.type === "finished" && !heard.has(this)) {
        heard.add(this);
        const { trace, product } = JSON.parse(data.event).finished;
        if (!product) window.traces.push(trace);
      }
      return data;
    },
  });
}
