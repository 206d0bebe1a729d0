// What a session has shown, and the form that lets it go on.

import { get, request } from "./api.js";
import { checkbox, field, fill, form, h, muted, row, select, submit } from "./dom.js";
import { parseLines, parseSymbols, wordLines } from "./words.js";

/** @typedef {import("./api.js").Session} Session */

const UNCHANGED = "as it is";

/** @param {string} path of the session @param {AbortSignal} signal */
export function evidenceView(path, signal) {
  const element = h("div", { role: "note", ariaLabel: "Evidence" });

  /** A stopped session has no result, so its best hypothesis is fetched. @param {Session} session */
  async function update(session) {
    const hasHypothesis = session.stats.equivalence_queries > 0 || session.stats.states > 1;
    const isUnfinished = session.status === "stopped" && hasHypothesis;
    /** @type {Pick<Session, "shown" | "warnings">} */
    const { shown, warnings } = isUnfinished ? await get(`${path}/result`, signal).catch(() => session) : session;
    const lines = warnings.map(({ detail }) => h("p", { className: "warning" }, detail));
    fill(element, shown && h("p", {}, shown), ...lines);
  }

  return { element, update };
}

/** @param {string} path of the session @param {() => Session} current */
export function goOnForm(path, current) {
  const tests = h("input", { type: "number", min: 1, step: 1, placeholder: "such as 10000" });
  const effort = select([UNCHANGED, "quick", "normal", "thorough"]);
  const seconds = h("input", { type: "number", min: 0, step: "any", placeholder: "such as 60" });
  const symbols = h("input", { className: "mono", autocapitalize: "off" });
  const examples = wordLines();
  const errs = checkbox("Some answers may be wrong: ask again where it matters");

  const lone = checkbox("A few words are always wrong: fit a machine to the rest");

  async function goOn() {
    const alphabet = [...new Set([...current().alphabet, ...parseSymbols(symbols.value)])];
    const price = {
      ...(effort.value !== UNCHANGED && { effort: effort.value }),
      ...(seconds.value && { seconds: Number(seconds.value) }),
      ...(tests.value && { tests: Number(tests.value) }),
    };
    const equivalence = Object.keys(price).length ? { mode: "testing", ...price } : null;
    const unreliable = errs.input.checked || null;
    const outliers = lone.input.checked || null;
    const words = parseLines(examples.value, alphabet);
    await request("PATCH", path, { alphabet, equivalence, unreliable, outliers, examples: words });
    for (const input of [tests, seconds, symbols, examples]) input.value = "";
    effort.value = UNCHANGED;
  }

  const mayFit = ["moore", "dfa"].includes(current().model) && !current().auto && !current().outliers;
  // A registered teacher has no other symbols.
  const widening = current().automaton ? null : field("New symbols, with commas between", symbols, "grow");
  return h(
    "details",
    {},
    h("summary", {}, "Test more, or add examples or symbols"),
    form(
      goOn,
      muted("Every answer so far is kept."),
      field("New examples, one a line", examples),
      !current().automaton && !current().unreliable && errs.element,
      !current().automaton && mayFit && lone.element,
      row(
        field("Effort", effort),
        field("Seconds that a result must stand", seconds),
        field("Tests for each hypothesis", tests),
      ),
      row(widening, submit("Go on")),
    ),
  );
}
