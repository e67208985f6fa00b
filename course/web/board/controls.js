// The controls for each kind of selection.

import { calculate } from "../common/arithmetic.js";
import { html } from "../common/dom.js";
import { action, menu, nameControls, numberBox, reading, together } from "./fields.js";
import { DRAW, goneWords, images, measuredBy, reversed, spanName } from "./instruments.js";
import { atInfinity, endOf, named, unnamed, withStroke } from "./paper/drawing.js";
import { dividingName, namesFor, openCrossings, tipName } from "./paper/naming.js";
import { amount, bearing, howWords, lengthTyped, shareTyped, unitShown, written } from "./paper/notation.js";
import {
  atRatio,
  degrees,
  distance,
  dot,
  heading,
  least,
  minus,
  parallel,
  ratioOf,
  step,
  towards,
  ZERO,
} from "./paper/plane.js";
import { reworked } from "./paper/reworking.js";
import { waysOf } from "./paper/square.js";

/** @import { Child } from "../common/dom.js" */
/** @import { Selection } from "./instruments.js" */
/** @import { Pane } from "./pane.js" */
/** @import { Drawing, Stroke } from "./paper/drawing.js" */
/** @import { Point } from "./paper/plane.js" */
/** @import { Survey } from "./paper/survey.js" */

const TERMS = ["radial", "tangential", "Coriolis", "sliding"];

/** @type {(pane: Pane, selection: Selection) => Child[]} */
export function controlsFor(pane, selection) {
  const { board, survey } = pane;
  switch (selection.kind) {
    case "stroke":
      return strokeControls(pane, selection);
    case "span":
      return spanControls(pane, selection);
    case "image":
      return [
        html("span", {}, `Seen along ${spanName(survey, selection.ends)}, put`),
        ...images(survey, selection.ends).map((image) =>
          action(pane, image.words, () => board.perform(pane, image)),
        ),
      ];
    default: {
      const { at } = selection;
      const line = () => {
        board.take(DRAW);
        board.perform(pane, { words: "", at, begins: true });
      };
      const index = survey.finderOf(at);
      const measured = survey.polygon && distance(at, ZERO) > survey.same;
      return [
        nameControls(pane, () => at, selection),
        action(pane, "Line from here", line),
        index >= 0 && action(pane, "Alter it", () => board.select(pane, { kind: "stroke", index })),
        measured && reading(pane, () => ({ label: "From the pole:", ends: [ZERO, at] })),
      ];
    }
  }
}

/** @type {(pane: Pane, selection: Selection & { kind: "span" }) => Child[]} */
function spanControls(pane, selection) {
  const { board, survey } = pane;
  const { ends, edge, measures, divides } = selection;
  const [p, q] = ends;
  /** @type {{ at?: Point, guessed?: string }} */
  const found = {};
  const ratio = () =>
    numberBox(
      pane,
      "Ratio",
      () => "as 50/155",
      (before, typed) => {
        const at = atRatio(p, q, { x: shareTyped(typed), y: 0 });
        Object.assign(found, { at, guessed: dividingName(before, p, q) });
        const drawing = withStroke(before.drawing, { kind: "divide", places: [p, q, at], how: "" });
        return { at, drawing: named(drawing, found.guessed, at) };
      },
    );
  return [
    measures && reading(pane, () => ({ label: `${spanName(survey, ends, edge)} =`, ends })),
    divides && together(ratio(), `of the way from ${survey.called(p)}`),
    action(pane, "Reverse", () => board.select(pane, { ...selection, ...reversed(selection) })),
    divides && nameControls(pane, () => found.at, found),
  ];
}

/** @type {(pane: Pane, selection: Selection & { kind: "stroke" }) => Child[]} */
function strokeControls(pane, selection) {
  const { board, paper } = pane;
  const { index } = selection;
  const now = () => pane.survey.drawing.strokes[index];

  /** What each drawing was altered from, so that a second try brings back what the first one lost. @type {WeakMap<Drawing, { from: Survey, guessed?: string }>} */
  const origins = new WeakMap();

  /** The paper with this stroke altered, and what was built on it. @type {(survey: Survey, change: Partial<Stroke>) => { drawing: Drawing, at: Point }} */
  function altered(survey, change) {
    const origin = origins.get(survey.drawing) ?? { from: survey, guessed: selection.guessed };
    origins.set(survey.drawing, origin);
    const stroke = { ...survey.drawing.strokes[index], ...change };
    const laidOff = stroke.kind !== origin.from.drawing.strokes[index].kind;
    // A line that is given a length no longer ends at the crossing that it was named for.
    const from = laidOff ? origin.from.with(unnamed(origin.from.drawing, origin.guessed ?? "")) : origin.from;
    let drawing = reworked(from, index, stroke);
    selection.lost = goneWords(from, drawing, 0);
    if (laidOff) {
      const bare = !survey.namesAt(endOf(stroke), drawing.points).length;
      selection.guessed = bare ? tipName(survey.with(drawing), stroke) : undefined;
      drawing = named(drawing, selection.guessed, endOf(stroke));
    } else origins.set(drawing, origin);
    return { drawing, at: endOf(drawing.strokes[index]) };
  }
  /** @param {Partial<Stroke>} change */
  function alter(change) {
    const { drawing, at } = altered(pane.survey, change);
    board.amend(pane, drawing, at);
  }

  const { kind } = now();
  const erase = action(pane, "Erase it", () =>
    board.perform(pane, { words: "", drawing: reworked(pane.survey, index, null) }),
  );
  const names = nameControls(pane, () => endOf(now()), selection);
  // A stroke that has just been drawn needs the room for its own controls.
  const measure =
    "side" in selection &&
    reading(pane, () => {
      const side = measuredBy(pane.survey, selection);
      return side && { label: `${spanName(pane.survey, side.ends, side.edge)} =`, ends: side.ends };
    });
  if (kind === "image") return [measure, names, erase];
  if (kind === "divide") {
    const share = () => ratioOf(now().places[0], now().places[1], now().places[2]).x.toPrecision(4);
    const ratio = numberBox(pane, "Ratio", share, (before, typed) => {
      const [p, q] = before.drawing.strokes[index].places;
      return altered(before, { places: [p, q, atRatio(p, q, { x: shareTyped(typed), y: 0 })] });
    });
    return [measure, ratio, names, erase];
  }

  const size = () => amount(distance(now().places[0], now().places[1]), "").trim();
  const length = numberBox(pane, kind === "arc" ? "Radius" : "Length", size, (before, typed) => {
    const [p, q] = before.drawing.strokes[index].places;
    const places = [p, step(p, towards(p, q), lengthTyped(paper, typed))];
    return altered(before, { kind: kind === "arc" ? kind : "vector", places });
  });
  const typed = together(length, unitShown(paper.unit));
  if (kind === "arc") return [typed, erase];

  const reverse = action(pane, "Reverse", () => {
    const [p, q] = now().places;
    alter({ places: [p, atRatio(p, q, { x: -1, y: 0 })] });
  });
  return [
    measure,
    ...directionControls(pane, now, altered),
    // A side's length is not its line's, unless the line was dragged all the way.
    (!selection.side || kind === "vector" || pane.survey.namesAt(endOf(now())).length > 0) && typed,
    reverse,
    ...(paper.kind === "acceleration" ? termControls(pane, now, alter) : []),
    pane.survey.polygon ? !selection.side && names : infinityControl(pane, now),
    farControl(pane, now),
    erase,
  ];
}

/**
 * For two links that are too nearly parallel for a drag to tell apart, and for an angle that is given.
 * @type {(pane: Pane, now: () => Stroke, altered: (survey: Survey, change: Partial<Stroke>) => { drawing: Drawing, at: Point }) => Child[]}
 */
function directionControls(pane, now, altered) {
  const { board, survey } = pane;
  const ways = survey.edges.flatMap(waysOf);
  const drawn = now();
  const hows = new Set([drawn.how, ...ways.map(({ how }) => how), ""]);
  const options = [...hows].map((how) => [how, how ? howWords(how) : "at an angle"]);
  /** @type {(before: Survey, how: string, direction: Point) => { drawing: Drawing, at: Point }} */
  function turned(before, how, direction) {
    const [p, q] = now().places;
    return altered(before, { how, places: [p, step(p, direction, distance(p, q))] });
  }
  /** @param {string} how */
  function choose(how) {
    const both = ways.filter((way) => way.how === how).map(({ direction }) => direction);
    const [p, q] = (how === drawn.how && !both.length ? drawn : now()).places;
    const { drawing, at } = turned(
      pane.survey,
      how,
      least(both, (each) => -dot(each, towards(p, q))) ?? towards(p, q),
    );
    board.amend(pane, drawing, at);
  }
  const angle = numberBox(
    pane,
    "Angle",
    () => bearing(minus(now().places[1], now().places[0])),
    (before, typed) => turned(before, "", heading(calculate(typed.replace("°", "")))),
  );
  angle.querySelector("input")?.setAttribute("class", "kb-short");
  board.bar.updates.push(() => Object.assign(angle, { hidden: Boolean(now().how) }));
  return [menu(pane, "Direction", options, () => now().how, choose), angle];
}

/** @type {(pane: Pane, now: () => Stroke, alter: (change: Partial<Stroke>) => void) => Child[]} */
function termControls(pane, now, alter) {
  const terms = [["", "no label"], ...TERMS.map((term) => [term, term])];
  const flip = action(pane, "Flip head", () => alter({ back: !now().back }));
  flip.title = "For a component that ends at the point that you drew it from";
  pane.board.bar.updates.push(() => Object.assign(flip, { hidden: now().kind !== "vector" }));
  return [
    menu(
      pane,
      "Label",
      terms,
      () => now().term ?? "",
      (term) => alter({ term }),
    ),
    flip,
  ];
}

/** For a crossing that is off the paper. @type {(pane: Pane, now: () => Stroke) => Child} */
function farControl(pane, now) {
  const { board, viewport } = pane;
  const unseen = () => {
    const { survey } = pane;
    return (survey.polygon ? openCrossings(survey) : survey.crossingsOf(now())).find(
      (at) => !viewport.shows(at, 0),
    );
  };
  const seek = action(pane, "Show far crossing", () => {
    const at = unseen();
    if (at) pane.reveal(at);
    board.say(at ? "The crossing is in view." : "Every crossing of this line is in view.");
  });
  board.bar.updates.push(() => Object.assign(seek, { hidden: !unseen() }));
  return seek;
}

/** @type {(pane: Pane, now: () => Stroke) => Child} */
function infinityControl(pane, now) {
  const { board } = pane;
  const way = () => towards(now().places[0], now().places[1]);
  const centres = namesFor(pane.survey);
  if (!centres.length) return null;
  const along = () =>
    pane.survey.drawing.far.findLast(({ angle }) => parallel(way(), heading(angle)))?.name ?? "";
  const options = [["", "none"], ...centres.map((name) => [name, written(name)])];
  const far = menu(pane, "At infinity along it", options, along, (name) => {
    const { drawing } = pane.survey;
    board.wanted = undefined;
    board.amend(
      pane,
      name ? atInfinity(drawing, name, degrees(way())) : unnamed(drawing, along()),
      now().places[0],
    );
  });
  return together("At infinity along it", far);
}
