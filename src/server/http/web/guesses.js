// What was guessed in reading a file. The session that learns the file shows it, in the tab that it was given in.

import { h } from "./dom.js";

/** @param {string} session @param {{detail: string}[]} warnings */
export function rememberGuesses(session, warnings) {
  if (warnings.length) sessionStorage.setItem(`guesses ${session}`, JSON.stringify(warnings));
}

/** @param {string} session */
export function guessesView(session) {
  /** @type {{detail: string}[]} */
  const warnings = JSON.parse(sessionStorage.getItem(`guesses ${session}`) ?? "[]");
  const lines = warnings.map(({ detail }) => h("p", { className: "warning" }, detail));
  return h("div", { role: "note", ariaLabel: "Guesses" }, ...lines);
}
