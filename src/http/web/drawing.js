// A hypothesis as a drawing, as matrices, or as a heat map.

import { get, request } from "./api.js";
import { attempt, button, errorLine, fill, grid, h, muted, row } from "./dom.js";
import { count, short } from "./words.js";

/**
 * @typedef {{semiring: string | {zero: string}, alphabet: string[], states: string[], initial: Record<string, string>,
 *   final: Record<string, string>, transitions: {from: string, symbol: string, to: string, weight: string}[]}} Automaton
 */

/** The most that the server draws. */
const [MOST_STATES, MOST_ARROWS] = [150, 400];
const MOST_CELLS = 20_000;

/** @param {Automaton} automaton */
function zeroOf({ semiring }) {
  return typeof semiring === "object" ? semiring.zero : ({ "min-plus": "inf", "max-plus": "-inf" }[semiring] ?? "0");
}

/** For each symbol, a function from two states to their weight. @param {Automaton} automaton */
function lookup(automaton) {
  const weights = new Map(
    automaton.transitions.map(({ from, symbol, to, weight }) => [`${from} ${to} ${symbol}`, weight]),
  );
  return (/** @type {string} */ symbol, /** @type {string} */ from, /** @type {string} */ to) =>
    weights.get(`${from} ${to} ${symbol}`) ?? zeroOf(automaton);
}

/** @param {string} heading @param {Node} content */
const titled = (heading, content) => h("div", {}, h("h3", {}, heading), content);

/** @param {Automaton} automaton */
function matrices(automaton) {
  const { states, alphabet, initial, final } = automaton;
  const [weight, zero] = [lookup(automaton), zeroOf(automaton)];
  const ends = states.map((state) => ({
    label: state,
    cells: [initial, final].map((end) => short(end[state] ?? zero)),
  }));
  const squares = alphabet.map((symbol) => {
    const rows = states.map((from) => ({ label: from, cells: states.map((to) => short(weight(symbol, from, to))) }));
    return titled(`Symbol ${symbol}`, grid(states, [rows]));
  });
  return h("div", { className: "matrices scroll" }, titled("Ends", grid(["initial", "final"], [ends])), ...squares);
}

/** About the logarithm of a weight's size, also where it is too long for a float. @param {string} weight */
function size(weight) {
  const [above, below = "1"] = weight.split("/");
  const value = Math.abs(Number(above) / Number(below));
  return Number.isFinite(value) ? Math.log10(1 + value) : Math.max(1, above.length - below.length);
}

/** @param {Automaton} automaton */
function heatMap(automaton) {
  const { states, alphabet, transitions } = automaton;
  const place = new Map(states.map((state, index) => [state, index]));
  const largest = transitions.reduce((most, { weight }) => Math.max(most, size(weight)), 1e-300);
  const [weight, chosen] = [
    lookup(automaton),
    muted(
      "Rows are sources, and columns targets. Stronger is larger, and red is negative. Click a cell for its weight.",
    ),
  ];
  const canvases = new Map(
    alphabet.slice(0, 64).map((symbol) => {
      const canvas = h("canvas", {
        width: states.length,
        height: states.length,
        role: "img",
        ariaLabel: `The matrix of ${symbol}`,
      });
      canvas.onclick = ({ offsetX, offsetY }) => {
        const [to, from] = [offsetX, offsetY].map(
          (offset) =>
            states[Math.max(0, Math.min(states.length - 1, Math.floor((offset / canvas.clientWidth) * states.length)))],
        );
        fill(chosen, `From ${from} to ${to} on ${symbol}: `, short(weight(symbol, from, to)));
      };
      return [symbol, canvas];
    }),
  );
  for (const { from, symbol, to, weight } of transitions) {
    const pen = canvases.get(symbol)?.getContext("2d");
    if (!pen) continue;
    pen.fillStyle = `rgb(${weight.startsWith("-") ? "226 74 58" : "59 120 231"} / ${0.25 + (0.75 * size(weight)) / largest})`;
    pen.fillRect(place.get(to) ?? 0, place.get(from) ?? 0, 1, 1);
  }
  const maps = [...canvases].map(([symbol, canvas]) => titled(`Symbol ${symbol}`, canvas));
  return h(
    "div",
    {},
    chosen,
    h("div", { className: "matrices" }, ...maps),
    alphabet.length > 64 && muted("These are the first 64 symbols."),
  );
}

/** Zooms by buttons or Ctrl and the wheel, and pans by dragging. @param {string} text @param {HTMLElement} parent */
function drawing(text, parent) {
  const picture = /** @type {SVGSVGElement} */ (
    new DOMParser().parseFromString(text, "image/svg+xml").querySelector("svg")
  );
  const [width, height] = ["width", "height"].map((name) => Number(picture.getAttribute(name)));
  const viewport = h(
    "div",
    { className: "viewport", tabIndex: 0, role: "img", ariaLabel: "The hypothesis, drawn" },
    picture,
  );
  let scale = 1;
  /** @param {number} wanted */
  function zoom(wanted) {
    const [next, x, y] = [Math.min(6, Math.max(0.02, wanted)), viewport.clientWidth / 2, viewport.clientHeight / 2];
    const [left, top] = [((viewport.scrollLeft + x) * next) / scale - x, ((viewport.scrollTop + y) * next) / scale - y];
    scale = next;
    Object.assign(picture.style, { width: `${width * scale}px`, height: `${height * scale}px` });
    viewport.scrollTo(left, top);
  }
  const fitting = () => Math.min(1.5, (viewport.clientWidth - 4) / width, 530 / height);
  viewport.onpointermove = (event) => {
    if (event.buttons === 1 && event.pointerType === "mouse") viewport.scrollBy(-event.movementX, -event.movementY);
  };
  viewport.onwheel = (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    zoom(scale * Math.exp(-event.deltaY / 300));
  };
  const legend = h(
    "span",
    { className: "muted grow" },
    "An arrow reads symbol | weight, and the weight one is left out. A double ring is final, with its weight below.",
  );
  const controls = row(
    legend,
    button("−", () => zoom(scale / 1.4), { ariaLabel: "Zoom out" }),
    button("+", () => zoom(scale * 1.4), { ariaLabel: "Zoom in" }),
    button("Fit", () => zoom(fitting())),
  );
  fill(parent, viewport, controls);
  // Too small to read is worse than too large to see at once, so then it opens on the first state.
  zoom(Math.max(0.7, fitting()));
  viewport.scrollTo(
    0,
    Number(picture.querySelector("ellipse")?.getAttribute("cy")) * scale - viewport.clientHeight / 2,
  );
}

/** @param {string} path of the session @param {AbortSignal} signal */
export function hypothesisView(path, signal) {
  const [tabs, body, downloads, line] = [row(), h("div"), row(), errorLine()];
  /** @type {string | null} */
  let preferred = null;
  let latest = 0;

  /** @param {string} format @param {string} query */
  async function download(format, query) {
    const href = URL.createObjectURL(
      await (await request("GET", `${path}/hypothesis?format=${format}${query}`)).blob(),
    );
    h("a", { href, download: `automaton.${{ matrices: "matrices.json", symbols: "syms" }[format] ?? format}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  /** @param {Automaton} automaton @param {string} query */
  async function render(automaton, query) {
    const [turn, states] = [++latest, automaton.states.length];
    const arrows =
      states > MOST_STATES ? Infinity : new Set(automaton.transitions.map(({ from, to }) => `${from} ${to}`)).size;
    const possible = {
      Drawing: arrows <= MOST_ARROWS,
      Matrices: states * states * automaton.alphabet.length <= MOST_CELLS,
      "Heat map": states > 0,
    };
    const names = Object.entries(possible).flatMap(([name, can]) => (can ? [name] : []));
    const tangled = arrows > 40 && arrows > 4 * states;
    const view =
      names.find((name) => name === preferred) ??
      names.find((name) => !(tangled && name === "Drawing") && !(states > 24 && name === "Matrices"));
    const choose = (/** @type {string} */ name) =>
      attempt(line, async () => {
        preferred = name;
        await render(automaton, query);
        tabs.querySelector(/** @type {"button"} */ ("[aria-pressed=true]"))?.focus();
      });
    const note = possible.Drawing ? "" : " It is too large to draw.";
    fill(
      tabs,
      h(
        "span",
        { className: "muted grow" },
        `${count(states, "state")}, ${count(automaton.transitions.length, "transition")}.${note}`,
      ),
      ...Object.entries(possible).map(([name, can]) =>
        button(name, () => choose(name), { ariaPressed: String(name === view), disabled: !can }),
      ),
    );
    if (view !== "Drawing") return void fill(body, view === "Matrices" ? matrices(automaton) : heatMap(automaton));
    const text = await (await request("GET", `${path}/hypothesis?format=svg${query}`, undefined, signal)).text();
    if (turn === latest) drawing(text, body);
  }

  /** @param {number} round 0 for a draft */
  const show = (round) =>
    attempt(line, async () => {
      const [turn, query] = [++latest, round ? `&round=${round}` : ""];
      const formats = Object.entries({
        json: "JSON",
        matrices: "JSON matrices",
        dot: "DOT",
        att: "AT&T",
        symbols: "AT&T symbols",
        svg: "SVG",
      });
      const automaton = await get(`${path}/hypothesis?format=json${query}`, signal);
      if (turn !== latest) return;
      fill(
        downloads,
        h("span", { className: "muted" }, "Download"),
        ...formats.map(([format, name]) => button(name, () => attempt(line, () => download(format, query)))),
      );
      await render(automaton, query);
    });

  downloads.classList.add("middle");
  return { element: h("div", {}, tabs, fill(body, muted("There is no hypothesis yet.")), downloads, line), show };
}
