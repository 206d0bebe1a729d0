// The form that takes a file of words, a log or a table.

import { post, request } from "./api.js";
import { card, checkbox, field, form, h, muted, onDrop, row, select, submit } from "./dom.js";
import { rememberGuesses } from "./guesses.js";

const MODELS = ["by the file", "distribution", "mealy", "moore", "dfa", "weighted"];
const COLUMNS = ["trace", "input", "output", "order"];

/** Starts a session that fits a `file`, and shows it.
 * @param {Blob} file @param {Record<string, string>} query @param {(sample: {words: number}) => object} settings */
export async function startFit(file, query, settings) {
  const sample = await post(`v1/samples?${new URLSearchParams(query)}`, file);
  try {
    const session = await post("v1/sessions", { sample: sample.id, fit: true, ...settings(sample) });
    rememberGuesses(session.id, sample.warnings);
    sessionStorage.setItem(`reading ${session.id}`, sample.reading);
    location.hash = `#/session/${session.id}`;
  } finally {
    // The session has its own copy.
    await request("DELETE", `v1/samples/${sample.id}`);
  }
}

/** Gives `chooser` a file that is dropped on the `area`, and sends its form.
 * @param {HTMLElement} area @param {HTMLInputElement} chooser */
export function takeDrops(area, chooser) {
  onDrop(area, (files) => {
    chooser.files = files;
    chooser.form?.requestSubmit();
  });
}

export function uploadView() {
  const chooser = h("input", { type: "file", required: true });
  const model = select(MODELS);
  const states = h("input", { type: "number", min: 1, placeholder: "any", className: "narrow" });
  const errs = checkbox("A few answers in it are wrong: outvote them");
  const letters = checkbox("Each character is a symbol, also the space");
  const columns = COLUMNS.map(() => h("input", { placeholder: "by the header", size: 12 }));
  const start = async () => {
    const file = /** @type {FileList} */ (chooser.files)[0];
    const named = COLUMNS.map((role, place) => [`${role}_column`, columns[place].value]).filter(([, name]) => name);
    const query = {
      ...Object.fromEntries(named),
      ...(model.value !== MODELS[0] && { model: model.value }),
      ...(letters.input.checked && { separator: "" }),
    };
    const settings = { name: file.name, states: Number(states.value) || null, unreliable: errs.input.checked };
    await startFit(file, query, () => settings);
  };
  const box = card(
    "Fit a log, words or a table",
    muted("Drop a file here: a CSV of events or of words, JSON Lines, competition text, or one word a line."),
    form(
      start,
      row(field("Sample", chooser, "grow"), field("Find", model), field("Most states", states), submit("Fit it")),
      h(
        "details",
        {},
        h("summary", {}, "How to read it"),
        row(...COLUMNS.map((role, place) => field(`Column of the ${role}`, columns[place]))),
        letters.element,
        errs.element,
      ),
    ),
  );
  takeDrops(box, chooser);
  return box;
}
