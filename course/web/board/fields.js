// The buttons, menus and boxes that the bar's controls are made of. A number is drawn as it is typed.

import { button, html } from "../common/dom.js";
import { named, unnamed } from "./paper/drawing.js";
import { namesFor, nameTyped } from "./paper/naming.js";
import { amount, conversion, shown, spanWords } from "./paper/notation.js";
import { degrees, distance, minus, ZERO } from "./paper/plane.js";

/** @import { Child } from "../common/dom.js" */
/** @import { Pane } from "./pane.js" */
/** @import { Drawing } from "./paper/drawing.js" */
/** @import { Point } from "./paper/plane.js" */
/** @import { Survey } from "./paper/survey.js" */

/** @type {(pane: Pane, label: string, act: () => unknown) => HTMLButtonElement} */
export const action = ({ board }, label, act) =>
  button(label, () => board.attempt(act), { "aria-label": label });

/** @type {(...children: Child[]) => HTMLElement} */
export const together = (...children) => html("span", { class: "kb-together" }, ...children);

/** @type {(pane: Pane, label: string, options: string[][], value: () => string, choose: (value: string) => void) => HTMLElement} */
export function menu({ board }, label, options, value, choose) {
  /** @type {HTMLSelectElement} */
  const select = html(
    "select",
    { "aria-label": label, onchange: () => board.attempt(() => choose(select.value)) },
    ...options.map(([each, words]) => html("option", { value: each }, words)),
  );
  board.bar.updates.push(() => Object.assign(select, { value: value() }));
  return select;
}

/**
 * A box for a number. Each key draws afresh on the paper as it was before the first, so one Undo takes back all.
 * @param {Pane} pane
 * @param {string} label
 * @param {() => string} placeholder
 * @param {(before: Survey, typed: string) => { drawing: Drawing, at: Point }} draw
 */
export function numberBox(pane, label, placeholder, draw) {
  const { board, viewport } = pane;
  /** @type {{ survey: Survey, view: typeof viewport.view, drawn?: Drawing } | undefined} */
  let before;
  function redraw() {
    if (!before || (before.drawn ?? before.survey.drawing) !== pane.survey.drawing) {
      before = { survey: pane.survey, view: viewport.view };
    }
    const { drawing, at } = draw(before.survey, box.value);
    viewport.view = before.view;
    board.amend(pane, drawing, at, Boolean(before.drawn));
    before.drawn = drawing;
  }
  /** @param {boolean} finished Half a sum is no fault until the student leaves it. */
  function typed(finished) {
    box.removeAttribute("aria-invalid");
    try {
      if (box.value.trim()) redraw();
      return true;
    } catch (error) {
      box.setAttribute("aria-invalid", String(finished));
      if (finished) board.refuse(error);
      return false;
    }
  }
  let read = true;
  const box = html("input", {
    class: "kb-number",
    "aria-label": label,
    autocomplete: "off",
    maxlength: 200,
    oninput() {
      read = typed(false);
    },
    onblur: () => read || typed(true),
    onkeydown: (event) => event.key === "Enter" && (read || typed(true)) && pane.surface.focus(),
  });
  board.bar.updates.push(() => Object.assign(box, { placeholder: placeholder() }));
  return html("label", { class: "kb-together" }, label, box);
}

/**
 * A button for each name on offer, and a box for any other. A name that the board guessed gives way to the student's.
 * @type {(pane: Pane, place: () => Point | undefined, guess: { guessed?: string }) => HTMLElement}
 */
export function nameControls(pane, place, guess) {
  const { board, paper } = pane;
  const here = () => {
    const at = place();
    return at ? pane.survey.namesAt(at, pane.survey.drawing.points) : [];
  };
  /** @type {(name: string, keep: boolean) => void} */
  function give(name, keep) {
    const [at, rest] = [place(), unnamed(pane.survey.drawing, guess.guessed ?? "", name)];
    guess.guessed = undefined;
    if (at) board.amend(pane, keep ? named(rest, name, at) : rest, at);
  }
  // There are too many centres for the bar. The circle diagram offers them.
  const chips = (pane.survey.polygon ? namesFor(pane.survey) : []).map((name) => {
    const chip = action(pane, shown(paper, name), () => give(name, !here().includes(name)));
    board.bar.updates.push(() => chip.setAttribute("aria-pressed", String(here().includes(name))));
    return chip;
  });
  function enter() {
    const typed = box.value.trim();
    box.value = "";
    if (typed) board.attempt(() => give(nameTyped(pane.survey, typed), true));
  }
  const box = html("input", {
    class: "kb-short",
    "aria-label": "Name",
    placeholder: chips.length ? "other" : null,
    autocomplete: "off",
    autocapitalize: "off",
    onblur: enter,
    onkeydown: (event) => event.key === "Enter" && pane.surface.focus(),
  });
  const controls = together("Name", ...chips, box);
  board.bar.updates.push(() => Object.assign(controls, { hidden: !place() }));
  return controls;
}

/** A measurement, and a button for each box that it could answer. @type {(pane: Pane, span: () => { label: string, ends: Point[] } | undefined) => HTMLElement} */
export function reading(pane, span) {
  const { board, paper } = pane;
  const { targets = [], onMeasure } = board.options;
  const sends = targets.flatMap(({ part, label, unit }) => {
    const factor = conversion(paper.unit, unit);
    const send = () => {
      const [p, q] = span()?.ends ?? [ZERO, ZERO];
      const value = Number((distance(p, q) * factor).toPrecision(4));
      onMeasure?.({ part, value, unit, angle: degrees(minus(q, p)) });
      board.say(`${amount(value, unit)} is in ${label}.`);
    };
    return factor ? [button(label, send, { "aria-label": `Send to ${label}` })] : [];
  });
  const size = together();
  const element = html(
    "span",
    { class: "kb-measured" },
    size,
    sends.length > 0 && together("Send to", ...sends),
  );
  board.bar.updates.push(() => {
    const { label = "", ends } = span() ?? {};
    const words = ends && html("b", { class: "kb-reading" }, spanWords(paper, ends[0], ends[1]));
    element.hidden = !words;
    size.replaceChildren(label, words ?? "");
  });
  return element;
}
