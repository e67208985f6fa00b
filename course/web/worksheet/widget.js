// The worksheet in JupyterLab. It lies over the whole of its notebook's window, and the cells stay behind it.

import { button, html } from "../common/dom.js";
import { STUDENT } from "./cells.js";
import { tag } from "./filing.js";
import { LiveNotebook } from "./live.js";
import { Sheet } from "./sheet.js";

/** @typedef {{ student: string, problems: import("./problem.js").Problem[] }} Shown */

const PATIENCE = 30_000; // milliseconds to wait for Python
const NO_CELLS =
  "This editor does not let the worksheet write in the notebook. Type your answers in the cells below, " +
  "or work on the assignment's web page, which has the drawing board and opens this file.";
const NO_PYTHON = "Python has not answered. Choose Run ▸ Run All Cells, and give your id again.";
const NOT_SAVED =
  "JupyterLab could not save this notebook. Press “Save my work”, which tries again and downloads a copy.";

/**
 * @param {any} model
 * @param {string} student
 * @returns {Promise<Shown["problems"]>}
 */
async function problemsFrom(model, student) {
  if (model.get("shown").student === student) return model.get("shown").problems;
  return new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error(NO_PYTHON)), PATIENCE);
    model.on(
      "msg:custom",
      (/** @type {Shown} */ found) => found.student === student && resolve(found.problems),
    );
    model.send({ student });
  });
}

/** @param {any} model */
function contentOf(model) {
  return JSON.stringify(["cover", "fixed", "shown"].map((name) => model.get(name)));
}

/**
 * It belongs to the window and not to the cell, so that Run All or a restart cannot take it from under the hand.
 */
class Overlay {
  /**
   * @param {any} model the widget's, which the next run of its cell replaces
   * @param {HTMLElement} panel
   */
  constructor(model, panel) {
    this.model = model;
    this.context = model.widget_manager.context;
    /** @type {import("./sheet.js").Cover} */
    this.cover = model.get("cover");
    this.notebook = new LiveNotebook(this.context, this.cover.homes, () =>
      this.sheet.warn(this.notebook.failed ? NOT_SAVED : ""),
    );
    /** @type {Sheet} */
    this.sheet = new Sheet(this.cover, {
      help: "This notebook saves itself as you go. Hand it in when you have finished: “Save my work” downloads a copy.",
      extra: button("Show the cells", () => this.bringForward(false)),
      fixed: model.get("fixed"),
      problems: (student) => problemsFrom(this.model, student),
      work: (student) => this.workOf(student),
      save: () => {
        this.notebook.save();
        return this.context.model.toJSON();
      },
    });
    this.frame = html(
      "div",
      { class: "kw-frame", "data-jp-suppress-context-menu": true },
      this.sheet.element,
    );
    const back = button("Back to the worksheet", () => this.bringForward(true), { class: "kc-primary" });
    this.back = html("div", { class: "kc kw-back", hidden: true }, back);
    // Keys must not go to a cell that is out of sight. Start may have gone already, and left nothing with the focus.
    const focused = panel.contains(document.activeElement) || document.activeElement === document.body;
    panel.append(this.frame, this.back);
    /** @type {HTMLElement} */
    this.place = model.get("shown").student ? this.sheet.element : this.sheet.id;
    panel.addEventListener("focusin", (event) => this.holdFocus(event), { signal: this.closed.signal });
    if (focused) this.place.focus();
    this.context.model.contentChanged.connect(this.changed, this);
    this.context.disposed.connect(this.close, this);
    this.sheet.show(model.get("shown").student);
  }

  timer = 0;
  closed = new AbortController();

  /**
   * JupyterLab turns to a tab by focusing its cells. That goes on to where the student last was on the sheet.
   * @param {FocusEvent} event
   */
  holdFocus(event) {
    const target = /** @type {HTMLElement} */ (event.target);
    if (this.frame.contains(target)) this.place = target;
    else if (!this.frame.hidden) {
      this.place.focus({ preventScroll: true });
      if (document.activeElement !== this.place) this.sheet.element.focus({ preventScroll: true });
    }
  }

  changed() {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.sheet.refresh(), 100);
  }

  /** @param {string} student */
  workOf(student) {
    const { edition } = this.cover;
    const before = this.notebook.get(STUDENT).text;
    if (before && tag(this.cover, before) !== tag(this.cover, student)) {
      const words = `This notebook had the id “${before}”. Any answers in it were not given for these problems.`;
      this.sheet.say(words, true);
    }
    this.notebook.recover(`kinematics/unsaved/${edition}/${tag(this.cover, student)}/${this.context.path}`);
    return this.notebook;
  }

  /** @param {boolean} forward */
  bringForward(forward) {
    this.frame.hidden = !forward;
    this.back.hidden = forward;
    (forward ? this.sheet.element : this.back.querySelector("button"))?.focus();
  }

  close() {
    this.closed.abort();
    clearTimeout(this.timer);
    this.context.model?.contentChanged.disconnect(this.changed, this);
    this.notebook.close();
    this.sheet.destroy();
    this.frame.remove();
    this.back.remove();
  }
}

/** @param {{ model: any, el: HTMLElement }} widget */
function render({ model, el }) {
  // JupyterLab and Jupyter Notebook give widgets their notebook. Other editors do not.
  if (!model.widget_manager?.context?.model?.cells) return el.append(html("p", {}, NO_CELLS));

  // The window is not known until the output is in it.
  const looking = setInterval(() => {
    /** @type {(HTMLElement & { worksheet?: Overlay }) | null} */
    const panel = el.closest(".jp-NotebookPanel");
    if (!panel) return;
    clearInterval(looking);
    if (panel.worksheet && contentOf(panel.worksheet.model) === contentOf(model))
      panel.worksheet.model = model;
    else {
      panel.worksheet?.close();
      panel.worksheet = new Overlay(model, panel);
    }
    panel.dispatchEvent(new Event("kinematics-started"));
  }, 30);
  return () => clearInterval(looking);
}

export default { render };
