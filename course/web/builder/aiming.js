// What is under the pointer, and where a new point would snap to.

import {
  cross,
  degrees,
  distance,
  foot,
  heading,
  least,
  minus,
  step,
  towards,
} from "../board/paper/plane.js";
import { BLOCK, GROUND, placed, pointOf } from "./picture.js";

/** @import { Point } from "../board/paper/plane.js" */
/** @import { Link, Scene } from "./picture.js" */
/** @import { Tool } from "./tools.js" */

/** @typedef {Point & { point?: string, link?: string }} Spot A place on the paper, with the point there or else the link. */

/**
 * @typedef {object} Aim
 * @property {Scene} scene
 * @property {Tool} tool
 * @property {number} zoom Pixels to a unit of the paper.
 * @property {Point[]} promised Points of gestures that Python has yet to answer.
 */

/** In the file's units: the round step that a drawn length keeps to. @param {Aim} aim */
export const grain = ({ scene, zoom }) => 10 ** Math.ceil(Math.log10((0.7 * scene.scale) / zoom));

/** @type {(aim: Aim, at: Point, pixels: number, from?: Spot) => Spot} */
export function spotAt(aim, at, pixels, from) {
  const { scene, tool, zoom, promised } = aim;
  const reach = pixels / zoom;
  const point = least(scene.points, (each) => distance(pointOf(each.at), at), reach);
  if (point) return { ...pointOf(point.at), point: point.name };
  const coming = least(promised, (each) => distance(each, at), reach);
  if (coming) return { x: coming.x, y: coming.y };
  const carries = (/** @type {Link} */ link) =>
    link.name === from?.link || (from?.point ?? "") in link.points;
  const moving = scene.links.filter((link) => link.name !== GROUND);
  const links = moving.filter((link) => (tool.name === "plate" && from ? carries(link) : !carries(link)));
  const edges = links.flatMap((link) => edgesOf(link, at, Boolean(from) && tool.name === "plate"));
  const edge = least(edges, (each) => distance(each, at), 0.7 * reach);
  if (edge) return edge;
  // A bar that ends over a wheel or a plate is usually only passing.
  const passes = tool.name === "pivot" || (from && tool.shows !== "line" && tool.name !== "cam");
  const under = links.findLast((link) => covers(link, at, zoom, Boolean(passes)));
  return { ...snapped(aim, at, reach, from), link: under?.name };
}

/** The nearest place on each of a link's lines. @type {(link: Link, at: Point, produced: boolean) => Spot[]} */
function edgesOf(link, at, produced) {
  return link.shapes.flatMap(({ points, radius }) => {
    const corners = points.map((each) => placed(link.lie, each));
    if (radius)
      return produced ? [] : { ...step(corners[0], towards(corners[0], at), radius), link: link.name };
    return corners.map((corner, n) => ({
      ...foot(corner, corners[(n + 1) % corners.length], at, produced),
      link: link.name,
    }));
  });
}

/** @type {(link: Link, at: Point, zoom: number, onlyBlocks: boolean) => boolean} */
function covers(link, at, zoom, onlyBlocks) {
  return link.shapes.some(({ kind, points, radius }) => {
    const corners = points.map((each) => placed(link.lie, each));
    if (kind === "block") return distance(corners[0], at) * zoom < BLOCK.x + 3;
    if (onlyBlocks) return false;
    if (kind === "wheel" || kind === "gear") return distance(corners[0], at) < radius;
    const isLeft = (/** @type {Point} */ corner, /** @type {number} */ n) =>
      cross(minus(corners[(n + 1) % corners.length], corner), minus(at, corner)) > 0;
    return corners.length > 2 && corners.every(isLeft);
  });
}

/** Level with another point, or at a round angle and distance. @type {(aim: Aim, at: Point, reach: number, from?: Spot) => Point} */
function snapped(aim, at, reach, from) {
  const { scene, tool, promised } = aim;
  const unit = grain(aim) / scene.scale;
  const others = [...scene.points.map((point) => pointOf(point.at)), ...promised, ...(from ? [from] : [])];
  const [x, y] = /** @type {const} */ (["x", "y"]).map(
    (axis) => least(others, (each) => Math.abs(each[axis] - at[axis]), 0.6 * reach)?.[axis],
  );
  const isBearing = tool.shows === "line" || tool.shows === "circle";
  if (!from || (!isBearing && (x ?? y) !== undefined)) {
    const origin = scene.points.length ? pointOf(scene.origin) : (promised[0] ?? at);
    const round = (/** @type {number} */ value, /** @type {number} */ start) =>
      start + Math.round((value - start) / unit) * unit;
    return { x: x ?? round(at.x, origin.x), y: y ?? round(at.y, origin.y) };
  }
  const [angle, length] = [degrees(minus(at, from)), Math.round(distance(from, at) / unit) * unit];
  // Most guides and tracks are level or upright.
  const notch = isBearing && Math.abs(angle - 90 * Math.round(angle / 90)) < 12 ? 90 : 15;
  const round = step(from, heading(notch * Math.round(angle / notch)), length);
  return isBearing || distance(round, at) < 0.4 * reach
    ? round
    : step(from, heading(Math.round(angle)), length);
}

/** @type {(aim: Aim, spot: Spot, from?: Spot) => string} */
export function wordsFor({ scene, tool }, spot, from) {
  const link = scene.links.find((each) => each.name === spot.link);
  const size = (/** @type {number} */ length) => `${Number((length * scene.scale).toPrecision(3))}`;
  if (link && !(from && tool.name === "plate")) return `${tool.next ? "on " : ""}the ${link.words}`;
  if (from && tool.name !== "move") {
    const angle = `${Math.round(degrees(minus(spot, from))) % 360}°`;
    if (tool.name === "plate") return link ? `in line with the ${link.words}` : "";
    return tool.shows === "line" ? angle : `${size(distance(from, spot))} ${scene.unit}, ${angle}`;
  }
  const { x, y } = minus(spot, pointOf(scene.origin));
  return tool.name === "pivot" && !spot.point && scene.points.length ? `${size(x)}, ${size(y)}` : "";
}
