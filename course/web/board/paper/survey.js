// One drawing as the instruments see it: its places and their names, its sides, and the edges to work from.

import { arrowOf, crossings, endOf, isStraight, nearestOn } from "./drawing.js";
import { keyOf, shown } from "./notation.js";
import { distance, foot, heading, least, ratioOf, towards, ZERO } from "./plane.js";
import { edgesOf, pairs, placeOf, tolerance } from "./spec.js";

/** @import { Drawing, Stroke } from "./drawing.js" */
/** @import { Point } from "./plane.js" */
/** @import { Edge, Paper, Spec } from "./spec.js" */

/**
 * A place that the pencil snaps to. A "loose" one is where the drag of a construction line happened to stop.
 * @typedef {{ at: Point, kind: "point" | "end" | "crossing" | "loose" }} Spot
 */

export class Survey {
  /**
   * @param {Spec} spec
   * @param {Paper} paper
   * @param {Drawing} drawing
   * @param {Drawing} configuration What is drawn on the configuration diagram.
   */
  constructor(spec, paper, drawing, configuration) {
    this.spec = spec;
    this.paper = paper;
    this.drawing = drawing;
    this.configuration = configuration;
    this.polygon = paper.kind !== "configuration";
    this.same = tolerance(paper);
    /** The points that are there from the start: the pole, whose own name is "", or the mechanism's. */
    this.given = this.polygon
      ? ["", ...spec.links[0].points].map((name) => ({ name: name.toLowerCase(), at: ZERO }))
      : Object.keys(spec.places).map((name) => ({ name, at: placeOf(spec, name) }));
    this.fixed = this.given.map(({ at }) => at);
    this.points = [...drawing.points, ...this.given];
    this.edges = [...edgesOf(spec), ...ownEdges(configuration)];
    this.spots = this.#spots();
  }

  /** The same paper with another drawing on it. @param {Drawing} drawing */
  with(drawing) {
    return new Survey(this.spec, this.paper, drawing, this.polygon ? this.configuration : drawing);
  }

  /** Each place once, under its best kind. The newest crossings come first. */
  #spots() {
    const { strokes } = this.drawing;
    /** @type {Map<string, Spot>} */
    const found = new Map();
    /** @type {(kind: Spot["kind"], places: Point[]) => void} */
    const add = (kind, places) => {
      for (const at of places) {
        const [x, y] = [at.x, at.y].map((value) => Math.round(value / this.same));
        const near = [-1, 0, 1].some((i) => [-1, 0, 1].some((j) => found.has(`${x + i} ${y + j}`)));
        if (!near) found.set(`${x} ${y}`, { at, kind });
      }
    };
    const placesOf = (/** @type {string[]} */ ...kinds) =>
      strokes.filter(({ kind }) => kinds.includes(kind)).flatMap(({ places }) => places);
    add("point", [...this.fixed, ...this.points.map(({ at }) => at)]);
    add("end", placesOf("vector", "divide", "image"));
    for (const [one, other] of pairs(strokes.toReversed())) {
      add(
        "crossing",
        crossings(one, other).filter((at) => this.isOn(one, at) && this.isOn(other, at)),
      );
    }
    add("loose", placesOf("line", "arc"));
    return [...found.values()];
  }

  /** @type {(stroke: Stroke, at: Point) => boolean} */
  isOn(stroke, at) {
    return distance(nearestOn(stroke, at), at) <= this.same;
  }

  /** The student's own names come first. @param {Point} at */
  namesAt(at, points = this.points) {
    return points.filter((point) => distance(point.at, at) <= this.same).map(({ name }) => name);
  }

  /** Where a point or its image is on this paper. @param {string} name */
  find(name) {
    return this.points.find((point) => keyOf(point.name) === keyOf(name))?.at;
  }

  /** @param {string} name */
  has(name) {
    return Boolean(this.find(name)) || this.drawing.far.some((far) => far.name === name);
  }

  /** What to call a place in a sentence. @param {Point} at */
  called(at) {
    const names = this.namesAt(at);
    if (names.includes("")) return "the pole";
    if (names.length) return shown(this.paper, names[0]);
    const kind = this.spots.find((spot) => distance(spot.at, at) <= this.same)?.kind;
    return kind === "crossing" ? "this crossing" : kind ? "this end" : "this place";
  }

  /** The edge that a stroke was drawn along or square to. @param {Stroke} stroke */
  edgeOf({ how }) {
    return this.edges.find(({ name }) => how === `along ${name}` || how === `square ${name}`);
  }

  /** The lines between the images of one link's points, and the sliding velocities. */
  sides() {
    const drawn = this.edges.filter((edge) => edge.link && (!edge.guide || this.paper.kind === "velocity"));
    return (this.polygon ? drawn : []).flatMap((edge) => {
      const [p, q] = edge.points.map((name) => this.find(name));
      return p && q && distance(p, q) > this.same ? [{ edge, ends: [p, q] }] : [];
    });
  }

  /** A loose end gives way to any better spot. @type {(at: Point, reach: number) => Spot | undefined} */
  spotNear(at, reach) {
    const near = this.spots.filter((spot) => distance(spot.at, at) <= reach);
    const handicap = { point: 0, end: 0.1, crossing: 0.3, loose: 1 };
    return least(near, (spot) => distance(spot.at, at) / reach + handicap[spot.kind]);
  }

  /** The index of the nearest stroke of these kinds, or -1. @type {(at: Point, reach: number, kinds?: string[]) => number} */
  strokeNear(at, reach, kinds) {
    const strokes = this.drawing.strokes.filter(({ kind }) => kinds?.includes(kind) ?? true).toReversed();
    const stroke = least(strokes, (each) => distance(nearestOn(each, at), at), reach);
    return stroke ? this.drawing.strokes.indexOf(stroke) : -1;
  }

  /**
   * A side of the polygon, or a link of the configuration. Of two that overlap, the shorter is a little nearer.
   * @type {(at: Point, reach: number) => { edge: Edge, ends: Point[] } | undefined}
   */
  sideNear(at, reach) {
    const links = this.edges.filter(({ link }) => link).map((edge) => ({ edge, ends: edge.ends }));
    const miss = (/** @type {{ ends: Point[] }} */ { ends: [p, q] }) =>
      distance(foot(p, q, at, false), at) + 1e-3 * distance(p, q);
    return least(this.polygon ? this.sides() : links, miss, reach);
  }

  /** The index of the stroke that a side lies on, or -1. A line comes before a ratio or a triangle. @param {Point[]} ends */
  strokeUnder(ends) {
    const { strokes } = this.drawing;
    const corner = (/** @type {Stroke} */ { places }) =>
      places.length > 2 && ends.every((end) => places.some((at) => distance(at, end) <= this.same));
    const line = strokes.findLastIndex((each) => isStraight(each) && ends.every((at) => this.isOn(each, at)));
    // The side that a ratio or a triangle stands on was there before it.
    const found = (/** @type {Stroke} */ each) => ends.some((at) => distance(at, endOf(each)) <= this.same);
    return line >= 0 ? line : strokes.findLastIndex((each) => corner(each) && found(each));
  }

  /** The index of the vector, ratio or triangle that ends at a place, or -1. @param {Point} at */
  finderOf(at) {
    return this.drawing.strokes.findIndex(
      (stroke) => !["line", "arc"].includes(stroke.kind) && distance(endOf(stroke), at) <= this.same,
    );
  }

  /** A length on an arrow whose head was flipped runs as the arrow does. @param {Point[]} ends */
  runsAgainstArrow([p, q]) {
    return this.drawing.strokes.some((stroke) => {
      const [tail, head] = arrowOf(stroke);
      return stroke.back && distance(head, p) <= this.same && distance(tail, q) <= this.same;
    });
  }

  /** The stretch of a line between the points on either side of a place, such as a tangential component. @type {(at: Point, reach: number) => { ends: Point[] } | undefined} */
  stretchNear(at, reach) {
    const stroke = this.drawing.strokes[this.strokeNear(at, reach, ["line", "vector"])];
    if (!stroke) return undefined;
    const along = (/** @type {Point} */ place) => ratioOf(stroke.places[0], stroke.places[1], place).x;
    const stops = this.spots.filter(
      ({ kind, at }) => (kind === "point" || kind === "end") && this.isOn(stroke, at),
    );
    const [before, after] = [-1, 1].map((side) => {
      const beyond = (/** @type {Spot} */ stop) => side * (along(stop.at) - along(at));
      return least(
        stops.filter((stop) => beyond(stop) > 0),
        beyond,
      )?.at;
    });
    return before && after && { ends: [before, after] };
  }

  /** A spot within reach; or else a place on a stroke; or else the place itself. @type {(at: Point, reach: number) => Point} */
  snapped(at, reach) {
    const stroke = this.drawing.strokes[this.strokeNear(at, reach / 2)];
    return this.spotNear(at, reach)?.at ?? (stroke ? nearestOn(stroke, at) : at);
  }

  /** Where a stroke crosses the others, away from its own start. The newest come first. @param {Stroke} stroke */
  crossingsOf(stroke) {
    const others = this.drawing.strokes.filter((other) => other !== stroke).toReversed();
    return others
      .flatMap((other) => crossings(stroke, other).filter((at) => this.isOn(other, at)))
      .filter((at) => this.isOn(stroke, at) && distance(at, stroke.places[0]) > this.same);
  }

  /** What Fit brings into view. */
  extent() {
    return [...this.points.map(({ at }) => at), ...this.drawing.strokes.flatMap(({ places }) => places)];
  }
}

/**
 * A line that the student drew on the configuration serves as an edge too, as does the way to a centre at infinity.
 * @param {Drawing} configuration
 * @returns {Edge[]}
 */
function ownEdges({ strokes, far }) {
  const lines = strokes.flatMap((stroke, index) => {
    if (!isStraight(stroke) || /^(along|square)/.test(stroke.how)) return [];
    const points = stroke.how.split(" ").slice(1);
    const [p, q] = [stroke.places[0], endOf(stroke)];
    return [
      {
        name: points.join("") || `line ${index + 1}`,
        link: 0,
        points,
        ends: [p, q],
        direction: towards(p, q),
      },
    ];
  });
  const ways = far.map(({ name, angle }) => {
    return { name: `the way to ${name}`, link: 0, points: [name], ends: [], direction: heading(angle) };
  });
  return [...lines, ...ways];
}
