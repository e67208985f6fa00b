// The board on paper: the figure at its true scale, and each drawing that has been begun.

import { figureOf, html, svg } from "../common/dom.js";
import { Figure } from "./figure.js";
import { paintDrawing, paintScale } from "./painting.js";
import { Viewport } from "./viewport.js";

/** @import { Board } from "./board.js" */

const SIZE = { width: 640, height: 400 };

/** @param {Board} board */
export function printed({ spec, panes, folder }) {
  const drawings = panes.filter(({ paper }) => folder.leaf(paper).text);
  return [
    figureOf(spec.figure),
    ...drawings.map(({ paper, survey, title }) => {
      const viewport = Object.assign(new Viewport(paper.scale), SIZE);
      const figure = survey.polygon ? undefined : new Figure(spec);
      viewport.fit([...survey.extent(), ...(figure?.corners ?? [])]);
      figure?.place(viewport);
      const shapes = [...paintDrawing(survey, viewport, undefined, figure?.labels(viewport))];
      if (!figure) shapes.push(...paintScale(paper, viewport));
      const drawing = svg("svg", { ...SIZE, class: "kb-printed" }, figure?.element, ...shapes);
      return html("figure", {}, html("figcaption", {}, title), drawing);
    }),
  ];
}
