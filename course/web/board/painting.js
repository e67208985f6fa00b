// Draws a paper as SVG, in pixels: what is on it, what is selected, and what the pointer is about to do.

import { figures } from "../common/arithmetic.js";
import { svg } from "../common/dom.js";
import { images, measuredBy } from "./instruments.js";
import { Lettering } from "./labels.js";
import { endOf } from "./paper/drawing.js";
import { openCrossings } from "./paper/naming.js";
import { keyOf, shown, unitShown } from "./paper/notation.js";
import { atRatio, distance, foot, square, step, towards, ZERO } from "./paper/plane.js";

/** @import { Judgement, Verdict } from "./board.js" */
/** @import { Intent, Selection } from "./instruments.js" */
/** @import { Box } from "./labels.js" */
/** @import { Stroke } from "./paper/drawing.js" */
/** @import { Point } from "./paper/plane.js" */
/** @import { Paper } from "./paper/spec.js" */
/** @import { Survey } from "./paper/survey.js" */
/** @import { Viewport } from "./viewport.js" */

const [NAME, NOTE] = [16, 12]; // px, as board.css has them

/** @param {Judgement} [judgement] */
export const tickOf = (judgement) =>
  judgement?.state === "right" ? "✓" : judgement?.state === "wrong" ? "✗" : "";

/** @type {(points: Point[], kind: string) => SVGElement} */
const path = (points, kind) =>
  svg("path", {
    class: kind,
    d: `M${points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join(" ")}`,
  });

/** @type {(at: Point, r: number, kind: string) => SVGElement} */
const circle = ({ x, y }, r, kind) => svg("circle", { class: kind, cx: x, cy: y, r });

/** @type {(at: Point, words: string, kind: string) => SVGElement} */
const text = ({ x, y }, words, kind) => svg("text", { class: kind, x, y }, words);

/** @type {(from: Point, to: Point) => SVGElement} */
function head(from, to) {
  const [way, size] = [towards(from, to), Math.min(12, distance(from, to) / 2)];
  const [left, right] = [1, -1].map((side) => step(step(to, way, -size), square(way), (side * size) / 3));
  return path([left, to, right], "kb-head");
}

/** As much of the endless line pq as can be in view. @type {(viewport: Viewport, p: Point, q: Point) => Point[]} */
function across({ width, height }, p, q) {
  const middle = foot(p, q, { x: width / 2, y: height / 2 }, true);
  return [-1, 1].map((side) => step(middle, towards(p, q), (side * Math.hypot(width, height)) / 2));
}

/** @type {(viewport: Viewport, stroke: Stroke) => SVGElement[]} */
function shapesOf(viewport, { kind, places, back }) {
  const [p, q, r] = places.map((at) => viewport.toScreen(at));
  if (kind === "arc") return [circle(p, distance(p, q), "kb-thin"), circle(p, 2, "kb-head")];
  if (kind === "line") return [path(across(viewport, p, q), "kb-endless"), path([p, q], "kb-thin")];
  if (kind === "vector") return [path([p, q], "kb-firm"), back ? head(q, p) : head(p, q)];
  return r
    ? [path([p, q, r, p], "kb-thin"), circle(r, 2.5, "kb-head")]
    : [path([p, q], "kb-thin"), head(p, q)];
}

/** @type {(survey: Survey, viewport: Viewport, verdict?: Verdict, taken?: Box[]) => SVGElement[]} */
export function paintDrawing(survey, viewport, verdict, taken = []) {
  const { spec, drawing, paper } = survey;
  const screen = (/** @type {Point} */ at) => viewport.toScreen(at);
  /** @type {(link: number | undefined, shapes: SVGElement[], kind?: string) => SVGElement} */
  const inked = (link = 0, shapes, kind) =>
    svg("g", { class: kind, color: link > 1 && spec.links[link - 1].colour }, ...shapes);

  const sides = survey.sides();
  const shapes = [
    ...sides.map(({ edge, ends }) =>
      inked(edge.link, [path(ends.map(screen), "kb-side")], `kb-${paper.kind}`),
    ),
    ...drawing.strokes.map((stroke, index) => {
      const kind = verdict?.strokes[index]?.state === "wrong" ? "kb-stroke kb-wrong" : "kb-stroke";
      return inked(survey.edgeOf(stroke)?.link, shapesOf(viewport, stroke), kind);
    }),
    ...openCrossings(survey).map((at) => circle(screen(at), 6, "kb-open")),
  ];

  const lines = [
    ...sides.map(({ ends }) => ends.map(screen)),
    ...(survey.polygon ? [] : survey.edges.filter(({ link }) => link).map(({ ends }) => ends.map(screen))),
    ...drawing.strokes.flatMap((stroke) => {
      const [p, q] = [stroke.places[0], endOf(stroke)].map(screen);
      return stroke.kind === "arc" ? [] : [stroke.kind === "line" ? across(viewport, p, q) : [p, q]];
    }),
  ];
  const lettering = new Lettering(viewport, lines, taken);
  shapes.push(...paintPoints(survey, viewport, lettering, verdict));
  for (const [index, stroke] of drawing.strokes.entries()) {
    const { kind, places, term } = stroke;
    const [p, q] = [places[0], endOf(stroke)].map(screen);
    const words = [term, kind === "vector" && figures(distance(places[0], places[1]))]
      .filter(Boolean)
      .join(" ");
    const middle = kind === "arc" ? q : atRatio(p, q, { x: 0.5, y: 0 });
    if (!viewport.shows(viewport.toPaper(middle), 0)) continue;
    const tick = tickOf(verdict?.strokes[index]);
    const tone = tick === "✓" ? "kb-right" : "kb-wrong";
    if (words && distance(p, q) > 36)
      shapes.push(text(lettering.place(middle, words, NOTE), words, "kb-note"));
    if (tick) shapes.push(text(lettering.place(middle, "--", NOTE), tick, `kb-name kb-tick ${tone}`));
  }
  if (survey.polygon && !drawing.strokes.length && !drawing.points.length) {
    const { x, y } = screen(ZERO);
    shapes.push(
      circle({ x, y }, 11, "kb-open"),
      text({ x, y: y + 34 }, "Drag from the pole to begin", "kb-invite"),
    );
  }
  return shapes;
}

/** Each place once, with all its names. @type {(survey: Survey, viewport: Viewport, lettering: Lettering, verdict?: Verdict) => SVGElement[]} */
function paintPoints(survey, viewport, lettering, verdict) {
  const { paper, polygon, drawing } = survey;
  // The figure has the mechanism's own names already.
  const bare = polygon && !drawing.strokes.length; // the pole then has a ring
  const lettered = polygon ? [...survey.given, ...drawing.points] : drawing.points;
  const places = survey.spots.filter(({ kind, at }) => kind === "point" && viewport.shows(at, 0));
  for (const { at } of places)
    lettering.taken.push({ ...viewport.toScreen(at), across: bare ? 10 : 4, up: bare ? 10 : 4 });
  return places.flatMap(({ at }) => {
    const [pixel, names] = [viewport.toScreen(at), survey.namesAt(at, lettered)];
    if (!names.length) return [circle(pixel, 1.5, "kb-head")];
    const each = names
      .filter(Boolean)
      .map((name) => `${shown(paper, name)} ${tickOf(verdict?.points[keyOf(name)])}`.trim());
    const words = each.join(", ") || "pole";
    const kind = words.includes("✗") ? " kb-wrong" : words.includes("✓") ? " kb-right" : "";
    return [
      circle(pixel, 3.5, "kb-point"),
      text(lettering.place(pixel, words, NAME), words, `kb-name${kind}`),
    ];
  });
}

/** A bar of a round length, in the corner. @type {(paper: Paper, viewport: Viewport) => SVGElement[]} */
export function paintScale(paper, { view, height }) {
  const power = 10 ** Math.floor(Math.log10(90 / view.zoom));
  const length = power * ([5, 2].find((each) => each * power * view.zoom <= 90) ?? 1);
  const [left, right, y] = [12, 12 + length * view.zoom, height - 12];
  const corners = [left, left, right, right].map((x, index) => ({ x, y: index % 3 ? y : y - 5 }));
  const words = `${figures(length, 1)} ${unitShown(paper.unit)}`;
  return [path(corners, "kb-thin kb-faint"), text({ x: right + 6, y: y - 3 }, words, "kb-note kb-start")];
}

/** @type {(survey: Survey, viewport: Viewport, selection?: Selection, link?: Point[]) => SVGElement[]} */
export function paintSelection(survey, viewport, selection, link) {
  const screen = (/** @type {Point} */ at) => viewport.toScreen(at);
  const shapes = link?.length ? [path(link.map(screen), "kb-glow")] : [];
  if (selection?.kind === "point") shapes.push(circle(screen(selection.at), 6, "kb-glow"));
  const side = selection?.kind === "stroke" && selection.side && measuredBy(survey, selection);
  if (selection?.kind === "stroke" && !side) {
    shapes.push(
      svg("g", { class: "kb-lit" }, ...shapesOf(viewport, survey.drawing.strokes[selection.index])),
    );
  }
  const span = side || ((selection?.kind === "span" || selection?.kind === "image") && selection);
  if (span) {
    const [p, q] = span.ends.map(screen);
    shapes.push(path([p, q], "kb-glow"), svg("g", { class: "kb-ghost" }, head(p, q)));
  }
  for (const { at, ghost, words } of selection?.kind === "image" ? images(survey, selection.ends) : []) {
    const corner = screen(at);
    const label = text({ x: corner.x, y: corner.y - 18 }, words, "kb-note");
    shapes.push(
      svg("g", { class: "kb-ghost" }, ...shapesOf(viewport, ghost), circle(corner, 8, "kb-open"), label),
    );
  }
  return shapes;
}

/**
 * @param {Viewport} viewport
 * @param {Point} pencil
 * @param {Point} [begun] The first of two clicks.
 * @param {Intent} [intent]
 * @param {Point} [pointer] In pixels.
 */
export function paintIntent(viewport, pencil, begun, intent, pointer) {
  const shapes = [circle(viewport.toScreen(pencil), 10, "kb-pencil")];
  if (intent?.ghost) shapes.push(svg("g", { class: "kb-ghost" }, ...shapesOf(viewport, intent.ghost)));
  for (const at of [begun, intent?.at]) if (at) shapes.push(circle(viewport.toScreen(at), 6, "kb-snap"));
  if (intent?.words && pointer) {
    // Well above the pointer, where a finger does not hide it.
    const half = 3.5 * intent.words.length + 8;
    const x = Math.max(half, Math.min(pointer.x, viewport.width - half));
    const y = Math.min(Math.max(pointer.y + (pointer.y < 84 ? 40 : -36), 14), viewport.height - 14);
    const plate = svg("rect", {
      class: "kb-plate",
      x: x - half,
      y: y - 11,
      width: 2 * half,
      height: 22,
      rx: 5,
    });
    shapes.push(plate, text({ x, y }, intent.words, "kb-tip"));
  }
  return shapes;
}
