// The form in which a person gives a Mealy machine's outputs. No step is asked twice, unless answers may be wrong.

import { answerInput, moveOnAtEnter } from "./answers.js";
import { get } from "./api.js";
import { field, form, h, row } from "./dom.js";

/** @typedef {{word: string[], outputs: string[]}} Run */

/** The outputs that are known are taken from so many answers, which is far more than a person gives. */
const MOST_ANSWERS = 2000;

/** @param {string[]} word @param {number} step */
const upTo = (word, step) => JSON.stringify(word.slice(0, step + 1));

/** @param {string} path of the session @param {AbortSignal} signal */
export function runsForm(path, signal) {
  /** The last output of each word that has been answered, and of its prefixes. @type {Map<string, string>} */
  const known = new Map();

  async function learn() {
    /** @type {Run[]} */
    const runs = (await get(`${path}/observations?limit=${MOST_ANSWERS}`, signal)).items;
    for (const { word, outputs } of runs) outputs.forEach((output, step) => known.set(upTo(word, step), output));
  }

  /**
   * @param {string[][]} words
   * @param {boolean} isAfresh whether each run is a measurement of its own
   * @param {HTMLElement} controls
   * @param {(given: (string[] | null)[]) => unknown} send
   */
  function ask(words, isAfresh, controls, send) {
    /** @param {number} run @param {number} step */
    const key = (run, step) => (isAfresh ? `${run} ${step}` : upTo(words[run], step));
    /** For each step that is open, the box to type in, and the later boxes that repeat it. @type {Map<string, HTMLInputElement[]>} */
    const open = new Map();

    /** @param {string} prefix */
    function box(prefix) {
      const input = Object.assign(answerInput(), { value: known.get(prefix) ?? "", disabled: true });
      if (known.has(prefix)) return input;
      const boxes = open.get(prefix) ?? [];
      open.set(prefix, [...boxes, input]);
      input.disabled = boxes.length > 0;
      input.oninput = () =>
        open
          .get(prefix)
          ?.slice(1)
          .forEach((repeat) => (repeat.value = input.value));
      return input;
    }

    const lines = words.map((word, run) => word.map((_, step) => box(key(run, step))));
    moveOnAtEnter([...open.values()].map(([first]) => first));

    function answer() {
      const output = (/** @type {string} */ prefix) =>
        known.get(prefix) ?? (open.get(prefix)?.[0].value.trim() || null);
      const runs = words.map((word, run) => word.map((_, step) => output(key(run, step))));
      return send(runs.map((outputs) => (outputs.includes(null) ? null : /** @type {string[]} */ (outputs))));
    }

    const rows = words.map((word, index) => row(...word.map((symbol, step) => field(symbol, lines[index][step]))));
    return form(
      answer,
      h("p", {}, "Each row is a run from a fresh start. What is the output after each input? Enter moves on."),
      h("div", { className: "runs" }, ...rows),
      controls,
    );
  }

  return { learn, form: ask };
}
