// The names that a point can be given, and the one that the student's own lines imply.
// Nothing here knows where a point belongs: a wrong line suggests the same name as a right one.

import { crossings } from "./drawing.js";
import { keyOf } from "./notation.js";
import { distance, ratioOf } from "./plane.js";
import { pairs, placeOf } from "./spec.js";

/** @import { Stroke } from "./drawing.js" */
/** @import { Point } from "./plane.js" */
/** @import { Edge, Spec } from "./spec.js" */
/** @import { Survey } from "./survey.js" */

const STRAIGHT = 1e-4; // a point no further than this share of a side from it lies on that side

/** @type {(spec: Spec, i: number, j: number) => string} */
export const centreName = (spec, i, j) =>
  `I${Math.min(i, j)}${spec.links.length > 9 ? "_" : ""}${Math.max(i, j)}`;

/** Every pair of links, by number. @param {Spec} spec */
export const linkPairs = (spec) => pairs(spec.links.map((_, index) => index + 1));

/** The names on offer, those that are asked for first. @param {Survey} survey */
export function namesFor({ spec, paper, polygon, configuration }) {
  if (!polygon) return spec.centres ? linkPairs(spec).map(([i, j]) => centreName(spec, i, j)) : [];
  const moving = Object.keys(spec.places).filter((name) => !spec.links[0].points.includes(name));
  const own = configuration.points.map(({ name }) => name).filter((name) => !/^I\d/.test(name));
  return [...new Set([...paper.names, ...[...moving, ...own].map((name) => name.toLowerCase())])];
}

/** What is asked for on this paper and not yet marked. @param {Survey} survey */
export function stillToMark(survey) {
  const asked = survey.polygon ? survey.paper.names : Object.keys(survey.spec.centres ?? {});
  return asked.filter((name) => !survey.has(name));
}

/** A name as the student typed it. Throws an Error for them if it will not do. @type {(survey: Survey, typed: string) => string} */
export function nameTyped(survey, typed) {
  const plain = typed.normalize("NFKC").replace(/['′\s]/g, "");
  const offered = namesFor(survey).find((name) => [keyOf(plain), `i${plain}`].includes(keyOf(name)));
  if (offered) return offered;
  if (!/^\p{L}[\p{L}\d]{0,7}$/u.test(plain))
    throw new Error("A name is a letter, then up to seven letters or digits.");
  if (survey.given.some(({ name }) => keyOf(name) === keyOf(plain))) {
    throw new Error(`${plain} is already ${survey.polygon ? "at the pole" : "a point of the mechanism"}.`);
  }
  return survey.polygon ? plain.toLowerCase() : plain.toUpperCase();
}

/** A point that is on one line only, and ends none, has yet to be found. @type {(survey: Survey, name: string) => boolean} */
function isFree(survey, name) {
  const at = survey.find(name);
  if (!at) return true;
  const lines = survey.drawing.strokes.filter((stroke) => survey.isOn(stroke, at));
  return lines.length === 1 && survey.finderOf(at) < 0 && survey.namesAt(at).length === 1;
}

/** @type {(survey: Survey, fits: (name: string) => boolean) => string | undefined} */
const firstFree = (survey, fits) =>
  survey.polygon ? namesFor(survey).find((name) => fits(name) && isFree(survey, name)) : undefined;

/** @type {(names: string[], name: string) => boolean} */
const among = (names, name) => names.some((each) => keyOf(each) === keyOf(name));

/** @type {(survey: Survey, edge: Edge) => string[]} */
const carriedBy = ({ spec }, edge) =>
  edge.link && !edge.guide ? spec.links[edge.link - 1].points : edge.points;

/** Where lines drawn for two links cross: the point that those links share. @type {(survey: Survey, at: Point, strokes?: Stroke[]) => string | undefined} */
export function crossingName(survey, at, strokes = survey.drawing.strokes) {
  if (survey.namesAt(at).length) return undefined;
  const lines = strokes.filter((stroke) => stroke.kind === "line" && survey.isOn(stroke, at));
  const edges = new Set(lines.flatMap((line) => survey.edgeOf(line) ?? []));
  /** @type {(names: (edge: Edge) => string[]) => string | undefined} */
  const shared = (names) =>
    firstFree(survey, (name) => [...edges].filter((edge) => among(names(edge), name)).length > 1);
  return shared((edge) => edge.points) ?? shared((edge) => carriedBy(survey, edge));
}

/**
 * A velocity laid off from one end of an edge reaches the other's image. An acceleration has several components,
 * so its end is left to the student.
 * @type {(survey: Survey, stroke: Stroke) => string | undefined}
 */
export function tipName(survey, stroke) {
  const edge = survey.edgeOf(stroke);
  const starts = survey.namesAt(stroke.places[0]).some((name) => among(edge?.points ?? [], name));
  return edge && starts && survey.paper.kind === "velocity"
    ? firstFree(survey, (name) => among(edge.points, name))
    : undefined;
}

/**
 * The other points of a link that has images at p and q, each with where it lies against those two.
 * @param {Survey} survey
 * @param {Point} p
 * @param {Point} q
 * @returns {{ name: string, corners: string[], ratio: Point, straight: boolean }[]}
 */
export function thirdPoints(survey, p, q) {
  const { spec, configuration } = survey;
  const own = new Map(configuration.points.map(({ name, at }) => [name, at]));
  const where = (/** @type {string} */ name) => own.get(name) ?? placeOf(spec, name);
  return spec.links.slice(1).flatMap((link) => {
    // An auxiliary point is on whichever link the student takes it to be.
    const points = [...link.points, ...own.keys()];
    const [first, second] = [p, q].map((at) => points.find((name) => among(survey.namesAt(at), name)));
    if (!first || !second || !distance(where(first), where(second))) return [];
    const thirds = points.filter(
      (name) => name !== first && name !== second && among(namesFor(survey), name),
    );
    return thirds.map((third) => {
      const ratio = ratioOf(where(first), where(second), where(third));
      const straight = Math.abs(ratio.y) < STRAIGHT;
      return { name: third.toLowerCase(), corners: [first, second, third], ratio, straight };
    });
  });
}

/** The point that dividing pq is likely to be for. @type {(survey: Survey, p: Point, q: Point) => string | undefined} */
export function dividingName(survey, p, q) {
  const inLine = thirdPoints(survey, p, q).filter(({ straight, name }) => straight && !survey.has(name));
  return inLine.length === 1 ? inLine[0].name : undefined;
}

/** A line that should find a point with this one, but is parallel to it. @type {(survey: Survey, stroke: Stroke) => Stroke | undefined} */
export function parallelPartner(survey, stroke) {
  const edge = survey.edgeOf(stroke);
  return survey.drawing.strokes.findLast((other) => {
    const its = survey.edgeOf(other);
    if (!edge || !its || its === edge || other.kind !== "line" || crossings(stroke, other).length)
      return false;
    return firstFree(survey, (name) => among(edge.points, name) && among(its.points, name));
  });
}

/** @type {WeakMap<Survey, Point[]>} */
const open = new WeakMap();

/** The crossings that the student's lines have found and that wait for their names. @param {Survey} survey */
export function openCrossings(survey) {
  if (!open.has(survey)) {
    const newest = survey.spots.filter(({ kind }) => kind === "crossing").slice(0, 40);
    open.set(
      survey,
      newest.map(({ at }) => at).filter((at) => crossingName(survey, at)),
    );
  }
  return open.get(survey) ?? [];
}
