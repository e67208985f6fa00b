// Mouse, pen and fingers on a surface: hovering previews, a press that moves is a drag, and two fingers move the view.

/** @typedef {{ x: number, y: number }} Pixel */

/** In pixels: how far the pencil snaps, and how far a press may wander and still be a click. */
export const FINE = { reach: 12, slop: 5 };
const FINGER = { reach: 20, slop: 10 };

/** @type {(a: Pixel, b: Pixel) => number} */
const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/**
 * @template From
 * @param {HTMLElement} surface
 * @param {object} hand
 * @param {(pixel: Pixel, reach: number) => From | undefined} hand.start What a drag from here draws from. With nothing, it moves the view.
 * @param {(pixel: Pixel, reach: number, from?: From) => void} hand.hover
 * @param {(pixel: Pixel, reach: number, from?: From) => void} hand.release A click or, with `from`, a drag.
 * @param {(panned?: boolean) => void} hand.leave There is nothing to preview.
 * @param {(from: Pixel, to: Pixel, factor?: number) => void} hand.move
 */
export function listen(surface, hand) {
  /** @type {Map<number, Pixel>} */
  const down = new Map();
  /** @type {{ start: Pixel, from?: From, drags: boolean, pen: boolean } | undefined} */
  let press;

  /** @param {MouseEvent} event */
  function pixelOf({ clientX, clientY }) {
    // A page may be enlarged by CSS, and the pointer's pixels are then not the paper's.
    const { left, top, width } = surface.getBoundingClientRect();
    const shrink = surface.offsetWidth / width || 1;
    return { x: (clientX - left) * shrink, y: (clientY - top) * shrink };
  }
  const touchOf = (/** @type {PointerEvent} */ event) => (event.pointerType === "touch" ? FINGER : FINE);

  /** @type {(event: PointerEvent, act: typeof hand.hover) => void} */
  function report(event, act) {
    const [pixel, { reach, slop }] = [pixelOf(event), touchOf(event)];
    // A drag that comes back to where it began is given up.
    if (press?.drags && (!press.from || apart(pixel, press.start) < slop)) hand.leave(!press.from);
    else act(pixel, reach, press?.drags ? press.from : undefined);
  }

  surface.addEventListener("pointerdown", (event) => {
    // The hand that holds a pen rests on the glass.
    if (event.button > 1 || (press?.pen && event.pointerType === "touch")) return;
    const [pixel, pen] = [pixelOf(event), event.pointerType === "pen"];
    if (pen) down.clear();
    down.set(event.pointerId, pixel);
    surface.setPointerCapture(event.pointerId);
    surface.focus({ preventScroll: true });
    const pans = down.size > 1 || event.shiftKey || event.button;
    const from = pans ? undefined : hand.start(pixel, touchOf(event).reach);
    press = { start: pixel, from, drags: down.size > 1, pen };
  });

  surface.addEventListener("pointermove", (event) => {
    const [pixel, last] = [pixelOf(event), down.get(event.pointerId)];
    if (down.size && !(last && press)) return;
    if (last && press) {
      press.drags ||= apart(pixel, press.start) > touchOf(event).slop;
      if (!press.drags) return;
      down.set(event.pointerId, pixel);
      if (!press.from) {
        const other = [...down.values()].find((each) => each !== pixel);
        if (!other) return hand.move(last, pixel);
        const [before, after] = [last, pixel].map(({ x, y }) => ({
          x: (x + other.x) / 2,
          y: (y + other.y) / 2,
        }));
        return hand.move(before, after, apart(pixel, other) / apart(last, other) || 1);
      }
    }
    report(event, hand.hover);
  });

  surface.addEventListener("pointerup", (event) => {
    if (!down.delete(event.pointerId) || down.size) return;
    if (press && !event.button) report(event, hand.release);
    else hand.leave();
    press = undefined;
  });

  function giveUp() {
    down.clear();
    press = undefined;
    hand.leave();
  }
  surface.addEventListener("pointercancel", (event) => down.has(event.pointerId) && giveUp());
  surface.addEventListener("keydown", (event) => event.key === "Escape" && giveUp());
  surface.addEventListener("pointerleave", () => down.size || hand.leave());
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
      hand.move(pixelOf(event), pixelOf(event), Math.exp(-turned / 100));
    },
    { passive: false },
  );
}
