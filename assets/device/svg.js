// Saves a picture as a file that looks the same without the page's style sheets.

import { download } from "./download.js";

const MARGIN = 12;

/** An element needs each of these only where it differs from its parent's. */
const INHERITED = [
  ...["fill", "fill-opacity", "paint-order", "shape-rendering", "visibility"],
  ...["stroke", "stroke-dasharray", "stroke-linecap", "stroke-linejoin"],
  ...["stroke-opacity", "stroke-width"],
  ...["font-family", "font-size", "font-style", "font-weight", "font-variant-numeric"],
  ...["dominant-baseline", "text-anchor", "white-space"],
];

/** And each of these only where it differs from this. */
const INITIAL = { opacity: "1", "text-decoration-line": "none", "stop-color": "rgb(0, 0, 0)" };

/** Saves the first picture inside `parent`, on the colour that is behind it now. */
export function saveSvg(parent, name) {
  const picture = parent.querySelector("svg");
  if (!picture) return;
  const copy = picture.cloneNode(true);
  copyStyles(picture, copy, null);
  frame(copy, picture.getBBox(), getComputedStyle(parent.closest(".card")).backgroundColor);
  download(name, new XMLSerializer().serializeToString(copy));
}

function copyStyles(element, copy, outer) {
  const style = getComputedStyle(element);
  const isOwn = (name) =>
    element.hasAttribute(name) || style.getPropertyValue(name) !== outer?.getPropertyValue(name);
  const changed = (name) => style.getPropertyValue(name) !== INITIAL[name];
  copy.removeAttribute("style");
  copy.removeAttribute("tabindex");
  for (const name of [...INHERITED.filter(isOwn), ...Object.keys(INITIAL).filter(changed)]) {
    copy.style.setProperty(name, style.getPropertyValue(name));
  }
  if (style.display === "none") copy.style.display = "none";
  [...element.children].forEach((child, index) => copyStyles(child, copy.children[index], style));
}

/** The page lets a picture spill over its edges, and a file does not. */
function frame(copy, drawn, colour) {
  const box = {
    x: Math.floor(drawn.x) - MARGIN,
    y: Math.floor(drawn.y) - MARGIN,
    width: Math.ceil(drawn.width) + 2 * MARGIN,
    height: Math.ceil(drawn.height) + 2 * MARGIN,
  };
  copy.setAttribute("viewBox", Object.values(box).join(" "));
  copy.setAttribute("width", box.width);
  copy.setAttribute("height", box.height);
  const ground = document.createElementNS(copy.namespaceURI, "rect");
  for (const [name, value] of Object.entries({ ...box, fill: colour, stroke: "none" })) {
    ground.setAttribute(name, value);
  }
  copy.prepend(ground);
}
