// The lines that connect a user's code to this server.

import { button, card, fill, h, muted, row } from "./dom.js";
import { copyable } from "./words.js";

/** @typedef {import("./api.js").Session} Session */

/** As a POSIX shell reads it back. @param {string} text */
const shell = (text) => (/^[\w./:=,+@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

const address = () => new URL(".", location.href).href.replace(/\/$/, "");
const hasToken = () => Boolean(sessionStorage.getItem("token"));
const curl = () => (hasToken() ? 'curl -H "Authorization: Bearer $WFALEARN_TOKEN"' : "curl");

/** @returns {Record<string, string>} */
function forNewSession() {
  const body = { semiring: "auto", alphabet: ["a", "b"], equivalence: { mode: "testing" } };
  return {
    Python: [
      "import wfalearn",
      "",
      `model = wfalearn.learn(lambda word: word.count("ab"), "ab", server=${JSON.stringify(address())})`,
      "print(model.explain())",
    ].join("\n"),
    "Command line": `wfalearn learn --server ${shell(address())} --chars ab -- python3 box.py`,
    curl: `${curl()} ${shell(`${address()}/v1/sessions`)} -d ${shell(JSON.stringify(body))}`,
  };
}

/** @param {Session} session @returns {Record<string, string>} */
function forSession({ id, model, alphabet, auto, unreliable, equivalence }) {
  const url = `${address()}/v1/sessions/${id}`;
  const [word, isMealy] = [alphabet.slice(0, 1), model === "mealy"];
  const field = auto || model === "weighted" ? "weight" : "output";
  const answer = { word, ...(unreliable && { ticket: "1" }), ...(isMealy ? { outputs: ["OK"] } : { [field]: "1" }) };
  const judge = equivalence.mode === "teacher" ? ', equivalence={"mode": "testing"}' : "";
  const tests = equivalence.mode === "teacher" ? " --seed 0" : "";
  return {
    Python: [
      "import wfalearn",
      "",
      `model = wfalearn.learn(your_function, resume=${JSON.stringify(id)}, server=${JSON.stringify(address())}${judge})`,
    ].join("\n"),
    "Command line": `wfalearn learn --server ${shell(address())} --resume ${shell(id)}${tests} -- python3 box.py`,
    curl: [
      `${curl()} ${shell(`${url}/question`)}`,
      `${curl()} ${shell(`${url}/answers`)} -d ${shell(JSON.stringify({ type: "membership", answers: [answer] }))}`,
    ].join("\n"),
  };
}

/** @param {Session} [session] if none is given, the lines start one */
export function connectView(session) {
  const ways = session ? forSession(session) : forNewSession();
  const [tabs, lines] = [row(), h("div")];
  const buttons = Object.keys(ways).map((name) => button(name, () => choose(name)));
  /** @param {string} name */
  function choose(name) {
    buttons.forEach((tab) => (tab.ariaPressed = String(tab.textContent === name)));
    fill(lines, copyable(ways[name]));
  }
  choose("Python");
  const reads = session?.model === "mealy" ? "an input" : "a word";
  const note = muted(
    `A program such as box.py reads ${reads} a line, and prints an answer a line.`,
    hasToken() && " Set WFALEARN_TOKEN first.",
  );
  return card("Connect your code", fill(tabs, ...buttons), lines, note);
}
