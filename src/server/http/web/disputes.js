// The words whose answers differed, the outliers, and those that have none.

import { answerField, showAnswer } from "./answers.js";
import { get } from "./api.js";
import { card, fill, h, list, muted } from "./dom.js";
import { count, short, spell } from "./words.js";

/** @typedef {import("./answers.js").Answer} Answer */

const SHOWN = 20;
const LONGEST_WORD = 40;

/** Such as "3 (4 times), 2". @param {Answer[]} answers */
function tally(answers) {
  /** @type {Map<string, number>} */
  const times = new Map();
  for (const key of answers.map((answer) => JSON.stringify(answer))) times.set(key, (times.get(key) ?? 0) + 1);
  const commonestFirst = [...times].sort(([, a], [, b]) => b - a);
  const parts = commonestFirst.flatMap(([key, votes], index) => [
    index > 0 && ", ",
    showAnswer(JSON.parse(key)),
    votes > 1 && ` (${votes} times)`,
  ]);
  return h("span", {}, ...parts);
}

/** @param {string} path of the session @param {string} model @param {string[]} alphabet @param {AbortSignal} signal */
export function disputesView(path, model, alphabet, signal) {
  const body = h("div");
  const element = card("Wrong and missing answers", body);
  let drawn = "";

  /** @param {string[]} word */
  const show = (word) => short(spell(word, alphabet), LONGEST_WORD);

  /** @param {import("./api.js").Noise} noise */
  async function disputed({ answers, error_rate, disputed }) {
    const rate = `About ${(100 * error_rate).toFixed(2)}% of ${count(answers, "answer")} were wrong.`;
    if (!disputed) return [h("p", {}, `None of ${count(answers, "answer")} was outvoted.`)];
    /** @type {({word: string[], answers: Answer[]} & Record<string, Answer>)[]} */
    const items = (await get(`${path}/observations?disputed=true&limit=${SHOWN}`, signal)).items;
    const rows = items.map((item) => [show(item.word), showAnswer(item[answerField(model)]), tally(item.answers)]);
    return [
      h("p", {}, `${rate} ${count(disputed, "word")} had answers that differ.`),
      list(["Word", "Commonest answer", "All answers"], rows),
      disputed > SHOWN && muted(`These are the first ${SHOWN}.`),
    ];
  }

  /** @param {number} total */
  async function unanswerable(total) {
    /** @type {{word: string[]}[]} */
    const items = (await get(`${path}/observations?unanswerable=true&limit=${SHOWN}`, signal)).items;
    const words = items.flatMap(({ word }, index) => [index ? ", " : "", show(word)]);
    return h("p", {}, `The black box cannot answer ${count(total, "word")}: `, ...words, total > SHOWN ? ", …" : ".");
  }

  /** @param {number} total */
  async function outliers(total) {
    /** @type {{word: string[], output: Answer, hypothesis_output: Answer}[]} */
    const items = (await get(`${path}/observations?outliers=true&limit=${SHOWN}`, signal)).items;
    const rows = items.map((item) => [show(item.word), showAnswer(item.output), showAnswer(item.hypothesis_output)]);
    return [
      h("p", {}, `The machine contradicts ${count(total, "word")}.`),
      list(["Outlier", "The black box says", "The machine says"], rows),
      total > SHOWN && muted(`These are the first ${SHOWN}.`),
    ];
  }

  /** @param {import("./api.js").Session} session */
  async function update({ noise, stats, evidence, guarantee }) {
    const contradicted = (guarantee && evidence?.outliers) || 0;
    const wanted = JSON.stringify([noise, stats.unanswerable, contradicted]);
    element.hidden = !noise && !stats.unanswerable && !contradicted;
    if (wanted === drawn) return;
    drawn = wanted;
    fill(
      body,
      ...(noise ? await disputed(noise) : []),
      ...(contradicted ? await outliers(contradicted) : []),
      stats.unanswerable > 0 && (await unanswerable(stats.unanswerable)),
    );
  }

  return { element, update };
}
