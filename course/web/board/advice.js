// What the board says: how to begin, what has just been drawn, and what can be done with it.

import { DRAW, spanName } from "./instruments.js";
import { openCrossings, stillToMark } from "./paper/naming.js";
import { amount, howWords, shown, spanWords, written } from "./paper/notation.js";
import { distance } from "./paper/plane.js";

/** @import { Board } from "./board.js" */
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

/** What is selected, and the likely next step. @param {Board} board */
export function selectionWords({ pane, selection }) {
  const { survey, paper } = pane;
  switch (selection?.kind) {
    case "stroke": {
      const { kind, places, how } = survey.drawing.strokes[selection.index];
      const [p, q] = places;
      const ends = `from ${survey.called(p)}${survey.namesAt(q).length ? ` to ${survey.called(q)}` : ""}`;
      if (kind === "arc")
        return `A circle of radius ${amount(distance(p, q), paper.unit)}. Type a radius to make it exact.`;
      const unnamed = survey.polygon && !survey.namesAt(q).length ? " Name its end, or go on from it." : "";
      if (kind === "vector")
        return `Laid off ${ends}, ${howWords(how)}: ${spanWords(paper, p, q)}.${unnamed}`;
      if (kind !== "line") return `Found on ${spanName(survey, [p, q])}.`;
      const line = `A line ${ends}, ${howWords(how)}, at ${spanWords(paper, p, q).split(" at ")[1]}.`;
      if (!survey.polygon) return line;
      if (survey.namesAt(q).length) return `${line} Click any side to measure it.`;
      if (openCrossings(survey).length) return `${line} Click the ring to name it.`;
      return `${line} If you know its length, type it now.`;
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
        return `This is ${survey.called(selection.at)}.`;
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
