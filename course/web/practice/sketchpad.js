// The board by itself in a notebook, for one polygon.

import { mountBoard } from "../board/board.js";
import { button, html, keepKeys } from "../common/dom.js";
import { AnswerLine, ask, hideStill, keep, recover, SILENT } from "./keeper.js";
import { SkillRecord } from "./record.js";
import { Tutor, targetOf } from "./tutor.js";
import { verdictLine } from "./verdict.js";

/**
 * @typedef {object} Shown
 * @property {import("../board/paper/spec.js").Spec} board
 * @property {string} givens
 * @property {string | null} problem What the record of skills calls it. Homework has no key, and so no tutor.
 * @property {string} typed The text that the cell had.
 * @property {string} restated That text as the board can read it.
 * @property {string} warning Why it cannot be read.
 */

/** @param {{ model: any, el: HTMLElement }} widget */
function render({ model, el }) {
  /** @type {Shown} */
  const shown = model.get("shown");
  const id = shown.board.first;
  const unsaved = recover(model)?.text;
  if (typeof unsaved === "string") model.set("text", unsaved);
  const untouched = model.get("text") === shown.typed;
  const line = model.get("place").name ? new AnswerLine(model, !(untouched && shown.warning)) : undefined;
  const warning = html("p", { class: "kp-unread", role: "status" }, untouched && shown.warning);
  const record = new SkillRecord(model, ({ guidance }) => tutor?.suggest(guidance));
  /** @type {Tutor | undefined} */
  const tutor = shown.problem
    ? new Tutor(model, record, button("Check", check, { class: "kc-primary" }))
    : undefined;
  const silent = () => tutor?.said.replaceChildren(SILENT);

  async function check() {
    const text = board.text(id);
    const [{ verdict }] = await Promise.all([ask(model, { text }, silent), tutor?.check()]);
    if (text !== board.text(id)) return;
    record.note(shown.problem ?? "", verdict?.skills ?? []);
    tutor?.said.replaceChildren(
      verdict ? verdictLine(verdict) : "Draw and name a point first, then check it.",
    );
  }

  const stage = html("div", { class: "kp-stage", onfocusout: () => tutor?.settle() });
  const root = html(
    "div",
    { class: "kc kp-sketchpad tex2jax_ignore mathjax_ignore", role: "group", "aria-label": "Sketchpad" },
    shown.givens && html("p", {}, shown.givens),
    line?.element,
    warning,
    stage,
    tutor?.element,
    hideStill(model),
  );
  keepKeys(root);
  el.append(root);

  const working = model.get("working");
  const board = mountBoard(stage, shown.board, {
    texts: { ...working.papers, [id]: untouched ? shown.restated : model.get("text") },
    released: { [id]: working },
    onChange({ paper, text }) {
      tutor?.changed();
      if (paper !== id) return keep(model, { papers: { ...model.get("working").papers, [paper]: text } });
      warning.replaceChildren();
      model.set("text", text);
      line?.save();
      // The text has the construction lines that the first release kept apart.
      keep(model, { lines: [], lengths: [], ...(line ? {} : { text }) });
    },
  });
  const { papers } = shown.board;
  const answers = () => Object.fromEntries(papers.map((paper) => [targetOf(paper), board.text(paper.id)]));
  tutor?.attend({
    name: shown.problem ?? "",
    spec: shown.board,
    board,
    ask: (question) => ask(model, { ...question, answers: answers() }, silent),
    targets: (inHand) => [inHand ?? [], papers.flatMap(({ part }) => part ?? [])].flat(),
    label: () => "",
  });
  if (tutor) record.refresh();
  return () => {
    tutor?.attend();
    line?.close();
    board.destroy();
  };
}

export default { render };
