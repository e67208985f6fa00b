// Draws the scene that Python sent. Each link is drawn once, in its own frame, and then only moved.

import { degrees, distance, foot, heading, minus, square, step, towards } from "../board/paper/plane.js";
import { svg } from "../common/dom.js";

/** @import { Point } from "../board/paper/plane.js" */
/** @import { Viewport } from "../board/viewport.js" */
/** @import { Plan } from "../figures/reel.js" */

/**
 * @typedef {{ kind: string, points: number[][], radius: number }} Shape
 * @typedef {object} Link
 * @property {string} name
 * @property {string} words
 * @property {Shape[]} shapes In its own frame, as are its points.
 * @property {Record<string, number[]>} points
 * @property {number[]} lie Its frame on the paper: x, y and degrees.
 * @property {number[][]} film The same at each stop of the plan.
 * @typedef {object} Scene
 * @property {Link[]} links
 * @property {{ name: string, words: string, at: number[], links: string[] }[]} points
 * @property {{ ends: string[], words: string }[]} lengths
 * @property {{ point: string, way: number, turn?: number }[]} drivers
 * @property {{ point: string, way: number }[]} [forces]
 * @property {Plan | null} plan
 * @property {number[]} origin
 * @property {number} scale The file's units to one of the paper's.
 * @property {string} unit
 */

export const GROUND = "ground";
export const BLOCK = { x: 17, y: 11 }; // px, from its middle

/** @type {(pair: number[]) => Point} */
export const pointOf = ([x, y]) => ({ x, y });

/** A place of a link's own frame, on the paper. @type {(lie: number[], local: number[]) => Point} */
export function placed(lie, [x, y]) {
  const axis = heading(lie[2]);
  return step(step(pointOf(lie), axis, x), square(axis), y);
}

/** @type {(pixels: Point[]) => string} */
export const through = (pixels) =>
  `M${pixels.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join(" ")}`;

/** @type {(at: Point, radius: number, look: string) => SVGElement} */
export const circle = (at, radius, look) => svg("circle", { cx: at.x, cy: at.y, r: radius, class: look });

/** @type {(link: Link, zoom: number) => SVGElement} */
function body(link, zoom) {
  const pixel = (/** @type {number[]} */ [x, y]) => ({ x: x * zoom, y: -y * zoom });
  const parts = link.shapes.flatMap(({ kind, points, radius }) => {
    const [first, last] = [points[0], points[points.length - 1]].map(pixel);
    const look = `ku-${kind}`;
    if (kind === "block") {
      const corner = minus(first, BLOCK);
      return svg("rect", { ...corner, width: 2 * BLOCK.x, height: 2 * BLOCK.y, rx: 2, class: look });
    }
    if (radius) {
      const spoke = svg("path", {
        d: through([first, step(first, heading(0), radius * zoom)]),
        class: "ku-spoke",
      });
      const isBare = kind !== "arc" && link.name !== GROUND && Object.keys(link.points).length < 2;
      return [circle(first, radius * zoom, look), ...(isBare ? [spoke] : [])];
    }
    const line = svg("path", { d: through(points.map(pixel)) + (points.length > 2 ? "Z" : ""), class: look });
    if (kind === "slot") return [line, svg("path", { d: through([first, last]), class: "ku-hollow" })];
    if (kind === "body" || (kind === "guide" && link.name !== GROUND)) return line;
    // The solid side of a surface is hatched. A block stands on its guide.
    const beside = (/** @type {number} */ gap) =>
      through([first, last].map((end) => step(end, square(towards(first, last)), gap)));
    const gap = kind === "guide" ? BLOCK.y : 0;
    return [
      svg("path", { d: beside(gap), class: "ku-track" }),
      svg("path", { d: beside(gap + 4), class: "ku-hatch" }),
    ];
  });
  const pins = Object.values(link.points).map((at) => circle(pixel(at), 4.5, "ku-pin"));
  return svg("g", { "data-link": link.name }, ...parts, ...pins);
}

export class Picture {
  still = svg("g", { class: "ku-still" });
  /** The motion plays behind the stated position, which stays where it is, to be worked on. */
  ghost = svg("g", { class: "ku-ghost" });
  /** @type {[Link, SVGElement][]} */
  #moving = [];

  /** @param {Viewport} viewport */
  constructor(viewport) {
    this.viewport = viewport;
  }

  /** @param {Scene} scene */
  draw(scene) {
    const { viewport } = this;
    const isBlock = (/** @type {Link} */ link) => Number(link.shapes.some(({ kind }) => kind === "block"));
    const links = scene.links.toSorted((one, other) => isBlock(one) - isBlock(other));
    const bodies = links.map((link) => this.#laid(body(link, viewport.view.zoom), link.lie));
    this.#moving = links
      .filter((link) => link.name !== GROUND && link.film.length)
      .map((link) => [link, body(link, viewport.view.zoom)]);
    this.ghost.replaceChildren(...this.#moving.map(([, element]) => element));
    const at = new Map(scene.points.map((point) => [point.name, viewport.toScreen(pointOf(point.at))]));
    const pixel = (/** @type {string} */ name) => /** @type {Point} */ (at.get(name));
    const pivots = scene.points.filter((point) => point.links.includes(GROUND));
    const names = scene.points.map(({ name }) => labelled(scene, name, pixel));
    const taken = [...at.values(), ...names];
    this.still.replaceChildren(
      ...pivots.map(({ name }) => {
        const { x, y } = pixel(name);
        return svg("path", { d: `M${x} ${y}l-10 17h20zm-15 17h30`, class: "ku-pivot" });
      }),
      ...bodies,
      ...scene.drivers.map(({ point, turn, way }) => arrow(pixel(point), way, turn)),
      ...(scene.forces ?? []).map(({ point, way }) =>
        svg("g", { class: "ku-force" }, arrow(pixel(point), way)),
      ),
      ...scene.lengths.flatMap(({ ends, words }) => sized(scene, ends, words, pixel, taken)),
      ...scene.points.flatMap((point, n) => [
        svg("circle", {
          cx: pixel(point.name).x,
          cy: pixel(point.name).y,
          r: 4.5,
          class: "ku-pin",
          "data-point": point.name,
        }),
        svg("text", { ...names[n], class: "ku-name" }, point.words),
      ]),
    );
  }

  /** @param {number | undefined} stop */
  play(stop) {
    this.ghost.style.display = stop === undefined ? "none" : "";
    if (stop !== undefined) for (const [link, element] of this.#moving) this.#laid(element, link.film[stop]);
  }

  /** @param {string[]} names Such as "link crank" and "point B". */
  light(names) {
    for (const element of /** @type {NodeListOf<SVGElement>} */ (
      this.still.querySelectorAll("[data-link], [data-point]")
    )) {
      const { link, point } = element.dataset;
      element.classList.toggle("ku-lit", names.includes(link ? `link ${link}` : `point ${point}`));
    }
  }

  /** @type {(element: SVGElement, lie: number[]) => SVGElement} */
  #laid(element, lie) {
    const { x, y } = this.viewport.toScreen(pointOf(lie));
    element.setAttribute("transform", `translate(${x} ${y}) rotate(${-lie[2]})`);
    return element;
  }
}

/** The place for a point's name that is furthest from its links. @type {(scene: Scene, name: string, pixel: (name: string) => Point) => Point} */
function labelled(scene, name, pixel) {
  const own = scene.links.filter((link) => name in link.points);
  const ways = own.flatMap((link) => {
    if (link.name === GROUND) return [65, 115];
    const others = Object.keys(link.points).filter((other) => other !== name);
    const along = link.shapes.some(({ kind }) => kind === "block")
      ? [0, 180, 90].map((turn) => turn - link.lie[2])
      : [];
    return [...others.map((other) => degrees(minus(pixel(other), pixel(name)))), ...along];
  });
  for (const { point, way, turn = 0 } of scene.drivers) if (point === name) ways.push(-way - 45 * turn);
  const clear = (/** @type {number} */ way) =>
    Math.min(100, ...ways.map((each) => Math.abs(((each - way + 1260) % 360) - 180)));
  const best = Array.from({ length: 24 }, (_, n) => (225 + 15 * n) % 360).reduce((a, b) =>
    clear(b) > clear(a) ? b : a,
  );
  return step(
    pixel(name),
    heading(best),
    own.some((link) => link.shapes.some(({ kind }) => kind === "block")) ? 26 : 17,
  );
}

/**
 * A length, beside its link, wherever it is clearest of what is `taken` and of the other links.
 * @type {(scene: Scene, ends: string[], words: string, pixel: (name: string) => Point, taken: Point[]) => SVGElement[]}
 */
function sized(scene, ends, words, pixel, taken) {
  const [p, q] = ends.map(pixel);
  const side = square(towards(p, q));
  const gap = 12 + 3.5 * words.length * Math.abs(side.x);
  // A crank's length keeps to the side that its arrow leaves free.
  const turn = scene.drivers.find(({ point }) => point === ends[0])?.turn;
  const places = [0.5, 0.35, 0.65].flatMap((share) =>
    (turn ? [turn] : [1, -1]).map((way) => step(step(p, minus(q, p), share), side, way * gap)),
  );
  const others = scene.lengths.filter((each) => each.ends !== ends).map((each) => each.ends.map(pixel));
  const crowding = (/** @type {Point} */ at) =>
    -Math.min(
      34,
      ...taken.map((each) => distance(each, at)),
      ...others.map(([r, s]) => 12 + distance(foot(r, s, at, false), at)),
    );
  const best = places.reduce((one, other) => (crowding(other) < crowding(one) ? other : one));
  if (distance(p, q) < 45 || crowding(best) > -18) return [];
  taken.push(best);
  return [svg("text", { ...best, class: "ku-length" }, words)];
}

/** A driver's sense, or a force's. @type {(at: Point, way: number, turn?: number) => SVGElement} */
function arrow(at, way, turn) {
  const along = heading(-way);
  const shaft = turn
    ? Array.from({ length: 12 }, (_, n) => step(at, heading(-way - turn * 5 * n), 34))
    : [22, 56].map((length) => step(at, along, length));
  const [before, tip] = shaft.slice(-2);
  const back = degrees(minus(before, tip));
  const head = [step(tip, heading(back - 25), 9), tip, step(tip, heading(back + 25), 9)];
  return svg("path", { d: through(shaft) + through(head), class: "ku-arrow" });
}
