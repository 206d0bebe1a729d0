// The form in which a person pastes captured frames.

import { card, field, form, h, muted, row, select, submit } from "./dom.js";
import { startFit } from "./upload.js";

const NOTATIONS = ["as it seems", "hex", "decimal", "bits"];

export function captureView() {
  const text = h("textarea", {
    required: true,
    spellcheck: false,
    placeholder: "One frame a line, in hex, as decimal bytes or as bits. Timestamps and comments may stay.",
  });
  const notation = select(NOTATIONS);
  const start = () => {
    const query = { model: "checksum", ...(notation.value !== NOTATIONS[0] && { notation: notation.value }) };
    return startFit(new Blob([text.value]), query, ({ words }) => ({ name: `${words} pasted frames` }));
  };
  return card(
    "Find the checksum in captured frames",
    muted("A dozen different frames are usually enough. It finds the field, the covered bytes and the function."),
    form(start, field("Frames", text), row(field("Written as", notation), submit("Find the checksum"))),
  );
}
