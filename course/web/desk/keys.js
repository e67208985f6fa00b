// The desk's keys. A key acts only on what was on show when it was pressed, and so does all that is typed with it.

import { html } from "../common/dom.js";

const RUN = 400; // ms. Keys that follow each other more closely than this were meant together.

export class Keys {
  /** When the screen appeared, on the clock of events. It is Infinity while another is on its way. */
  shownAt = Number.POSITIVE_INFINITY;
  #refusedAt = Number.NEGATIVE_INFINITY;
  /** A number or a comment that was begun too soon goes on in here, where it can do nothing. */
  #box = html("input", { "aria-label": "Typed too soon", autocomplete: "off", size: 30 });
  #words = html("span");
  notice = html("p", { class: "kc-row kc-desk-early", hidden: true }, this.#words, this.#box);

  /** @param {HTMLElement} desk */
  constructor(desk) {
    this.desk = desk;
    desk.addEventListener("keydown", (event) => this.#press(event));
    desk.addEventListener("focusin", ({ target, timeStamp }) => {
      const isBox = /** @type {Element} */ (target).matches(".kc-desk-answer input");
      if (isBox && timeStamp < this.shownAt) this.#catchTyping();
      else if (target !== this.#box && !this.#box.hidden) this.notice.hidden = true;
    });
  }

  get isCatching() {
    return document.activeElement === this.#box;
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const { key, timeStamp } = event;
    const within = /** @type {HTMLElement} */ (event.target);
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const isEarly = timeStamp < this.shownAt || timeStamp - this.#refusedAt < RUN;
    if (within.matches("input, textarea, select")) {
      // In review, Enter presses the box's own button, and never the form's first.
      if (key === "Escape" || (key === "Enter" && within.closest(".kc-desk-answer, .kc-desk-early"))) {
        event.preventDefault();
        if (key === "Enter") within.closest(".kc-desk-pair")?.querySelector("button")?.click();
        if (within === this.#box) this.#refusedAt = timeStamp;
        this.desk.focus();
      }
      return;
    }
    // A digit only starts a score, since it may be the 1 of 1.5.
    const isDigit = /^[\d.,]$/.test(key);
    const selector = isDigit ? "[data-digits]" : `[aria-keyshortcuts="${CSS.escape(key)}" i]`;
    const control = /** @type {HTMLElement | null} */ (this.desk.querySelector(selector));
    if (control && !isDigit) event.preventDefault();
    if (key.startsWith("Arrow")) control?.click();
    else if (isEarly && key.length === 1 && this.desk.querySelector(".kc-desk-answer")) {
      this.#refusedAt = timeStamp;
      if (control instanceof HTMLButtonElement)
        this.#say(`${key.toUpperCase()} came too soon, and did nothing.`);
      else this.#catchTyping();
    } else if (control instanceof HTMLInputElement) {
      control.focus();
      control.select();
    } else if (control && !event.repeat) {
      this.notice.hidden = true;
      control.click();
    }
  }

  #catchTyping() {
    this.#say("This was begun before the answer was on show, so it is not used. Press Esc to go on.");
    Object.assign(this.#box, { hidden: false, value: "" }).focus();
  }

  /** @param {string} words */
  #say(words) {
    this.#words.textContent = words;
    this.#box.hidden = true;
    this.notice.hidden = false;
  }
}
