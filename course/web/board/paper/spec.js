// The problem as the board is told it, by assignments/handouts/board.py, and the edges that a set square can lie on.

import { distance, heading, step, towards } from "./plane.js";

/** @import { Point } from "./plane.js" */

/**
 * @typedef {object} Spec
 * @property {string} figure The configuration diagram as SVG, in millimetres of paper.
 * @property {number[]} origin The place that others are measured from, as the figure's own axes have it.
 * @property {Record<string, number[]>} places Coincident points, such as P4, are among them.
 * @property {{ name: string, colour: string, points: string[] }[]} links By number, the frame first.
 * @property {{ name: string, link: number, points: string[], angle: number }[]} guides Slides, slots and
 *   tangents, each with its two coincident points. A point of the frame is "".
 * @property {Record<string, string> | null} centres The part that asks for each centre, if centres are the method.
 * @property {string} first The paper to open with.
 * @property {Paper[]} papers The configuration first.
 */

/**
 * @typedef {object} Paper
 * @property {string} id
 * @property {"configuration" | "velocity" | "acceleration"} kind
 * @property {string | null} part The part that this drawing answers.
 * @property {string[]} names The images that the part asks for.
 * @property {string} unit
 * @property {number} scale Units to a millimetre, at which the drawing suits a sheet of paper.
 */

/**
 * @typedef {object} Edge
 * @property {string} name "BC", or "the slide at P".
 * @property {number} link Its link's number, or 0 for a line of the student's own.
 * @property {string[]} points
 * @property {Point[]} ends
 * @property {Point} direction
 * @property {boolean} [guide] Its ends are only for show.
 */

/** Places nearer than this on a paper are one place. @param {Paper} paper */
export const tolerance = (paper) => 0.05 * paper.scale;

/** @type {(spec: Spec, name: string) => Point} */
export const placeOf = (spec, name) => ({ x: spec.places[name][0], y: spec.places[name][1] });

/**
 * The lines between two points of a moving link, and the guides.
 * @param {Spec} spec
 * @returns {Edge[]}
 */
export function edgesOf(spec) {
  const [paper] = spec.papers;
  const arms = spec.links.flatMap(({ points }, index) =>
    pairs(index ? points : []).map((names) => {
      const [p, q] = names.map((name) => placeOf(spec, name));
      return { name: names.join(""), link: index + 1, points: names, ends: [p, q], direction: towards(p, q) };
    }),
  );
  const guides = spec.guides.map(({ name, link, points, angle }) => {
    const [at, direction] = [placeOf(spec, points[0] || points[1]), heading(angle)];
    const ends = [-11, 11].map((mm) => step(at, direction, mm * paper.scale));
    return { name, link, points, ends, direction, guide: true };
  });
  return [...arms.filter(({ ends }) => distance(ends[0], ends[1]) > tolerance(paper)), ...guides];
}

/**
 * @template T
 * @param {T[]} things
 */
export function pairs(things) {
  return things.flatMap((first, index) => things.slice(index + 1).map((second) => [first, second]));
}
