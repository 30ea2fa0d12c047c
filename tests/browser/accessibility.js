// Asks axe what is wrong with a page.

import axe from "axe-core";

/** Resolves to every fault that axe finds, in the dark theme and then in the light one. */
export async function accessibilityFaults(page) {
  await page.evaluate(axe.source);
  const faults = [];
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate(() => window.axe.run());
    for (const { id, nodes } of violations) {
      faults.push(...nodes.map(({ target }) => `${colorScheme}, ${id}: ${target}`));
    }
  }
  return faults;
}
