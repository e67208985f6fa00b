// The row of instruments, Undo and Redo, and the page of help.

import { button, html, svg } from "../common/dom.js";
import { INSTRUMENTS } from "./instruments.js";
import { KEYS } from "./keys.js";
import { BLANK } from "./paper/drawing.js";

/** @import { Board } from "./board.js" */

const HELP = [
  [
    "A known vector",
    "Drag from its start, roughly the right way. Then type its length, or a sum such as 0.04*12.57.",
  ],
  [
    "A known direction",
    "Drag from a point and type nothing. Stop on another line, or click the crossing, to name it.",
  ],
  [
    "The right link",
    "A line snaps along or square to a link. Click a link in the mechanism first to prefer that one.",
  ],
  [
    "A mistake",
    "Click a line or a side to alter or erase it. What you built on it follows, or goes with it.",
  ],
  [
    "A centre",
    "Pick it in the circle diagram, then click its place. Drag between two centres for a line through both.",
  ],
  [
    "The view",
    "Drag bare paper to move it. Pinch, or hold Ctrl and turn the wheel, to zoom. Fit shows everything.",
  ],
];

/** @param {string} d */
const icon = (d) => svg("svg", { viewBox: "0 0 20 20", "aria-hidden": "true" }, svg("path", { d }));

/** @param {{ key: string, does: string }[]} keys */
const legend = (keys) => keys.map(({ key, does }) => html("span", {}, html("kbd", {}, key), ` ${does}`));

export class Toolbar {
  /** @param {Board} board */
  constructor(board) {
    this.board = board;
    this.instruments = INSTRUMENTS.map((instrument) => {
      const { label, key } = instrument;
      const control = button(icon(instrument.icon), () => board.take(instrument), {
        "aria-label": label,
        title: `${label} (${key.toUpperCase()})`,
      });
      control.append(html("span", {}, label));
      return control;
    });
    this.undo = button("Undo", () => board.retrace(true), { title: "Ctrl+Z" });
    this.redo = button("Redo", () => board.retrace(false), { title: "Ctrl+Y" });
    this.clear = button("Clear", () => board.perform(board.main, { words: "", drawing: BLANK }), {
      title: "Rub out all of this paper. Undo brings it back",
    });
    this.asks = button("Help", () => this.help(Boolean(this.page.hidden)), { "aria-expanded": "false" });
    this.element = html(
      "div",
      { class: "kb-tools" },
      html("div", { role: "group", "aria-label": "Instruments" }, ...this.instruments),
      html("div", {}, this.undo, this.redo, this.clear, this.asks),
    );
    this.keys = html(
      "p",
      { class: "kb-keys", "aria-hidden": "true" },
      ...legend([...KEYS.slice(0, 9), { key: "?", does: "more" }]),
    );
    const more = [
      { key: "0–9", does: "type a length" },
      { key: "Arrows", does: "move the pencil" },
      { key: "Shift+arrows", does: "move the paper" },
      { key: "+ −", does: "zoom" },
      { key: "Tab", does: "go to the selection's controls" },
      { key: "Esc", does: "let go" },
      ...INSTRUMENTS.map(({ key, label }) => ({ key: key.toUpperCase(), does: label })),
    ];
    this.page = html(
      "div",
      { class: "kb-help", role: "region", "aria-label": "How to use the board", tabindex: 0, hidden: true },
      button("Close", () => this.help(false)),
      html(
        "dl",
        {},
        ...HELP.flatMap(([term, words]) => [html("dt", {}, term), html("dd", {}, words)]),
        html("dt", {}, "Keys, on a paper"),
        html("dd", { class: "kb-legend" }, ...legend([...KEYS, ...more])),
      ),
    );
  }

  /** @param {boolean} open */
  help(open) {
    this.page.hidden = !open;
    this.asks.setAttribute("aria-expanded", String(open));
    (open ? this.page : this.board.main.surface).focus({ preventScroll: true });
  }

  update() {
    const { instrument, folder, main } = this.board;
    for (const [index, control] of this.instruments.entries()) {
      control.setAttribute("aria-pressed", String(INSTRUMENTS[index] === instrument));
    }
    const idle = [!folder.past.length, !folder.future.length, !folder.leaf(main.paper).text];
    for (const [index, control] of [this.undo, this.redo, this.clear].entries()) {
      // The keys would be lost with the focus, if it stayed on a button that is disabled.
      if (idle[index] && control === document.activeElement) main.surface.focus({ preventScroll: true });
      control.disabled = idle[index];
    }
  }
}
