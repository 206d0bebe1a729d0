// The top of a session's page: its name, its status, and the button that deletes it.

import { request, sessionPath } from "./api.js";
import { attempt, button, h } from "./dom.js";
import { title } from "./words.js";

/** @param {import("./api.js").Session} session @param {HTMLElement} status @param {HTMLElement} line for errors */
export function headingView(session, status, line) {
  async function remove() {
    if (!confirm(`Delete “${title(session)}” and ${session.fit ? "its sample" : "all its answers"}?`)) return;
    await request("DELETE", sessionPath(session.id));
    location.hash = "#/";
  }

  document.title = `${title(session)} · wfalearn`;
  return h(
    "div",
    { className: "row middle" },
    h("h1", {}, title(session)),
    status,
    h("span", { className: "grow" }),
    button("Delete", () => attempt(line, remove)),
  );
}
