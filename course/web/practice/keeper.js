// Keeps work in the notebook cell that shows it, and asks Python questions. widgets/keeper.py is its other end.

import { button, html } from "../common/dom.js";
import { read, write as store } from "../common/storage.js";

export const PATIENCE = 8000; // ms before the student is told that Python is silent
export const SILENT = "Python has not answered yet. Your work is kept. If this lasts, run this cell again.";

const page = JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}");
/** Begins the keys of the browser's storage, which one site's courses, a hub's users and a person's folders all share. */
export const HOME = `kinematics/lessons/${page.baseUrl ?? ""}/${page.serverRoot ?? ""}`;

/** JupyterLab and Jupyter Notebook give widgets their notebook's cells. Other editors do not. @returns {any[]} */
function cellsOf(/** @type {any} */ model) {
  const { marker, cell: id } = model.get("place");
  /** @param {any} cell */
  const shows = ({ outputs }) =>
    Array.from({ length: outputs.length }, (_, i) => outputs.get(i)).some((output) =>
      String(output.data["text/html"]).includes(marker),
    );
  try {
    const cells = [...model.widget_manager.context.model.cells].filter((cell) => cell.type === "code");
    const showing = cells.filter(shows);
    return showing.length ? showing : cells.filter((cell) => cell.id === id);
  } catch {
    return [];
  }
}

/** @param {any} model */
const unsavedKey = (model) =>
  [
    HOME,
    "unsaved",
    model.widget_manager?.context?.path,
    model.get("place").cell,
    model.get("working").subject,
  ].join("/");

/**
 * The browser holds work until the notebook is saved. This puts back any that a reload kept from the file.
 * @param {any} model
 * @returns {any} that work
 */
export function recover(model) {
  let saving = 0;
  model.widget_manager?.context?.saveState.connect((/** @type {any} */ _, /** @type {string} */ state) => {
    if (state === "started") saving = Date.now();
    if (state === "completed" && read("local", unsavedKey(model))?.edited < saving)
      store("local", unsavedKey(model));
  });
  const left = read("local", unsavedKey(model));
  if (!(left?.edited >= (model.get("working").edited ?? 0))) return undefined;
  keep(model, left);
  return left;
}

/** Put these entries in the cell's metadata, and tell Python. @type {(model: any, entries: object) => void} */
export function keep(model, entries) {
  const working = { ...model.get("working"), ...entries, edited: Date.now() };
  store("local", unsavedKey(model), working);
  for (const cell of cellsOf(model)) cell.setMetadata(model.get("place").key, working);
  model.set("working", working);
  model.save_changes();
}

/** The live front end stands in for its still picture. @param {any} model */
export const hideStill = (model) => html("style", {}, `.${model.get("place").marker} { display: none; }`);

/** @type {(model: any, question: object, silent: () => void) => Promise<any>} */
export function ask(model, question, silent) {
  const id = Math.random().toString(36);
  const timer = setTimeout(silent, PATIENCE);
  return new Promise((resolve) => {
    /** @param {{ id: string }} answer */
    function heard(answer) {
      if (answer.id !== id) return;
      clearTimeout(timer);
      model.off("msg:custom", heard);
      resolve(answer);
    }
    model.on("msg:custom", heard);
    model.send({ ...question, id });
  });
}

/** The last line that sets the name, and its value if that is plain text in quotes. @type {(source: string, name: string) => { start: number, line: string, value?: string, after?: string } | null} */
function find(source, name) {
  const line = [...source.matchAll(new RegExp(`^${name} *=(?!=) *(.*)$`, "gm"))].at(-1);
  if (!line) return null;
  const quoted = line[1].match(/^(?:"([^"\\]*)"|'([^'\\]*)')( *(?:#.*)?)$/);
  return { start: line.index, line: line[0], value: quoted?.[1] ?? quoted?.[2], after: quoted?.[3] };
}

/** Only the pad's own `previous` text is replaced. Whatever the student typed instead stays in the cell. @type {(cell: any, name: string, text: string, previous: string) => void} */
function write(cell, name, text, previous) {
  const source = cell.sharedModel.getSource();
  const found = find(source, name);
  const line = `${name} = ${JSON.stringify(text)}`;
  if (found?.value === text) return;
  if (found?.value === undefined) {
    const call = [...source.matchAll(/^(?![#\s]).*[Ss]ketchpad(\.for_part)?\(/gm)].at(-1);
    const before = call && call.index > (found?.start ?? -1);
    const at = before ? call.index : found ? source.length : 0;
    cell.sharedModel.updateSource(at, at, at === source.length ? `\n${line}` : `${line}\n`);
  } else {
    const ours = found.value === previous || found.value === "";
    const lines = ours ? line + found.after : `# ${found.line}\n${line}`;
    cell.sharedModel.updateSource(found.start, found.start + found.line.length, lines);
  }
}

const SENTENCES = {
  kept: "Your drawing is written in the cell above, as your answer. Save the notebook to keep it.",
  differs:
    "The cell and this drawing differ, and it is the cell that is handed in. Run the cell to see its points.",
  unreachable:
    "NOT SAVED: the pad cannot write in this cell. When you have finished, copy this line into it.",
};

/** A drawing that is to be handed in, as a line of its cell. It says truthfully whether the cell holds it. */
export class AnswerLine {
  /** @type {string} */
  previous;

  /**
   * @param {any} model
   * @param {boolean} readable The line that the cell has is on the board, and so may be written over.
   */
  constructor(model, readable) {
    this.model = model;
    this.name = model.get("place").name;
    this.opened = model.get("text");
    this.previous = readable ? this.opened : "";
    this.words = html("span", { role: "status" });
    this.put = button("Put this drawing in the cell", () => this.save());
    this.copy = html("textarea", { readonly: true, rows: 1, "aria-label": "The line to copy into the cell" });
    this.copy.addEventListener("focus", () => this.copy.select());
    this.element = html("div", { class: "kp-keeper" }, this.words, this.put, this.copy);
    this.watched = cellsOf(model);
    for (const cell of this.watched) cell.contentChanged.connect(this.report, this);
    this.report();
  }

  save() {
    const text = this.model.get("text");
    try {
      for (const cell of cellsOf(this.model)) write(cell, this.name, text, this.previous);
    } finally {
      this.previous = text;
      this.report();
    }
  }

  report() {
    const text = this.model.get("text");
    const found = cellsOf(this.model).map((cell) => find(cell.sharedModel.getSource(), this.name));
    // A value that the cell calculates is the one that the pad opened with.
    const held = found.every((line) => (line ? (line.value ?? this.opened) : "") === text);
    const state = !found.length ? "unreachable" : held ? "kept" : "differs";
    this.element.classList.toggle("kp-warning", state !== "kept");
    this.put.hidden = state !== "differs";
    this.copy.hidden = state !== "unreachable";
    this.copy.value = `${this.name} = ${JSON.stringify(text)}`;
    if (this.words.textContent !== SENTENCES[state]) this.words.textContent = SENTENCES[state];
  }

  close() {
    for (const cell of this.watched) cell.contentChanged.disconnect(this.report, this);
  }
}
