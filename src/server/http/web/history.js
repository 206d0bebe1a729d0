// How a run has gone: states against questions, and the counterexamples in order.

import { answerField, showAnswer } from "./answers.js";
import { get } from "./api.js";
import { card, fill, h, muted, svg } from "./dom.js";
import { short, spell } from "./words.js";

/**
 * @typedef {{index: number, type: string, round: number, states: number, queries: number, word: string[]} &
 *   Record<string, any>} Step
 */

/** @param {Step[]} steps */
function plot(steps) {
  const [left, right, top, bottom] = [54, 500, 12, 170];
  const [queries, states] = steps.reduce(
    ([x, y], step) => [Math.max(x, step.queries), Math.max(y, step.states)],
    [1, 1],
  );
  const x = (/** @type {number} */ value) => (left + ((right - left) * value) / queries).toFixed(1);
  const y = (/** @type {number} */ value) => (bottom - ((bottom - top) * value) / states).toFixed(1);
  const turns = steps.filter((step, index) => step.states !== steps[index - 1]?.states || index === steps.length - 1);
  const marks = (/** @type {number} */ most) => [...new Set([0, Math.round(most / 2), most])];
  return svg(
    "svg",
    { class: "plot", viewBox: "0 0 530 210", role: "img", "aria-label": `${states} states after ${queries} questions` },
    svg("path", { class: "axis", d: `M${left} ${top}V${bottom}H${right}` }),
    svg("path", {
      class: "curve",
      d: `M${left} ${bottom}${turns.map((step) => `H${x(step.queries)}V${y(step.states)}`).join("")}`,
    }),
    ...steps
      .filter(({ type }) => type === "counterexample")
      .map((step) => svg("circle", { cx: x(step.queries), cy: y(step.states), r: 3.5 })),
    ...marks(queries).map((value) =>
      svg("text", { x: x(value), y: bottom + 16, "text-anchor": "middle" }, value.toLocaleString("en")),
    ),
    ...marks(states).map((value) =>
      svg("text", { x: left - 6, y: y(value), dy: 4, "text-anchor": "end" }, String(value)),
    ),
    svg(
      "text",
      { x: (left + right) / 2, y: bottom + 34, "text-anchor": "middle" },
      "questions asked (a dot is a counterexample)",
    ),
    svg("text", { transform: `translate(14 ${(top + bottom) / 2}) rotate(-90)`, "text-anchor": "middle" }, "states"),
  );
}

/** @param {Step} step @param {string} model @param {string[]} alphabet */
export function describe(step, model, alphabet) {
  const word = short(spell(step.word, alphabet), 40);
  const verb = model === "weighted" ? " weighs " : " gives ";
  const answer = (/** @type {string} */ prefix) => showAnswer(step[prefix + answerField(model)]);
  if (step.type === "correction") return ["Correction: ", word, verb, answer(""), ", not ", answer("old_"), "."];
  const round = step.round ? `Round ${step.round}: ` : "";
  if (model === "mealy") {
    const [right, wrong] = [step.outputs, step.hypothesis_outputs].map((outputs) => short(outputs.at(-1), 40));
    return [round, word, " ends with ", right, ", where the hypothesis gave ", wrong, "."];
  }
  return [round, word, verb, answer(""), ", where the hypothesis gave ", answer("hypothesis_"), "."];
}

/** @param {string} path of the session @param {string} model @param {string[]} alphabet @param {AbortSignal} signal */
export function historyView(path, model, alphabet, signal) {
  /** @type {Step[]} */
  const steps = [];
  const [figure, entries, none] = [h("div"), h("ol", { className: "scroll" }), muted("None.")];

  /** Reads the events that are new. */
  async function update() {
    for (let more = true; more;) {
      /** @type {{items: Step[], next: string | null}} */
      const page = await get(`${path}/events?limit=5000&cursor=${steps.length}`, signal);
      steps.push(...page.items);
      const told = page.items.filter(({ type }) => type === "counterexample" || type === "correction");
      entries.append(...told.map((step) => h("li", {}, ...describe(step, model, alphabet))));
      more = page.next !== null;
    }
    none.hidden = entries.children.length > 0;
    fill(figure, plot(steps));
  }

  /** @param {number} round */
  const refutation = (round) => steps.find((step) => step.type === "counterexample" && step.round === round);
  return { element: card("Progress", figure, h("h3", {}, "Counterexamples"), entries, none), update, refutation };
}
