// What the page promises whatever the program: kept text, a working Stop, and access for everyone.

import assert from "node:assert/strict";
import { test } from "node:test";

import { accessibilityFaults } from "./accessibility.js";
import { Workbench } from "./workbench.js";

test("the page", async (t) => {
  const workbench = await Workbench.open(t);
  const { page } = workbench;
  const example = await workbench.code();

  await t.test("passes axe in light and dark, with pictures and an error", async () => {
    assert.equal(await workbench.run(`${example}candy.select("Colour")`), "Failed");
    await workbench.table(workbench.plan, "Stages");
    assert.deepEqual(await accessibilityFaults(page), []);
  });

  await t.test("fits a phone, pictures and all", async () => {
    const desktop = page.viewportSize();
    await page.setViewportSize({ width: 360, height: 740 });
    await page.waitForFunction(() => {
      const frames = [document.documentElement, ...document.querySelectorAll(".canvas")];
      return frames.every((frame) => frame.scrollWidth <= frame.clientWidth);
    });
    await page.setViewportSize(desktop);
  });

  await t.test("lets Tab leave the editor", async () => {
    const before = await workbench.code();
    await workbench.editor.press("Tab");
    assert.equal(await page.locator(".editor :focus").count(), 0);
    assert.equal(await workbench.code(), before);
  });

  await t.test("stops a loop that floods it with output, and keeps the variables", async () => {
    await workbench.type('kept = 42\nwhile True: print("x" * 100)');
    await workbench.button("Run").click();
    await workbench.output.getByText(/of output are not shown/).waitFor();
    await workbench.button("Stop").click();
    await workbench.waitFor("Stopped");
    await workbench.run("print(kept)");
    assert.equal(await workbench.printed(), "42\n");
  });

  await t.test("shows names, values and errors as text", async () => {
    const markup = "<u>mine<u>";
    const file = { name: `${markup}.csv`, mimeType: "text/csv" };
    const buffer = Buffer.from(`${markup}\n${markup}\n`);
    await page.getByLabel("Add a file").setInputFiles({ ...file, buffer });
    await workbench.files.getByText(file.name, { exact: true }).waitFor();
    await workbench.run(`df = spark.read.csv("${file.name}", header=True)
df.groupBy("${markup}").count().show()
raise ValueError("${markup}")`);
    assert.ok((await workbench.printed()).includes(`|${markup}|    1|`));
    await workbench.output.getByRole("alert").getByText(markup, { exact: true }).waitFor();
    await workbench.plan.locator(".summary", { hasText: markup }).first().waitFor();
    await workbench.table(workbench.plan, "Operators");
    assert.equal(await page.locator("u").count(), 0);
  });

  await t.test("keeps the text over a reload, and waits to be asked to run it", async () => {
    await workbench.type("print('mine')");
    await page.reload();
    await workbench.waitFor("Not run yet");
    assert.equal(await workbench.code(), "print('mine')");
  });

  await t.test("resets to the example, which can be undone", async () => {
    await workbench.button("Reset").click();
    assert.equal(await workbench.code(), example);
    await workbench.editor.press("ControlOrMeta+z");
    assert.equal(await workbench.code(), "print('mine')");
  });
});
