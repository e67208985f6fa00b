// A drawing as the line of text that is kept and marked. docs/board.md gives the format.

import { BLANK, nearestOn } from "./drawing.js";
import { conversion, keyOf } from "./notation.js";
import { distance, heading, step, times, ZERO } from "./plane.js";
import { tolerance } from "./spec.js";

/** @import { Drawing, Stroke } from "./drawing.js" */
/** @import { Point } from "./plane.js" */
/** @import { Paper } from "./spec.js" */

export const MOST_STROKES = 120;
export const LONGEST = 12000;
const NUMBER = String.raw`[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,2})?`;
const PAIR = String.raw`\( ?(${NUMBER}) ?, ?(${NUMBER}) ?\)`;
const ANGLE = `at (${NUMBER}) ?(?:°|deg(?:rees)?)`;
const PLACES = { vector: 2, line: 2, arc: 2, divide: 3, image: 3 };

/**
 * To a thousandth of a millimetre on the paper, or as many decimals fewer as are `dropped`.
 * @type {(paper: Paper, at: Point, dropped?: number) => string}
 */
function pair(paper, at, dropped = 0) {
  const decimals = Math.min(Math.max(0, 3 - dropped - Math.floor(Math.log10(paper.scale))), 20);
  const [x, y] = [at.x, at.y].map((value) => value.toFixed(decimals).replace(/\.0*$|(\.\d*?)0+$/, "$1"));
  return `(${x}, ${y})`.replace(/-0(?=[,)])/g, "0");
}

/** @param {number} angle */
const infinity = (angle) => `infinity at ${Number(angle.toFixed(4))}°`;

/** @type {(paper: Paper, strokes: Stroke[]) => string} */
function working(paper, strokes) {
  const each = strokes.map(({ kind, places, how, term, back }) =>
    [
      kind,
      ...places.map((at) => pair(paper, at)),
      how.replace(/["\\;|[\]]/g, ""),
      term && `[${term}]`,
      back && "[back]",
    ]
      .filter(Boolean)
      .join(" "),
  );
  return strokes.length ? `working 1 (${paper.unit}): ${each.join("; ")}` : "";
}

/** @type {(paper: Paper, drawing: Drawing) => string} */
export function textOf(paper, { points, far, strokes }) {
  const unit = paper.unit.replace("^2", "²");
  const places = [
    ...points.map(({ name, at }) => `${name} = ${pair(paper, at)} ${unit}`),
    ...far.map(({ name, angle }) => `${name} = ${infinity(angle)}`),
  ].join("; ");
  return strokes.length ? `${places} | ${working(paper, strokes)}`.trim() : places;
}

/** One centre as an answer, with the lines that found it. @type {(paper: Paper, drawing: Drawing, name: string) => { text: string, working: string }} */
export function centreOf(paper, { points, far, strokes }, name) {
  const [point, way] = [points.find((each) => each.name === name), far.find((each) => each.name === name)];
  if (!point) return { text: way ? infinity(Number(way.angle.toFixed(1))) : "", working: "" };
  const through = strokes.filter(
    (stroke) => distance(nearestOn(stroke, point.at), point.at) <= tolerance(paper),
  );
  return { text: `${pair(paper, point.at, 2)} ${paper.unit}`, working: working(paper, through) };
}

/**
 * Null if any of it cannot be read, since to draw on the rest would lose that part.
 * @param {Paper} paper
 * @param {string} text
 * @returns {Drawing | null}
 */
export function drawingOf(paper, text) {
  if (text.length > 2 * LONGEST) return null;
  const [head, tail, ...more] = text.replaceAll("−", "-").replace(/\s+/g, " ").split("|");
  /** @type {Drawing} */
  const drawing = { points: [], far: [], strokes: [] };
  for (const entry of entries(head)) {
    const [, typed, place = ""] = entry.match(/^([^=() ]+) ?= ?(.*)$/) ?? [];
    const name =
      paper.names.find((each) => keyOf(each) === keyOf(typed ?? "")) ?? typed?.replace(/['′]/g, "");
    const [at, far] = [pointOf(paper, place), place.match(`^infinity ${ANGLE}$`)];
    if (at) drawing.points.push({ name, at });
    else if (far) drawing.far.push({ name, angle: Number(far[1]) });
    else return null;
  }
  if (tail === undefined) return drawing;
  const [, unit, body] = tail.trim().match(/^working 1 \((\S+)\):(.*)$/) ?? [];
  const factor = conversion(unit ?? "", paper.unit);
  if (body === undefined || more.length || !factor) return null;
  for (const entry of entries(body)) {
    const stroke = strokeOf(entry, factor);
    if (!stroke || drawing.strokes.push(stroke) > MOST_STROKES) return null;
  }
  return drawing;
}

/** @param {string} text */
const entries = (text) =>
  text
    .split(";")
    .map((entry) => entry.trim())
    .filter(Boolean);

/** "(0.25, -0.43) m/s", or "0.38 m/s at 120°" as a student may have typed it. @type {(paper: Paper, text: string) => Point | null} */
function pointOf(paper, text) {
  const [, x, y, unit] = text.match(`^${PAIR} ?(\\S*)$`) ?? [];
  const [, size, sizeUnit, angle] = text.match(`^(${NUMBER}) ?([a-z]\\S*) ${ANGLE}$`) ?? [];
  const at = x ? { x: +x, y: +y } : size ? times(heading(+angle), +size) : null;
  const factor = conversion(unit || sizeUnit || paper.unit, paper.unit);
  return at && factor && distance(at, ZERO) < 1e15 ? times(at, factor) : null;
}

/** @type {(entry: string, factor: number) => Stroke | null} */
function strokeOf(entry, factor) {
  const [, word, pairs = "", rest = ""] = entry.match(/^(\w+)((?: \([^()]*\))+)(.*)$/) ?? [];
  const kind = /** @type {Stroke["kind"]} */ (word);
  const places = [...pairs.matchAll(new RegExp(PAIR, "g"))].map(([, x, y]) =>
    times({ x: +x, y: +y }, factor),
  );
  if (places.length !== PLACES[kind] || places.some((at) => distance(at, ZERO) > 1e15)) return null;
  const tags = [...rest.matchAll(/\[(\w+)\]/g)].map(([, tag]) => tag);
  const how = rest.replace(/\[\w+\]/g, "").trim();
  return { kind, places, how, term: tags.find((tag) => tag !== "back"), back: tags.includes("back") };
}

/**
 * The working that the first release's pad kept in a cell's metadata, in SI. If it is damaged it is dropped: it is no
 * part of the answer.
 * @param {Paper} paper
 * @param {any} kept
 * @returns {Stroke[]}
 */
export function releasedStrokes(paper, kept) {
  const factor = conversion(paper.unit.replace(/^\w+/, "m"), paper.unit);
  /** @type {(x: number, y: number) => Point} */
  const place = (x, y) => times({ x, y }, factor);
  try {
    /** @type {Stroke[]} */
    const strokes = [
      ...kept.lengths.map((/** @type {number[]} */ [x, y, u, v]) => ({
        kind: "vector",
        places: [place(x, y), place(u, v)],
        how: "",
      })),
      ...kept.lines.map((/** @type {any[]} */ [x, y, u, v, , words]) => ({
        kind: "line",
        places: [place(x, y), step(place(x, y), { x: u, y: v }, 20 * paper.scale)],
        how: words
          .replace("parallel to", "along")
          .replace("square to", "square")
          .replace("the guide", "the slide")
          .replace(/^joining.*/, ""),
      })),
    ];
    const whole = strokes.every(({ places: [p, q] }) => distance(p, q) > 0);
    return whole ? strokes.slice(0, MOST_STROKES) : BLANK.strokes;
  } catch {
    return BLANK.strokes;
  }
}
