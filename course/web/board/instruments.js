// The instruments. Each says what a click or a drag would do; the board shows that, and does it on release.

import { arrowOf, isStraight, named, withStroke } from "./paper/drawing.js";
import { crossingName, thirdPoints } from "./paper/naming.js";
import { amount, howWords, shown, spanWords, written } from "./paper/notation.js";
import { atRatio, distance, dot, least, minus } from "./paper/plane.js";
import { reworked, withoutNames } from "./paper/reworking.js";
import { dragged } from "./paper/square.js";

/** @import { Drawing, Stroke } from "./paper/drawing.js" */
/** @import { Point } from "./paper/plane.js" */
/** @import { Edge } from "./paper/spec.js" */
/** @import { Survey } from "./paper/survey.js" */

/**
 * What the bar above the papers is about. A stroke may have been picked by a `side` that lies on it, and an
 * alteration may have `lost` the points that were built on it.
 * @typedef {{ kind: "stroke", index: number, guessed?: string, side?: string, lost?: string }
 *   | { kind: "point", at: Point, guessed?: string }
 *   | { kind: "span", ends: Point[], measures: boolean, divides: boolean, edge?: Edge }
 *   | { kind: "image", ends: Point[] }} Selection
 */

/**
 * @typedef {object} Hand Everything that an instrument goes by.
 * @property {Survey} survey
 * @property {number} reach How far the pencil snaps, in the paper's unit.
 * @property {Edge} [chosen] The link picked in the figure.
 * @property {string} [wanted] The centre picked in the circle diagram.
 * @property {Selection} [selection]
 */

/**
 * @typedef {object} Intent
 * @property {string} words What would happen. Shown by the pointer.
 * @property {Point} [at] Where the pencil would land.
 * @property {Stroke} [ghost] What would be drawn or picked.
 * @property {Edge} [edge] The link to light in the figure.
 * @property {Drawing} [drawing] The paper afterwards.
 * @property {Selection} [selection]
 * @property {boolean} [begins] It is the first of two clicks.
 * @property {string} [refusal] Why it cannot be done.
 */

/**
 * @typedef {object} Instrument
 * @property {string} label
 * @property {string} key
 * @property {string} icon A path in a box of 20.
 * @property {string} hint
 * @property {(hand: Hand, at: Point) => Intent} [click]
 * @property {(hand: Hand, from: Point, to: Point) => Intent} [drag]
 */

/** @type {(places: Point[]) => Stroke} */
const span = (places) => ({ kind: "divide", places, how: "" });

/** "bc", or "this length". @type {(survey: Survey, ends: Point[], edge?: Edge) => string} */
export function spanName(survey, ends, edge) {
  if (edge && !survey.polygon) return written(edge.name);
  const own = edge?.points.map((name) => name.toLowerCase());
  const names = ends.map((at, index) => own?.[index] || survey.namesAt(at).find(Boolean));
  return names.every(Boolean) ? names.map((name) => shown(survey.paper, name ?? "")).join("") : "this length";
}

/** The names that a change takes off the paper. @type {(survey: Survey, after: Drawing) => string[]} */
function namesGone({ drawing, paper }, after) {
  const left = [...after.points, ...after.far].map(({ name }) => name);
  const gone = [...drawing.points, ...drawing.far].filter(({ name }) => !left.includes(name));
  return gone.map(({ name }) => shown(paper, name));
}

/** "c, e and 2 more lines": all that a change takes away, but for the strokes that were `meant`. @type {(survey: Survey, after: Drawing, meant: number) => string} */
export function goneWords(survey, after, meant) {
  const lines = survey.drawing.strokes.length - after.strokes.length - meant;
  const more = lines > 0 ? [`${lines} more line${lines > 1 ? "s" : ""}`] : [];
  return new Intl.ListFormat("en-GB").format([...namesGone(survey, after), ...more]);
}

/** @type {(survey: Survey, stroke: Stroke, words: string, guessed?: string) => Intent} */
export function adding({ drawing }, stroke, words, guessed) {
  const at = stroke.places[1];
  /** @type {Selection} */
  const selection = { kind: "stroke", index: drawing.strokes.length, guessed };
  return { words, at, ghost: stroke, selection, drawing: named(withStroke(drawing, stroke), guessed, at) };
}

/** @type {(hand: Hand, at: Point) => Intent} */
function naming({ survey, wanted }, at) {
  const name = survey.polygon ? crossingName(survey, at) : wanted;
  const place = survey.called(at);
  /** @type {Selection} */
  const selection = { kind: "point", at, guessed: name };
  if (!name) return { words: `${survey.namesAt(at).length ? "Select" : "Name"} ${place}`, at, selection };
  const words = `Name ${place} ${shown(survey.paper, name)}`;
  // A centre is left unselected, or the next one picked in the circle diagram would land on it too.
  return {
    words,
    at,
    selection: survey.polygon ? selection : undefined,
    drawing: named(survey.drawing, name, at),
  };
}

/** @typedef {{ edge?: Edge, ends: Point[] }} Side */

/** @type {(side: Side) => Side} */
export const reversed = ({ edge, ends }) => ({
  edge: edge && { ...edge, points: edge.points.toReversed() },
  ends: ends.toReversed(),
});

/** @type {(survey: Survey, side: Side) => Side} */
const asDrawn = (survey, side) => (survey.runsAgainstArrow(side.ends) ? reversed(side) : side);

/** The length that a selected stroke measures: a vector's own, or that of the side on a line. @type {(survey: Survey, selection: Selection & { kind: "stroke" }) => Side | undefined} */
export function measuredBy(survey, { index, side: name }) {
  const stroke = survey.drawing.strokes[index];
  const side = survey.sides().find(({ edge }) => edge.name === name);
  if (!side || survey.strokeUnder(side.ends) !== index)
    return stroke.kind === "vector" ? { ends: arrowOf(stroke) } : undefined;
  const [[p, q], [r, s]] = [arrowOf(stroke), side.ends];
  return isStraight(stroke) && dot(minus(q, p), minus(s, r)) < 0 ? reversed(side) : side;
}

/** The stroke that a click means: the one under a side, or else the nearest. @type {(hand: Hand, at: Point, reach: number) => { index: number, side?: Side }} */
function picked({ survey }, at, reach) {
  const side = survey.sideNear(at, reach);
  const under = side && survey.polygon ? survey.strokeUnder(side.ends) : -1;
  const vector = survey.strokeNear(at, 0.75 * reach, ["vector"]);
  return { side, index: vector >= 0 ? vector : under >= 0 || side ? under : survey.strokeNear(at, reach) };
}

/** @type {(survey: Survey, side: Side, divides: boolean, measures: boolean) => Intent} */
function taking(survey, side, divides, measures) {
  const { edge, ends } = measures ? asDrawn(survey, side) : side;
  const name = spanName(survey, ends, edge);
  const verb = [measures && "Measure", divides && (measures ? "divide" : "Divide")]
    .filter(Boolean)
    .join(" or ");
  const words = survey.polygon || !measures ? `${verb} ${name}` : `Put the set square on ${name}`;
  return { words, ghost: span(ends), edge, selection: { kind: "span", ends, divides, measures, edge } };
}

/** @type {Instrument} */
export const DRAW = {
  label: "Draw",
  key: "d",
  icon: "M3 17V3l14 14zM6.5 13.5v-3l3 3z",
  hint: "Drag from a point to draw a line: it snaps along or square to a link. Click a crossing to name it.",
  click(hand, at) {
    const { survey, reach } = hand;
    if (hand.wanted && !survey.polygon) return naming(hand, survey.snapped(at, reach));
    const spot = survey.spotNear(at, reach);
    const { side, index } = picked(hand, at, reach * 0.8);
    if (spot && !(side && spot.kind === "loose")) return naming(hand, spot.at);
    const ghost = survey.drawing.strokes[index];
    const words = side && survey.polygon ? `Measure or alter ${spanName(survey, side.ends, side.edge)}` : "";
    /** @type {Selection} */
    const selection = { kind: "stroke", index, side: side?.edge?.name };
    if (ghost) return { words: words || "Alter or erase this", ghost, selection };
    return side ? taking(survey, side, survey.polygon, true) : { words: "" };
  },
  drag({ survey, reach, chosen }, from, to) {
    const line = dragged(survey, from, to, reach, chosen);
    const guessed = crossingName(survey, line.places[1], [...survey.drawing.strokes, line]);
    const length = amount(distance(from, line.places[1]), survey.paper.unit);
    const words = `${howWords(line.how)}, ${length}${guessed ? `, to ${shown(survey.paper, guessed)}` : ""}`;
    return { ...adding(survey, line, words, guessed), edge: survey.edgeOf(line) };
  },
};

/** @type {(verb: string) => (hand: Hand, at: Point) => Intent} */
const beginning =
  (verb) =>
  ({ survey, reach }, near) => {
    const at = survey.snapped(near, reach);
    return { words: `${verb} ${survey.called(at)}`, at, begins: true };
  };

/** Measure and Divide both take a length, by one click on a side or from end to end. @type {(verb: string, divides: boolean) => Pick<Instrument, "click" | "drag">} */
const spanning = (verb, divides) => ({
  click(hand, at) {
    const { survey, reach } = hand;
    /** @type {{ edge?: Edge, ends: Point[] } | undefined} */
    const side = survey.sideNear(at, reach * 0.8) ?? survey.stretchNear(at, reach * 0.8);
    const spot = survey.spotNear(at, reach);
    if (!side || (spot && spot.kind !== "loose") || (side.edge?.guide && !survey.polygon))
      return beginning(`${verb} from`)(hand, at);
    return {
      ...taking(survey, side, divides, !divides),
      words: `${verb} ${spanName(survey, side.ends, side.edge)}`,
    };
  },
  drag({ survey, reach }, from, to) {
    const at = survey.snapped(to, reach);
    const { ends } = divides ? { ends: [from, at] } : asDrawn(survey, { ends: [from, at] });
    const words = divides ? `Divide ${spanName(survey, ends)}` : spanWords(survey.paper, ends[0], ends[1]);
    return {
      words,
      at,
      ghost: span(ends),
      selection: { kind: "span", ends, divides, measures: !divides },
    };
  },
});

/**
 * Both triangles of the right shape on a side, for each offset point. Which is the image is for the student to say.
 * @type {(survey: Survey, ends: Point[]) => (Intent & { at: Point, ghost: Stroke })[]}
 */
export function images(survey, [p, q]) {
  const offset = thirdPoints(survey, p, q).filter(({ straight }) => !straight);
  const unmarked = offset.filter(({ name }) => !survey.has(name));
  return (unmarked.length ? unmarked : offset).flatMap(({ name, ratio }) =>
    [1, -1].map((side) => {
      const at = atRatio(p, q, { x: ratio.x, y: side * Math.abs(ratio.y) });
      /** @type {Stroke} */
      const ghost = { kind: "image", places: [p, q, at], how: "" };
      const words = `${shown(survey.paper, name)} on the ${side > 0 ? "left" : "right"}`;
      return { words, at, ghost, drawing: named(withStroke(survey.drawing, ghost), name, at) };
    }),
  );
}

/** @type {(survey: Survey, ends: Point[], edge?: Edge) => Intent} */
function imaging(survey, ends, edge) {
  const intent = { words: `Build on ${spanName(survey, ends, edge)}`, at: ends[1], ghost: span(ends) };
  if (images(survey, ends).length) return { ...intent, selection: { kind: "image", ends } };
  const refusal =
    "Take two named images of a link that has an offset point. For a point in line, use Divide.";
  return { ...intent, words: "", refusal };
}

/** @type {Instrument} */
export const PAN = {
  label: "Pan",
  key: "p",
  icon: "M10 2v16M2 10h16M8 4l2-2 2 2M8 16l2 2 2-2M4 8l-2 2 2 2M16 8l2 2-2 2",
  hint: "Drag to move the paper. Shift+drag, or two fingers, does that with any instrument.",
};

/** @type {Instrument[]} */
export const INSTRUMENTS = [
  DRAW,
  {
    label: "Measure",
    key: "m",
    icon: "M2 7h16v6H2zM6 7v3M10 7v3M14 7v3",
    hint: "Click a side or a link, or drag from one point to another, to measure it.",
    ...spanning("Measure", false),
  },
  {
    label: "Divide",
    key: "r",
    icon: "M2 10h16M2 7v6M18 7v6M8 8a2 2 0 100 4 2 2 0 000-4",
    hint: "Drag from one point to another, then type the ratio in which to divide that length.",
    ...spanning("Divide", true),
  },
  {
    label: "Image",
    key: "i",
    icon: "M2 16h16L7 4z",
    hint: "For an offset point: drag between two images of its link, then choose the side that it lies on.",
    click(hand, at) {
      const { survey, reach, selection } = hand;
      const offered = selection?.kind === "image" ? images(survey, selection.ends) : [];
      const corner = least(offered, (each) => distance(each.at, at), 3 * reach);
      const side = !survey.spotNear(at, reach) && survey.sideNear(at, reach);
      return corner ?? (side ? imaging(survey, side.ends, side.edge) : beginning("Start at")(hand, at));
    },
    drag: ({ survey, reach }, from, to) => imaging(survey, [from, survey.snapped(to, reach)]),
  },
  {
    label: "Compass",
    key: "c",
    icon: "M10 2v3M10 5L4 18M10 5l6 13M5 12q5 3 10 0",
    hint: "Drag from the centre to the rim. You can then type the radius.",
    click: beginning("Centre on"),
    drag({ survey, reach }, from, to) {
      const rim = survey.snapped(to, reach);
      const words = `radius ${amount(distance(from, rim), survey.paper.unit)}`;
      return adding(survey, { kind: "arc", places: [from, rim], how: "" }, words);
    },
  },
  {
    label: "Erase",
    key: "e",
    icon: "M8 17l-5-5 9-9 6 6-8 8zM7 8l6 6M8 17h10",
    hint: "Click a line or a name to rub it out. What was built on a line goes with it. Undo brings it back.",
    click(hand, near) {
      const { survey, reach } = hand;
      const point = least(survey.drawing.points, ({ at }) => distance(at, near), reach);
      if (point) {
        const words = `Rub out ${shown(survey.paper, point.name)}`;
        return { words, at: point.at, drawing: withoutNames(survey, [point.name]) };
      }
      const { side, index } = survey.polygon
        ? picked(hand, near, reach)
        : { side: undefined, index: survey.strokeNear(near, reach) };
      if (index < 0) {
        const refusal = side && "That side only joins two points. Rub out a point, or a line that found it.";
        return { words: "", refusal };
      }
      const drawing = reworked(survey, index, null);
      const along = goneWords(survey, drawing, 1);
      return {
        words: `Rub this out${along && `, with ${along}`}`,
        ghost: survey.drawing.strokes[index],
        drawing,
      };
    },
  },
  PAN,
];
