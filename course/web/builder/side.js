// The tabs beside the sheet: its sizes, its polygons, the problem, and the file that holds them all.

import { button, html } from "../common/dom.js";
import { arrange, ControlForm } from "./form.js";

/** @import { Shown } from "./builder.js" */

const TABS = ["Sizes", "Polygons", "Problem", "File"];
const STUDIES = { explorer: "Explore it", velocity: "Draw velocities", acceleration: "Draw accelerations" };

export class Side {
  tab = TABS[0];
  /** Such as "point B", "link crank" or "nothing". */
  picked = "nothing";
  /** @type {Shown | undefined} */
  #shown;
  #began = ""; // the text that the typing under File began from
  #tabs = TABS.map((name) => button(name, () => this.open(name)));
  #body = html("div", { class: "ku-tab" });
  #foot = html("div", { class: "ku-row" });
  #note = html("p");
  #page = html("div", { class: "ku-page", tabindex: 0, role: "group", "aria-label": "Polygons and values" });
  /** @type {HTMLInputElement} */
  #scales = html("input", {
    type: "checkbox",
    onchange: () => this.owner.send({ do: "scale", value: this.#scales.checked }),
  });
  #scaling = html("label", { class: "ku-tick" }, this.#scales, "The next length scales the whole sketch");
  #assignment = html("select", { "aria-label": "Assignment" });
  #text = html("textarea", { "aria-label": "The file's text", spellcheck: "false", wrap: "off" });
  element = html(
    "div",
    { class: "ku-side" },
    html("div", { class: "ku-tabs" }, ...this.#tabs),
    this.#body,
    this.#foot,
  );

  /**
   * @param {object} owner
   * @param {(request: object) => Promise<boolean>} owner.send
   * @param {(link: string) => void} owner.light
   * @param {() => void} owner.opened
   * @param {() => void} owner.sample
   * @param {boolean} owner.studies Whether the explorer and the board can open below.
   */
  constructor(owner) {
    this.owner = owner;
    this.form = new ControlForm(
      ({ key }, value) => owner.send({ do: "set", of: this.#shown?.tab, key, value }),
      owner.light,
    );
    const assign = () => owner.send({ do: "assign", assignment: this.#assignment.value });
    this.assigning = html(
      "span",
      { class: "ku-row" },
      button("Add to", assign, { class: "kc-primary" }),
      this.#assignment,
    );
    /** @type {Record<string, HTMLElement[]>} */
    this.feet = {
      Sizes: [],
      Polygons: Object.entries(owner.studies ? STUDIES : {}).map(([kind, label]) =>
        button(label, () => owner.send({ do: "study", kind })),
      ),
      Problem: [
        button("Propose ranges", () => owner.send({ do: "propose" })),
        button("Samples", owner.sample),
        this.assigning,
      ],
      File: [
        button("Apply", () => this.#apply(), { class: "kc-primary" }),
        button("Discard", () => this.#retype(this.#shown?.text ?? "")),
      ],
    };
  }

  /** Whether there is text under File that is not yet in the sketch. */
  get isTyped() {
    return this.#text.value !== this.#began;
  }

  /** @param {string} tab */
  open(tab) {
    if (tab === this.tab) return;
    this.tab = tab;
    this.#body.scrollTop = 0;
    this.owner.opened();
    this.owner.send({ do: "look" });
  }

  /** @param {string} name */
  pick(name) {
    this.picked = name;
    this.#body.scrollTop = 0;
    if (this.#shown) this.show(this.#shown);
  }

  /** @param {Shown} shown */
  show(shown) {
    const { tab, controls, assignments, scene } = shown;
    this.#shown = shown;
    for (const each of this.#tabs) each.setAttribute("aria-pressed", `${each.textContent === tab}`);
    this.element.dataset.tab = tab;
    this.#note.textContent = shown.amiss ?? noteFor(shown, this.picked);
    this.#note.className = shown.amiss ? "ku-fault" : "ku-faint";
    this.#scales.checked = shown.scalesAll;
    this.form.show(controls, this.picked);
    this.#page.innerHTML = shown.page; // from Python, which has escaped its text
    if (!this.isTyped) this.#retype(shown.text);
    this.assigning.hidden = !assignments;
    if (assignments) {
      const chosen = shown.assigned ?? this.#assignment.value;
      this.#assignment.replaceChildren(
        ...assignments.map((name) => html("option", { selected: name === chosen }, name)),
      );
    }
    /** @type {Record<string, HTMLElement[]>} */
    const bodies = {
      Sizes: [...(scene.points.length ? [this.#scaling] : []), this.form.element],
      Polygons: [this.#page],
      Problem: [this.form.element],
      File: [this.#text],
    };
    arrange(this.#body, [...(this.#note.textContent ? [this.#note] : []), ...bodies[tab]]);
    arrange(this.#foot, this.feet[tab]);
  }

  async #apply() {
    if (await this.owner.send({ do: "text", value: this.#text.value, was: this.#began })) {
      this.#retype(this.#shown?.text ?? "");
    }
  }

  /** @param {string} text */
  #retype(text) {
    this.#began = text;
    if (this.#text.value !== text) this.#text.value = text;
  }
}

/** @type {(shown: Shown, picked: string) => string} */
function noteFor({ tab, controls, scene }, picked) {
  if (tab === "Sizes" && !scene.points.length)
    return "The sizes of what you draw appear here, for you to type the book's own.";
  const origin = scene.points.find(
    ({ at, links }) =>
      Math.hypot(at[0] - scene.origin[0], at[1] - scene.origin[1]) < 0.01 && links.includes("ground"),
  );
  if (tab === "Sizes" && origin && picked === "nothing")
    return `x and y are from ${origin.words}. Sums work: 80*cos(30).`;
  if (tab !== "Problem") return "";
  if (!scene.plan) return "Once it moves, you can ask about its points and links.";
  if (picked === "nothing") return "Click a point or a link on the sheet, to ask about it.";
  return controls.some(({ about }) => about === picked) ? "" : "There is nothing more to ask about that.";
}
