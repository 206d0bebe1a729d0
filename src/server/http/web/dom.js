// Builds elements. A string child is always a text node, so users' text stays text.

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, unknown>} properties
 * @param {...Child} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function h(tag, properties = {}, ...children) {
  return fill(Object.assign(document.createElement(tag), properties), ...children);
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {...Child} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...Child} children
 */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, String(value)));
  return fill(element, ...children);
}

/** @param {...Child} children */
export const row = (...children) => h("div", { className: "row" }, ...children);

/** @param {...Child} children */
export const muted = (...children) => h("p", { className: "muted" }, ...children);

/** @param {string} title @param {...Child} children */
export const card = (title, ...children) => h("section", { ariaLabel: title }, h("h2", {}, title), ...children);

/** @param {string} label @param {HTMLElement} control */
export const field = (label, control, className = "") => h("label", { className }, label, control);

/** @param {string} label */
export function checkbox(label) {
  const input = h("input", { type: "checkbox" });
  return { element: h("label", { className: "check" }, input, label), input };
}

/** @param {string} label @param {() => unknown} onclick @param {Record<string, unknown>} properties */
export const button = (label, onclick, properties = {}) =>
  h("button", { type: "button", onclick, ...properties }, label);

/** @param {string} label */
export const submit = (label) => h("button", { className: "primary" }, label);

/** @param {string[]} values */
export const select = (values) => h("select", {}, ...values.map((value) => h("option", { value }, value)));

export const errorLine = () => h("p", { className: "error", role: "alert" });

/** Runs `action`, and shows in `line` why it failed. @param {HTMLElement} line @param {() => unknown} action */
export async function attempt(line, action) {
  try {
    await action();
    line.textContent = "";
  } catch (error) {
    if (error instanceof Error && error.name !== "AbortError") line.textContent = error.message;
  }
}

/** A form whose errors show in place, and that is not sent twice. @param {() => unknown} action @param {...Child} children */
export function form(action, ...children) {
  const line = errorLine();
  let busy = false;
  /** @param {Event} event */
  const onsubmit = async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    await attempt(line, action);
    busy = false;
  };
  return h("form", { onsubmit }, ...children, line);
}

/** @param {string[]} headings @param {Child[][]} rows */
export function list(headings, rows) {
  const head = h("tr", {}, ...headings.map((heading) => h("th", { scope: "col" }, heading)));
  const body = rows.map((cells) => h("tr", {}, ...cells.map((cell) => h("td", {}, cell))));
  return h(
    "div",
    { className: "scroll" },
    h("table", { className: "list" }, h("thead", {}, head), h("tbody", {}, ...body)),
  );
}

/** A table of weights. A rule parts its `blocks`. @param {Child[]} columns @param {{label: Child, cells: Child[]}[][]} blocks */
export function grid(columns, blocks) {
  const head = h("tr", {}, h("td"), ...columns.map((column) => h("th", { scope: "col" }, column)));
  const bodies = blocks
    .filter((rows) => rows.length)
    .map((rows) =>
      h(
        "tbody",
        {},
        ...rows.map(({ label, cells }) =>
          h("tr", {}, h("th", { scope: "row" }, label), ...cells.map((cell) => h("td", {}, cell))),
        ),
      ),
    );
  return h("table", { className: "grid" }, h("thead", {}, head), ...bodies);
}

/** Has the browser save the body of a `reply` under this `name`. @param {Response} reply @param {string} name */
export async function save(reply, name) {
  const href = URL.createObjectURL(await reply.blob());
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Has `take` get the files that are dropped on an `area`. @param {HTMLElement} area @param {(files: FileList) => unknown} take */
export function onDrop(area, take) {
  area.ondragover = (event) => event.preventDefault();
  area.ondrop = (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    take(event.dataTransfer.files);
  };
}
