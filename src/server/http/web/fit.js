// A session that fits a sample. For frames it shows what it found, the frames with their parts marked, and the code.

import { get, post, request, sessionPath, sleep } from "./api.js";
import { attempt, button, card, errorLine, field, fill, form, h, list, muted, row, save, submit } from "./dom.js";
import { evidenceCard, pictureCard, useCard } from "./fitted.js";
import { guessesView } from "./guesses.js";
import { headingView } from "./heading.js";
import { badge, copyable, count } from "./words.js";

/**
 * @typedef {{start: number, end: number}} Span
 * @typedef {{field: Span, covers: Span, second?: Check}} Check
 * @typedef {{line: number, hex: string, bits: number}} Frame
 * @typedef {{corrupt: number[], devices: number[][]}} Findings
 */

const MOST_FRAMES = 200;
const MOST_DIGITS = 1024;
const CODE = { python: "Python", c: "C" };

/** Whether the hex digit at this `place`, of so many `digits`, has a bit in the `span`.
 * @param {Span} span @param {number} place @param {number} digits */
function touches({ start, end }, place, digits) {
  const first = start < 0 ? 4 * digits + start : start;
  const last = end <= 0 ? 4 * digits + end : end;
  return first < 4 * place + 4 && 4 * place < last;
}

/** @param {string} hex @param {Check[]} checks */
function marked(hex, checks) {
  /** @type {{part: string, text: string}[]} */
  const runs = [];
  [...hex.slice(0, MOST_DIGITS)].forEach((digit, place) => {
    const isIn = (/** @type {"field" | "covers"} */ name) => checks.some((c) => touches(c[name], place, hex.length));
    const part = isIn("field") ? "field" : isIn("covers") ? "covered" : "";
    const space = place % 2 === 0 && place > 0 ? " " : "";
    const last = runs.at(-1);
    if (last?.part === part) last.text += space + digit;
    else runs.push({ part: "", text: space }, { part, text: digit });
  });
  const parts = runs.map(({ part, text }) => (part ? h("mark", { className: part }, text) : text));
  return h("span", { className: "mono" }, ...parts, hex.length > MOST_DIGITS && "…");
}

/** @param {string} path @param {Findings | null} findings @param {Check[]} checks @param {AbortSignal} signal */
async function framesCard(path, findings, checks, signal) {
  /** @type {{words: number, frames: Frame[]}} */
  const { words, frames } = await get(`${path}/sample?limit=${MOST_FRAMES}`, signal);
  const note = (/** @type {number} */ line) => {
    if (findings?.corrupt.includes(line)) return h("span", { className: "error" }, "corrupt");
    const device = findings?.devices.findIndex((lines) => lines.includes(line)) ?? -1;
    return device < 0 ? "" : `device ${device}`;
  };
  const rows = frames.map(({ line, hex }) => [String(line), marked(hex, checks), note(line)]);
  const legend = muted(h("mark", { className: "covered" }, "covered"), " ", h("mark", { className: "field" }, "field"));
  const more = words > frames.length && muted(`These are the first ${frames.length} of ${count(words, "frame")}.`);
  return card("Frames", checks.length > 0 && legend, list(["Line", "Frame", ""], rows), more);
}

/** @param {string} path @param {number} devices @param {Check[]} checks */
function sealCard(path, devices, checks) {
  const input = h("input", { required: true, className: "mono", autocapitalize: "off", spellcheck: false });
  const device = h("input", { type: "number", min: 0, max: devices - 1, value: 0, className: "narrow" });
  const result = h("output");
  const seal = async () => {
    fill(result);
    const body = { frames: [input.value], device: Number(device.value) };
    const [frame] = (await post(`${path}/hypothesis/seal`, body)).frames;
    if (frame.sealed === null) throw new Error("The frame is too short to have the field.");
    fill(result, frame.device === null ? "Its check was wrong. Sealed: " : "Its check is right: ");
    result.append(marked(frame.sealed, checks));
  };
  const controls = row(field("A frame, in hex", input, "grow"), devices > 1 && field("Device", device), submit("Seal"));
  return card("Check and seal a frame", form(seal, controls, h("p", {}, result)));
}

/** @param {string} path @param {AbortSignal} signal */
async function codeCard(path, signal) {
  const [code, line] = [h("div"), errorLine()];
  const fetchAs = (/** @type {string} */ format) =>
    request("GET", `${path}/hypothesis?format=${format}`, undefined, signal);
  const show = async (/** @type {string} */ format) => fill(code, copyable(await (await fetchAs(format)).text()));
  const download = async () => save(await fetchAs("json"), "automaton.json");
  const buttons = Object.entries(CODE).map(([format, name]) => button(name, () => attempt(line, () => show(format))));
  await show("python");
  const automaton = button("Download the automaton", () => attempt(line, download));
  return card("Code", row(...buttons, automaton), code, line);
}

/** @param {string} path @param {import("./api.js").Session} session */
function moreTime(path, session) {
  const limits = { max_seconds: 2 * session.limits.max_seconds + 10 };
  const goOn = () => request("PATCH", path, { limits });
  return session.reason?.code === "max_seconds" && form(goOn, submit("Go on, with more time"));
}

/** @param {HTMLElement} body @param {string} path @param {import("./api.js").Session} session @param {AbortSignal} signal */
async function showWords(body, path, session, signal) {
  if (!session.held_out) return void fill(body, moreTime(path, session));
  const evidence = await evidenceCard(path, session, signal);
  if (session.status === "running") return void fill(body, evidence);
  const model = pictureCard(path, session, signal);
  fill(body, evidence, model.element, useCard(path, session, signal));
  await model.draw();
}

/** @param {string} path @param {import("./api.js").Session} session @param {AbortSignal} signal */
async function outcome(path, session, signal) {
  const findings = session.fit?.result;
  if (!findings) return [moreTime(path, session), await framesCard(path, null, [], signal)];
  /** @type {Check} */
  const first = (await get(`${path}/explanation`, signal)).checksum;
  const checks = first.second ? [first, first.second] : [first];
  return [
    card("What it found", h("pre", { className: "wrapped" }, session.shown)),
    await framesCard(path, findings, checks, signal),
    sealCard(path, findings.devices.length || 1, checks),
    await codeCard(path, signal),
  ];
}

/** @param {import("./api.js").Session} session */
function meaning({ status, reason, fit }) {
  if (status === "done" && fit?.model !== "checksum") return "Fitted: it rests on the sample, and nothing was asked.";
  if (status === "done") return "Fitted: the frames agree with this checksum far better than chance explains.";
  if (status === "stopped") return h("span", { className: "lines" }, `No model: ${reason?.detail}`);
  return `Searching${fit?.layouts ? `: ${fit.layouts_tried} of ${count(fit.layouts, "layout")}` : ""}…`;
}

/** @param {HTMLElement} root @param {import("./api.js").Session} now @param {AbortSignal} signal */
export async function fitSession(root, now, signal) {
  const path = sessionPath(now.id);
  const [status, sentence, body, line] = [h("span"), h("p", { role: "status" }), h("div"), errorLine()];
  fill(root, headingView(now, status, line), sentence, guessesView(now.id), line, body);
  for (let seen = -1; !signal.aborted; now = await get(`${path}?wait=25&after=${seen}`, signal)) {
    if (now.revision === seen) continue;
    fill(status, badge(now));
    fill(sentence, meaning(now));
    if (now.fit?.model !== "checksum") await showWords(body, path, now, signal);
    else fill(body, ...(now.status === "running" ? [] : await outcome(path, now, signal)));
    seen = now.revision;
    await sleep(250);
  }
}
