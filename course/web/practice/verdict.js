// What Python says of one answer, by widgets/verdicts.py.

import { html } from "../common/dom.js";

/**
 * @typedef {object} Verdict
 * @property {string} text The answer that it is about, which may have changed since.
 * @property {string} symbol
 * @property {boolean} right
 * @property {string} words HTML, which Python has escaped.
 * @property {Record<string, boolean>} points Whether each point that is placed is right.
 * @property {number | null} stroke The first wrong one.
 */

/** @type {Record<string, string>} */
const TONES = { "✓": "kp-right", "✗": "kp-wrong" };

/** @param {Verdict} verdict */
export function verdictLine({ symbol, words }) {
  const said = Object.assign(html("span"), { innerHTML: words });
  return html("span", { class: `kp-verdict ${TONES[symbol] ?? ""}` }, html("b", {}, symbol), " ", said);
}
