// The observation table as in the paper, or the basis of a tree: S above S·A, and E along the top.

import { showAnswer } from "./answers.js";
import { get } from "./api.js";
import { attempt, button, card, errorLine, fill, grid, h, muted, row } from "./dom.js";
import { short, spell } from "./words.js";

/** @typedef {import("./answers.js").Answer | null} Cell */

const [ROWS, COLUMNS] = [40, 12];

/** @param {string} path of the session @param {string} model @param {string[]} alphabet @param {AbortSignal} signal */
export function tableView(path, model, alphabet, signal) {
  const [body, range, line] = [
    h("div", { className: "scroll", tabIndex: 0 }),
    h("span", { className: "muted grow" }),
    errorLine(),
  ];
  let [top, left, round, latest] = [0, 0, 0, 0];
  /** @param {string} label @param {string} ariaLabel @param {number} down @param {number} right */
  const mover = (label, ariaLabel, down, right) =>
    button(
      label,
      () => {
        [top, left] = [top + down, left + right];
        load();
      },
      { ariaLabel },
    );
  const movers = [
    mover("↑", "Earlier rows", -ROWS, 0),
    mover("↓", "Later rows", ROWS, 0),
    mover("←", "Earlier columns", 0, -COLUMNS),
    mover("→", "Later columns", 0, COLUMNS),
  ];
  const pager = Object.assign(row(range, ...movers), { hidden: true });
  // A machine's learner asks few of the cells, so most stay empty.
  const unknown = model === "weighted" ? "?" : "";
  const label = (/** @type {string[]} */ word) => short(spell(word, alphabet), 32);

  const load = () =>
    attempt(line, async () => {
      const turn = ++latest;
      /** @type {{prefixes: string[][], suffixes: string[][], row_count: number, rows: {word: string[], weights?: Cell[], outputs?: Cell[]}[]}} */
      const table = await get(
        `${path}/table?row=${top}&rows=${ROWS}&column=${left}&columns=${COLUMNS}${round ? `&round=${round}` : ""}`,
        signal,
      );
      if (turn !== latest) return;
      const rows = table.rows.map(({ word, weights, outputs }) => ({
        label: label(word),
        cells: (weights ?? outputs ?? []).map((cell) => showAnswer(cell ?? unknown, 16)),
      }));
      const [upper, columns] = [Math.max(0, table.prefixes.length - top), table.suffixes.slice(left, left + COLUMNS)];
      fill(
        body,
        rows.length
          ? grid(columns.map(label), [rows.slice(0, upper), rows.slice(upper)])
          : muted("The table is empty."),
      );
      const can = [top > 0, top + ROWS < table.row_count, left > 0, left + COLUMNS < table.suffixes.length];
      movers.forEach((control, index) => (control.disabled = !can[index]));
      pager.hidden = !can.includes(true);
      range.textContent = `Rows ${top + 1}–${top + rows.length} of ${table.row_count} (${table.prefixes.length} in S), columns ${left + 1}–${left + columns.length} of ${table.suffixes.length}`;
    });

  /** @param {number} wanted a round, or 0 for the present table */
  function show(wanted) {
    if (wanted !== round) [top, left, round] = [0, 0, wanted];
    return load();
  }

  const [heading, about] =
    model === "weighted"
      ? [
          "Observation table",
          "A cell is the weight of its row's word followed by its column's. S is above the rule, and S·A below.",
        ]
      : [
          "Basis of the tree",
          "The words above the rule, S, reach the states, and the columns tell those apart. A cell is the reply to its column after its row, if that was asked.",
        ];
  return { element: card(heading, muted(about), body, pager, line), show };
}
