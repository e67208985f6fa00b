// One part's question and its answer boxes, with how the answer is read.

import { ambiguity } from "../common/arithmetic.js";
import { button, html } from "../common/dom.js";
import { fieldsOf, letter, reading, SENSES, spread, stated, textOf } from "./answers.js";

/** @typedef {import("./problem.js").Part} Part */
/** @typedef {import("./problem.js").Entry} Entry */
/** @typedef {import("./answers.js").Fields} Fields */
/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Box */

/**
 * An element that holds an author's Markdown, as Python rendered and escaped it.
 * @param {"div" | "span"} tag
 * @param {string} markup
 */
export function prose(tag, markup) {
  return Object.assign(html(tag, { class: "kw-prose" }), { innerHTML: markup });
}

export class Boxes {
  /** @type {Entry} */
  entry = { text: "" };

  /**
   * @param {Part} part
   * @param {(entry: Entry) => void} keep is called on every keystroke
   * @param {() => void} draw brings a polygon's paper forward
   */
  constructor(part, keep, draw) {
    this.part = part;
    this.keep = keep;
    // A form to each part, so that its radio buttons are a set of their own.
    this.form = html(
      "form",
      {
        class: "kw-boxes",
        autocomplete: "off",
        oninput: () => {
          this.enter(this.fields());
          if (this.read.textContent) this.read.scrollIntoView({ block: "nearest" });
        },
        onchange: () => this.tidy(),
        onsubmit: (event) => event.preventDefault(),
      },
      ...controls(part, draw),
    );
    this.read = html("p", { class: "kw-reading", "aria-live": "polite" });
    this.note = html("p", { class: "kw-note", "aria-live": "polite" });
    this.printed = html("p", { class: "kw-printed" });
    const worth = part.worth && html("span", { class: "kw-worth" }, `(${part.worth})`);
    this.element = html(
      "div",
      { role: "group", "aria-label": part.label, class: "kw-part", tabindex: -1 },
      html("p", {}, html("b", {}, part.label), " ", prose("span", part.prompt), " ", worth),
      this.form,
      part.kind === "written" && this.printed,
      this.read,
      this.note,
    );
  }

  get answered() {
    return Boolean(stated(this.part, this.entry.text) || this.entry.calculated);
  }

  get incomplete() {
    return this.read.classList.contains("kw-warning");
  }

  /** @returns {Box[]} */
  get boxes() {
    return [.../** @type {NodeListOf<Box>} */ (this.form.querySelectorAll("[name]"))];
  }

  /** @returns {Fields} */
  fields() {
    const filled = this.boxes.filter((box) => box.value && (!ticked(box) || box.checked));
    return Object.fromEntries(filled.map((box) => [box.name, box.value]));
  }

  /** @param {Fields} fields */
  fill(fields) {
    for (const box of this.boxes) {
      const value = fields[box.name] ?? "";
      if (ticked(box)) box.checked = box.value === value;
      else if (box.value !== value) box.value = value;
    }
  }

  tidy() {
    const typed = this.fields();
    const tidied = spread(this.part, typed);
    if (tidied !== typed) this.enter(tidied);
  }

  /**
   * Take these as the student's own typing.
   * @param {Fields} fields
   */
  enter(fields) {
    const text = textOf(this.part, fields);
    // The boxes are remembered only where the text does not tell what was in them, as for a sum.
    const told = JSON.stringify(fieldsOf(this.part, text)) === JSON.stringify(fields);
    this.put(told ? { text } : { text, kept: fields });
  }

  /** @param {Entry} entry */
  put(entry) {
    this.show(entry);
    this.keep(entry);
  }

  /** @param {Entry} entry */
  show(entry) {
    const { part } = this;
    this.entry = entry;
    const text = part.kind === "written" ? entry.text : stated(part, entry.text);
    const remembered = entry.kept && stated(part, textOf(part, entry.kept)) === text.trim();
    const fields = remembered ? entry.kept : part.kind === "polygon" ? {} : fieldsOf(part, text);
    this.fill(fields ?? {});
    this.form.classList.toggle("kw-at-infinity", Boolean(fields?.infinity));
    this.printed.textContent = text;
    const doubtful = part.kind !== "centre" && part.sense !== "components" && ambiguity(text);
    const given = entry.calculated ?? (fields || doubtful ? "" : `“${text}”`);
    const { ok, message } = given
      ? { ok: true, message: `Given in the notebook as ${given}. An answer here takes its place.` }
      : reading(part, entry.text);
    this.read.classList.toggle("kw-warning", !ok);
    const said = ok ? message : `⚠ ${message}`;
    if (this.read.textContent !== said) this.read.textContent = said;
  }
}

/**
 * @param {Box} box
 * @returns {box is HTMLInputElement & { type: "radio" | "checkbox" }}
 */
function ticked(box) {
  return box.type === "radio" || box.type === "checkbox";
}

/**
 * @param {Part} part
 * @param {() => void} draw
 */
function controls(part, draw) {
  const units = part.units.map(({ name, label }) => [name, label]);
  const unit = units.length > 0 && menu("Unit", "unit", units);
  const angle = typed("Angle (°)", "angle");
  switch (part.kind) {
    case "polygon":
      return [button("Draw it on the board", draw)];
    case "written":
      return [html("textarea", { name: "words", rows: 4, maxlength: 20000, "aria-label": "Your answer" })];
    case "choice":
      return part.options.map((option, index) => {
        const radio = html("input", { type: "radio", name: "choice", value: letter(index) });
        return html(
          "label",
          { class: "kw-option" },
          radio,
          html("b", {}, letter(index)),
          " ",
          prose("span", option),
        );
      });
    case "centre": {
      const far = html("input", { type: "checkbox", name: "infinity", value: "infinity" });
      const place = html("span", { class: "kw-place" }, typed("x", "x"), typed("y", "y"), unit);
      return [
        place,
        html("span", { class: "kw-line" }, angle),
        html("label", { class: "kw-far" }, far, "At infinity"),
      ];
    }
    default: {
      if (part.sense === "components") return [typed("x", "x"), typed("y", "y"), unit];
      const senses = SENSES[part.sense]?.map((word) => [word, word]);
      return [
        typed("Value", "value"),
        unit,
        senses && menu("Sense", "sense", senses),
        part.sense === "direction" && angle,
      ];
    }
  }
}

/**
 * @param {string} label
 * @param {string} name
 */
function typed(label, name) {
  return labelled(label, html("input", { type: "text", name, maxlength: 80, spellcheck: "false" }));
}

/**
 * @param {string} label
 * @param {string} name
 * @param {string[][]} choices each as it is stored, and as it is shown
 */
function menu(label, name, choices) {
  const options = [["", "–"], ...choices].map(([value, words]) => html("option", { value }, words));
  return labelled(label, html("select", { name }, ...options));
}

/**
 * @param {string} label
 * @param {Box} box
 */
function labelled(label, box) {
  box.setAttribute("aria-label", label);
  return html("label", { class: "kw-field" }, html("span", {}, label), box);
}
