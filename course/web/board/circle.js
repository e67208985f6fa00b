// The circle diagram: a mark for each link, and a chord for each centre that the student has placed.

import { button, html, svg } from "../common/dom.js";
import { tickOf } from "./painting.js";
import { named, unnamed } from "./paper/drawing.js";
import { centreName, linkPairs } from "./paper/naming.js";
import { keyOf, written } from "./paper/notation.js";
import { heading, times } from "./paper/plane.js";

/** @import { Board } from "./board.js" */

export class Circle {
  /** @param {Board} board */
  constructor(board) {
    const { spec } = board;
    this.board = board;
    /** @type {(number: number, radius: number) => import("./paper/plane.js").Point} */
    const mark = (number, radius) => times(heading(((number - 1) * 360) / spec.links.length - 90), radius);
    this.centres = linkPairs(spec).map(([i, j]) => {
      const name = centreName(spec, i, j);
      const [p, q] = [mark(i, 60), mark(j, 60)];
      const pick = () => board.attempt(() => this.pick(name));
      const title = `${spec.links[i - 1].name} and ${spec.links[j - 1].name}`;
      const d = `M${p.x} ${p.y} ${q.x} ${q.y}`;
      const chord = svg(
        "g",
        { onclick: pick },
        svg("path", { d, class: "kb-grip" }),
        svg("path", { d, class: "kb-chord" }),
      );
      return {
        name,
        chord,
        chip: button(written(name), pick, { title, "aria-label": `Centre ${name.slice(1)}` }),
      };
    });
    const links = spec.links.map(({ colour }, index) => {
      const { x, y } = mark(index + 1, 60);
      const ring = svg("circle", { cx: x, cy: y, r: 11, stroke: index ? colour : "currentColor" });
      return svg("g", { class: "kb-link" }, ring, svg("text", { x, y }, String(index + 1)));
    });
    this.erase = button("", () => {
      const [pane] = board.panes;
      board.perform(pane, { words: "", drawing: unnamed(pane.survey.drawing, board.wanted ?? "") });
    });
    this.element = html(
      "div",
      { class: "kb-circle", role: "group", "aria-label": "Circle diagram" },
      svg(
        "svg",
        { viewBox: "-76 -76 152 152", "aria-hidden": "true" },
        svg("circle", { r: 60, class: "kb-thin kb-faint" }),
        ...this.centres.map(({ chord }) => chord),
        ...links,
      ),
      html("div", { class: "kb-centres" }, ...this.centres.map(({ chip }) => chip), this.erase),
    );
  }

  /** It goes on the selected point, or else waits for a click. @param {string} name */
  pick(name) {
    const { board } = this;
    const [pane] = board.panes;
    const { selection } = board;
    if (board.pane === pane && selection?.kind === "point") {
      const { at } = selection;
      return board.perform(pane, { words: "", at, drawing: named(pane.survey.drawing, name, at) });
    }
    board.want(board.wanted === name ? undefined : name);
    const at = pane.survey.find(name);
    if (at) pane.reveal(at);
  }

  update() {
    const { wanted, panes } = this.board;
    const { survey, verdict } = panes[0];
    for (const { name, chord, chip } of this.centres) {
      const state = survey.find(name) ? " ●" : survey.has(name) ? " ∞" : "";
      const judgement = verdict?.points[keyOf(name)];
      const tick = tickOf(judgement);
      chord.setAttribute("class", name === wanted ? "kb-wanted" : state ? "kb-placed" : "");
      chip.textContent = written(name) + (tick ? ` ${tick}` : state);
      chip.setAttribute("aria-pressed", String(name === wanted));
      chip.setAttribute(
        "aria-description",
        tick ? `placed, ${judgement?.state}` : state ? "placed" : "not placed",
      );
    }
    this.erase.hidden = !(wanted && survey.has(wanted));
    this.erase.textContent = `Erase ${written(wanted ?? "")}`;
  }
}
