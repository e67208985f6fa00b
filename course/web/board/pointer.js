// Mouse, pen and fingers on a paper: hovering previews, a press that moves is a drag, and two fingers move the view.

import { DRAW, PAN } from "./instruments.js";
import { distance, plus, times } from "./paper/plane.js";

/** @import { Pane } from "./pane.js" */
/** @import { Point } from "./paper/plane.js" */

/** In pixels: how far the pencil snaps, and how far a press may wander and still be a click. */
export const FINE = { reach: 12, slop: 5 };
const FINGER = { reach: 20, slop: 10 };

/** @param {Pane} pane */
export function listenToPointer(pane) {
  const { board, surface, viewport } = pane;
  /** @type {Map<number, Point>} */
  const down = new Map();
  /** A drag from `from` draws. With none, it moves the paper. @type {{ start: Point, from?: Point, drags: boolean, pen: boolean } | undefined} */
  let press;

  /** @param {MouseEvent} event */
  function pixelOf({ clientX, clientY }) {
    // A page may be enlarged by CSS, and the pointer's pixels are then not the paper's.
    const { left, top, width } = surface.getBoundingClientRect();
    return times({ x: clientX - left, y: clientY - top }, surface.offsetWidth / width || 1);
  }
  const touchOf = (/** @type {PointerEvent} */ event) => (event.pointerType === "touch" ? FINGER : FINE);

  /** @type {(event: PointerEvent, pixel: Point) => Point | undefined} */
  function startOf(event, pixel) {
    const { instrument } = board;
    if (event.shiftKey || event.button || !instrument.drag) return undefined;
    const at = viewport.toPaper(pixel);
    const snapped = pane.survey.snapped(at, touchOf(event).reach / viewport.view.zoom);
    // A line starts from something, so a drag on bare paper is free to move it.
    return instrument === DRAW && snapped === at ? undefined : snapped;
  }

  /** @type {(event: PointerEvent, pixel: Point) => import("./instruments.js").Intent | undefined} */
  function intentOf(event, pixel) {
    const { reach, slop } = touchOf(event);
    // A drag that comes back to where it began is given up.
    if (press?.drags && (!press.from || distance(pixel, press.start) < slop)) return undefined;
    return board.intent(pane, viewport.toPaper(pixel), reach, press?.drags ? press.from : undefined);
  }

  surface.addEventListener("pointerdown", (event) => {
    // The hand that holds a pen rests on the glass.
    if (event.button > 1 || (press?.pen && event.pointerType === "touch")) return;
    const [pixel, pen] = [pixelOf(event), event.pointerType === "pen"];
    if (pen) down.clear();
    down.set(event.pointerId, pixel);
    surface.setPointerCapture(event.pointerId);
    surface.focus({ preventScroll: true });
    board.element.classList.remove("kb-by-keys");
    press = {
      start: pixel,
      from: down.size > 1 ? undefined : startOf(event, pixel),
      drags: down.size > 1,
      pen,
    };
  });

  surface.addEventListener("pointermove", (event) => {
    const [pixel, last] = [pixelOf(event), down.get(event.pointerId)];
    if (down.size && !(last && press)) return;
    if (last && press) {
      press.drags ||= distance(pixel, press.start) > touchOf(event).slop;
      if (!press.drags) return;
      down.set(event.pointerId, pixel);
      if (!press.from) {
        const other = [...down.values()].find((each) => each !== pixel);
        if (!other) return pane.move(last, pixel);
        const [before, after] = [last, pixel].map((each) => times(plus(each, other), 0.5));
        return pane.move(before, after, distance(pixel, other) / distance(last, other) || 1);
      }
    }
    board.preview(pane, intentOf(event, pixel), pixel);
  });

  surface.addEventListener("pointerup", (event) => {
    if (!down.delete(event.pointerId) || down.size) return;
    const intent = press && !event.button && board.instrument !== PAN && intentOf(event, pixelOf(event));
    if (press?.drags && !press.from && board.instrument === DRAW && !pane.survey.drawing.strokes.length) {
      board.say(`That moved the paper. To draw, start the drag on ${pane.figure ? "a point" : "the pole"}.`);
    }
    press = undefined;
    if (intent) board.perform(pane, intent);
    else board.preview(pane);
  });

  function giveUp() {
    down.clear();
    press = undefined;
    board.preview(pane);
  }
  surface.addEventListener("pointercancel", (event) => down.has(event.pointerId) && giveUp());
  surface.addEventListener("keydown", (event) => event.key === "Escape" && giveUp());
  surface.addEventListener("pointerleave", () => down.size || board.preview(pane));
  // Otherwise a quick drag counts as a fling, and the browser swallows the next tap to stop it.
  surface.addEventListener("touchmove", (event) => event.cancelable && event.preventDefault(), {
    passive: false,
  });
  // In a notebook, a press would go on to select the cell, and take the focus with it.
  surface.addEventListener("mousedown", (event) => {
    event.preventDefault();
    event.stopPropagation();
  });

  // The plain wheel is left to scroll the page. A pinch on a touchpad comes as Ctrl and the wheel.
  surface.addEventListener(
    "wheel",
    (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      const turned = Math.min(Math.max(event.deltaY * (event.deltaMode ? 30 : 1), -25), 25);
      pane.move(pixelOf(event), pixelOf(event), Math.exp(-turned / 100));
    },
    { passive: false },
  );
}
