// The set square: which way a line goes when it is dragged from a point, and where it stops.

import { keyOf } from "./notation.js";
import { distance, dot, foot, least, plus, square, times, towards } from "./plane.js";

/** @import { Stroke } from "./drawing.js" */
/** @import { Point } from "./plane.js" */
/** @import { Edge } from "./spec.js" */
/** @import { Survey } from "./survey.js" */

/** @typedef {{ how: string, direction: Point, edge?: Edge }} Way */

// All in degrees. Along and square are treated alike, since to choose between them is the student's work.
const CHOSEN = 25; // a link that was picked in the figure wins from this far
const UNRELATED = 10; // the handicap of a link that does not carry the line's first point
const FREEHAND = 6; // on the configuration, a line further than this from every edge is left as drawn

/** The four ways to draw from an edge. @type {(edge: Edge) => Way[]} */
export function waysOf(edge) {
  return [1, -1].flatMap((sign) => [
    { how: `square ${edge.name}`, direction: times(square(edge.direction), sign), edge },
    { how: `along ${edge.name}`, direction: times(edge.direction, sign), edge },
  ]);
}

/**
 * The edges that have to do with a place: those of its points, or else those that it was found from.
 * @type {(survey: Survey, at: Point) => Edge[]}
 */
export function edgesAt(survey, at) {
  const keys = survey.namesAt(at).map(keyOf);
  const through = keys.length ? [] : survey.drawing.strokes.filter((stroke) => survey.isOn(stroke, at));
  const used = through.map((stroke) => survey.edgeOf(stroke));
  return survey.edges.filter(
    (edge) => used.includes(edge) || edge.points.some((name) => keys.includes(keyOf(name))),
  );
}

/** The line from one place to another, by their names if they have them. @type {(survey: Survey, from: Point, to: Point) => Stroke} */
function joining(survey, from, to) {
  const names = [from, to].map((at) => survey.namesAt(at).find(Boolean));
  return { kind: "line", places: [from, to], how: names.every(Boolean) ? `through ${names.join(" ")}` : "" };
}

/** A line drawn one way, as far as `to`. It stops at a crossing within reach. @type {(survey: Survey, from: Point, way: Way, to: Point, reach: number) => Stroke} */
function ruled(survey, from, { how, direction }, to, reach) {
  const end = foot(from, plus(from, direction), to, true);
  /** @type {Stroke} */
  const line = { kind: "line", places: [from, end], how };
  return {
    ...line,
    places: [from, least(survey.crossingsOf(line), (at) => distance(at, end), reach) ?? end],
  };
}

/**
 * The line that a drag means.
 * @param {Survey} survey
 * @param {Point} from
 * @param {Point} to The pointer.
 * @param {number} reach
 * @param {Edge} [chosen]
 * @returns {Stroke}
 */
export function dragged(survey, from, to, reach, chosen) {
  const related = edgesAt(survey, from);
  /** @param {Way} way */
  const off = ({ direction }) => (Math.acos(Math.min(dot(direction, towards(from, to)), 1)) * 180) / Math.PI;
  /** @param {Way} way */
  const cost = (way) => off(way) + (related.some((edge) => edge === way.edge) ? 0.01 : UNRELATED);
  const ways = survey.edges.flatMap(waysOf).filter((way) => survey.polygon || off(way) < FREEHAND);
  const way = least(chosen ? waysOf(chosen) : [], off, CHOSEN) ?? least(ways, cost);
  const line = way && ruled(survey, from, way, to, reach);

  const spot = survey.spotNear(to, reach);
  const join = spot && distance(spot.at, from) > survey.same && joining(survey, from, spot.at);
  if (!line) return join || joining(survey, from, to);
  if (!join || spot.kind === "loose") return line;
  // On a polygon, nearly every line is ruled from a link. On the configuration, nearly every one joins two points.
  if (!survey.polygon) return spot.kind === "point" || !survey.isOn(line, spot.at) ? join : line;
  const nearer = distance(spot.at, to) < distance(line.places[1], to);
  return spot.kind !== "crossing" && nearer && !survey.isOn(line, spot.at) ? join : line;
}
