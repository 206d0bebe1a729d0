// Shows the page that the address names, and ends the work of the one before.

import { attempt, errorLine, fill } from "./dom.js";
import { home } from "./home.js";
import { reference } from "./reference.js";
import { session } from "./session.js";

const main = /** @type {HTMLElement} */ (document.querySelector("main"));
let leaving = new AbortController();

function route() {
  leaving.abort();
  leaving = new AbortController();
  const [, page, id, mode] = location.hash.split("/");
  const [line, root, { signal }] = [errorLine(), document.createElement("div"), leaving];
  fill(main, line, root);
  document.title = "wfalearn";
  scrollTo(0, 0);
  attempt(line, () =>
    page === "session"
      ? session(root, id, mode, signal)
      : page === "api"
        ? reference(root, signal)
        : home(root, signal),
  );
}

addEventListener("hashchange", route);
route();
