// The public API, with the token and the notice of a lost connection.

/**
 * @typedef {string[]} Word
 * @typedef {{states: number, membership_queries: number, test_queries: number, equivalence_queries: number,
 *   repeats: number, unanswerable: number}} Stats
 * @typedef {{answers: number, error_rate: number, disputed: number}} Noise
 * @typedef {{model: string, layouts_tried: number, layouts: number, result: import("./fit.js").Findings | null}} Fit
 * @typedef {{id: string, fit: Fit | null, name: string | null, status: string, automaton: string | null, model: string,
 *   semiring: string | object | null, reference: string | null, alphabet: string[], algorithm: string, guarantee: string | null, reason: {code: string, detail: string} | null,
 *   equivalence: {mode: string, max_states?: number}, limits: Record<string, number>, stats: Stats, revision: number,
 *   width?: number, fields?: number[], auto: boolean, chosen: {name: string, why: string} | null, phase: string | null, tests_left: number | null, created: number,
 *   unreliable: boolean, outliers: boolean, mask: string[], evidence: {outliers?: number} | null, noise: Noise | null, held_out?: object, shown: string | null, warnings: {code: string, detail: string}[]}} Session
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @type {Promise<void> | null} */
let asking = null;

/** @param {boolean} refused */
function askForToken(refused) {
  asking ??= new Promise((resolve) => {
    const dialog = /** @type {HTMLDialogElement} */ (document.querySelector("dialog"));
    byId("token-wrong").hidden = !refused;
    byId("token").value = "";
    dialog.onclose = () => {
      // A header holds bytes, so the token goes as its UTF-8.
      sessionStorage.setItem("token", String.fromCharCode(...new TextEncoder().encode(byId("token").value.trim())));
      asking = null;
      resolve();
    };
    dialog.showModal();
  });
  return asking;
}

/** @param {number} milliseconds */
export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** The keys of the posts that have had no reply, by their path and body. @type {Map<string, string>} */
const unansweredPosts = new Map();

/** The same until the post has had a reply, so that a user who tries again creates nothing twice. @param {string} post */
function idempotencyKey(post) {
  // crypto.randomUUID is only there on a secure page.
  const key = unansweredPosts.get(post) ?? crypto.getRandomValues(new Uint32Array(4)).join("-");
  unansweredPosts.set(post, key);
  return key;
}

/**
 * Reads wait for the server to come back. Writes fail, so that the user decides.
 * @param {string} method @param {string} path @param {unknown} [body] @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export async function request(method, path, body, signal) {
  const data = body === undefined || body instanceof Blob ? body : JSON.stringify(body);
  const post = method === "POST" ? `${path} ${data instanceof Blob ? await data.text() : data}` : null;
  for (;;) {
    const token = sessionStorage.getItem("token");
    const headers = new Headers();
    if (token) headers.set("Authorization", `Bearer ${token}`);
    if (post) headers.set("Idempotency-Key", idempotencyKey(post));
    const reply = await fetch(path, { method, body: data, headers, signal }).catch(() => signal?.throwIfAborted());
    const away = !reply || [502, 503, 504].includes(reply.status);
    byId("offline").hidden = !away;
    if (post && !away) unansweredPosts.delete(post);
    if (away && method !== "GET") throw new Error("The server cannot be reached. Try again.");
    if (away) await sleep(1500);
    else if (reply.status === 401) await (token === sessionStorage.getItem("token") && askForToken(Boolean(token)));
    else if (reply.ok) return reply;
    else throw new Error((await reply.json().catch(() => ({ detail: reply.statusText }))).detail);
  }
}

/** @param {string} path @param {AbortSignal} [signal] @returns {Promise<any>} */
export const get = async (path, signal) => (await request("GET", path, undefined, signal)).json();

/** @param {string} path @param {unknown} body @returns {Promise<any>} */
export const post = async (path, body) => (await request("POST", path, body)).json();

/** @param {string} id */
export const sessionPath = (id) => `v1/sessions/${encodeURIComponent(id)}`;
