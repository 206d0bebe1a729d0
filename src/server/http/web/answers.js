// An answer, as people read and type it: a weight, an output, or a Mealy machine's outputs.

import { h } from "./dom.js";
import { short } from "./words.js";

/** @typedef {string | string[]} Answer */

/** The name of the field that holds an answer, which is also what the page calls it. @param {string} model */
export const answerField = (model) => (model === "weighted" ? "weight" : model === "mealy" ? "outputs" : "output");

/** @param {Answer} answer */
export function showAnswer(answer, most = 20) {
  if (typeof answer === "string") return short(answer, most);
  const isPlain = answer.every((output) => /^\S+$/.test(output));
  return short(isPlain ? answer.join(" ") : JSON.stringify(answer), 2 * most);
}

/** Outputs have spaces between them, or are a JSON array. @param {string} text @param {string} model @returns {Answer} */
export function parseAnswer(text, model) {
  const typed = text.trim();
  if (model !== "mealy") return typed;
  return typed.startsWith('["') ? JSON.parse(typed) : typed.split(/\s+/).filter(Boolean);
}

export const answerInput = (required = false) =>
  h("input", { className: "mono", autocomplete: "off", autocapitalize: "off", size: 10, required });

/** Enter moves to the next input, and in the last it sends the form. @param {HTMLInputElement[]} inputs */
export function moveOnAtEnter(inputs) {
  inputs.slice(0, -1).forEach((input, index) => {
    input.onkeydown = (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      inputs[index + 1].focus();
    };
  });
}
