// What is on a paper: named points, and the strokes that found them. A drawing is never changed in place.

import { keyOf } from "./notation.js";
import {
  atRatio,
  circlesCross,
  distance,
  foot,
  lineCutsCircle,
  linesCross,
  minus,
  plus,
  ratioOf,
  step,
  towards,
} from "./plane.js";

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

/** @type {(drawing: Drawing, stroke: Stroke) => Drawing} */
export const withStroke = (drawing, stroke) => ({ ...drawing, strokes: [...drawing.strokes, stroke] });

/** @type {(drawing: Drawing, index: number) => Drawing} */
export const withoutStroke = (drawing, index) => ({
  ...drawing,
  strokes: drawing.strokes.toSpliced(index, 1),
});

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

/**
 * The drawing with one stroke altered, and all that was built on it drawn again to suit. So a wrong first
 * vector costs one correction, and not the polygon. A stroke is built on whatever was at its places before it.
 * @param {Drawing} drawing
 * @param {number} index
 * @param {Stroke} altered
 * @param {{ fixed: Point[], same: number }} paper Places that never move, and how near is the same place.
 * @returns {Drawing}
 */
export function reworked(drawing, index, altered, { fixed, same }) {
  const moves = fixed.map((place) => [place, place]);
  /** @param {Point} place */
  const moved = (place) => moves.find(([old]) => distance(old, place) <= same)?.[1];
  /** @type {Stroke[]} */
  const strokes = [];
  for (const [number, old] of drawing.strokes.entries()) {
    let stroke = number === index ? altered : number < index ? old : carried(old, moved);
    // An altered length takes its own end with it, even off a crossing.
    if (number === index && stroke.kind !== "line") moves.push([endOf(old), endOf(stroke)]);
    for (const [earlier, other] of strokes.entries()) {
      const before = crossings(old, drawing.strokes[earlier]);
      const after = crossings(stroke, other);
      if (before.length === after.length) moves.push(...before.map((place, i) => [place, after[i]]));
    }
    const [start, end] = [stroke.places[0], moved(endOf(old))];
    const reaches = end && distance(nearestOn(stroke, end), end) <= same && distance(start, end) > same;
    if (number >= index && stroke.kind === "line" && reaches) stroke = { ...stroke, places: [start, end] };
    moves.push([endOf(old), endOf(stroke)]);
    strokes.push(stroke);
  }
  return {
    ...drawing,
    strokes,
    points: drawing.points.map(({ name, at }) => ({ name, at: moved(at) ?? at })),
  };
}

/** A stroke drawn in the same way from places that have moved. @type {(stroke: Stroke, moved: (place: Point) => Point | undefined) => Stroke} */
function carried(stroke, moved) {
  const [p, q, r] = stroke.places;
  const start = moved(p) ?? p;
  const shifted = plus(q, minus(start, p));
  const rigid = stroke.kind === "vector" || /^(along|square)/.test(stroke.how);
  const second = rigid ? shifted : (moved(q) ?? shifted);
  return {
    ...stroke,
    places: r ? [start, second, atRatio(start, second, ratioOf(p, q, r))] : [start, second],
  };
}
