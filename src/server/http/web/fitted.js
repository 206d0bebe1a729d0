// A model that is fitted to words: its score as it improves, its picture, and what it makes of another file.

import { get, post, request } from "./api.js";
import {
  attempt,
  button,
  card,
  checkbox,
  errorLine,
  field,
  fill,
  form,
  h,
  muted,
  row,
  save,
  submit,
  svg,
} from "./dom.js";
import { picture } from "./picture.js";
import { takeDrops } from "./upload.js";
import { count, spell } from "./words.js";

/**
 * @typedef {{words: number, perplexity: number | null, ngram_order: number, ngram_perplexity: number}} HeldOut
 * @typedef {import("./api.js").Session} Session
 */

const CHART = { width: 560, height: 130, left: 60, margin: 14 };
const DOWNLOADS = { json: "JSON", dot: "DOT", python: "Python" };

/** The perplexity after each step, beside the n-gram's. @param {HeldOut[]} scores */
function chart(scores) {
  const { width, height, left, margin } = CHART;
  const values = scores.map(({ perplexity }) => Number(perplexity));
  const baseline = scores[0].ngram_perplexity;
  const [low, high] = [Math.min(baseline, ...values), Math.max(baseline, ...values)];
  const y = (/** @type {number} */ value) => margin + ((height - 2 * margin) * (high - value)) / (high - low || 1);
  const x = (/** @type {number} */ step) => left + ((width - left - margin) * step) / Math.max(1, values.length - 1);
  const ink = { fill: "currentColor", "font-size": 12 };
  const points = values.map((value, step) => `${x(step)},${y(value)}`).join(" ");
  return svg(
    "svg",
    {
      viewBox: `0 0 ${width} ${height}`,
      class: "scores",
      role: "img",
      "aria-label": "The held-out perplexity, by step",
    },
    svg("path", { d: `M${left} ${y(baseline)}H${width}`, stroke: "currentColor", "stroke-dasharray": "4 4" }),
    svg("text", { x: width, y: y(baseline) - 3, "text-anchor": "end", ...ink }, `${scores[0].ngram_order}-gram`),
    ...[...new Set([high, low])].map((value) => svg("text", { x: 0, y: y(value) + 4, ...ink }, value.toFixed(3))),
    svg("polyline", { points, fill: "none", stroke: "#2563eb", "stroke-width": 2 }),
    ...values.map((value, step) => svg("circle", { cx: x(step), cy: y(value), r: 3, fill: "#2563eb" })),
  );
}

/** @param {string} path @param {Session} session @param {AbortSignal} signal */
export async function evidenceCard(path, session, signal) {
  /** @type {{items: {held_out?: HeldOut}[]}} */
  const { items } = await get(`${path}/events?limit=100`, signal);
  const scores = items.flatMap(({ held_out }) => (held_out?.perplexity ? [held_out] : []));
  return card(
    "What it has shown",
    muted(sessionStorage.getItem(`reading ${session.id}`)),
    h("p", {}, `The model has ${count(session.stats.states, "state")}. ${session.shown}`),
    ...session.warnings.map(({ detail }) => h("p", { className: "warning" }, detail)),
    scores.length > 0 && chart(scores),
  );
}

/** @param {string} path @param {Session} session @param {AbortSignal} signal */
export function pictureCard(path, session, signal) {
  const [drawing, line] = [h("div"), errorLine()];
  const unseen = checkbox("Show the transitions that the log never took");
  const fetchAs = (/** @type {string} */ query) => request("GET", `${path}/hypothesis?${query}`, undefined, signal);
  const isMachine = session.model !== "weighted";
  const legend = isMachine || session.fit?.model === "distribution" ? "A thicker arrow has more traffic." : "";
  const draw = () =>
    attempt(line, async () => {
      const reply = await fetchAs(`format=svg${isMachine && !unseen.input.checked ? "&hide=unseen" : ""}`);
      picture(await reply.text(), drawing, legend);
    });
  unseen.input.onchange = draw;
  const download = async (/** @type {string} */ format) =>
    save(await fetchAs(`format=${format}`), `model.${format === "python" ? "py" : format}`);
  const buttons = Object.entries(DOWNLOADS).map(([format, name]) =>
    button(`Download ${name}`, () => attempt(line, () => download(format))),
  );
  return { element: card("The model", drawing, line, isMachine && unseen.element, row(...buttons)), draw };
}

/** @param {string} path @param {Session} session @param {AbortSignal} signal */
export function useCard(path, session, signal) {
  const chooser = h("input", { type: "file", required: true });
  const [result, line] = [h("pre", { className: "wrapped", hidden: true }), errorLine()];
  const show = (/** @type {string} */ text) => Object.assign(fill(result, text), { hidden: false });
  const score = async () => {
    const { reading, shown } = await post(`${path}/hypothesis/score`, chooser.files?.[0]);
    show(`${reading}\n${shown}`);
  };
  let seed = 0;
  const draw = async () => {
    /** @type {{items: {word: string[]}[]}} */
    const { items } = await get(`${path}/hypothesis/generate?seed=${seed++}`, signal);
    show(items.map(({ word }) => spell(word, session.alphabet)).join("\n"));
  };
  const drawButton = button("Draw ten words", () => attempt(line, draw));
  const controls = row(field("Another file, to find its odd words", chooser, "grow"), submit("Score it"), drawButton);
  const box = card("Use it", form(score, controls), line, result);
  takeDrops(box, chooser);
  return box;
}
