// What is on a paper: named points, and the strokes that found them. A drawing is never changed in place.

import { keyOf } from "./notation.js";
import { circlesCross, distance, foot, lineCutsCircle, linesCross, step, towards } from "./plane.js";

/** @import { Point } from "./plane.js" */

/**
 * @typedef {object} Stroke
 * @property {"vector" | "line" | "arc" | "divide" | "image"} kind As docs/board.md lists them.
 * @property {Point[]} places The last is the one that it finds.
 * @property {string} how "along BC", "square BC", "through A B" or "".
 * @property {string} [term] The student's own label, such as "Coriolis".
 * @property {boolean} [back] The arrow's head is at its first place.
 */

/**
 * @typedef {object} Drawing
 * @property {{ name: string, at: Point }[]} points
 * @property {{ name: string, angle: number }[]} far Centres at infinity, each along a line at this many degrees.
 * @property {Stroke[]} strokes In the order drawn.
 */

/** @type {Drawing} */
export const BLANK = { points: [], far: [], strokes: [] };

/** @param {Stroke} stroke */
export const isStraight = ({ kind }) => kind === "line" || kind === "vector";

/** @param {Stroke} stroke */
export const endOf = ({ places }) => places[places.length - 1];

/** From an arrow's tail to its head. @param {Stroke} stroke */
export const arrowOf = ({ places: [p, q], back }) => (back ? [q, p] : [p, q]);

/** @type {(drawing: Drawing, stroke: Stroke) => Drawing} */
export const withStroke = (drawing, stroke) => ({ ...drawing, strokes: [...drawing.strokes, stroke] });

/** @type {(drawing: Drawing, ...names: string[]) => Drawing} */
export function unnamed(drawing, ...names) {
  const kept = (/** @type {{ name: string }} */ { name }) => !names.map(keyOf).includes(keyOf(name));
  return { ...drawing, points: drawing.points.filter(kept), far: drawing.far.filter(kept) };
}

/** A name stands in one place, so giving it again moves it. @type {(drawing: Drawing, name: string | undefined, at: Point) => Drawing} */
export function named(drawing, name, at) {
  if (!name) return drawing;
  const rest = unnamed(drawing, name);
  return { ...rest, points: [...rest.points, { name, at }] };
}

/** @type {(drawing: Drawing, name: string, angle: number) => Drawing} */
export function atInfinity(drawing, name, angle) {
  const rest = unnamed(drawing, name);
  return { ...rest, far: [...rest.far, { name, angle: angle % 180 }] };
}

/** The nearest place to `at` on a stroke. @type {(stroke: Stroke, at: Point) => Point} */
export function nearestOn(stroke, at) {
  const [p, q] = stroke.places;
  if (stroke.kind === "arc") return step(p, towards(p, at), distance(p, q));
  return foot(p, endOf(stroke), at, stroke.kind === "line");
}

/** Where two strokes cross, or would if they were long enough. @type {(one: Stroke, other: Stroke) => Point[]} */
export function crossings(one, other) {
  const circles = [one, other].filter(({ kind }) => kind === "arc").map(({ places }) => places);
  const lines = [one, other].filter(isStraight).map(({ places }) => places);
  if (circles.length + lines.length < 2) return [];
  if (!circles.length) return linesCross(lines[0], lines[1]);
  return lines.length ? lineCutsCircle(lines[0], circles[0]) : circlesCross(circles[0], circles[1]);
}
