// The configuration diagram that Python drew, as the ground of the first paper.

import { figureOf, svg } from "../common/dom.js";

/** @import { Box } from "./labels.js" */
/** @import { Spec } from "./paper/spec.js" */
/** @import { Viewport } from "./viewport.js" */

const LEGIBLE = 4; // px to a millimetre, below which the lettering is enlarged

/** @type {(pixels: number, room: number) => number} */
const growth = (pixels, room) => Math.min(Math.max(LEGIBLE / pixels, 1), room);

export class Figure {
  /** @param {Spec} spec */
  constructor(spec) {
    const drawn = figureOf(spec.figure);
    const { x, y, width, height } = drawn.viewBox.baseVal;
    this.scale = spec.papers[0].scale;
    this.origin = spec.origin;
    this.corners = [this.#toPaper(x, y), this.#toPaper(x + width, y + height)];
    this.description = drawn.querySelector("desc")?.textContent ?? "";
    this.texts = [...drawn.querySelectorAll("text")].map((text) => {
      const [across, down, size] = ["x", "y", "font-size"].map((name) => Number(text.getAttribute(name)));
      // Towards the ink, so that a link's colour can be read on light paper and on dark.
      text.style.fill = `color-mix(in srgb, ${text.getAttribute("fill")} 70%, var(--kc-ink))`;
      const half = 0.3 * size * (text.textContent?.length ?? 0);
      const middle = across + (text.hasAttribute("text-anchor") ? half : 0);
      // A label grows about its middle. A line of the caption grows until it meets the next, or the edge.
      const room = middle === across ? 1.8 : Math.max(1, Math.min(1.3, (x + width - across) / (1.7 * half)));
      return { text, at: this.#toPaper(middle, down - size / 3), half, size, room };
    });
    // A title would be a tooltip over the whole paper.
    const shapes = [...drawn.children].filter((child) => !child.matches("title, desc"));
    this.element = svg("g", { class: "kb-figure" }, ...shapes);
  }

  /** @type {(x: number, y: number) => import("./paper/plane.js").Point} */
  #toPaper(x, y) {
    return { x: x * this.scale - this.origin[0], y: -y * this.scale - this.origin[1] };
  }

  /** @param {Viewport} viewport */
  place(viewport) {
    const { x, y } = viewport.toScreen(this.#toPaper(0, 0));
    const pixels = viewport.view.zoom * this.scale;
    this.element.setAttribute("transform", `translate(${x} ${y}) scale(${pixels})`);
    for (const { text, size, room } of this.texts) {
      const grown = size * growth(pixels, room);
      text.setAttribute("font-size", grown.toFixed(2));
      text.setAttribute("dy", ((grown - size) / 3).toFixed(2));
    }
  }

  /** Where its lettering is on the screen, for the student's names to keep clear of. @type {(viewport: Viewport) => Box[]} */
  labels(viewport) {
    const pixels = viewport.view.zoom * this.scale;
    return this.texts.map(({ at, half, size, room }) => ({
      ...viewport.toScreen(at),
      across: half * pixels * growth(pixels, room),
      up: (size / 2) * pixels * growth(pixels, room),
    }));
  }
}
