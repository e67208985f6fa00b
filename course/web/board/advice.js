// What the board says: how to begin, what has just been drawn, and what can be done with it.

import { DRAW, goneWords, measuredBy, spanName } from "./instruments.js";
import { arrowOf } from "./paper/drawing.js";
import { openCrossings, parallelPartner, stillToMark } from "./paper/naming.js";
import { amount, howWords, keyOf, shown, spanWords, written } from "./paper/notation.js";
import { distance } from "./paper/plane.js";

/** @import { Board } from "./board.js" */
/** @import { Pane } from "./pane.js" */
/** @import { Drawing, Stroke } from "./paper/drawing.js" */
/** @import { Survey } from "./paper/survey.js" */

/** How to use the instrument in hand. @param {Board} board */
export function hintFor({ instrument, wanted, main, spec, begun }) {
  if (begun) return "Now click the other end, or move the pencil there and press Enter. Esc gives up.";
  if (instrument !== DRAW) return instrument.hint;
  if (wanted)
    return `Click where ${written(wanted)} lies. If it is at infinity, drag a line towards it from any point.`;
  if (main.figure && spec.centres) {
    return "Pick a centre under the circle, then click its place. Drag from one centre to another to draw a line through both.";
  }
  return instrument.hint;
}

/** @type {(pane: Pane, stroke: Stroke) => string} */
function strokeWords({ survey, paper, viewport }, stroke) {
  const { kind, places, how } = stroke;
  const [p, q] = places;
  const ends = `from ${survey.called(p)}${survey.namesAt(q).length ? ` to ${survey.called(q)}` : ""}`;
  if (kind === "arc")
    return `A circle of radius ${amount(distance(p, q), paper.unit)}. Type a radius to make it exact.`;
  if (kind === "vector") {
    const [tail, head] = arrowOf(stroke);
    const unnamed = survey.polygon && !survey.namesAt(q).length ? " Name its end, or go on from it." : "";
    return `Laid off ${ends}, ${howWords(how)}: ${spanWords(paper, tail, head)}.${unnamed}`;
  }
  if (kind !== "line") return `Found on ${spanName(survey, [p, q])}.`;
  const line = `A line ${ends}, ${howWords(how)}, at ${spanWords(paper, p, q).split(" at ")[1]}.`;
  if (!survey.polygon) return line;
  if (survey.namesAt(q).length) return `${line} Click any side to measure or alter it.`;
  const open = openCrossings(survey);
  if (open.some((at) => viewport.shows(at, 0))) return `${line} Click the ring to name it.`;
  if (open.length) return `${line} Your lines cross far off the paper: check the direction of each.`;
  const partner = parallelPartner(survey, stroke);
  if (partner) return `${line} It never crosses your line ${howWords(partner.how)}: they are parallel.`;
  return `${line} If you know its length, type it now.`;
}

/** @type {(before: Survey, after: Drawing) => string} */
export function erasedWords(before, after) {
  const partly = after.strokes.length < before.drawing.strokes.length && after.strokes.length > 0;
  const along = partly ? goneWords(before, after, 1) : "";
  return along ? `Rubbed out, with ${along}. Undo brings them back.` : "Rubbed out. Undo brings it back.";
}

/** What is selected, and the likely next step. @param {Board} board */
export function selectionWords({ pane, selection }) {
  const { survey, paper } = pane;
  switch (selection?.kind) {
    case "stroke": {
      const stroke = survey.drawing.strokes[selection.index];
      const side = stroke.kind === "line" && measuredBy(survey, selection);
      const words = side
        ? `${spanName(survey, side.ends, side.edge)} is ${spanWords(paper, side.ends[0], side.ends[1])}, drawn ${howWords(stroke.how)}. If you alter it, its points follow.`
        : strokeWords(pane, stroke);
      const judged = pane.verdict?.strokes[selection.index];
      if (judged?.state === "wrong") return `✗ ${judged.reason}`;
      if (judged?.state === "right") return `✓ ${words}`;
      return selection.lost ? `${words} That took away ${selection.lost}.` : words;
    }
    case "span": {
      const { ends, edge, measures } = selection;
      const name = spanName(survey, ends, edge);
      if (edge && !survey.polygon) return `The set square is on ${name}: your next line will prefer it.`;
      if (measures) return `${name} is ${spanWords(paper, ends[0], ends[1])}.`;
      return `Type the share of ${name}. More than 1 goes beyond its end, and less than 0 behind its start.`;
    }
    case "image":
      return "An image has its letters in the same order round it as its link has. Click the corner that does.";
    case "point":
      if (survey.namesAt(selection.at, survey.drawing.points).length)
        return `This is ${survey.called(selection.at)}. ${pane.verdict?.points[keyOf(survey.namesAt(selection.at)[0])]?.reason ?? ""}`.trim();
      return survey.spec.centres && !survey.polygon
        ? "Pick its centre under the circle, or type a name."
        : "Give it a name, if it needs one.";
    default:
      return "";
  }
}

/** @param {Survey} survey */
export function progressWords(survey) {
  const asked = survey.polygon ? survey.paper.names : Object.keys(survey.spec.centres ?? {});
  if (!asked.length) return survey.polygon ? "For your working: not marked" : "";
  const left = stillToMark(survey).map((name) => shown(survey.paper, name));
  return left.length ? `Still to place: ${left.join(", ")}` : "All placed";
}
