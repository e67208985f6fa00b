// The page's copy of one student's notebook. The browser stores it after every change, for all tabs to share.

import { bookOf, sourceOf, workIn } from "./cells.js";

/** @typedef {import("./problem.js").Entry} Entry */
/** @typedef {{ cells: import("./cells.js").Cell[], metadata?: any }} Notebook */

// The problems are much of a notebook, and the page has them anyway.
const LEFT_OUT = "(the problems, as the page has them)";
const PARCEL = /(Assignment\([^()]*?student_id,\s*")[\w+/=]+(?=")/;

export class StoredNotebook {
  /** @type {Map<string, Entry>} Changes that the browser has not taken. They go on top of another tab's. */
  unstored = new Map();
  /** @type {Record<string, string>} Each thing as it last went to a file, or came from one. */
  filed = {};
  /** @type {string | null} */
  seen = null;
  failed = false;

  /**
   * @param {string} key
   * @param {Notebook} blank
   * @param {string} parcel this student's problems
   * @param {import("./sheet.js").Cover["homes"]} homes
   * @param {() => void} onstore is called after each try
   */
  constructor(key, blank, parcel, homes, onstore) {
    this.key = key;
    this.homes = homes;
    this.onstore = onstore;
    this.notebook = structuredClone(blank);
    this.parcel = parcel;
    this.store();
  }

  get work() {
    return workIn(bookOf(this.notebook), this.homes);
  }

  /** @param {string} name */
  get(name) {
    return this.work.get(name);
  }

  /**
   * @param {string} name
   * @param {Entry} entry
   */
  set(name, entry) {
    this.unstored.set(name, entry);
    this.store(() => this.work.set(name, entry));
  }

  /**
   * Take in what another tab has stored, make a change, and store the result.
   * @param {() => void} [change]
   */
  store(change) {
    const readable = attempt(() => this.takeIn());
    change?.();
    for (const cell of this.notebook.cells.filter((each) => PARCEL.test(sourceOf(each)))) {
      cell.source = sourceOf(cell).replace(PARCEL, (_, start) => start + this.parcel);
    }
    // What cannot be read may be a later release's, so it is not written over.
    this.failed = !(readable && attempt(() => this.write()));
    this.onstore();
  }

  takeIn() {
    const text = localStorage.getItem(this.key);
    if (text !== null && text !== this.seen) {
      const { format, notebook, filed } = JSON.parse(text.replace(LEFT_OUT, this.parcel));
      if (format !== 1 || !Array.isArray(notebook.cells)) throw new Error("Not a stored notebook.");
      Object.assign(this, { notebook, filed });
      for (const [name, entry] of this.unstored) this.work.set(name, entry);
    }
    this.seen = text;
  }

  write() {
    const text = JSON.stringify({ format: 1, notebook: this.notebook, filed: this.filed }).replace(
      this.parcel,
      LEFT_OUT,
    );
    if (text !== this.seen) localStorage.setItem(this.key, text);
    this.seen = text;
    this.unstored.clear();
  }
}

/** @param {() => void} action */
function attempt(action) {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}
