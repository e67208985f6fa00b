// The board by itself in a notebook, for one polygon.

import { mountBoard } from "../board/board.js";
import { button, html, keepKeys } from "../common/dom.js";
import { AnswerLine, ask, hideStill, keep, SILENT } from "./keeper.js";
import { verdictLine } from "./verdict.js";

/**
 * @typedef {object} Shown
 * @property {import("../board/paper/spec.js").Spec} board
 * @property {string} givens
 * @property {boolean} checks
 * @property {string} typed The text that the cell had.
 * @property {string} restated That text as the board can read it.
 * @property {string} warning Why it cannot be read.
 */

/** @param {{ model: any, el: HTMLElement }} widget */
function render({ model, el }) {
  /** @type {Shown} */
  const shown = model.get("shown");
  const id = shown.board.first;
  const untouched = model.get("text") === shown.typed;
  const line = model.get("place").name ? new AnswerLine(model, !(untouched && shown.warning)) : undefined;
  const said = html("div", { class: "kp-said", role: "status" }, untouched && shown.warning);

  async function check() {
    const text = board.text(id);
    const { verdict } = await ask(model, { text }, () => said.replaceChildren(SILENT));
    if (text !== board.text(id)) return;
    said.replaceChildren(verdict ? verdictLine(verdict) : "Draw and name a point first, then check it.");
    board.judge(id, verdict ?? undefined);
  }

  const stage = html("div", { class: "kp-stage" });
  const root = html(
    "div",
    { class: "kc kp-sketchpad tex2jax_ignore mathjax_ignore", role: "group", "aria-label": "Sketchpad" },
    shown.givens && html("p", {}, shown.givens),
    line?.element,
    html(
      "div",
      { class: "kp-checking" },
      shown.checks && button("Check", check, { class: "kc-primary" }),
      said,
    ),
    stage,
    hideStill(model),
  );
  keepKeys(root);
  el.append(root);

  const working = model.get("working");
  const board = mountBoard(stage, shown.board, {
    texts: { ...working.papers, [id]: untouched ? shown.restated : model.get("text") },
    released: { [id]: working },
    onChange({ paper, text }) {
      if (paper !== id) return keep(model, { papers: { ...model.get("working").papers, [paper]: text } });
      said.replaceChildren();
      model.set("text", text);
      line?.save();
      // The text has the construction lines that the first release kept apart.
      keep(model, { lines: [], lengths: [], ...(line ? {} : { text }) });
    },
  });
  return () => {
    line?.close();
    board.destroy();
  };
}

export default { render };
