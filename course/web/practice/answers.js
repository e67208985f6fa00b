// The answers to one practice problem, among those of every problem tried, in the cell's metadata.

import { keep } from "./keeper.js";

/** @import { Entry, Work } from "../worksheet/problem.js" */

/** A damaged entry is dropped, so that the problem still opens. @type {(value: unknown) => Record<string, any>} */
const table = (value) => (value && typeof value === "object" && !Array.isArray(value) ? value : {});

/** @type {(entries: Record<string, any>, name: string, value: unknown) => Record<string, any>} */
function changed(entries, name, value) {
  const { [name]: _, ...rest } = entries;
  return value && Object.keys(value).length ? { ...rest, [name]: value } : rest;
}

/**
 * `answers` has what is marked, and `kept` the boxes' own contents and the drawings that are not marked.
 * @param {any} model
 * @param {string} problem Its family and number.
 * @param {(name: string) => void} onchange
 * @returns {Work}
 */
export function answersTo(model, problem, onchange) {
  const all = (/** @type {string} */ key) => table(model.get("working")[key]);
  /** @type {(key: string, name: string, value: unknown) => object} */
  const entry = (key, name, value) => ({
    [key]: changed(all(key), problem, changed(table(all(key)[problem]), name, value)),
  });
  return {
    get(name) {
      const [answer, kept] = ["answers", "kept"].map((key) => table(all(key)[problem])[name]);
      // The first release kept a polygon's text inside its pad's working.
      const sketch = typeof answer === "object" ? answer : undefined;
      const text = sketch?.text ?? answer;
      const fields = Object.entries(table(kept)).filter(([, typed]) => typeof typed === "string");
      /** @type {Entry} */
      const found = { text: typeof text === "string" ? text : "", sketch };
      return fields.length ? { ...found, kept: Object.fromEntries(fields) } : found;
    },
    set(name, { text, kept }) {
      keep(model, { ...entry("answers", name, text), ...entry("kept", name, kept) });
      onchange(name);
    },
  };
}
