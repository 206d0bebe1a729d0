// The forms with which a person answers a session's questions.

import { answerField, answerInput, moveOnAtEnter, parseAnswer } from "./answers.js";
import { get, post } from "./api.js";
import { attempt, button, card, checkbox, errorLine, field, fill, form, h, muted, row, submit } from "./dom.js";
import { runsForm } from "./runs.js";
import { parse, spell, wordInput } from "./words.js";

/** @typedef {{type: string, words?: string[][], tickets?: string[], round?: number, notice?: string}} Question */

const AT_ONCE = 12;

/** @param {string} path of the session @param {string} model @param {string[]} alphabet @param {boolean} active @param {AbortSignal} signal */
export function teacherView(path, model, alphabet, active, signal) {
  const [body, line] = [h("div"), errorLine()];
  const noun = answerField(model);
  const runs = runsForm(path, signal);
  let [shown, focus, latest] = ["", active, 0];

  /** @param {string} route @param {object} message */
  async function send(route, message) {
    const question = await post(`${path}/${route}?max=${AT_ONCE}&wait=5`, message);
    if (model === "mealy") await runs.learn();
    [focus, latest] = [true, latest + 1];
    show(question);
  }

  /** Enter moves to the next word, and on the last it sends what has been filled in. @param {string[][]} words @param {string[]} [tickets] */
  function membership(words, tickets) {
    const refusal = checkbox("What I leave empty cannot be answered");

    /** @param {(string | string[] | null)[]} given one for each word @param {string} ifNone */
    function reply(given, ifNone) {
      const answers = words
        .map((word, index) => ({ word, ticket: tickets?.[index], [noun]: given[index] }))
        .filter((_, index) => given[index] !== null || refusal.input.checked);
      if (!answers.length) throw new Error(ifNone);
      return send("answers", { type: "membership", answers });
    }

    const controls = row(submit("Send answers"), refusal.element);
    if (model === "mealy") {
      return runs.form(words, Boolean(tickets), controls, (given) =>
        reply(given, "Give every output of at least one word."),
      );
    }
    const inputs = words.map(() => answerInput());
    moveOnAtEnter(inputs);
    const answer = () =>
      reply(
        inputs.map((input) => input.value.trim() || null),
        `Give at least one ${noun}.`,
      );
    const fields = words.map((word, index) => field(spell(word, alphabet), inputs[index]));
    return form(
      answer,
      h(
        "p",
        {},
        `What is the ${noun} of each word${model === "dfa" ? ", 1 or 0" : ""}? ε is the empty word. Enter moves on.`,
      ),
      h("div", { className: "answers" }, ...fields),
      controls,
    );
  }

  /** @param {Question} question */
  function equivalence({ type, round, notice }) {
    const [word, reply] = [wordInput(alphabet), answerInput()];
    const refute = () =>
      send("answers", {
        type: "equivalence",
        round,
        equivalent: false,
        counterexample: parse(word.value, alphabet),
        [noun]: reply.value.trim() ? parseAnswer(reply.value, model) : null,
      });
    const accept = () => attempt(line, () => send("answers", { type: "equivalence", round, equivalent: true }));
    const text =
      type === "done"
        ? "Learning is done. If you find a word that it gets wrong, the session goes on."
        : `Is the hypothesis of round ${round}, below, right on every word?`;
    const controls = row(
      field("Counterexample", word, "grow"),
      field(`Its ${noun}, if you know ${model === "mealy" ? "them" : "it"}`, reply),
      h("button", {}, "It is wrong there"),
      type !== "done" && button("It is right", accept, { className: "primary" }),
    );
    return form(refute, h("p", {}, text), notice && h("p", { className: "error" }, notice), controls);
  }

  function correction() {
    const [word, reply] = [wordInput(alphabet), answerInput(true)];
    const correct = async () => {
      await send("corrections", {
        answers: [{ word: parse(word.value, alphabet), [noun]: parseAnswer(reply.value, model) }],
      });
      word.value = reply.value = "";
    };
    const controls = row(
      field("Word to correct", word, "grow"),
      field(`Its right ${noun}`, reply),
      h("button", {}, "Correct it"),
    );
    return h("details", {}, h("summary", {}, "Correct an earlier answer"), form(correct, controls));
  }

  /** A form that is being filled in stays while its question does. @param {Question} question */
  function show(question) {
    const { type, words, tickets, round, notice } = question;
    if (shown === (shown = JSON.stringify([type, words, tickets, round, notice]))) return;
    const idle = muted(type === "stopped" ? "The session has stopped." : "There is no question for you now.");
    focus ||= body.contains(document.activeElement);
    fill(body, words ? membership(words, tickets) : round ? equivalence(question) : idle);
    const first = body.querySelector(/** @type {"input"} */ ("input:enabled"));
    if (first && focus) first.focus();
    focus &&= !first;
  }

  const invitation = button("", () => ((active = focus = true), ask()));

  /** @param {import("./api.js").Session} session */
  function update({ status }) {
    invitation.textContent = status === "done" ? "Give a counterexample" : "Answer its questions here";
    invitation.hidden = status === "stopped";
    return ask();
  }

  const ask = () =>
    attempt(line, async () => {
      if (!active) return;
      const turn = ++latest;
      const question = await get(`${path}/question?wait=0&max=${AT_ONCE}`, signal);
      if (model === "mealy") await runs.learn();
      if (turn === latest) show(question);
    });

  fill(body, row(invitation));
  return { element: card("Be the teacher", body, line, correction()), update };
}
