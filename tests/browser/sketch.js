// Reads the shuffle and jobs pictures, and the replays that change them.

export const number = (value) => value.toLocaleString("en");

export const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The tip, text and box of each mark that `selector` finds, once the picture is drawn. */
export function marks(figure, selector) {
  return figure.getByRole("img").evaluate(
    (svg, selector) =>
      [...svg.querySelectorAll(selector)].map((mark) => {
        const { x, y, width, height } = mark.getBBox();
        return { text: mark.textContent, x, y, width, height };
      }),
    selector,
  );
}

export async function texts(figure, selector) {
  return (await marks(figure, selector)).map(({ text }) => text);
}

export const captionOf = (figure) => figure.locator("figcaption p").textContent();

/** The labels that stick out of their picture or lie on another, as the browser measures them. */
export async function unreadableLabels(figure) {
  const labels = await marks(figure, "text");
  const { width } = await figure.getByRole("img").boundingBox();
  const overlap = (a, b) =>
    a.x + a.width > b.x + 1 && b.x + b.width > a.x + 1 && Math.abs(a.y - b.y) < 9;
  const isUnreadable = (label) =>
    label.x < -2 ||
    label.x + label.width > width + 2 ||
    labels.some((other) => other !== label && overlap(label, other));
  return labels.filter(isUnreadable).map(({ text }) => text);
}

/** Does something that asks for a replay, and resolves to the query that the engine ran. */
export async function replayed(pictures, act) {
  const before = (await pictures.traces()).length;
  await act();
  await pictures.page.waitForFunction((count) => window.traces.length > count, before);
  return (await pictures.traces()).at(-1).queries.at(-1);
}
