// One paper on the screen: the part of it that is in view, its pencil, and its zoom buttons.

import { button, html, svg } from "../common/dom.js";
import { Figure } from "./figure.js";
import { paintDrawing, paintIntent, paintScale, paintSelection } from "./painting.js";
import { ZERO } from "./paper/plane.js";
import { Survey } from "./paper/survey.js";
import { Viewport } from "./viewport.js";

/** @import { Board, Verdict } from "./board.js" */
/** @import { Intent } from "./instruments.js" */
/** @import { Point } from "./paper/plane.js" */
/** @import { Paper } from "./paper/spec.js" */

export const TITLES = { configuration: "Mechanism", velocity: "Velocity", acceleration: "Acceleration" };
const CROWDED = 40; // strokes
const SNUG = 14; // px round the figure, which holds its own labels
const STEP = 1.4; // of one press on a zoom button

export class Pane {
  /** Where the keyboard works. @type {Point} */
  pencil = ZERO;
  /** @type {{ text: string, verdict?: Verdict } | undefined} */
  #judged;
  /** Until the student moves the view, it follows the pane's size. */
  moved = false;
  /** @type {Survey | undefined} */
  #survey;

  /**
   * @param {Board} board
   * @param {Paper} paper
   */
  constructor(board, paper) {
    this.board = board;
    this.paper = paper;
    this.viewport = new Viewport(paper.scale);
    this.figure = paper.kind === "configuration" ? new Figure(board.spec) : undefined;
    this.layers = { lit: svg("g"), drawing: svg("g"), intent: svg("g") };
    this.title = TITLES[paper.kind] + (this.figure ? "" : " polygon");
    this.surface = html(
      "div",
      {
        class: "kb-surface",
        role: "application",
        tabindex: 0,
        "aria-label": this.title,
        "aria-description": `${this.figure?.description ?? ""} Press ? for the keys.`.trim(),
      },
      svg("svg", { "aria-hidden": "true" }, this.figure?.element, this.layers.drawing),
      // What follows the pointer is on a sheet of its own, so that the drawing under it is not painted again.
      svg("svg", { "aria-hidden": "true", class: "kb-overlay" }, this.layers.lit, this.layers.intent),
    );
    /** @type {(label: string, name: string, action: () => void) => HTMLElement} */
    const control = (label, name, action) =>
      button(label, action, { "aria-label": name, title: name, tabindex: -1 });
    this.unread = html("div", { class: "kb-unread", hidden: true });
    this.element = html(
      "div",
      { class: `kb-pane kb-${paper.kind}` },
      this.surface,
      html(
        "div",
        { class: "kb-zoom" },
        control("−", "Zoom out", () => this.zoom(false)),
        control("+", "Zoom in", () => this.zoom(true)),
        control("Fit", "Fit", () => this.fit()),
      ),
      this.unread,
    );
  }

  get survey() {
    const { spec, folder } = this.board;
    const [drawing, configuration] = [this.paper, spec.papers[0]].map((paper) => folder.drawing(paper));
    if (this.#survey?.drawing !== drawing || this.#survey.configuration !== configuration) {
      this.#survey = new Survey(spec, this.paper, drawing, configuration);
    }
    return this.#survey;
  }

  /** A verdict stands only on the drawing that it was given for. */
  get verdict() {
    return this.#judged?.text === this.board.folder.leaf(this.paper).text ? this.#judged.verdict : undefined;
  }

  /** @param {Verdict} [verdict] */
  judge(verdict) {
    this.#judged = { text: this.board.folder.leaf(this.paper).text, verdict };
    this.paint();
  }

  /** Take the size that the page has given it. A hidden pane has none, and keeps its view. */
  resize() {
    const { clientWidth: width, clientHeight: height } = this.surface;
    const { viewport } = this;
    if (!width || !height || (width === viewport.width && height === viewport.height)) return;
    Object.assign(viewport, { width, height });
    if (this.moved) this.paint();
    else this.fit();
  }

  fit() {
    const places = this.survey.extent();
    if (this.figure) this.viewport.fit([...places, ...this.figure.corners], undefined, SNUG);
    else this.viewport.fit(places);
    this.moved = false;
    this.paint();
  }

  /** In on the pencil, if that is in view, and out from the middle. @param {boolean} closer */
  zoom(closer) {
    const { viewport, pencil } = this;
    const about = viewport.toScreen(closer && viewport.shows(pencil) ? pencil : viewport.view.middle);
    this.move(about, about, closer ? STEP : 1 / STEP);
  }

  /** @type {Viewport["move"]} */
  move(from, to, factor) {
    this.viewport.move(from, to, factor);
    this.moved = true;
    this.paint();
  }

  /** Bring these places into view, if they are not. @param {...Point} places */
  reveal(...places) {
    const points = this.survey.points.map(({ at }) => at);
    if (this.figure) this.viewport.reveal(places, [...points, ...this.figure.corners], SNUG);
    else this.viewport.reveal(places, this.survey.extent());
    this.paint();
  }

  paint() {
    const { board, viewport, survey, figure, layers } = this;
    if (!viewport.width) return;
    // For tests and benchmarks, which must know where on the screen a place is.
    this.surface.dataset.view = JSON.stringify(viewport.view);
    figure?.place(viewport);
    layers.drawing.classList.toggle("kb-crowded", survey.drawing.strokes.length > CROWDED);
    layers.drawing.replaceChildren(
      ...paintDrawing(survey, viewport, this.verdict, [
        { x: viewport.width - 58, y: viewport.height - 19, across: 54, up: 15 }, // the zoom buttons
        ...(figure?.labels(viewport) ?? []),
      ]),
      ...(figure ? [] : paintScale(survey.paper, viewport)),
    );
    this.preview();
    this.light(board.chosen);
  }

  /** Light what is selected here and, in the figure, the link that the set square is on. @param {Intent["edge"]} edge */
  light(edge) {
    const { board, viewport } = this;
    const selection = board.pane === this ? board.selection : undefined;
    const ends = this.figure && edge?.ends;
    this.layers.lit.replaceChildren(...paintSelection(this.survey, viewport, selection, ends));
  }

  /** Show what a click or a release would do. @type {(intent?: Intent, pointer?: Point) => void} */
  preview(intent, pointer) {
    const { viewport, board } = this;
    const begun = board.pane === this ? board.begun : undefined;
    this.layers.intent.replaceChildren(...paintIntent(viewport, this.pencil, begun, intent, pointer));
  }
}
