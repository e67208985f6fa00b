// A scanned drawing in review: the marker clicks where the student's points are, or steers a cross to them.

import { svg } from "../common/dom.js";

/** @typedef {[number, number]} Place In millimetres on the page. */
/** @typedef {{name: string, letter: string, at: Place | null, start: Place}} Point */

const STEP = 0.5; // mm, for an arrow key
const STRIDE = 5; // with Shift
const GLASS = 30; // mm across
const ROUND = { polygon: 22, centre: 45 }; // mm on show round the points, until the whole page is asked for
/** @type {Record<string, Place>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @type {(places: Place[], margin: number) => string} */
function around(places, margin) {
  const [xs, ys] = [places.map(([x]) => x), places.map(([, y]) => y)];
  const [left, top] = [Math.min(...xs) - margin, Math.min(...ys) - margin];
  return `${left} ${top} ${Math.max(...xs) + margin - left} ${Math.max(...ys) + margin - top}`;
}

/**
 * Brings the drawing on a new screen to life, if there is one.
 * @param {HTMLElement} screen
 * @param {(event: Event) => boolean} isTimely whether an event came after this screen was on show
 */
export function clickable(screen, isTimely) {
  const frame = /** @type {HTMLElement | null} */ (screen.querySelector("[data-points]"));
  const sheet = frame?.querySelector("svg");
  if (!frame || !sheet) return;
  /** @type {Point[]} */
  const points = JSON.parse(frame.dataset.points ?? "");
  const chips = [...screen.querySelectorAll("[data-point]")];
  const field = /** @type {HTMLInputElement} */ (screen.querySelector("[name=places]"));
  const save = /** @type {HTMLButtonElement} */ (screen.querySelector('[data-with*="click"]'));
  const marks = svg("g", { class: "kc-scan-marks" });
  const whole = svg("g", { id: "kc-scan-on-show" }, ...sheet.children, marks);
  const glass = svg("svg", { fill: "none", "font-size": 2.5 }, svg("use", { href: `#${whole.id}` }));
  sheet.append(whole);
  sheet.querySelector(".kc-scan-read")?.remove();
  screen.querySelector(".kc-desk-glass")?.append(glass);
  let current = Math.max(
    0,
    points.findIndex((point) => !point.at),
  );
  const wide = sheet.getAttribute("viewBox") ?? "";
  const landmarks = [
    JSON.parse(frame.dataset.pole ?? ""),
    ...points.flatMap(({ at, start }) => [at ?? start, start]),
  ];
  const close = around(landmarks, ROUND[points[0].name === "centre" ? "centre" : "polygon"]);
  const zoom = screen.querySelector("[data-whole]");
  zoom?.addEventListener("click", () => {
    const isClose = sheet.getAttribute("viewBox") === close;
    sheet.setAttribute("viewBox", isClose ? wide : close);
    zoom.setAttribute("aria-pressed", `${isClose}`);
  });
  sheet.setAttribute("viewBox", close);
  let cross = points[current].at ?? points[current].start;

  function draw() {
    const [x, y] = cross;
    const placed = points.flatMap(({ at, letter }) =>
      at
        ? [
            svg("rect", { x: at[0] - 1.2, y: at[1] - 1.2, width: 2.4, height: 2.4 }),
            svg("text", { x: at[0] + 2, y: at[1] - 2 }, points.length > 1 && letter),
          ]
        : [],
    );
    marks.replaceChildren(...placed, svg("path", { d: `M${x - 4} ${y}h3m2 0h3M${x} ${y - 4}v3m0 2v3` }));
    glass.setAttribute("viewBox", `${x - GLASS / 2} ${y - GLASS / 2} ${GLASS} ${GLASS}`);
    chips.forEach((chip, index) => {
      chip.setAttribute("aria-pressed", `${index === current}`);
      chip.classList.toggle("kc-desk-placed", Boolean(points[index].at));
    });
  }

  /** @param {number} index */
  function choose(index) {
    current = index % points.length;
    cross = points[current].at ?? points[current].start;
    draw();
  }

  /** @param {Place | null} at */
  function put(at) {
    points[current].at = at;
    field.value = JSON.stringify(Object.fromEntries(points.flatMap((p) => (p.at ? [[p.name, p.at]] : []))));
    save.disabled = false;
    // The points as they were read are no longer the ones on show.
    screen.querySelector('[data-with*="accept"]')?.setAttribute("disabled", "");
    choose(current + 1);
  }

  /** @type {(event: MouseEvent) => Place} */
  function under({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(sheet?.getScreenCTM()?.inverse());
    return [x, y];
  }

  sheet.addEventListener("pointermove", (event) => {
    cross = under(event);
    draw();
  });
  // The second half of a double click would put the next point in the same place.
  sheet.addEventListener("mousedown", (event) => {
    if (event.button === 0 && event.detail < 2 && isTimely(event)) put(under(event));
  });
  chips.forEach((chip, index) => {
    chip.addEventListener("click", () => [choose(index), frame.focus()]);
  });
  screen.querySelector("[data-steer]")?.addEventListener("click", () => frame.focus());
  frame.addEventListener("keydown", (event) => {
    const { key, shiftKey, repeat } = event;
    const step = shiftKey ? STRIDE : STEP;
    /** @type {Record<string, () => void>} */
    const does = {
      " ": () => put(cross),
      n: () => choose(current + 1),
      N: () => choose(current + 1),
      Delete: () => put(null),
      Backspace: () => put(null),
      Enter: () => save.click(),
      Escape: () => /** @type {HTMLElement} */ (frame.closest(".kc-desk")).focus(),
    };
    if (event.ctrlKey || event.metaKey || event.altKey || !(key in ARROWS || key in does)) return;
    event.preventDefault();
    event.stopPropagation();
    if (key in ARROWS) {
      cross = [cross[0] + step * ARROWS[key][0], cross[1] + step * ARROWS[key][1]];
      draw();
    } else if (!repeat && isTimely(event)) does[key]();
  });
  draw();
}
