// The drawing board: its papers, the instrument in hand, and what is selected. docs/board.md says how it is used.
// The geometry is in paper/, which knows nothing of the screen.

import { button, html, keepKeys } from "../common/dom.js";
import { onLeaving } from "../common/storage.js";
import { erasedWords, hintFor, progressWords, selectionWords } from "./advice.js";
import { Bar } from "./bar.js";
import { Circle } from "./circle.js";
import { DRAW, measuredBy, spanName } from "./instruments.js";
import { listenToKeys } from "./keys.js";
import { recall, remember } from "./memory.js";
import { Pane, TITLES } from "./pane.js";
import { BLANK } from "./paper/drawing.js";
import { Folder } from "./paper/folder.js";
import { openCrossings, stillToMark } from "./paper/naming.js";
import { amount, shown } from "./paper/notation.js";
import { distance, ZERO } from "./paper/plane.js";
import { settled } from "./paper/reworking.js";
import { drawingOf } from "./paper/stored.js";
import { listenToPointer } from "./pointer.js";
import { printed } from "./printing.js";
import { Toolbar } from "./toolbar.js";

/** @import { Instrument, Intent, Selection } from "./instruments.js" */
/** @import { Drawing } from "./paper/drawing.js" */
/** @import { Point } from "./paper/plane.js" */
/** @import { Edge, Spec } from "./paper/spec.js" */

/**
 * @typedef {object} Options
 * @property {Record<string, string>} [texts] The stored drawings, by paper.
 * @property {Record<string, unknown>} [released] The construction lines that the first release's pad kept, by paper.
 * @property {string} [memory] A name under which this tab remembers the paper in hand, the views and the measurements.
 * @property {{ part: string, label: string, unit: string }[]} [targets] The boxes that a measurement can go to.
 * @property {(change: { paper: string, part: string | null, text: string }) => void} [onChange]
 * @property {(measure: { part: string, value: number, unit: string, angle: number | null }) => void} [onMeasure]
 * @property {(centre: { part: string, text: string, working: string }) => void} [onCentre]
 */

/** @typedef {{ state: "right" | "wrong" | "follows" | "aside", reason: string }} Judgement One that "follows" is built on a wrong one. */
/** @typedef {{ strokes: Record<number, Judgement>, points: Record<string, Judgement> }} Verdict By index, and by `keyOf` the name. */

const NEAR = 400; // mm of paper: the view does not chase a crossing further from the pole than this

export class Board {
  instrument = DRAW;
  /** @type {Selection | undefined} */
  selection;
  /** The link that the set square is on. @type {Edge | undefined} */
  chosen;
  /** The centre that the next click places. @type {string | undefined} */
  wanted;
  /** The first of two clicks. @type {Point | undefined} */
  begun;
  /** The last few measurements, to work from on another paper. @type {string[]} */
  measured = [];

  /**
   * @param {Spec} spec
   * @param {Options} options
   */
  constructor(spec, options) {
    this.spec = spec;
    this.options = options;
    this.folder = new Folder(spec, options);
    this.panes = spec.papers.map((paper) => new Pane(this, paper));
    /** The paper that has most of the room. */
    this.main = this.panes[spec.papers.findIndex(({ id }) => id === spec.first)];
    /** The paper that was last worked on, which has the selection. */
    this.pane = this.main;
    this.toolbar = new Toolbar(this);
    this.bar = new Bar(this);
    this.circle = spec.centres ? new Circle(this) : undefined;
    this.tabs = this.panes.map((pane) => {
      const number = pane.paper.id.match(/-(\d+)$/)?.[1];
      return button([TITLES[pane.paper.kind], number].filter(Boolean).join(" "), () => this.show(pane));
    });
    const tabs = html("div", { class: "kb-tabs", role: "group", "aria-label": "Papers" }, ...this.tabs);
    this.message = html("p", { class: "kb-message", role: "status" });
    this.progress = html("p", { class: "kb-progress" });
    this.notes = html("p", { class: "kb-notes" });
    this.print = html("div", { class: "kb-print" });
    this.element = html(
      "div",
      { class: "kc kb tex2jax_ignore mathjax_ignore", role: "group", "aria-label": "Drawing board" },
      html(
        "div",
        { class: "kb-screen", onkeydown: (event) => this.#shortcut(event) },
        this.toolbar.element,
        html("div", { class: "kb-words" }, this.message, tabs),
        html(
          "div",
          { class: "kb-papers" },
          this.circle?.element,
          ...this.panes.map((pane) => pane.element),
          html("div", { class: "kb-margin" }, this.notes, this.progress),
          this.toolbar.keys,
          this.toolbar.page,
        ),
        this.bar.element,
      ),
      this.print,
    );
    keepKeys(this.element);
    for (const pane of this.panes) {
      listenToPointer(pane);
      listenToKeys(pane);
    }
  }

  get hint() {
    return hintFor(this);
  }

  /** Keys that work anywhere on the board. @param {KeyboardEvent} event */
  #shortcut(event) {
    const key = event.key.toLowerCase();
    const typing = event.target instanceof HTMLInputElement && event.target.value;
    if ((event.ctrlKey || event.metaKey) && (key === "z" || key === "y") && !typing) {
      event.preventDefault();
      this.retrace(key === "z" && !event.shiftKey);
    } else if (key === "escape" && !this.toolbar.page.hidden) this.toolbar.help(false);
    else if (key === "escape") {
      this.chosen = undefined;
      this.take(DRAW);
    }
  }

  /** Give a paper the room. The mechanism stays beside a polygon. @param {Pane} main */
  show(main) {
    this.main = main;
    this.wanted = undefined;
    for (const [index, pane] of this.panes.entries()) {
      pane.element.hidden = pane !== main && !pane.figure;
      this.tabs[index].setAttribute("aria-pressed", String(pane === main));
    }
    if (this.circle) this.circle.element.hidden = !main.figure;
    for (const pane of this.panes) pane.resize();
    this.select(main);
  }

  /** @param {Instrument} instrument */
  take(instrument) {
    this.instrument = instrument;
    this.wanted = undefined;
    this.element.dataset.instrument = instrument.label;
    this.select(this.pane);
  }

  /** @param {string} [centre] */
  want(centre) {
    this.take(DRAW);
    this.wanted = centre;
    this.select(this.panes[0]);
  }

  /** What the instrument would do at a place, with a reach in pixels. @type {(pane: Pane, at: Point, reach: number, from?: Point) => Intent | undefined} */
  intent(pane, at, reach, from) {
    const { instrument, wanted } = this;
    const { survey } = pane;
    const here = this.pane === pane;
    const chosen = survey.edges.find(({ name }) => name === this.chosen?.name);
    const selection = here ? this.selection : undefined;
    const hand = { survey, reach: reach / pane.viewport.view.zoom, chosen, wanted, selection };
    const start = from ?? (here ? this.begun : undefined);
    if (!start) return instrument.click?.(hand, at);
    const intent = instrument.drag?.(hand, start, at);
    return intent?.at && distance(intent.at, start) > survey.same ? intent : undefined;
  }

  /** @type {(pane: Pane, intent?: Intent, pointer?: Point) => void} */
  preview(pane, intent, pointer) {
    pane.preview(intent, pointer);
    this.panes[0].light(intent?.edge ?? this.chosen);
  }

  /** @type {(pane: Pane, intent: Intent) => void} */
  perform(pane, { drawing, selection, at, edge, begins, refusal }) {
    this.attempt(() => {
      const before = pane.survey;
      if (drawing) this.#change(pane, drawing);
      this.selection = undefined; // its stroke may have gone
      pane.pencil = at ?? pane.pencil;
      const added = drawing?.points.find((point) => !before.drawing.points.includes(point));
      const placed = added && (drawing?.strokes.length ?? 0) >= before.drawing.strokes.length;
      if (drawing) this.chosen = undefined;
      else if (pane.figure && this.instrument === DRAW) this.chosen = edge;
      if (drawing && !selection) this.wanted = undefined;
      const side = selection?.kind === "stroke" && selection.side && measuredBy(pane.survey, selection);
      if (side) this.#note(pane, side);
      if (selection?.kind === "span" && selection.measures) this.#note(pane, selection);
      const crossings = drawing && at ? openCrossings(pane.survey).slice(0, 1) : [];
      if (at) pane.reveal(at, ...crossings.filter((each) => distance(each, ZERO) < NEAR * pane.paper.scale));
      if (placed) this.#finish(pane);
      // Last, since what is said of a crossing depends on whether it is in view.
      this.select(pane, selection, begins ? at : undefined);
      if (drawing && !selection) {
        this.say(placed ? `${shown(pane.paper, added.name)} is placed.` : erasedWords(before, drawing));
      }
      if (refusal) throw new Error(refusal);
    });
  }

  /** @type {(pane: Pane, text: string) => boolean} */
  adopt(pane, text) {
    const drawing = drawingOf(pane.paper, text);
    this.take(DRAW);
    if (!drawing) return false;
    this.attempt(() => {
      this.folder.change(pane.paper, drawing);
      this.select(pane);
      pane.fit();
      this.say("The step is drawn. Undo takes it back.");
    });
    return pane.survey.drawing === drawing;
  }

  /** A polygon that has all its points fills its paper, to be measured, unless the student chose the view. @param {Pane} pane */
  #finish(pane) {
    if (pane.paper.names.length && !pane.moved && !stillToMark(pane.survey).length) pane.fit();
  }

  /** A change made from the bar, which keeps its selection. @type {(pane: Pane, drawing: Drawing, at: Point, continues?: boolean) => void} */
  amend(pane, drawing, at, continues = false) {
    this.#change(pane, drawing, continues);
    pane.pencil = at;
    pane.reveal(at);
    this.#finish(pane);
    this.bar.update();
    this.#update();
    this.say(selectionWords(this));
  }

  /** @type {(pane: Pane, drawing: Drawing, continues?: boolean) => void} */
  #change(pane, drawing, continues) {
    this.folder.change(pane.paper, settled(pane.survey, drawing), continues);
  }

  /** @type {(pane: Pane, side: import("./instruments.js").Side) => void} */
  #note({ survey, paper }, { ends, edge }) {
    const note = `${spanName(survey, ends, edge)} = ${amount(distance(ends[0], ends[1]), paper.unit)}`;
    // A side that is measured again has one length, the newer.
    const same = (/** @type {string} */ each) =>
      each === note || (edge && each.split(" = ")[0] === note.split(" = ")[0]);
    if (!edge?.guide || survey.polygon)
      this.measured = [...this.measured.filter((each) => !same(each)), note].slice(-4);
  }

  /** @type {(pane: Pane, selection?: Selection, begun?: Point) => void} */
  select(pane, selection, begun) {
    Object.assign(this, { pane, selection, begun });
    this.bar.show();
    this.#update();
    this.say(selectionWords(this));
  }

  /** Undo or redo. @param {boolean} back */
  retrace(back) {
    this.select(this.pane);
    const paper = this.folder.retrace(back);
    const pane = this.panes.find((each) => each.paper === paper);
    if (!pane) return this.say(`There is nothing to ${back ? "undo" : "redo"}.`);
    if (pane.element.hidden) this.show(pane);
    this.select(pane);
    if (!pane.survey.spots.some(({ at }) => distance(at, pane.pencil) <= pane.survey.same))
      pane.pencil = ZERO;
    pane.reveal(pane.pencil);
    this.say(back ? "Undone." : "Redone.");
  }

  #update() {
    this.toolbar.update();
    this.circle?.update();
    this.progress.textContent = progressWords(this.main.survey);
    this.notes.replaceChildren(...this.measured.map((note) => html("span", {}, note)));
    for (const pane of this.panes) {
      pane.paint();
      const { text, drawing } = this.folder.leaf(pane.paper);
      pane.unread.hidden = Boolean(drawing);
      if (drawing) continue;
      pane.unread.replaceChildren(
        html("p", {}, `The board cannot show this answer, which stays as it is: ${text.slice(0, 200)}`),
        button("Start afresh", () => this.perform(pane, { words: "", drawing: BLANK })),
      );
    }
  }

  /** @type {(words: string, warns?: boolean) => void} */
  say(words, warns = false) {
    if (this.message.textContent !== words) this.message.textContent = words;
    this.message.classList.toggle("kb-warning", warns);
  }

  /** @param {unknown} error */
  refuse(error) {
    // Only a plain Error speaks to the student. Any other is a fault of the board's.
    if (!(error instanceof Error) || error.name !== "Error") throw error;
    this.say(`⚠ ${error.message}`, true);
  }

  /** @param {() => unknown} action */
  attempt(action) {
    try {
      action();
    } catch (error) {
      this.refuse(error);
    }
  }
}

/**
 * Fill an element, which must have a height, with a board.
 * @param {HTMLElement} element
 * @param {Spec} spec
 * @param {Options} [options]
 */
export function mountBoard(element, spec, options = {}) {
  const board = new Board(spec, options);
  const paneOf = (/** @type {string} */ id) =>
    /** @type {Pane} */ (board.panes.find(({ paper }) => paper.id === id));
  element.append(board.element);
  recall(board);
  board.show(board.main);
  const stopWatching = onLeaving(() => remember(board));
  const sizes = new ResizeObserver(() => {
    for (const pane of board.panes) pane.resize();
  });
  for (const { surface } of board.panes) sizes.observe(surface);
  const print = () => board.print.replaceChildren(...printed(board));
  const printing = matchMedia("print");
  printing.addEventListener("change", print);
  addEventListener("beforeprint", print);
  if (printing.matches) print();

  return {
    /** @param {string} id */
    text: (id) => board.folder.leaf(paneOf(id).paper).text,
    /** Show a text from elsewhere. It is not reported back. @type {(id: string, text: string) => void} */
    setText(id, text) {
      const pane = paneOf(id);
      board.select(board.pane);
      board.folder.open(pane.paper, text);
      board.select(board.pane);
      pane.fit();
    },
    /** @param {string} id */
    show(id) {
      board.show(paneOf(id));
      board.main.surface.focus({ preventScroll: true });
    },
    /** Show what a check found, until the drawing is next changed. @type {(id: string, verdict?: Verdict) => void} */
    judge(id, verdict) {
      paneOf(id).judge(verdict);
      board.circle?.update();
    },
    /** The paper that has most of the room. */
    paper: () => board.main.paper.id,
    /** Whether a length is being typed, so that the drawing may hold only half of it. */
    typing: () => board.bar.typing,
    /** Draw for the student, as a change that they can undo. Returns whether it could. @type {(id: string, text: string) => boolean} */
    draw: (id, text) => board.adopt(paneOf(id), text),
    destroy() {
      remember(board);
      stopWatching();
      sizes.disconnect();
      printing.removeEventListener("change", print);
      removeEventListener("beforeprint", print);
      board.element.remove();
    },
  };
}
