// Points and vectors in the plane, with y upwards, and where lines and circles cross.

/** @typedef {{ x: number, y: number }} Point */

export const ZERO = { x: 0, y: 0 };
const PARALLEL = 1e-4; // the sine of the least angle at which two lines are taken to cross

/** @type {(a: Point, b: Point) => Point} */
export const plus = (a, b) => ({ x: a.x + b.x, y: a.y + b.y });
/** @type {(a: Point, b: Point) => Point} */
export const minus = (a, b) => ({ x: a.x - b.x, y: a.y - b.y });
/** @type {(a: Point, factor: number) => Point} */
export const times = (a, factor) => ({ x: a.x * factor, y: a.y * factor });
/** @type {(a: Point, b: Point) => number} */
export const dot = (a, b) => a.x * b.x + a.y * b.y;
/** @type {(a: Point, b: Point) => number} */
export const cross = (a, b) => a.x * b.y - a.y * b.x;
/** @type {(a: Point, b: Point) => number} */
export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
/** A quarter turn anticlockwise. @type {(a: Point) => Point} */
export const square = (a) => ({ x: -a.y, y: a.x });
/** The unit vector from one place to another. @type {(from: Point, to: Point) => Point} */
export const towards = (from, to) => times(minus(to, from), 1 / (distance(from, to) || 1));
/** From 0 to 360. @type {(a: Point) => number} */
export const degrees = (a) => ((Math.atan2(a.y, a.x) * 180) / Math.PI + 360) % 360;
/** @type {(angle: number) => Point} */
export const heading = (angle) => ({
  x: Math.cos((angle * Math.PI) / 180),
  y: Math.sin((angle * Math.PI) / 180),
});
/** @type {(from: Point, direction: Point, length: number) => Point} */
export const step = (from, direction, length) => plus(from, times(direction, length));
/** Of two unit vectors. @type {(a: Point, b: Point) => boolean} */
export const parallel = (a, b) => Math.abs(cross(a, b)) < PARALLEL;

/**
 * Where r lies against pq, in lengths of pq: x along it, and y to its left.
 * @type {(p: Point, q: Point, r: Point) => Point}
 */
export function ratioOf(p, q, r) {
  const [side, arm] = [minus(q, p), minus(r, p)];
  return times({ x: dot(side, arm), y: cross(side, arm) }, 1 / (dot(side, side) || 1));
}

/** The reverse of `ratioOf`. @type {(p: Point, q: Point, ratio: Point) => Point} */
export function atRatio(p, q, ratio) {
  return step(step(p, minus(q, p), ratio.x), square(minus(q, p)), ratio.y);
}

/** The nearest place to `at` on the line pq. @type {(p: Point, q: Point, at: Point, endless: boolean) => Point} */
export function foot(p, q, at, endless) {
  const share = ratioOf(p, q, at).x;
  return step(p, minus(q, p), endless ? share : Math.min(Math.max(share, 0), 1));
}

/** Each line is two of its points. @type {(one: Point[], other: Point[]) => Point[]} */
export function linesCross([p, q], [r, s]) {
  const [u, v] = [towards(p, q), towards(r, s)];
  return parallel(u, v) ? [] : [step(p, u, cross(minus(r, p), v) / cross(u, v))];
}

/** A circle is its centre and a point of its rim. @type {(line: Point[], circle: Point[]) => Point[]} */
export function lineCutsCircle([p, q], [centre, rim]) {
  const middle = foot(p, q, centre, true);
  const half = Math.sqrt(distance(centre, rim) ** 2 - distance(centre, middle) ** 2);
  return Number.isNaN(half) ? [] : [-half, half].map((length) => step(middle, towards(p, q), length));
}

/** @type {(one: Point[], other: Point[]) => Point[]} */
export function circlesCross(one, other) {
  const gap = distance(one[0], other[0]);
  if (!gap) return [];
  const way = towards(one[0], other[0]);
  const along = (gap ** 2 + distance(one[0], one[1]) ** 2 - distance(other[0], other[1]) ** 2) / (2 * gap);
  const middle = step(one[0], way, along);
  return lineCutsCircle([middle, plus(middle, square(way))], one);
}

/**
 * The thing that costs least, if that is within the limit. The first wins a tie.
 * @template T
 * @param {Iterable<T>} things
 * @param {(thing: T) => number} cost
 */
export function least(things, cost, limit = Infinity) {
  let [best, lowest] = [/** @type {T | undefined} */ (undefined), limit];
  for (const thing of things) {
    const value = cost(thing);
    if (value < lowest) [best, lowest] = [thing, value * (1 - 1e-9)];
  }
  return best;
}
