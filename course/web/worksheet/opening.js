// Opens a saved notebook in the page, without losing what the file holds or what the browser does.

import { button, html } from "../common/dom.js";
import { bookOf, STUDENT, sourceOf, workIn } from "./cells.js";

/** @typedef {import("./stored.js").Notebook} Notebook */
/** @typedef {import("./stored.js").StoredNotebook} StoredNotebook */
/** @typedef {import("./problem.js").Work} Work */

const LARGEST = 50_000_000;
const OPENING = /Assignment\(\s*["']([\w -]{1,60})["'],\s*["'](\w{1,20})["']/;

/**
 * The notebook in a file, and whose it says it is, or the feedback that it is. An Error tells the student why it will not do.
 * @param {File} file
 * @param {import("./sheet.js").Cover} cover
 */
export async function readNotebook(file, cover) {
  if (file.size > LARGEST)
    throw new Error(`${file.name} is larger than 50 MB, so it is not your saved work.`);
  /** @type {Notebook} */
  let notebook;
  let opening;
  try {
    notebook = JSON.parse(await file.text());
    opening = notebook.cells.map((cell) => OPENING.exec(sourceOf(cell))).find(Boolean);
  } catch {
    throw new Error(`${file.name} is not a notebook, or is damaged. Choose the .ipynb file that you saved.`);
  }
  if (notebook.metadata?.kinematics?.format > 1)
    throw new Error(`${file.name} needs a newer copy of this page.`);
  const feedback = notebook.metadata?.kinematics?.feedback;
  if (typeof feedback === "string") return { notebook, student: "", feedback };
  if (!opening) throw new Error(`${file.name} is not a notebook for this assignment.`);
  if (opening[1] !== cover.name)
    throw new Error(`${file.name} is for ${opening[1]}, and this is ${cover.name}.`);
  if (opening[2] !== cover.edition) {
    throw new Error(
      `${file.name} holds other problems: it is from another course, or from before a reissue.`,
    );
  }
  return { notebook, student: workIn(bookOf(notebook), cover.homes).get(STUDENT).text.trim() };
}

/**
 * Each thing that has been worked on, in a form that can be compared.
 * @param {Work} work
 * @param {StoredNotebook["homes"]} homes
 * @returns {Record<string, string>}
 */
export function contents(work, homes) {
  const all = Object.entries(homes).map(([name, { holds }]) => {
    const { text, kept = {}, calculated } = work.get(name);
    const drawn = holds === "metadata" ? Object.values(kept).filter(Boolean).sort().join("\n") : "";
    return [name, calculated ?? (text || drawn)];
  });
  return Object.fromEntries(all.filter(([name, content]) => content && name !== STUDENT));
}

/**
 * The file becomes the notebook, with every cell that it has. The browser's work fills its blanks.
 * @param {StoredNotebook} stored
 * @param {Notebook} notebook
 * @param {(names: string[]) => Promise<string>} choose is asked of work that differs, and is in no file
 * @returns {Promise<string[] | null>} what was kept from the browser; null if the student thought better of it
 */
export async function takeUp(stored, notebook, choose) {
  const work = workIn(bookOf(notebook), stored.homes);
  const [here, there] = [contents(stored, stored.homes), contents(work, stored.homes)];
  const differing = Object.keys(here).filter((name) => here[name] !== there[name]);
  const atRisk = differing.filter((name) => there[name] && here[name] !== stored.filed[name]);
  const choice = atRisk.length ? await choose(atRisk) : "file";
  if (!choice) return null;
  const kept = differing.filter((name) => !there[name] || (choice === "browser" && atRisk.includes(name)));
  for (const name of [...kept, STUDENT]) work.set(name, stored.get(name));
  stored.unstored.clear();
  stored.store(() => Object.assign(stored, { notebook, filed: there }));
  return kept;
}

/**
 * @param {HTMLElement} parent
 * @param {string} parts
 * @returns {Promise<string>} "file", "browser", or "" for neither
 */
export function askWhich(parent, parts) {
  const choice = (/** @type {string} */ label, value = "") => button(label, () => dialog.close(value));
  /** @type {HTMLDialogElement} */
  const dialog = html(
    "dialog",
    { "aria-label": "Which work to keep" },
    html(
      "p",
      {},
      `This browser has work that you have not saved, and the file has something else, for ${parts}.`,
    ),
    choice("Keep this browser's", "browser"),
    choice("Use the file's", "file"),
    choice("Cancel"),
  );
  parent.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue);
    });
  });
}

/**
 * Canvas returns feedback as a notebook, and a student who works on the page has nothing else to open one with.
 * @param {HTMLElement} parent
 * @param {string} page
 */
export function showFeedback(parent, page) {
  /** @type {HTMLDialogElement} */
  const dialog = html(
    "dialog",
    { "aria-label": "Your feedback", class: "kw-feedback", onclose: () => dialog.remove() },
    button("Close", () => dialog.close()),
    html("iframe", { title: "Your feedback", sandbox: "allow-modals", srcdoc: page }),
  );
  parent.append(dialog);
  dialog.showModal();
}
