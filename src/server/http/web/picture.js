// The server's drawing. It zooms by buttons, a double click, or Ctrl and the wheel, and pans by dragging.

import { button, fill, h, row } from "./dom.js";

/** @param {string} text @param {HTMLElement} parent @param {string} legend */
export function picture(text, parent, legend) {
  const image = /** @type {SVGSVGElement} */ (
    new DOMParser().parseFromString(text, "image/svg+xml").querySelector("svg")
  );
  const [width, height] = ["width", "height"].map((name) => Number(image.getAttribute(name)));
  const viewport = h(
    "div",
    { className: "viewport", tabIndex: 0, role: "img", ariaLabel: "The hypothesis, drawn" },
    image,
  );
  let scale = 1;
  /** @param {number} wanted */
  function zoom(wanted) {
    const [next, x, y] = [Math.min(6, Math.max(0.02, wanted)), viewport.clientWidth / 2, viewport.clientHeight / 2];
    const [left, top] = [((viewport.scrollLeft + x) * next) / scale - x, ((viewport.scrollTop + y) * next) / scale - y];
    scale = next;
    Object.assign(image.style, { width: `${width * scale}px`, height: `${height * scale}px` });
    viewport.scrollTo(left, top);
  }
  const fitting = () => Math.min(1.5, (viewport.clientWidth - 4) / width, 530 / height);
  viewport.onpointermove = (event) => {
    if (event.buttons === 1 && event.pointerType === "mouse") viewport.scrollBy(-event.movementX, -event.movementY);
  };
  viewport.ondblclick = () => zoom(scale < 1 ? 1 : fitting());
  viewport.onwheel = (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    zoom(scale * Math.exp(-event.deltaY / 300));
  };
  const controls = row(
    h("span", { className: "muted grow" }, legend),
    button("−", () => zoom(scale / 1.4), { ariaLabel: "Zoom out" }),
    button("+", () => zoom(scale * 1.4), { ariaLabel: "Zoom in" }),
    button("Fit", () => zoom(fitting())),
  );
  fill(parent, viewport, controls);
  zoom(fitting());
}
