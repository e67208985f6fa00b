// Finds room for lettering beside a point, clear of the lines and of other lettering. All is in pixels.

import { foot, heading, least } from "./paper/plane.js";

/** @import { Point } from "./paper/plane.js" */
/** @import { Viewport } from "./viewport.js" */

/** @typedef {Point & { across: number, up: number }} Box Its middle, and half its width and height. */

const GAPS = [6, 18];
const ANGLES = [315, 225, 45, 135, 0, 180, 270, 90];

export class Lettering {
  /**
   * @param {Viewport} viewport
   * @param {Point[][]} lines
   * @param {Box[]} taken
   */
  constructor(viewport, lines, taken) {
    this.viewport = viewport;
    this.lines = lines;
    this.taken = [...taken];
  }

  /** The middle of the clearest place for these words. @type {(at: Point, words: string, size: number) => Point} */
  place(at, words, size) {
    const [across, up] = [0.28 * size * words.length + 1, 0.55 * size];
    const boxes = GAPS.flatMap((gap) =>
      ANGLES.map(heading).map(({ x, y }) => ({
        x: at.x + x * gap + Math.round(x) * across,
        y: at.y + y * gap + Math.round(y) * up,
        across,
        up,
      })),
    );
    const best = least(boxes, (box) => this.#crowding(box) + boxes.indexOf(box) / 20) ?? boxes[0];
    this.taken.push(best);
    return best;
  }

  /** @param {Box} box */
  #crowding(box) {
    const { width, height } = this.viewport;
    /** @type {(at: Point, across?: number, up?: number) => boolean} */
    const covers = ({ x, y }, across = 0, up = 0) =>
      Math.abs(x - box.x) < box.across + across && Math.abs(y - box.y) < box.up + up;
    const inside =
      box.x > box.across && box.x < width - box.across && box.y > box.up && box.y < height - box.up;
    const struck = this.lines.filter(([p, q]) => covers(foot(p, q, box, false), 1, 1)).length;
    const hidden = this.taken.filter((other) => covers(other, other.across, other.up)).length;
    return struck + 5 * hidden + (inside ? 0 : 20);
  }
}
