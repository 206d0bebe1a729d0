// A machine as a drawing or a table, and a way to step through a word.

import { request } from "./api.js";
import { attempt, button, errorLine, field, fill, form, grid, h, list, muted, row } from "./dom.js";
import { picture } from "./picture.js";
import { count, parse, short, visible, wordInput } from "./words.js";

/**
 * @typedef {{from: string, symbol: string, to: string, output?: string}} Transition
 * @typedef {{model: string, alphabet: string[], states: string[], start: string, outputs?: Record<string, string>,
 *   transitions: Transition[]}} Machine
 */

/** The most that the server draws, and the most that a table shows. */
const MOST_STATES = 150;
const MOST_ARROWS = 400;
const MOST_CELLS = 5000;
/** Over a larger alphabet a word is typed, and not clicked. */
const MOST_BUTTONS = 40;
/** With more transitions, a drawing opens without its sink and its self-loops. */
const CROWDED = 40;

/** @type {Record<string, string>} */
const LEGENDS = {
  mealy: "An arrow reads inputs / output. +3 stands for three more inputs, which its tooltip names.",
  moore: "A state's output stands below it.",
  dfa: "A double ring accepts.",
};

/** A function from a state and a symbol to the next state and the output on that step. @param {Machine} machine */
function stepper(machine) {
  const moves = new Map(machine.transitions.map((move) => [JSON.stringify([move.from, move.symbol]), move]));
  return (/** @type {string} */ state, /** @type {string} */ symbol) => {
    const move = moves.get(JSON.stringify([state, symbol]));
    if (!move) throw new Error(`${JSON.stringify(symbol)} is not in the alphabet.`);
    return { to: move.to, output: move.output ?? machine.outputs?.[move.to] ?? "" };
  };
}

/** @param {Machine} machine */
function transitionTable(machine) {
  const step = stepper(machine);
  const states = machine.states.slice(0, Math.max(1, MOST_CELLS / machine.alphabet.length));
  const rows = states.map((state) => ({
    label: machine.outputs ? h("span", {}, `${state} / `, short(machine.outputs[state])) : state,
    cells: machine.alphabet.map((symbol) => {
      const { to, output } = step(state, symbol);
      return machine.outputs ? to : h("span", {}, `${to} / `, short(output));
    }),
  }));
  const rest = states.length < machine.states.length && muted(`These are the first ${count(states.length, "state")}.`);
  return h("div", {}, h("div", { className: "scroll" }, grid(machine.alphabet.map(visible), [rows])), rest);
}

/** Runs a word one input at a time. `mark` is told each state that is reached. @param {(state: number) => void} mark */
function walkView(mark) {
  const element = h("div", { role: "group", ariaLabel: "Step through a word" });
  /** @type {string[]} */
  let word = [];

  /** @param {Machine} machine */
  function show(machine) {
    const step = stepper(machine);
    const trail = h("div");
    const place = h("output", { className: "grow" });
    const input = wordInput(machine.alphabet);

    /** @param {string[]} symbols */
    function run(symbols) {
      let state = machine.start;
      const rows = symbols.map((symbol, index) => {
        const { to, output } = step(state, symbol);
        state = to;
        return [String(index + 1), short(visible(symbol), 40), short(output, 60), state];
      });
      word = symbols;
      fill(trail, rows.length > 0 && list(["Step", "Input", "Output", "State"], rows));
      fill(
        place,
        `In state ${state}`,
        machine.outputs && h("span", {}, ", with the output ", short(machine.outputs[state])),
      );
      mark(machine.states.indexOf(state));
    }

    const inputs = machine.alphabet.length > MOST_BUTTONS ? [] : machine.alphabet;
    fill(
      element,
      h("h3", {}, "Step through a word"),
      row(...inputs.map((symbol) => button(visible(symbol), () => run([...word, symbol])))),
      form(
        () => run(parse(input.value, machine.alphabet)),
        row(
          field("Or type a word", input, "grow"),
          h("button", {}, "Run"),
          button("Step back", () => run(word.slice(0, -1))),
          button("Start again", () => run([])),
          place,
        ),
      ),
      trail,
    );
    run(word.filter((symbol) => machine.alphabet.includes(symbol)));
  }

  return { element, show };
}

/** @param {string} path of the session @param {AbortSignal} signal */
export function machineView(path, signal) {
  const tabs = row();
  const body = h("div");
  const line = errorLine();
  /** What the user has chosen to hide. @type {Record<string, boolean>} */
  const chosen = {};
  let wantsTable = false;
  let hiding = "";
  let current = -1;
  let latest = 0;

  const walk = walkView(mark);

  /** @param {number} state */
  function mark(state) {
    current = state;
    for (const ring of body.querySelectorAll("ellipse")) {
      ring.classList.toggle("current", ring.dataset.state === String(state));
    }
    const viewport = body.querySelector(".viewport");
    const ring = body.querySelector(".current")?.getBoundingClientRect();
    if (!viewport || !ring) return;
    const frame = viewport.getBoundingClientRect();
    viewport.scrollBy(ring.x - frame.x - frame.width / 2, ring.y - frame.y - frame.height / 2);
  }

  /** @param {Machine} machine @param {string} query */
  async function render(machine, query) {
    const turn = ++latest;
    const again = () => attempt(line, () => render(machine, query));
    const hides = (/** @type {string} */ part) => chosen[part] ?? machine.transitions.length > CROWDED;
    const arrows = new Set(machine.transitions.map(({ from, to }) => `${from} ${to}`)).size;
    const canDraw = machine.states.length <= MOST_STATES && arrows <= MOST_ARROWS;
    const draws = canDraw && !wantsTable;
    const parts = ["sink", "loops"].filter(hides);
    hiding = parts.length ? `&hide=${parts}` : "";

    /** @param {string} part @param {string} label */
    function checkbox(part, label) {
      const onchange = () => {
        chosen[part] = !hides(part);
        again();
      };
      return h(
        "label",
        { className: "check" },
        h("input", { type: "checkbox", checked: hides(part), onchange }),
        label,
      );
    }

    /** @param {string} label @param {boolean} isTable */
    function tab(label, isTable) {
      const choose = () => {
        wantsTable = isTable;
        again();
      };
      return button(label, choose, { ariaPressed: String(isTable !== draws), disabled: !isTable && !canDraw });
    }

    const size = `${count(machine.states.length, "state")}, ${count(machine.transitions.length, "transition")}.`;
    fill(
      tabs,
      h("span", { className: "muted grow" }, size, !canDraw && " It is too large to draw."),
      draws && checkbox("sink", "Hide the sink"),
      draws && checkbox("loops", "Hide self-loops"),
      tab("Drawing", false),
      tab("Transitions", true),
    );
    if (!draws) return void fill(body, transitionTable(machine));
    const reply = await request("GET", `${path}/hypothesis?format=svg${query}${hiding}`, undefined, signal);
    const text = await reply.text();
    if (turn !== latest) return;
    picture(text, body, LEGENDS[machine.model]);
    mark(current);
  }

  /** @param {Machine} machine @param {string} query */
  function show(machine, query) {
    walk.show(machine);
    return render(machine, query);
  }

  return { element: h("div", {}, tabs, body, line, walk.element), show, hiding: () => hiding };
}
