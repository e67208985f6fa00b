// The sheet: it previews a gesture under the pointer or the keyboard's cross, and hands the finished one on.

import { distance, plus, step, times, towards } from "../board/paper/plane.js";
import { Viewport } from "../board/viewport.js";
import { html, svg } from "../common/dom.js";
import { FINE, listen } from "../common/pointing.js";
import { Player } from "../figures/player.js";
import { Reel } from "../figures/reel.js";
import { grain, spotAt, wordsFor } from "./aiming.js";
import { circle, GROUND, Picture, placed, pointOf, through } from "./picture.js";
import { TOOLS } from "./tools.js";

/** @import { Point } from "../board/paper/plane.js" */
/** @import { Aim, Spot } from "./aiming.js" */
/** @import { Scene } from "./picture.js" */
/** @import { Tool } from "./tools.js" */

/**
 * @typedef {{ tool: Tool, spots: Spot[], step: number, position?: number }} Gesture
 * @typedef {{ href: string, x: number, y: number, width: number, height: number }} Traced A picture, by its top left corner.
 */

/** @type {Record<string, Point>} */
const ARROWS = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
const SPECK = 50; // px: sizes that leave it smaller than this enlarge the view
const KEYS =
  "Arrows move the cross (finely with Shift), a point's letter jumps to it, and Enter clicks. Digits choose tools.";

export class BuilderSheet {
  viewport = new Viewport(1);
  picture = new Picture(this.viewport);
  tool = TOOLS[0];
  /** @type {Scene} */
  scene = {
    links: [],
    points: [],
    lengths: [],
    drivers: [],
    plan: null,
    origin: [0, 0],
    scale: 1,
    unit: "mm",
  };
  /** Gestures that Python has yet to answer. They stay on show, to be built on. @type {Gesture[]} */
  waiting = [];
  /** @type {string[]} */
  lit = [];
  /** The first of a tool's two spots, where it was clicked and not dragged from. @type {Spot | undefined} */
  #first;
  /** @type {Point | undefined} */
  #cross;
  /** @type {Traced | undefined} */
  #traced;
  #fitted = false;
  #under = svg("g", { class: "ku-traced" });
  #preview = svg("g", { class: "ku-preview" });
  #canvas = svg(
    "svg",
    { "aria-hidden": "true" },
    this.#under,
    this.picture.ghost,
    this.picture.still,
    this.#preview,
  );
  element = html(
    "div",
    { class: "ku-sheet", tabindex: 0, role: "application", "aria-label": "Sheet", "aria-description": KEYS },
    this.#canvas,
  );

  /**
   * @param {object} owner
   * @param {(gesture: Gesture) => Promise<unknown>} owner.drawn
   * @param {(name: string) => void} owner.picked Such as "point B", "link crank" or "nothing".
   * @param {(words?: string) => void} owner.hint
   */
  constructor(owner) {
    this.owner = owner;
    this.player = new Player(false, {
      show: () => this.#play(),
      rest: (value) => value !== undefined && this.player.go(this.player.reel?.find(value) ?? 0),
      warn: owner.hint,
      lacks() {},
      played() {},
    });
    listen(this.element, {
      start: (pixel, reach) => {
        const spot = this.#spot(pixel, reach);
        this.#cross = undefined;
        if (this.tool.name === "move") return spot.point ? spot : undefined;
        return this.tool.next ? (this.#first ?? spot) : undefined;
      },
      hover: (pixel, reach, from) => this.#hover(pixel, reach, from),
      release: (pixel, reach, from) => this.#release(pixel, reach, from),
      leave: () => this.#show(),
      move: (from, to, factor) => {
        this.viewport.move(from, to, factor);
        this.draw();
      },
    });
    this.element.addEventListener("keydown", (event) => this.#press(event));
    new ResizeObserver(() => this.#resize()).observe(this.element);
    new IntersectionObserver((seen) => {
      this.player.seen = seen[seen.length - 1].isIntersecting;
    }).observe(this.element);
  }

  /** @returns {Aim} */
  get #aim() {
    const promised = this.waiting.flatMap(({ tool, spots }) =>
      spots.slice(0, ["bar", "circles"].includes(tool.shows ?? "") ? 2 : 1),
    );
    return { scene: this.scene, tool: this.tool, zoom: this.viewport.view.zoom, promised };
  }

  /** @param {Tool} tool */
  take(tool) {
    [this.tool, this.#first] = [tool, undefined];
    this.element.dataset.tool = tool.name;
    this.#show();
  }

  /** @type {(scene: Scene, isAnother: boolean) => void} */
  load(scene, isAnother) {
    const [before, { player }] = [this.scene, this];
    if (!isAnother && JSON.stringify(scene) === JSON.stringify(before)) return;
    this.scene = scene;
    if (isAnother) this.#first = undefined;
    const reel = scene.plan && new Reel(scene.plan, 0, {});
    for (let stop = 0; reel && stop < reel.length; stop++) reel.pictures.set(stop, {});
    this.picture.draw(scene);
    player.moved = false;
    player.load(reel);
    if (reel && (isAnother || !before.plan)) player.play(true);
    const extent = this.#extent();
    const isSpeck = reel && extent.every((at) => distance(at, extent[0]) * this.viewport.view.zoom < SPECK);
    if (isAnother || isSpeck) this.fit();
    else if (!extent.every((at) => this.viewport.shows(at, 4))) this.fit(true);
    else this.draw();
  }

  /** What was on a waiting gesture's preview has a name by the time that its own turn comes. @param {Gesture} gesture */
  named({ tool, spots }) {
    const aim = { ...this.#aim, tool, promised: [] };
    /** @type {Spot[]} */
    const found = [];
    for (const spot of spots)
      found.push(spot.point || spot.link ? spot : spotAt(aim, spot, FINE.reach, found[0]));
    return found.map((spot, n) => (spot.point || spot.link ? spot : spots[n]));
  }

  /** @param {Traced | undefined} traced */
  trace(traced) {
    this.#traced = traced;
    this.#under.replaceChildren(
      ...(traced ? [svg("image", { href: traced.href, preserveAspectRatio: "none" })] : []),
    );
    this.draw();
  }

  fit(onlyOut = false) {
    const [places, traced, { viewport }] = [this.#extent(), this.#traced, this];
    if (traced && !onlyOut) places.push(traced, plus(traced, { x: traced.width, y: -traced.height }));
    this.#fitted = viewport.width > 0;
    viewport.fit(
      places.length ? places : [pointOf(this.scene.origin)],
      onlyOut ? viewport.view.zoom : undefined,
    );
    this.draw();
  }

  /** @param {number} factor */
  zoom(factor) {
    const middle = this.viewport.toScreen(this.viewport.view.middle);
    this.viewport.move(middle, middle, factor);
    this.draw();
  }

  draw() {
    const [traced, { zoom }] = [this.#traced, this.viewport.view];
    if (traced) {
      const box = {
        ...this.viewport.toScreen(traced),
        width: traced.width * zoom,
        height: traced.height * zoom,
      };
      for (const [name, value] of Object.entries(box))
        this.#under.firstElementChild?.setAttribute(name, `${value}`);
    }
    this.picture.draw(this.scene);
    this.#play();
    this.#show();
  }

  #extent() {
    const rims = this.scene.links.flatMap(({ shapes, lie }) =>
      shapes
        .filter(({ kind, radius }) => radius && kind !== "arc")
        .flatMap(({ points, radius }) =>
          [-radius, radius].map((by) => plus(placed(lie, points[0]), { x: by, y: by })),
        ),
    );
    return [...this.scene.points.map((point) => pointOf(point.at)), ...rims];
  }

  #resize() {
    const { clientWidth: width, clientHeight: height } = this.element;
    Object.assign(this.viewport, { width, height });
    if (this.#fitted) this.draw();
    else this.fit();
  }

  #play() {
    const { reel, index } = this.player;
    this.picture.play(reel && index !== reel.plan.start ? index : undefined);
  }

  /** @type {(pixel: Point, reach: number, from?: Spot) => Spot} */
  #spot(pixel, reach, from) {
    const at = this.viewport.toPaper(pixel);
    if (!from || this.tool.name !== "move") return spotAt(this.#aim, at, reach, from);
    // What is dragged lines up with the other points, and lands on none.
    const others = this.scene.points.filter(
      ({ name, at: there }) =>
        name !== from.point && distance(pointOf(there), at) > (2 * reach) / this.viewport.view.zoom,
    );
    return spotAt({ ...this.#aim, scene: { ...this.scene, links: [], points: others } }, at, reach);
  }

  /** The driver follows a dragged joint, stop by stop. Returns its position. @type {(from: Spot, to: Point) => number | undefined} */
  #follow(from, to) {
    const { player, scene } = this;
    const link = scene.links.find((each) => (from.point ?? "") in each.points && each.name !== GROUND);
    const isFixed = scene.points.some((point) => point.name === from.point && point.links.includes(GROUND));
    if (!player.reel || !link || isFixed || scene.drivers.length > 1) return undefined;
    const track = link.film.map((lie) => placed(lie, link.points[from.point ?? ""]));
    player.reel.plan.tracks.joint = track.map(({ x, y }) => [x, y]);
    const start = player.playing ? player.reel.plan.start : player.index;
    player.go(player.reel.follow("joint", new DOMPoint(to.x, to.y), start));
    return player.value;
  }

  /** @type {(pixel: Point, reach: number, dragged?: Spot) => void} */
  #hover(pixel, reach, dragged) {
    const from = dragged ?? this.#first;
    const spot = this.#spot(pixel, reach, from);
    if (from && this.tool.name === "move") this.#follow(from, spot);
    this.#show(spot, from);
  }

  /** @type {(pixel: Point, reach: number, dragged?: Spot) => void} */
  #release(pixel, reach, dragged) {
    const [from, { tool }] = [dragged ?? this.#first, this];
    const spot = this.#spot(pixel, reach, from);
    this.#first = tool.next && !from ? spot : undefined;
    this.owner.hint(this.#first && tool.next);
    if (tool.name === "move" && !from) this.owner.picked(nameOf(spot));
    else if (!this.#first) {
      const position = from && tool.name === "move" ? this.#follow(from, spot) : undefined;
      const gesture = { tool, spots: from ? [from, spot] : [spot], step: grain(this.#aim), position };
      this.waiting.push(gesture);
      this.owner.drawn(gesture).then(() => {
        this.waiting.shift();
        this.#show();
      });
    }
    this.#show();
  }

  /** @type {(spot?: Spot, from?: Spot) => void} */
  #show(spot, from = this.#first) {
    const { viewport, tool } = this;
    const marks = this.waiting.flatMap((gesture) => this.#marks(gesture.tool, gesture.spots));
    if (this.#cross) {
      spot ??= this.#spot(this.#cross, FINE.reach, from);
      marks.push(
        svg("path", { d: `M${this.#cross.x - 14} ${this.#cross.y}h28m-14 -14v28`, class: "ku-cross" }),
      );
    }
    const spots = [from, spot].filter((each) => each !== undefined);
    if (spots.length && (from || tool.next || tool.name === "pivot")) marks.push(...this.#marks(tool, spots));
    if (spot) {
      const { x, y } = viewport.toScreen(spot);
      const beside = { x: Math.min(Math.max(x, 80), viewport.width - 80), y: y > 50 ? y - 30 : y + 34 };
      marks.push(svg("text", beside, wordsFor(this.#aim, spot, from)));
    }
    this.#preview.replaceChildren(...marks);
    this.picture.light([...this.lit, ...spots.map(nameOf)]);
  }

  /** @type {(tool: Tool, spots: Spot[]) => SVGElement[]} */
  #marks({ shows }, spots) {
    const [start, end = start] = spots.map((spot) => this.viewport.toScreen(spot));
    const length = distance(start, end);
    const back = shows === "line" && !spots[1]?.link ? step(start, towards(start, end), -length) : start;
    const rims = shows === "circles" ? [start, end].map((at) => circle(at, length / 2, "")) : [];
    const line = shows === "circle" ? circle(start, length, "") : svg("path", { d: through([back, end]) });
    return [line, ...rims, circle(start, 5, ""), circle(end, 5, "")];
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const { key, shiftKey } = event;
    const { viewport } = this;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const here = this.#cross ?? viewport.toScreen(viewport.view.middle);
    // A letter that several names start with goes to each in turn.
    const named = this.scene.points.filter(({ name }) => name[0].toLowerCase() === key.toLowerCase());
    const pixels = named.map(({ at }) => viewport.toScreen(pointOf(at)));
    if (key in ARROWS) this.#cross = plus(here, times(ARROWS[key], shiftKey ? 2 : 20));
    else if (named.length)
      this.#cross = pixels[(pixels.findIndex((at) => distance(at, here) < 1) + 1) % named.length];
    else if (key === "Enter" || key === " ") {
      this.#cross = here;
      this.#release(here, FINE.reach);
    } else if (key === "Escape") this.#first = undefined;
    else return;
    event.preventDefault();
    if (this.#cross && !viewport.shows(viewport.toPaper(this.#cross), 0)) {
      viewport.move(this.#cross, here);
      this.#cross = here;
    }
    this.owner.hint(this.#first ? this.tool.next : key === "Escape" ? undefined : KEYS);
    this.draw();
  }
}

/** @param {Spot} spot */
const nameOf = ({ point, link }) => (point ? `point ${point}` : link ? `link ${link}` : "nothing");
