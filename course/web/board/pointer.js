// What the pointer does on a paper: hovering previews, and a click or a drag uses the instrument in hand.

import { listen } from "../common/pointing.js";
import { DRAW, PAN } from "./instruments.js";

/** @import { Pane } from "./pane.js" */

/** @param {Pane} pane */
export function listenToPointer(pane) {
  const { board, surface, viewport } = pane;
  surface.addEventListener("pointerdown", () => board.element.classList.remove("kb-by-keys"));
  listen(surface, {
    start(pixel, reach) {
      if (!board.instrument.drag) return undefined;
      const at = viewport.toPaper(pixel);
      const snapped = pane.survey.snapped(at, reach / viewport.view.zoom);
      // A line starts from something, so a drag on bare paper is free to move it.
      return board.instrument === DRAW && snapped === at ? undefined : snapped;
    },
    hover: (pixel, reach, from) =>
      board.preview(pane, board.intent(pane, viewport.toPaper(pixel), reach, from), pixel),
    release(pixel, reach, from) {
      const intent = board.instrument !== PAN && board.intent(pane, viewport.toPaper(pixel), reach, from);
      if (intent) board.perform(pane, intent);
      else board.preview(pane);
    },
    leave(panned) {
      if (panned && board.instrument === DRAW && !pane.survey.drawing.strokes.length) {
        board.say(
          `That moved the paper. To draw, start the drag on ${pane.figure ? "a point" : "the pole"}.`,
        );
      }
      board.preview(pane);
    },
    move: (from, to, factor) => pane.move(from, to, factor),
  });
}
