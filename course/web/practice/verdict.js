// What Python says of one answer, by widgets/tutoring/verdicts.py.

import { html } from "../common/dom.js";

/**
 * @typedef {object} Verdict
 * @property {string} text The answer that it is about, which may have changed since.
 * @property {string} symbol
 * @property {boolean} right
 * @property {string} words HTML, which Python has escaped.
 * @property {[skill: string, right: boolean][]} skills What it shows.
 */

/** @type {Record<string, string>} */
const TONES = { "✓": "kp-right", "✗": "kp-wrong" };

/** @param {string} words HTML, which Python has escaped. */
export const sentence = (words) => Object.assign(html("span"), { innerHTML: words });

/** @param {Verdict} verdict */
export const verdictLine = ({ symbol, words }) =>
  html("span", { class: `kp-verdict ${TONES[symbol] ?? ""}` }, html("b", {}, symbol), " ", sentence(words));
