// Which part of an endless paper is in view. Zoom is bounded, so a drawing can never shrink away to nothing.

import { minus, plus, times } from "./paper/plane.js";

/** @import { Point } from "./paper/plane.js" */

const MARGIN = 44; // px kept clear at the edge, for labels
const USUAL = 2.2; // px to a millimetre of paper, at which a whole polygon fits a laptop's screen
const [FURTHEST, CLOSEST] = [USUAL / 2000, USUAL * 40];

export class Viewport {
  width = 0;
  height = 0;
  /** The place in the middle, and the pixels to one unit. */
  view;

  /** @param {number} scale Units to a millimetre of paper. */
  constructor(scale) {
    this.scale = scale;
    this.view = { middle: { x: 0, y: 0 }, zoom: USUAL / scale };
  }

  /** @param {Point} at */
  toScreen(at) {
    const { x, y } = times(minus(at, this.view.middle), this.view.zoom);
    return { x: this.width / 2 + x, y: this.height / 2 - y };
  }

  /** @param {Point} pixel */
  toPaper({ x, y }) {
    return plus(
      this.view.middle,
      times({ x: x - this.width / 2, y: this.height / 2 - y }, 1 / this.view.zoom),
    );
  }

  /** @param {Point} at */
  shows(at, margin = 0.8 * MARGIN) {
    const { x, y } = this.toScreen(at);
    return x >= margin && y >= margin && x <= this.width - margin && y <= this.height - margin;
  }

  /** Zoom, and move the place that was under one pixel to another. @type {(from: Point, to: Point, factor?: number) => void} */
  move(from, to, factor = 1) {
    const held = this.toPaper(from);
    this.view = { ...this.view, zoom: this.#bounded(this.view.zoom * factor) };
    this.view = { ...this.view, middle: plus(this.view.middle, minus(held, this.toPaper(to))) };
  }

  /** Show these places as large as they will go, but no larger than `most`. @type {(places: Point[], most?: number, margin?: number) => void} */
  fit(places, most = (4 * USUAL) / this.scale, margin = MARGIN) {
    const [low, high] = corners(places);
    const [across, up] = [this.width, this.height].map((room) => Math.max(room - 2 * margin, 50));
    const zoom = Math.min(across / (high.x - low.x), up / (high.y - low.y));
    this.view = {
      middle: times(plus(low, high), 0.5),
      zoom: this.#bounded(Number.isFinite(zoom) ? Math.min(zoom, most) : USUAL / this.scale),
    };
  }

  /** Stay still if `wanted` is in view and the drawing is more than a speck. Otherwise show both. @type {(wanted: Point[], drawing: Point[], margin?: number) => void} */
  reveal(wanted, drawing, margin) {
    const [low, high] = corners([...wanted, ...drawing]);
    const speck = Math.max(high.x - low.x, high.y - low.y) * this.view.zoom < 60;
    const usual = USUAL / this.scale;
    if (speck && this.view.zoom < usual) this.fit([...wanted, ...drawing], usual);
    else if (!wanted.every((at) => this.shows(at, margin)))
      this.fit([...wanted, ...drawing], this.view.zoom, 1.5 * MARGIN);
  }

  /** @param {number} zoom */
  #bounded(zoom) {
    return Math.min(Math.max(zoom, FURTHEST / this.scale), CLOSEST / this.scale);
  }
}

/** @param {Point[]} places */
function corners(places) {
  return [Math.min, Math.max].map((end) => ({
    x: end(...places.map(({ x }) => x)),
    y: end(...places.map(({ y }) => y)),
  }));
}
