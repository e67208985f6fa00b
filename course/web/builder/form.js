// Lays out the controls that Python lists. A reply never disturbs the box that is being typed in.

import { button, html } from "../common/dom.js";

/**
 * @typedef {object} Control builder/edits/controls.py's
 * @property {string} key
 * @property {string} group
 * @property {string} label
 * @property {"text" | "prose" | "choice" | "button" | "remove"} kind
 * @property {string} value
 * @property {string} unit
 * @property {string[]} options
 * @property {string} about
 * @property {string} link
 */

/** Moves only what is out of place, since a box that is moved loses the focus. @type {(parent: Element, children: Element[]) => void} */
export function arrange(parent, children) {
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove();
  children.forEach((child, n) => {
    if (parent.children[n] !== child) parent.insertBefore(child, parent.children[n] ?? null);
  });
}

/** A box that hands on what was typed when it is left. What Python refuses stays in it, to be put right. */
export class TypedBox {
  #typing = false;
  #out = 0;
  #value = "";

  /**
   * @param {HTMLInputElement | HTMLTextAreaElement} element
   * @param {(value: string) => Promise<boolean>} send
   */
  constructor(element, send) {
    this.element = element;
    this.send = send;
    const on = /** @type {HTMLElement} */ (element);
    on.addEventListener("input", () => {
      this.#typing = true;
    });
    on.addEventListener("blur", () => this.commit());
    on.addEventListener("focus", () => element instanceof HTMLInputElement && element.select());
    on.addEventListener("keydown", ({ key }) => {
      if (key === "Enter" && element instanceof HTMLInputElement) this.commit();
      if (key !== "Escape") return;
      this.#typing = false;
      element.removeAttribute("aria-invalid");
      this.show(this.#value);
    });
  }

  async commit() {
    if (!this.#typing) return;
    this.#typing = false;
    this.#out++;
    const taken = await this.send(this.element.value);
    this.#out--;
    if (taken) this.element.removeAttribute("aria-invalid");
    else this.element.setAttribute("aria-invalid", "true");
    this.show(this.#value);
  }

  /** @param {string} value */
  show(value) {
    const { element } = this;
    if (value !== this.#value && !this.#out) element.removeAttribute("aria-invalid");
    this.#value = value;
    if (this.#typing || this.#out || element.hasAttribute("aria-invalid") || element.value === value) return;
    element.value = value;
    if (element === document.activeElement && element instanceof HTMLInputElement) element.select();
  }
}

export class ControlForm {
  element = html("div", { class: "ku-form" });
  /** @type {Map<string, { element: HTMLElement, show: (control: Control) => void }>} */
  #rows = new Map();
  /** @type {Map<string, HTMLElement[]>} */
  #groups = new Map();

  /**
   * @param {(control: Control, value: string) => Promise<boolean>} send
   * @param {(link: string) => void} light
   */
  constructor(send, light) {
    this.send = send;
    this.light = light;
    // Enter goes on to the next box, so that a book's sizes can be typed straight down the list.
    this.element.addEventListener("keydown", ({ key, target }) => {
      if (key !== "Enter" || !(target instanceof HTMLInputElement)) return;
      const boxes = [...(target.closest(".ku-picked") ?? this.element).querySelectorAll("input")];
      boxes[boxes.indexOf(target) + 1]?.focus();
    });
  }

  /** @type {(controls: Control[], picked: string) => void} */
  show(controls, picked) {
    const shown = controls.filter(({ about }) => !about || about === picked);
    const groups = [...new Set(shown.map(({ group }) => group))].map((name) => {
      const own = shown.filter(({ group }) => group === name);
      const parts = this.#groups.get(name) ?? [
        html("div", { role: "group", "aria-label": name }),
        html("h4", {}, name),
      ];
      const [group, heading] = parts;
      this.#groups.set(name, parts);
      group.className = own[0].about ? "ku-picked" : "";
      const rank = (/** @type {Control} */ { kind }) => Number(kind !== "remove");
      const [removers, rest] = [0, 1].map((n) =>
        own.filter((each) => rank(each) === n).map((each) => this.#row(each)),
      );
      arrange(group, [...removers, heading, ...rest]);
      return group;
    });
    arrange(this.element, groups);
    for (const [key, row] of this.#rows) if (!this.element.contains(row.element)) this.#rows.delete(key);
  }

  /** @param {Control} control */
  #row(control) {
    const row = this.#rows.get(control.key) ?? this.#make(control);
    this.#rows.set(control.key, row);
    row.show(control);
    return row.element;
  }

  /** @param {Control} control */
  #make(control) {
    const { kind, label, key, group } = control;
    const send = (/** @type {string} */ value) => this.send(control, value);
    if (kind === "button") return { element: button(label, () => send("")), show() {} };
    if (kind === "remove") {
      const about = { class: "ku-remove", "aria-label": `${label}: ${group}`, title: label };
      return { element: button("×", () => send(""), about), show() {} };
    }
    const about = {
      "aria-label": key,
      onfocus: () => this.light(control.link),
      onblur: () => this.light(""),
    };
    if (kind === "choice") {
      /** @type {HTMLSelectElement} */
      const list = html("select", { ...about, onchange: () => send(list.value) });
      const show = (/** @type {Control} */ { options, value }) => {
        if (list.textContent !== options.join(""))
          list.replaceChildren(...options.map((each) => html("option", {}, each)));
        list.value = value;
      };
      return { element: html("label", {}, html("span", {}, label), list), show };
    }
    const input =
      kind === "prose"
        ? html("textarea", { ...about, rows: 9 })
        : html("input", { ...about, spellcheck: "false" });
    const [box, unit] = [new TypedBox(input, send), html("small")];
    const show = (/** @type {Control} */ now) => {
      box.show(now.value);
      unit.textContent = now.unit;
      input.classList.toggle("ku-number", Boolean(now.unit) || label.startsWith("teeth"));
    };
    return {
      element: kind === "prose" ? input : html("label", {}, html("span", {}, label), input, unit),
      show,
    };
  }
}
