// The panels of a figure, in the places that Python gave them, and the pointer's place on their paper.

import { html } from "../common/dom.js";
import { Patched } from "./patch.js";

const PIXELS = 4.1; // to a millimetre of paper, which makes a label 14 px high
const SLACK = 0.04; // of the room: a smaller change only stretches the pictures
const DRAG = 3; // px that a press must move, to be more than a click

/** @typedef {(kind: "down" | "drag" | "up" | "click", panel: string, at: DOMPoint, event: PointerEvent) => void} Touch */

export class Stage {
  element = html("div", { class: "kc-stage" });
  /** @type {Map<string, Patched>} */
  #panels = new Map();

  /** @param {string[]} grabs  the panels that take the pointer @param {Touch} touch */
  constructor(grabs, touch) {
    this.grabs = grabs;
    this.touch = touch;
  }

  /** The room in millimetres, if pictures drawn for the `old` room no longer suit it. @param {number[]} old */
  newRoom(old) {
    const room = [this.element.clientWidth / PIXELS, this.element.clientHeight / PIXELS];
    const changed = room.some((side, axis) => Math.abs(side / old[axis] - 1) > SLACK);
    return changed && Math.min(...room) > 20 ? room : null;
  }

  /** @param {Record<string, number[]>} places  left, top, width and height, as shares of the stage */
  arrange(places) {
    for (const [name, shares] of Object.entries(places)) {
      const [left, top, width, height] = shares.map((share) => `${100 * share}%`);
      Object.assign((this.#panels.get(name) ?? this.#add(name)).element.style, { left, top, width, height });
    }
  }

  /** @param {Record<string, string>} pictures  markup from Python, which has escaped its text */
  show(pictures) {
    for (const [name, markup] of Object.entries(pictures)) this.#panels.get(name)?.show(markup);
  }

  /** A panel outlives its pictures, so that a drag keeps hold of it. @param {string} name */
  #add(name) {
    const element = html("div", { class: "kc-panel", "data-panel": name, tabindex: name === "table" && 0 });
    const panel = new Patched(element);
    this.#panels.set(name, panel);
    this.element.append(element);
    if (this.grabs.includes(name)) this.#takePointer(name, element);
    return panel;
  }

  /** @param {string} name @param {HTMLElement} panel */
  #takePointer(name, panel) {
    /** @type {PointerEvent | null} */
    let pressed = null;
    let dragged = false;
    /** @param {Parameters<Touch>[0]} kind @param {PointerEvent} event */
    const report = (kind, event) => {
      const toPaper = panel.querySelector("svg")?.getScreenCTM()?.inverse();
      if (toPaper) this.touch(kind, name, new DOMPoint(event.x, event.y).matrixTransform(toPaper), event);
    };
    panel.classList.add("kc-grabs");
    panel.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      [pressed, dragged] = [event, false];
      panel.setPointerCapture(event.pointerId);
    });
    panel.addEventListener("pointermove", (event) => {
      if (!pressed || (!dragged && Math.hypot(event.x - pressed.x, event.y - pressed.y) < DRAG)) return;
      if (!dragged) report("down", pressed);
      dragged = true;
      report("drag", event);
    });
    panel.addEventListener("pointerup", (event) => pressed && report(dragged ? "up" : "click", event));
    panel.addEventListener("lostpointercapture", () => {
      pressed = null;
    });
  }
}
