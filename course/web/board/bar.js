// The bar above the papers: the controls of whatever is selected, or else how to use the instrument in hand.

import { html } from "../common/dom.js";
import { controlsFor } from "./controls.js";

/** @import { Board } from "./board.js" */

export class Bar {
  /** Each brings a control up to date with the drawing. @type {(() => void)[]} */
  updates = [];

  /** @param {Board} board */
  constructor(board) {
    this.board = board;
    this.row = html("div", { class: "kb-controls" });
    this.element = html("div", { class: "kb-bar", role: "group", "aria-label": "Selected" }, this.row);
  }

  show() {
    const { pane, selection, hint } = this.board;
    const focused = this.row.contains(document.activeElement);
    this.updates = [];
    const controls = selection ? controlsFor(pane, selection) : [html("span", { class: "kb-hint" }, hint)];
    // First, since a box that is left may still have something to say of the old selection.
    if (focused) pane.surface.focus({ preventScroll: true });
    this.row.replaceChildren(...controls.filter((control) => control instanceof Node));
    this.update();
  }

  update() {
    for (const update of this.updates) update();
    // A second row lies over the paper, whose margin moves down to stay in view.
    const over = this.row.offsetHeight - this.element.offsetHeight;
    this.board.element.style.setProperty("--kb-over", `${over}px`);
  }

  get typing() {
    return document.activeElement instanceof HTMLInputElement && this.row.contains(document.activeElement);
  }

  /** Press the button, or go to the box, of this name. @param {string} name */
  press(name) {
    const control = this.row.querySelector(`[aria-label="${name}"]`);
    if (control instanceof HTMLInputElement) control.focus();
    else if (control instanceof HTMLElement) control.click();
  }

  /** Go to the box that takes a number. */
  type() {
    /** @type {HTMLInputElement | null} */ (this.row.querySelector(".kb-number"))?.select();
    /** @type {HTMLInputElement | null} */ (this.row.querySelector(".kb-number"))?.focus();
  }

  /** Go to the first control. */
  enter() {
    /** @type {HTMLElement | null} */ (this.row.querySelector("button, input"))?.focus();
  }
}
