// Putting a drawing right. Whatever was built on a stroke follows it when it is altered, and goes when it does.
// What a place was built on is read from the drawing itself, so any stored text can be reworked.

import { crossings, endOf, isStraight, nearestOn, unnamed } from "./drawing.js";
import { keyOf } from "./notation.js";
import {
  atRatio,
  degrees,
  distance,
  dot,
  heading,
  least,
  minus,
  parallel,
  plus,
  ratioOf,
  square,
  step,
  times,
  towards,
} from "./plane.js";

/** @import { Drawing, Stroke } from "./drawing.js" */
/** @import { Point } from "./plane.js" */
/** @import { Survey } from "./survey.js" */

/** @param {Stroke} stroke */
const wayOf = ({ places: [p, q] }) => towards(p, q);

/** The names that a line joins, or the centre at infinity that it was ruled from. @param {Stroke} stroke */
const namesIn = ({ how }) =>
  (how.match(/^through (\S+) (\S+)$/) ?? how.match(/ the way to (\S+)$/))?.slice(1) ?? [];

/** The places that a stroke was drawn from, as against those that it finds. @param {Stroke} stroke */
export const footing = ({ kind, places, how }) =>
  places.slice(0, places.length > 2 || (kind === "line" && how.startsWith("through")) ? 2 : 1);

/** The drawing with one stroke altered, or with `null` rubbed out. @type {(survey: Survey, index: number, altered: Stroke | null) => Drawing} */
export const reworked = (survey, index, altered) => settled(survey, replayed(survey, index, altered));

/** Without these names. A ratio or a triangle that found nothing else goes too. @type {(survey: Survey, names: string[]) => Drawing} */
export function withoutNames(survey, names) {
  const [at, rest] = [survey.find(names[0]), unnamed(survey.drawing, ...names)];
  const index = at && !survey.namesAt(at, rest.points).length ? survey.finderOf(at) : -1;
  return index < 0 || isStraight(rest.strokes[index]) ? rest : reworked(survey.with(rest), index, null);
}

/** @type {(survey: Survey, index: number, altered: Stroke | null) => Drawing} */
function replayed(survey, index, altered) {
  const { drawing, fixed, same } = survey;
  const old = drawing.strokes;
  /** Each stroke as it is now drawn, or null if it has gone. @type {(Stroke | null)[]} */
  const now = [...old.slice(0, index), altered];
  /** @type {(one: Point, other: Point) => boolean} */
  const near = (one, other) => distance(one, other) <= same;

  /** The strokes so far that pass through a place, and were not drawn from it. @param {Point} place */
  const holders = (place) =>
    [...now.keys()].filter(
      (i) => survey.isOn(old[i], place) && !footing(old[i]).some((at) => near(at, place)),
    );

  /** @type {(i: number, j: number, place: Point) => (Point | null)[]} */
  function crossed(i, j, place) {
    const [before, one, other] = [crossings(old[i], old[j]), now[i], now[j]];
    if (!before.length) return [];
    if (!one || !other) return [null];
    if (one === old[i] && other === old[j]) return [place];
    const at = crossings(one, other)[before.indexOf(least(before, (each) => distance(each, place)) ?? place)];
    // Lines that meet only where one of them starts find no new point.
    const stale = at && [...fixed, ...footing(one), ...footing(other)].some((each) => near(each, at));
    return [at && !stale && survey.isOn(one, at) && survey.isOn(other, at) ? at : null];
  }

  /** Where each way of finding a place now leads, the earliest first. @param {Point} place */
  function findings(place) {
    if (fixed.some((at) => near(at, place))) return [place];
    const held = holders(place);
    return held.flatMap((j, count) => {
      const ends = !["line", "arc"].includes((now[j] ?? old[j]).kind) && near(endOf(old[j]), place);
      const stroke = now[j];
      return [
        ...(ends ? [stroke && endOf(stroke)] : []),
        ...held.slice(0, count).flatMap((i) => crossed(i, j, place)),
      ];
    });
  }

  /** Where a place is now, or null if it has gone. One that no stroke holds stays. @param {Point} place */
  function moved(place) {
    const found = findings(place);
    const ways = found.length ? found : holders(place).map((i) => slid(place, old[i], now[i]));
    return ways.length ? (ways.find(Boolean) ?? null) : place;
  }

  /** A stroke drawn in the same way from places that have moved. @param {Stroke} stroke */
  function carried(stroke) {
    const [p, q, r] = stroke.places;
    const ruled = stroke.kind === "vector" || /^(along|square)/.test(stroke.how);
    const joins = footing(stroke).length > 1 || (!ruled && findings(q).length > 0);
    const start = moved(p);
    const second = start && (joins ? moved(q) : plus(q, minus(start, p)));
    if (!start || !second) return null;
    if (distance(start, p) + distance(second, q) < 1e-6 * same) return stroke;
    if (near(start, second)) return null;
    return { ...stroke, places: [start, second, ...(r ? [atRatio(start, second, ratioOf(p, q, r))] : [])] };
  }

  for (const stroke of old.slice(index + 1)) now.push(carried(stroke));

  /** A line that was dragged as far as a point still reaches it, unless it has just been reversed. @type {(stroke: Stroke, i: number) => Stroke} */
  function reaching(stroke, i) {
    const reversed = i === index && parallel(wayOf(stroke), wayOf(old[i]));
    const end = stroke.kind === "line" && !reversed && findings(endOf(old[i])).find(Boolean);
    const [start, last] = stroke.places;
    const reaches = end && survey.isOn(stroke, end) && !near(start, end) && !near(last, end);
    return reaches ? { ...stroke, places: [start, end] } : stroke;
  }

  const far = drawing.far.flatMap(({ name, angle }) => {
    const along = [...old.keys()].filter(
      (i) => isStraight(old[i]) && parallel(wayOf(old[i]), heading(angle)) && !namesIn(old[i]).includes(name),
    );
    const ways = along.flatMap((i) => now[i] ?? []).map(wayOf);
    if (!along.length || ways.some((way) => parallel(way, heading(angle)))) return [{ name, angle }];
    return ways.slice(0, 1).map((way) => ({ name, angle: degrees(way) % 180 }));
  });
  const points = drawing.points.flatMap((point) => {
    const at = moved(point.at);
    return at ? [at === point.at ? point : { name: point.name, at }] : [];
  });
  return { points, far, strokes: now.flatMap((stroke, i) => (stroke ? [reaching(stroke, i)] : [])) };
}

/** A place that lay on one stroke alone keeps its place along it. @type {(place: Point, before: Stroke, after: Stroke | null) => Point | null} */
function slid(place, before, after) {
  if (!after || after === before) return after && place;
  const [[p, q], [r, s]] = [before, after].map((stroke) => {
    const [start] = stroke.places;
    return [start, after.kind === "line" ? plus(start, wayOf(stroke)) : endOf(stroke)];
  });
  return nearestOn(after, atRatio(r, s, ratioOf(p, q, place)));
}

/**
 * A line that was drawn through two names, or towards a centre at infinity, follows when one is put elsewhere.
 * If the name is only rubbed out, the line stays, and says what it now joins.
 * @type {(before: Survey, drawing: Drawing) => Drawing}
 */
export function settled(before, drawing) {
  if (!drawing.strokes.some((stroke) => namesIn(stroke).length)) return drawing;
  let survey = before.with(drawing);
  /** @type {(on: Survey, name: string) => Point | number | undefined} */
  const where = (on, name) =>
    on.find(name) ?? on.drawing.far.find((each) => keyOf(each.name) === keyOf(name))?.angle;
  /** @param {Stroke} stroke */
  const isStale = (stroke) =>
    stroke.kind === "line" &&
    namesIn(stroke).some((name) => where(before, name) !== where(survey, name)) &&
    !obeys(survey, stroke);

  for (let index = 0; index < survey.drawing.strokes.length; index++) {
    const stroke = survey.drawing.strokes[index];
    const places = isStale(stroke) && placesFor(survey, stroke);
    if (places) survey = survey.with(replayed(survey, index, { ...stroke, places }));
  }
  if (!survey.drawing.strokes.some(isStale)) return survey.drawing;
  const strokes = survey.drawing.strokes.map((stroke) => {
    const names = stroke.places.map((at) => survey.namesAt(at).find(Boolean));
    const how = stroke.how.startsWith("through") && names.every(Boolean) ? `through ${names.join(" ")}` : "";
    return isStale(stroke) ? { ...stroke, how } : stroke;
  });
  return { ...survey.drawing, strokes };
}

/** Where a line's own words put it, if its names are still on the paper. @type {(survey: Survey, stroke: Stroke) => Point[] | undefined} */
function placesFor(survey, stroke) {
  const [p, q] = namesIn(stroke).map((name) => survey.find(name));
  if (stroke.how.startsWith("through")) return p && q && distance(p, q) > survey.same ? [p, q] : undefined;
  const along = survey.edgeOf(stroke)?.direction;
  if (!along) return undefined;
  const way = stroke.how.startsWith("square") ? square(along) : along;
  const [start, end] = stroke.places;
  return [start, step(start, times(way, dot(way, wayOf(stroke)) < 0 ? -1 : 1), distance(start, end))];
}

/** @type {(survey: Survey, stroke: Stroke) => boolean} */
const obeys = (survey, stroke) => placesFor(survey, stroke)?.every((at) => survey.isOn(stroke, at)) ?? false;
