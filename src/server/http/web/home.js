// The first page: the gallery, the ways to start a session, and the list of sessions.

import { get, post, request, sessionPath, sleep } from "./api.js";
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
  list,
  muted,
  onDrop,
  row,
  select,
  submit,
} from "./dom.js";
import { captureView } from "./capture.js";
import { uploadView } from "./upload.js";
import { connectView } from "./connect.js";
import { gallery } from "./gallery.js";
import { rememberGuesses } from "./guesses.js";
import { badge, parseLines, parseSymbols, questions, kindName, title, wordLines } from "./words.js";

const PAGE = 25;
const DIALECTS = ["as it seems", "aalpy", "learnlib", "vcsn", "openfst", "fstdraw", "hfst", "foma", "k2", "alma"];

/** @param {unknown} automaton @param {object} settings @param {string} [query] */
async function learn(automaton, settings, query = "") {
  const { id, warnings } = await post(`v1/automata?${query}`, automaton);
  try {
    const session = await post("v1/sessions", { automaton: id, ...settings });
    rememberGuesses(session.id, warnings);
    location.hash = `#/session/${session.id}/play`;
  } finally {
    // The session keeps the automaton for as long as it needs it.
    await request("DELETE", `v1/automata/${id}`);
  }
}

function examples() {
  const line = errorLine();
  const buttons = gallery.map(({ name, about, automaton, algorithm }) => {
    const onclick = () => attempt(line, () => learn(automaton, { name, algorithm }));
    return h("button", { type: "button", onclick }, h("strong", {}, name), h("span", {}, about));
  });
  return card("Watch an example being learned", h("div", { className: "gallery" }, ...buttons), line);
}

/** Choosing a machine hides the fields that only a weighted automaton has. @param {HTMLElement[]} weightedOnly */
function modelField(weightedOnly) {
  const model = select(["weighted", "mealy", "moore", "dfa"]);
  model.onchange = () => weightedOnly.forEach((element) => (element.hidden = model.value !== "weighted"));
  return { element: field("Model", model), machine: () => (model.value === "weighted" ? null : model.value) };
}

/** @param {string} placeholder */
function semiringInput(placeholder, value = "") {
  const input = h("input", { placeholder, value, size: 12, autocapitalize: "off" });
  input.setAttribute("list", "semirings");
  return input;
}

/** The text of a file, which may be UTF-16. @param {File} file */
async function read(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding =
    bytes[0] === 0xff || bytes[1] === 0 ? "utf-16le" : bytes[0] === 0xfe || bytes[0] === 0 ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

function paste() {
  const text = h("textarea", {
    required: true,
    spellcheck: false,
    placeholder: "Paste JSON, DOT, AT&T or ALMA text, or drop a file here",
  });
  const [semiring, algorithm] = [semiringInput("the file's"), select(["fast", "paper"])];
  const outputs = h("input", { placeholder: '{"ok": 1, "*": 0}', className: "mono", size: 17 });
  const chooser = h("input", { type: "file", onchange: () => take(chooser.files) });
  let name = "";
  /** @param {FileList | null | undefined} files */
  async function take(files) {
    if (files?.length) [name, text.value] = [files[0].name, await read(files[0])];
  }
  const weighing = [field("Semiring", semiring), field("Mealy outputs", outputs), field("Algorithm", algorithm)];
  const model = modelField(weighing);
  const first = h("input", { placeholder: "as marked", className: "mono", size: 9 });
  const dialect = select(DIALECTS);
  const start = () => {
    const machine = model.machine();
    const kind = machine ? { model: machine } : { semiring: semiring.value, outputs: outputs.value };
    const format = dialect.value === DIALECTS[0] ? "" : dialect.value;
    const hints = Object.entries({ ...kind, format, start: first.value }).filter(([, value]) => value);
    return learn(
      new Blob([text.value]),
      { name: name || "A pasted automaton", algorithm: machine ? null : algorithm.value },
      String(new URLSearchParams(hints)),
    );
  };
  const settings = row(model.element, field("Start state", first), ...weighing, submit("Learn it"));
  const box = card(
    "Learn your own automaton",
    form(
      start,
      field("Automaton", text),
      row(field("Or choose a file", chooser), field("Written by", dialect)),
      settings,
    ),
  );
  text.oninput = () => (name = "");
  onDrop(box, take);
  return box;
}

function byHand() {
  const [name, semiring] = [h("input"), semiringInput("integer", "integer")];
  const [alphabet, algorithm] = [
    h("input", { value: "a, b", required: true, className: "mono" }),
    select(["fast", "paper"]),
  ];
  const examples = wordLines();
  const errs = checkbox("Some answers may be wrong: ask again where it matters");
  const lone = checkbox("A few words are always wrong: fit a Moore machine or a DFA to the rest");
  const mask = h("input", { className: "mono", autocapitalize: "off", placeholder: "such as id=[0-9a-f]+" });
  const width = h("input", { type: "number", min: 1, placeholder: "1", className: "narrow" });
  const weighing = [field("Weights", semiring), field("Numbers a word", width), field("Algorithm", algorithm)];
  const model = modelField(weighing);
  const start = async () => {
    const symbols = parseSymbols(alphabet.value);
    const settings = {
      name: name.value || null,
      ...(model.machine() ? { model: model.machine() } : { semiring: semiring.value, algorithm: algorithm.value }),
      ...(!model.machine() && Number(width.value) > 1 && { width: Number(width.value) }),
      alphabet: symbols,
      unreliable: errs.input.checked,
      outliers: lone.input.checked,
      mask: mask.value ? [mask.value] : [],
      examples: parseLines(examples.value, symbols),
    };
    location.hash = `#/session/${(await post("v1/sessions", settings)).id}/teach`;
  };
  return card(
    "Be the teacher",
    muted(
      "Think of a function from words to numbers, such as the count of a letter, or of a machine that replies to each input. The learner asks, and you answer.",
    ),
    form(
      start,
      row(field("Name", name, "grow")),
      row(field("Symbols, with commas between", alphabet, "grow")),
      field("Examples, one a line, if you have any", examples),
      errs.element,
      lone.element,
      field("A regular expression for a nonce or a time in the replies, if they have one", mask),
      row(model.element, ...weighing, submit("Start teaching")),
    ),
  );
}

/** @param {HTMLElement} root @param {AbortSignal} signal */
export async function home(root, signal) {
  const [sessions, line, names] = [h("div"), errorLine(), h("datalist", { id: "semirings" })];
  const intro = muted(
    "Give it a black box that maps words to numbers, or inputs to outputs. It finds the smallest automaton that does the same.",
  );
  fill(root, h("h1", {}, "Learn an automaton"), intro, examples(), connectView(), card("Sessions", sessions, line));
  root.append(h("div", { className: "columns" }, paste(), byHand()), uploadView(), captureView(), names);
  let [limit, shown] = [PAGE, ""];

  /** @param {import("./api.js").Session} session */
  async function remove(session) {
    if (confirm(`Delete “${title(session)}” and all its answers?`))
      await request("DELETE", sessionPath(session.id)).then(refresh);
  }

  async function refresh() {
    /** @type {{items: import("./api.js").Session[], next: string | null}} */
    const page = await get(`v1/sessions?limit=${limit}`, signal);
    if (shown === (shown = JSON.stringify(page))) return;
    const rows = page.items.map((session) => [
      h("a", { href: `#/session/${session.id}`, id: `open-${session.id}` }, title(session)),
      kindName(session),
      badge(session),
      session.guarantee,
      session.stats.states.toLocaleString("en"),
      questions(session).toLocaleString("en"),
      new Date(session.created * 1000).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" }),
      button("Delete", () => attempt(line, () => remove(session)), {
        ariaLabel: `Delete ${title(session)}`,
        id: `delete-${session.id}`,
      }),
    ]);
    const more = page.next && button("Show more", () => attempt(line, () => ((limit *= 2), refresh())));
    const [focused, scrolled] = [document.activeElement?.id ?? "", sessions.firstElementChild?.scrollTop ?? 0];
    fill(
      sessions,
      rows.length
        ? list(["Name", "Model", "Status", "Guarantee", "States", "Questions", "Started", ""], rows)
        : muted("None yet."),
      more,
    );
    sessions.firstElementChild?.scrollTo(0, scrolled);
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
  }

  /** @type {{example: unknown}[]} */
  const semirings = (await get("v1/semirings", signal)).items;
  fill(
    names,
    h("option", { value: "auto" }),
    ...semirings.map(({ example }) => typeof example === "string" && h("option", { value: example })),
  );
  for (; !signal.aborted; await sleep(2000)) if (!document.hidden || !shown) await refresh();
}
