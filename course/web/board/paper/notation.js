// How names, units and amounts are written on the board.

import { calculate, figures } from "../../common/arithmetic.js";
import { degrees, distance, minus } from "./plane.js";

/** @import { Point } from "./plane.js" */
/** @import { Paper } from "./spec.js" */

/** @type {Record<string, number>} */
const METRES = { mm: 0.001, cm: 0.01, m: 1, in: 0.0254, ft: 0.3048 };
const [SHORTEST, LONGEST] = [0.06, 1e5]; // mm of paper

/** Case, primes and underscores do not tell names apart. @param {string} name */
export const keyOf = (name) => name.replace(/['′_]/g, "").toLowerCase();

/** Digits after a letter as subscripts. @param {string} words */
export const written = (words) =>
  words.replace(/(?<=\p{L})\d[\d_]*/gu, (digits) =>
    digits.replace(/./g, (each) => "₀₁₂₃₄₅₆₇₈₉"[+each] ?? ","),
  );

/** A point's name as it stands on this paper. @type {(paper: Paper, name: string) => string} */
export const shown = (paper, name) => written(name) + (paper.kind === "acceleration" ? "′" : "");

/** @param {string} unit */
export const unitShown = (unit) => unit.replace("^2", "²");

/** @type {(value: number, unit: string) => string} */
export const amount = (value, unit) => `${figures(value, 4)} ${unitShown(unit)}`;

/** @param {Point} vector */
export const bearing = (vector) => `${(Math.round(degrees(vector) * 10) % 3600) / 10}°`;

/** "0.3821 m/s at 120.4°". @type {(paper: Paper, from: Point, to: Point) => string} */
export const spanWords = (paper, from, to) =>
  `${amount(distance(from, to), paper.unit)} at ${bearing(minus(to, from))}`;

/** "square BC" as it is said: "square to BC". @param {string} how */
export function howWords(how) {
  const joined = how.replace(/^square/, "square to").replace(/^(through \S+) /, "$1 and ");
  return written(joined) || "freehand";
}

/** A unit as its length in metres, and what that is divided by. @param {string} unit */
function measureOf(unit) {
  const [length, ...per] = unit.replace(/\^?[2²]$/, "^2").split("/");
  return { per: per.join("/"), size: Object.hasOwn(METRES, length) ? METRES[length] : Number.NaN };
}

/** How many of one unit of length, speed or acceleration are in another. NaN if they differ in kind. */
export function conversion(/** @type {string} */ from, /** @type {string} */ to) {
  const [one, other] = [measureOf(from), measureOf(to)];
  return one.per === other.per ? one.size / other.size : Number.NaN;
}

/** A length as typed, such as "0.04*12.57" or "503 mm/s", in the paper's unit. @type {(paper: Paper, typed: string) => number} */
export function lengthTyped(paper, typed) {
  const [, sum = typed, unit] = typed.trim().match(/^(.*?) *((?:[mc]?m|in|ft)(?:\/s(?:\^?2|²)?)?)$/) ?? [];
  const factor = conversion(unit ?? paper.unit, paper.unit);
  if (!factor) throw new Error(`Lengths on this paper are in ${unitShown(paper.unit)}.`);
  const length = calculate(sum) * factor;
  if (Math.abs(length) < SHORTEST * paper.scale) {
    throw new Error("That is too short to draw. Where a length is zero, both its names go on one point.");
  }
  if (Math.abs(length) > LONGEST * paper.scale) {
    throw new Error(
      `That is far too long. Lengths are in ${unitShown(paper.unit)}: are millimetres left in?`,
    );
  }
  return length;
}

/** A share of a length as typed: "50/155", or "2:3" for two parts to three. @param {string} typed */
export function shareTyped(typed) {
  const parts = typed.split(":").map(calculate);
  const share = parts.length === 2 ? parts[0] / (parts[0] + parts[1]) : parts[0];
  if (parts.length > 2 || !(Math.abs(share) < 1000)) throw new Error("Give a ratio such as 50/155, or 2:3.");
  return share;
}
