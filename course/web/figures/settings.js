// Likenesses of the ipywidgets that hold a figure's settings, small enough to share its screen.

import { button, html } from "../common/dom.js";

/**
 * What controls.py says of a control. One with `options` has the chosen one's place as its value.
 * @typedef {object} Likeness
 * @property {"button" | "tick" | "menu" | "slider"} kind
 * @property {string} label
 * @property {number} value
 * @property {boolean} angle  whether it is in degrees
 * @property {[number, number, number]} [range]
 * @property {string[]} [options]
 */

/** @typedef {{element: HTMLElement, show: (value: number) => void}} Setting */

/** @param {Likeness} likeness @param {(value: number) => void} change @returns {Setting} */
export function setting(likeness, change) {
  const { kind, label, options = [] } = likeness;
  if (kind === "button") return { element: button(label, () => change(0)), show() {} };
  if (kind === "slider") return slider(likeness, change);
  if (kind === "tick") {
    /** @type {HTMLInputElement} */
    const tick = html("input", { type: "checkbox", onchange: () => change(Number(tick.checked)) });
    const element = html("label", { class: "kc-control kc-tick" }, tick, label);
    return { element, show: (value) => Object.assign(tick, { checked: Boolean(value) }) };
  }
  /** @type {HTMLSelectElement} */
  const menu = html("select", { "aria-label": label, onchange: () => change(menu.selectedIndex) });
  menu.append(...options.map((option) => html("option", {}, option)));
  const element = html("label", { class: "kc-control" }, label, menu);
  return { element, show: (value) => Object.assign(menu, { selectedIndex: value }) };
}

/** @param {Likeness} likeness @param {(value: number) => void} change @returns {Setting} */
function slider({ label, range, options, angle }, change) {
  const [min, max, step] = range ?? [0, (options?.length ?? 1) - 1, 1];
  const bar = html("input", { type: "range", min, max, step, "aria-label": label });
  const box = html("input", { type: "number", step: "any", "aria-label": `${label}, as a number` });
  const [low, high] = options ? [Number(options[0]), Number(options.at(-1))] : [min, max];
  let shown = min;

  /** @param {number} value */
  function show(value) {
    shown = value;
    bar.value = String(value);
    box.value = options ? options[value] : String(Number(value.toPrecision(5)));
    bar.setAttribute("aria-valuetext", box.value);
  }

  /** @param {number} value */
  function choose(value) {
    show(value);
    change(value);
  }

  bar.addEventListener("input", () => choose(bar.valueAsNumber));
  box.addEventListener("change", () => {
    let typed = box.valueAsNumber;
    if (!Number.isFinite(typed)) return show(shown);
    // An angle past either end goes round the circle: −90° is 270°.
    if (angle && (typed < low || typed > high)) typed -= 360 * Math.round((typed - (low + high) / 2) / 360);
    const gaps = options?.map((option) => Math.abs(Number(option) - typed));
    choose(gaps ? gaps.indexOf(Math.min(...gaps)) : Math.min(Math.max(typed, min), max));
  });
  const element = html("span", { class: "kc-control" }, html("span", {}, label), bar, box);
  // A picture that arrives must not wipe out what is being typed.
  return { element, show: (value) => (value !== shown || !box.value) && show(value) };
}
