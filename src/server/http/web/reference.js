// The API reference, made from the server's own OpenAPI document.

import { get } from "./api.js";
import { button, card, fill, h, list, muted } from "./dom.js";

/** @typedef {Record<string, any>} Part A part of the document. */

/** @param {HTMLElement} root @param {AbortSignal} signal */
export async function reference(root, signal) {
  /** @type {Part} */
  const api = await get("openapi.json", signal);
  /** @param {Part} part @returns {Part} */
  const resolve = (part) =>
    part.$ref
      ? part.$ref
          .split("/")
          .slice(1)
          .reduce((/** @type {Part} */ at, /** @type {string} */ key) => at[key], api)
      : part;

  /** @param {string} name */
  function reveal(name) {
    const target = /** @type {HTMLDetailsElement} */ (document.getElementById(`schema-${name}`));
    target.open = true;
    target.querySelector("summary")?.focus();
  }

  /** @param {Part} schema @returns {(Node | string)[]} */
  function type(schema) {
    const name = schema.$ref?.split("/").pop();
    if (name)
      return [
        button(name, () => reveal(name), { className: "bare" }),
        ...(schema.properties?.items?.items?.$ref ? [" of ", ...type(schema.properties.items.items)] : []),
      ];
    if (schema.oneOf) return schema.oneOf.flatMap((/** @type {Part} */ choice) => [" or ", ...type(choice)]).slice(1);
    if (schema.type === "array" && schema.items) return ["array of ", ...type(schema.items)];
    return [(schema.enum ?? [schema.const ?? schema.type ?? "object"].flat()).map(String).join(" | ")];
  }

  /** @param {string} name @param {Part} schema @param {boolean} required @param {string} [about] */
  const entry = (name, schema, required, about = schema.description) => [
    h("code", {}, name),
    h("span", {}, ...type(schema)),
    [required && "Required.", about, schema.default !== undefined && `By default ${schema.default}.`]
      .filter(Boolean)
      .join(" "),
  ];

  /** @param {Part} schema @returns {Node[]} */
  function shape(schema) {
    if (schema.oneOf)
      return schema.oneOf.flatMap((/** @type {Part} */ choice) => [muted("or"), ...shape(choice)]).slice(1);
    if (schema.type === "array" && schema.items?.properties) return [muted("An array of"), ...shape(schema.items)];
    if (schema.$ref || !schema.properties) return [h("p", {}, ...type(schema))];
    const fields = Object.entries(schema.properties).map(([name, part]) =>
      entry(name, part, schema.required?.includes(name)),
    );
    return [list(["Field", "Type", "Meaning"], fields)];
  }

  /** @param {Part} message a request's body, or a reply @returns {Node[]} */
  function content(message) {
    const [[, first] = ["", {}], ...others] = Object.entries(/** @type {Part} */ (message.content ?? {}));
    const example = first.example ? [h("pre", {}, JSON.stringify(first.example))] : [];
    return [
      ...(first.schema ? shape(first.schema) : []),
      ...example,
      ...(others.length ? [muted(`Also ${others.map(([name]) => name).join(", ")}.`)] : []),
    ];
  }

  /** @param {string} path @param {string} method @param {Part} operation */
  function route(path, method, operation) {
    /** @type {Part[]} */
    const parameters = (operation.parameters ?? []).map(resolve);
    const replies = Object.entries(/** @type {Part} */ (operation.responses)).filter(
      ([status]) => status !== "default",
    );
    const summary = h(
      "summary",
      {},
      h("code", {}, h("span", { className: "method" }, method.toUpperCase()), path),
      h("span", { className: "muted" }, ` ${operation.summary}`),
    );
    return h(
      "details",
      {},
      summary,
      h(
        "div",
        {},
        operation.description && h("p", {}, operation.description),
        parameters.length > 0 &&
          list(
            ["Parameter", "Type", "Meaning"],
            parameters.map((part) => entry(part.name, part.schema, part.required, part.description)),
          ),
        ...(operation.requestBody ? [h("h3", {}, "Body"), ...content(resolve(operation.requestBody))] : []),
        ...replies.flatMap(([status, reply]) => [
          h("h3", {}, `Reply ${status}: ${resolve(reply).description}`),
          ...content(resolve(reply)),
        ]),
      ),
    );
  }

  const operations = Object.entries(/** @type {Part} */ (api.paths)).flatMap(([path, item]) =>
    Object.entries(/** @type {Part} */ (item)).map(([method, operation]) => ({ path, method, operation })),
  );
  const groups = api.tags.map((/** @type {Part} */ tag) => {
    const tagged = operations.filter(({ operation }) => operation.tags?.includes(tag.name));
    return card(
      tag.name,
      muted(tag.description),
      ...tagged.map(({ path, method, operation }) => route(path, method, operation)),
    );
  });
  const schemas = Object.entries(/** @type {Part} */ (api.components.schemas)).map(([name, schema]) =>
    h(
      "details",
      { id: `schema-${name}` },
      h("summary", {}, h("code", {}, name)),
      h("div", {}, schema.description && h("p", {}, schema.description), ...shape(schema)),
    ),
  );
  const { Problem: problem } = api.components.responses;
  document.title = "API · wfalearn";
  fill(
    root,
    h("h1", {}, "API reference"),
    h("p", {}, api.info.description, " ", h("a", { href: "openapi.yaml" }, "openapi.yaml")),
    ...groups,
    card("Errors", h("p", {}, problem.description), ...content(problem)),
    card("Values", ...schemas),
  );
}
