// The worksheet as a page of its own. The browser keeps the work, and files carry it elsewhere.

import { button, html } from "../common/dom.js";
import { onLeaving, read, write } from "../common/storage.js";
import { parcelOf, problemsOf, tag } from "./filing.js";
import { askWhich, contents, readNotebook, showFeedback, takeUp } from "./opening.js";
import { Sheet } from "./sheet.js";
import { StoredNotebook } from "./stored.js";

/**
 * @type {{ cover: import("./sheet.js").Cover, student: string, notebook: import("./stored.js").Notebook,
 *   bundles: import("./filing.js").Bundle[], parcel: string }}
 */
const handout = JSON.parse(document.getElementById("handout")?.textContent ?? "");
const { cover } = handout;
const HERE = `kinematics/${cover.name}/${cover.edition}`;

/** @type {Map<string, StoredNotebook>} Everyone who has worked in this tab, in case the browser stores nothing. */
const notebooks = new Map();
// It takes any file, since iOS would grey out a type that it does not know, such as .ipynb.
const picker = html("input", { type: "file", hidden: true, onchange: open });

const sheet = new Sheet(cover, {
  help: "This browser keeps your work as you go. When you have finished, press “Save my work” and hand in the file.",
  extra: html(
    "span",
    {},
    button("Open saved work", () => picker.click()),
    picker,
  ),
  fixed: false,
  problems: (student) => problemsOf(handout.bundles, tag(cover, student)),
  work(student) {
    const key = keyFor(student);
    const parcel = parcelOf(handout, tag(cover, student));
    const stored =
      notebooks.get(key) ?? new StoredNotebook(key, handout.notebook, parcel, cover.homes, report);
    notebooks.set(key, stored);
    stored.store();
    return stored;
  },
  save() {
    const stored = current();
    stored?.store(() => Object.assign(stored, { filed: contents(stored, cover.homes) }));
    return stored?.notebook;
  },
});

/** @param {string} student */
function keyFor(student) {
  return `${HERE}/${tag(cover, student)}`;
}

function current() {
  return notebooks.get(keyFor(sheet.student));
}

function report() {
  const words =
    "This browser is not keeping your work: its storage is full or turned off. Press “Save my work” before " +
    "you close or reload this page, and “Open saved work” to go on.";
  sheet.warn(current()?.failed ? words : "");
}

async function open() {
  const [file] = picker.files ?? [];
  picker.value = "";
  if (!file) return;
  try {
    const { notebook, student, feedback } = await readNotebook(file, cover);
    if (feedback) return showFeedback(sheet.element, feedback);
    if (student && !(await sheet.show(student))) return;
    const stored = current();
    if (!stored) throw new Error(`${file.name} does not say whose it is. Type your id, and open it again.`);
    const kept = await takeUp(stored, notebook, (names) => askWhich(sheet.element, labels(names)));
    if (!kept) return;
    // Afresh, so that Undo does not lead back to before the file.
    sheet.mount(sheet.student, await sheet.host.problems(sheet.student));
    const also = kept.length ? ` From this browser, these are kept too: ${labels(kept)}.` : "";
    sheet.say(`Opened ${file.name}, the work of ${sheet.student}.${also}`);
  } catch (error) {
    sheet.say(/** @type {Error} */ (error).message, true);
  }
}

/** @param {string[]} names */
function labels(names) {
  const parts = sheet.parts.map(({ part }) => part);
  const label = (/** @type {string} */ name) =>
    parts.find((part) => part.name === name)?.label ?? `the drawing in ${name.replace("-", " ")}`;
  return names.map(label).join(", ");
}

addEventListener("storage", ({ key }) => {
  const stored = current();
  if (!stored || (key !== null && key !== stored.key)) return;
  stored.store();
  sheet.refresh();
});

addEventListener("beforeunload", (event) => {
  const unsaved = (/** @type {StoredNotebook} */ stored) =>
    stored.failed && JSON.stringify(contents(stored, cover.homes)) !== JSON.stringify(stored.filed);
  if ([...notebooks.values()].some(unsaved)) event.preventDefault();
});

// The browser's own Save would keep the page, with none of the work in it.
sheet.element.addEventListener("keydown", (event) => {
  if (!((event.ctrlKey || event.metaKey) && event.key === "s" && sheet.student)) return;
  event.preventDefault();
  sheet.save();
});

document.getElementById("worksheet")?.replaceChildren(sheet.element);
sheet.id.focus();
// Who was working in this tab outlasts a reload, but the next person at a shared computer is asked afresh.
onLeaving(() => write("session", `${HERE}/student`, sheet.student));
sheet.show(handout.student || (read("session", `${HERE}/student`) ?? ""));
