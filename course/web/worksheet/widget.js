// The worksheet in JupyterLab. It takes the whole of its notebook's window, and the cells stay behind it.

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

/** @param {{ model: any, el: HTMLElement }} widget */
function render({ model, el }) {
  // JupyterLab and Jupyter Notebook give widgets their notebook. Other editors do not.
  const context = model.widget_manager?.context;
  if (!context?.model?.cells) return el.append(html("p", {}, NO_CELLS));

  /** @type {import("./sheet.js").Cover} */
  const cover = model.get("cover");
  const notebook = new LiveNotebook(context, cover.homes, () => sheet.warn(notebook.failed ? NOT_SAVED : ""));
  const cells = button("Show the cells", () => {
    const alone = frame.classList.toggle("kw-alone");
    cells.textContent = alone ? "Show the cells" : "Hide the cells";
    frame.scrollIntoView({ block: alone ? "start" : "end" });
  });
  /** @type {Sheet} */
  const sheet = new Sheet(cover, {
    help: "This notebook saves itself as you go. When you have finished, hand it in. “Save my work” downloads a copy.",
    extra: cells,
    fixed: model.get("fixed"),
    problems: (student) => problemsFrom(model, student),
    work(student) {
      const before = notebook.get(STUDENT).text;
      if (before && tag(cover.edition, before) !== tag(cover.edition, student)) {
        sheet.say(
          `This notebook had the id “${before}”. Any answers in it were not given for these problems.`,
          true,
        );
      }
      notebook.recover(`kinematics/unsaved/${cover.edition}/${tag(cover.edition, student)}/${context.path}`);
      return notebook;
    },
    save() {
      notebook.save();
      return context.model.toJSON();
    },
  });
  const frame = html("div", { class: "kw-frame kw-alone" }, sheet.element);
  el.append(frame);

  // The notebook's window is not known until the frame is in it.
  const sizes = new ResizeObserver(() => {
    const pane = frame.closest(".jp-Notebook");
    if (!pane?.clientHeight) return;
    frame.style.setProperty("--kw-window", `${pane.clientHeight}px`);
    if (frame.dataset.placed) return;
    frame.dataset.placed = "true";
    sizes.observe(pane);
    // Keys must not go to a cell that is out of sight.
    if (pane.contains(document.activeElement)) (sheet.student ? sheet.element : sheet.id).focus();
  });
  sizes.observe(frame);

  let waiting = 0;
  const changed = () => {
    clearTimeout(waiting);
    waiting = setTimeout(() => sheet.refresh(), 100);
  };
  context.model.contentChanged.connect(changed);
  sheet.show(model.get("shown").student);

  return () => {
    clearTimeout(waiting);
    context.model?.contentChanged.disconnect(changed);
    sizes.disconnect();
    notebook.close();
    sheet.destroy();
  };
}

export default { render };
