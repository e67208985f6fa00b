// The drawings of one board, with their history. Every change is reported at once, as text.

import { BLANK } from "./drawing.js";
import { centreOf, drawingOf, LONGEST, MOST_STROKES, releasedStrokes, textOf } from "./stored.js";

/** @import { Options } from "../board.js" */
/** @import { Drawing } from "./drawing.js" */
/** @import { Paper, Spec } from "./spec.js" */

/** @typedef {{ paper: Paper, text: string, drawing: Drawing | null }} Leaf `drawing` is null if the text cannot be read. */

export class Folder {
  /** @type {Map<Paper, Leaf>} */
  #leaves = new Map();
  /** @type {Leaf[]} */
  past = [];
  /** @type {Leaf[]} */
  future = [];

  /**
   * @param {Spec} spec
   * @param {Options} options
   */
  constructor(spec, options) {
    this.spec = spec;
    this.options = options;
    for (const paper of spec.papers)
      this.open(paper, options.texts?.[paper.id] ?? "", options.released?.[paper.id]);
  }

  /** Take a text from outside, which is not reported back. @type {(paper: Paper, text: string, released?: unknown) => void} */
  open(paper, text, released) {
    let drawing = drawingOf(paper, text);
    if (drawing && !drawing.strokes.length)
      drawing = { ...drawing, strokes: releasedStrokes(paper, released) };
    this.#leaves.set(paper, { paper, text, drawing });
    this.past = this.past.filter((leaf) => leaf.paper !== paper);
    this.future = [];
  }

  /** @param {Paper} paper */
  leaf(paper) {
    return /** @type {Leaf} */ (this.#leaves.get(paper));
  }

  /** @param {Paper} paper */
  drawing(paper) {
    return this.leaf(paper).drawing ?? BLANK;
  }

  /**
   * Throws an Error for the student if the paper is full, or holds a text that drawing would lose.
   * @param {Paper} paper
   * @param {Drawing} drawing
   * @param {boolean} amends It goes on from the last change, as the next key of a length does: one Undo takes back both.
   */
  change(paper, drawing, amends = false) {
    if (!this.leaf(paper).drawing && drawing !== BLANK) throw new Error("Press “Start afresh” to draw here.");
    const text = textOf(paper, drawing);
    if (drawing.strokes.length > MOST_STROKES || text.length > LONGEST) {
      throw new Error("This paper is full. Rub out some lines that you no longer need.");
    }
    if (!amends) this.past.push(this.leaf(paper));
    this.future = [];
    this.#put({ paper, text, drawing });
  }

  /** Undo or redo. Returns the paper that changed. @param {boolean} back */
  retrace(back) {
    const [from, to] = back ? [this.past, this.future] : [this.future, this.past];
    const leaf = from.pop();
    if (!leaf) return undefined;
    to.push(this.leaf(leaf.paper));
    this.#put(leaf);
    return leaf.paper;
  }

  /** @param {Leaf} leaf */
  #put(leaf) {
    const { paper, text } = leaf;
    const [before, same] = [this.drawing(paper), text === this.leaf(paper).text];
    this.#leaves.set(paper, leaf);
    if (same) return;
    this.options.onChange?.({ paper: paper.id, part: paper.part, text });
    if (paper.kind !== "configuration") return;
    for (const [name, part] of Object.entries(this.spec.centres ?? {})) {
      const centre = centreOf(paper, this.drawing(paper), name);
      // Only when it moves, so that another stroke never overwrites what was typed in its box.
      if (centre.text !== centreOf(paper, before, name).text) this.options.onCentre?.({ part, ...centre });
    }
  }
}
