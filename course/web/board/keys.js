// The keyboard on a paper. It moves a pencil, and Enter does there what a click would do.

import { FINE } from "../common/pointing.js";
import { adding, DRAW, INSTRUMENTS, PAN } from "./instruments.js";
import { crossingName } from "./paper/naming.js";
import { bearing, howWords, spanWords, written } from "./paper/notation.js";
import { distance, step, times, ZERO } from "./paper/plane.js";
import { reworked, withoutNames } from "./paper/reworking.js";
import { edgesAt, waysOf } from "./paper/square.js";

/** @import { Pane } from "./pane.js" */
/** @import { Point } from "./paper/plane.js" */

/** @type {Record<string, Point>} On the screen. */
const ARROWS = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};
const [NUDGE, SHOVE, LINE] = [5, 40, 70]; // px: the pencil's step, the paper's, and a new line's length

/** @type {{ key: string, does: string, press: (pane: Pane, back: boolean) => unknown }[]} Shift goes backwards. */
export const KEYS = [
  { key: "Space", does: "next point", press: nextPoint },
  { key: "O", does: "pole", press: (pane) => go(pane, ZERO) },
  { key: "L", does: "next link", press: nextLink },
  { key: "S", does: "draw square to it", press: (pane) => rule(pane, "square") },
  { key: "A", does: "draw along it", press: (pane) => rule(pane, "along") },
  { key: "B", does: "reverse", press: (pane) => pane.board.bar.press("Reverse") },
  { key: "X", does: "next crossing", press: nextCrossing },
  { key: "Enter", does: "click", press: click },
  { key: "N", does: "name", press: name },
  { key: "J", does: "join to another point", press: join },
  { key: "K", does: "select next line", press: nextStroke },
  { key: "Delete", does: "erase", press: erase },
  { key: "F", does: "fit", press: (pane) => pane.fit() },
];

/** @param {Pane} pane */
export function listenToKeys(pane) {
  const { board, surface } = pane;
  surface.addEventListener(
    "keyup",
    (event) => event.key === "Tab" && board.element.classList.add("kb-by-keys"),
  );
  surface.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    // The key then lands in the box, so a length can be typed straight after its drag.
    if (/^[\d.,(]$/.test(event.key)) return board.bar.type();
    const action = actionOf(pane, event);
    if (!action) return;
    event.preventDefault();
    board.element.classList.add("kb-by-keys");
    board.attempt(action);
  });
}

/** @type {(pane: Pane, event: KeyboardEvent) => (() => unknown) | undefined} */
function actionOf(pane, { key, shiftKey }) {
  const { board, viewport } = pane;
  const arrow = ARROWS[key];
  if (arrow && (shiftKey || board.instrument === PAN)) return () => pane.move(times(arrow, SHOVE), ZERO);
  if (arrow) return () => go(pane, viewport.toPaper(step(viewport.toScreen(pane.pencil), arrow, NUDGE)));
  if ("+=-".includes(key)) return () => pane.zoom(key !== "-");
  if (key === "?") return () => board.toolbar.help(true);
  const plain = ({ " ": "Space", Backspace: "Delete" }[key] ?? key).toLowerCase();
  const instrument = INSTRUMENTS.find((each) => each.key === plain);
  const found = KEYS.find((each) => each.key.toLowerCase() === plain);
  return instrument ? () => board.take(instrument) : found && (() => found.press(pane, shiftKey));
}

/**
 * The one after, or before, and round again.
 * @template T
 * @param {T[]} things
 * @param {number} index Of the present one, or -1.
 * @param {boolean} back
 */
function after(things, index, back) {
  return things.at(back ? Math.max(index, 0) - 1 : (index + 1) % things.length);
}

/** @param {Pane} pane */
const intentAt = (pane) => pane.board.intent(pane, pane.pencil, FINE.slop);

/** @type {(pane: Pane, at: Point) => void} */
function go(pane, at) {
  const { board, survey, paper } = pane;
  pane.pencil = at;
  pane.reveal(at);
  const intent = intentAt(pane);
  board.preview(pane, intent, pane.viewport.toScreen(at));
  const far = survey.polygon && distance(at, ZERO) > survey.same;
  const where = far ? `, ${spanWords(paper, ZERO, at)} from the pole` : "";
  board.say(
    `The pencil is on ${survey.called(at)}${where}.${intent?.words ? ` Enter: ${intent.words}.` : ""}`,
  );
}

/** @type {(pane: Pane, places: Point[], back: boolean) => void} */
function goToNext(pane, places, back) {
  const here = places.findIndex((at) => distance(at, pane.pencil) <= pane.survey.same);
  const next = after(places, here, back);
  if (!next) throw new Error("That line crosses no other yet.");
  go(pane, next);
}

/** @type {(pane: Pane, back: boolean) => void} */
function nextPoint(pane, back) {
  goToNext(
    pane,
    pane.survey.spots.map(({ at }) => at),
    back,
  );
}

/** Along the selected line, or else the newest. Those that find a point come first. @type {(pane: Pane, back: boolean) => void} */
function nextCrossing(pane, back) {
  const { board, survey } = pane;
  const selected = board.pane === pane && board.selection?.kind === "stroke" ? board.selection.index : -1;
  const stroke = survey.drawing.strokes.at(selected);
  const places = (stroke ? survey.crossingsOf(stroke) : []).filter(
    (at, index, all) => all.findIndex((other) => distance(at, other) <= survey.same) === index,
  );
  const rank = (/** @type {Point} */ at) =>
    crossingName(survey, at) ? 0 : survey.namesAt(at).length ? 2 : 1;
  goToNext(
    pane,
    places.toSorted((one, other) => rank(one) - rank(other)),
    back,
  );
}

/** The links that have to do with the pencil's point come first. @param {Pane} pane */
const edgesFor = ({ survey, pencil }) => [...new Set([...edgesAt(survey, pencil), ...survey.edges])];

/** @type {(pane: Pane, back: boolean) => void} */
function nextLink(pane, back) {
  const { board } = pane;
  const edges = edgesFor(pane);
  board.chosen = after(
    edges,
    edges.findIndex(({ name }) => name === board.chosen?.name),
    back,
  );
  board.preview(pane);
  const on = board.chosen
    ? `${written(board.chosen.name)}, at ${bearing(board.chosen.direction)}`
    : "nothing";
  board.say(`The set square is on ${on}. S draws square to it, and A along it.`);
}

/** @type {(pane: Pane, how: string) => void} */
function rule(pane, how) {
  const { board, survey, pencil, viewport } = pane;
  const edge = board.chosen ?? edgesFor(pane)[0];
  const way = edge && waysOf(edge).find((each) => each.how.startsWith(how));
  if (!way) throw new Error("There is no link to put the set square on.");
  const places = [pencil, step(pencil, way.direction, LINE / viewport.view.zoom)];
  board.take(DRAW);
  board.perform(pane, {
    ...adding(survey, { kind: "line", places, how: way.how }, howWords(way.how)),
    at: pencil,
  });
}

/** @param {Pane} pane */
function click(pane) {
  const { board } = pane;
  const intent = intentAt(pane);
  if (intent) board.perform(pane, intent);
  if (intent?.selection?.kind === "span" || intent?.selection?.kind === "image") board.bar.enter();
}

/** @param {Pane} pane */
function name(pane) {
  const { board, pencil, survey } = pane;
  const { selection } = board;
  const here = selection?.kind === "point" && distance(selection.at, pencil) <= survey.same;
  if (!here) board.select(pane, { kind: "point", at: pencil });
  board.bar.press("Name");
}

/** @param {Pane} pane */
function join(pane) {
  pane.board.take(DRAW);
  pane.board.perform(pane, { words: "", at: pane.pencil, begins: true });
}

/** The newest first. @type {(pane: Pane, back: boolean) => void} */
function nextStroke(pane, back) {
  const { board } = pane;
  const selected = board.pane === pane && board.selection?.kind === "stroke" ? board.selection.index : -1;
  const index = after([...pane.survey.drawing.strokes.keys()], selected, !back);
  if (index === undefined) throw new Error("Nothing is drawn on this paper yet.");
  board.select(pane, { kind: "stroke", index, side: undefined });
}

/** The selected line, or else the names under the pencil. @param {Pane} pane */
function erase(pane) {
  const { board, survey } = pane;
  const { drawing } = survey;
  const names = survey.namesAt(pane.pencil, drawing.points);
  if (board.pane === pane && board.selection?.kind === "stroke") {
    board.perform(pane, { words: "", drawing: reworked(survey, board.selection.index, null) });
  } else if (names.length) board.perform(pane, { words: "", drawing: withoutNames(survey, names) });
  else throw new Error("Select a line with K, or put the pencil on a named point, to erase it.");
}
