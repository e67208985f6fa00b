// The notebook that is open in JupyterLab. Each change goes into its cells, and soon after into its file.

import { workIn } from "./cells.js";
import { digest } from "./digest.js";

/** @typedef {import("./problem.js").Entry} Entry */

const PAUSE = 800; // milliseconds after the last change, before the notebook is saved

export class LiveNotebook {
  /**
   * Changes that are not yet in the file. The browser stores them, in case the tab goes first. Each lists the
   * states that it came after, so that it is never put back over later work.
   * @type {Record<string, { entry: Entry, after: string[] }>}
   */
  unsaved = {};
  key = "";
  timer = 0;
  failed = false;
  /** @type {Promise<void>} */
  saving = Promise.resolve();

  /**
   * @param {any} context JupyterLab's DocumentContext
   * @param {import("./sheet.js").Cover["homes"]} homes
   * @param {() => void} onsave is called after each try
   */
  constructor(context, homes, onsave) {
    this.context = context;
    this.onsave = onsave;
    this.work = workIn(bookOf(context.model), homes);
  }

  /**
   * Put back what a reload or a closed tab kept from reaching the file.
   * @param {string} key
   */
  recover(key) {
    this.key = key;
    try {
      /** @type {typeof this.unsaved} */
      const left = JSON.parse(localStorage.getItem(key) ?? "{}");
      for (const [name, { entry, after }] of Object.entries(left)) {
        if (after.includes(state(this.get(name)))) this.set(name, entry);
      }
    } catch {
      // With no storage there is nothing to put back, and JupyterLab itself warns of leaving unsaved work.
    }
    this.remember();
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
    this.unsaved[name] = { entry, after: [...(this.unsaved[name]?.after ?? []), state(this.get(name))] };
    this.work.set(name, entry);
    this.remember();
    clearTimeout(this.timer);
    // After a failure, each try would put a dialog in the student's way.
    if (!this.failed) this.timer = setTimeout(() => this.save(), PAUSE);
  }

  save() {
    clearTimeout(this.timer);
    this.saving = this.saving.then(async () => {
      if (this.context.isDisposed) return;
      const sent = { ...this.unsaved };
      this.failed = await this.context.save().then(
        () => false,
        () => true,
      );
      for (const name of this.failed ? [] : Object.keys(sent)) {
        if (this.unsaved[name] === sent[name]) delete this.unsaved[name];
      }
      this.remember();
      this.onsave();
    });
  }

  /** Stop, and leave the stored changes to the worksheet that comes next. */
  close() {
    if (Object.keys(this.unsaved).length && !this.failed) this.save();
    this.key = "";
  }

  remember() {
    if (!this.key) return;
    try {
      if (Object.keys(this.unsaved).length) localStorage.setItem(this.key, JSON.stringify(this.unsaved));
      else localStorage.removeItem(this.key);
    } catch {
      // As in `recover`.
    }
  }
}

/**
 * Saving a notebook sorts its keys, so their order must not count.
 * @param {Entry} entry
 */
function state({ text, kept = {}, calculated }) {
  return digest(JSON.stringify([text, calculated, Object.entries(kept).sort()]));
}

/**
 * @param {any} model JupyterLab's NotebookModel
 * @returns {import("./cells.js").Book}
 */
function bookOf(model) {
  return {
    cells: () =>
      [...model.cells].map(({ id, type, sharedModel }) => ({
        id,
        cell_type: type,
        get source() {
          return sharedModel.getSource();
        },
        get metadata() {
          return sharedModel.getMetadata();
        },
      })),
    append: (cell) => model.sharedModel.addCell(cell),
    setSource: (index, source) => model.cells.get(index).sharedModel.setSource(source),
    setMetadata: (index, key, value) => model.cells.get(index).setMetadata(key, value),
    clearOutputs: (index) => model.cells.get(index).outputs?.clear(),
  };
}
