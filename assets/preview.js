// `kindling course serve` adds this to the page. It reloads when the course changes, and shows the
// course's faults above the last version that had none.

const POLL_MILLIS = 500;

const shownVersion = new URL(import.meta.url).search.slice(1);

const banner = document.createElement("pre");
banner.id = "preview-faults";
banner.role = "alert";
banner.tabIndex = 0;
banner.hidden = true;
banner.style.cssText = `
  position: fixed; inset: auto 0 0; z-index: 1000; max-height: 50vh; overflow: auto;
  margin: 0; padding: 1rem 1.5rem; white-space: pre-wrap; color: #fff; background: #7a1616;
`;
document.documentElement.append(banner);

for (;;) {
  const { version, faults } = await fetch("preview.json")
    .then((response) => response.json())
    .catch(() => ({ version: shownVersion, faults: "The preview's server has stopped." }));
  if (version !== shownVersion) {
    location.reload();
    break;
  }
  if (banner.textContent !== faults) banner.textContent = faults;
  banner.hidden = !faults;
  await new Promise((resolve) => setTimeout(resolve, POLL_MILLIS));
}
