// Between a part's boxes and the text that the grader reads, in both directions, and how that text is read.
// The grader reads far more than the boxes write. What is not in the boxes' own form is not guessed at here.

import { keyOf, written } from "../board/paper/notation.js";
import { ambiguity, calculate, figures } from "../common/arithmetic.js";

/** @typedef {import("./problem.js").Part} Part */
/** @typedef {Record<string, string>} Fields What is in each box, by the box's name. */
/** @typedef {{ ok: boolean, message: string }} Reading `ok` means complete, not right. */

/** @type {Record<string, string[]>} The words for a negative and a positive value. */
export const SENSES = {
  turning: ["clockwise", "anticlockwise"],
  horizontal: ["left", "right"],
  vertical: ["down", "up"],
};
/** @type {Record<string, string>} */
const SHORT = { cw: "clockwise", ccw: "anticlockwise", acw: "anticlockwise" };

const NUMBER = String.raw`[-+]?(?:\d{1,9}(?:\.\d{0,20})?|\.\d{1,20})(?:e(?:-\d\d?|\+?0?\d))?`;
const ANGLE = `at (?<angle>${NUMBER})(?:°| deg)`;
const PLAIN = new RegExp(`^${NUMBER}$`, "i");
const QUANTITY = new RegExp(
  `^(?<value>${NUMBER})(?: ?(?<unit>[^\\d.].*?))??` +
    `(?: (?<sense>${[...Object.values(SENSES).flat(), ...Object.keys(SHORT)].join("|")})| ${ANGLE})?$`,
);
const PLACE = new RegExp(`^\\((?<x>${NUMBER}), (?<y>${NUMBER})\\)(?: (?<unit>.+))?$`);
const INFINITY = new RegExp(`^(?<infinity>infinity)(?: ${ANGLE})?$`);

/**
 * The answer itself, without the construction lines that the board stores after it.
 * @param {Part} part
 * @param {string} text
 */
export function stated(part, text) {
  return (part.kind === "polygon" || part.kind === "centre" ? text.split("|")[0] : text).trim();
}

/** @param {Part} part */
function isPair(part) {
  return part.kind === "centre" || part.sense === "components";
}

/**
 * A number or a sum as a plain decimal. Anything else stays as typed, for a person to read.
 * @param {string} [typed]
 */
function decimal(typed = "") {
  const text = typed.trim().replace(/^[−–]/, "-");
  if (ambiguity(text)) return text;
  const pointed = text.replace(",", ".").replace(/\.$/, "").toLowerCase();
  if (PLAIN.test(pointed)) return pointed;
  try {
    return String(Number(calculate(text).toPrecision(6)));
  } catch {
    return text;
  }
}

/**
 * The boxes, with a unit or a sense that was typed after the value moved to its own.
 * @param {Part} part
 * @param {Fields} fields
 * @returns {Fields}
 */
export function spread(part, fields) {
  if (ambiguity(fields.value ?? "")) return fields;
  const whole = fieldsOf(part, (fields.value ?? "").trim().replace(",", "."));
  return whole && Object.keys(whole).length > 1 ? { ...fields, ...whole } : fields;
}

/**
 * @param {Part} part
 * @param {Fields} boxes
 */
export function textOf(part, boxes) {
  if (part.kind === "written") return boxes.words?.trim() ? boxes.words : "";
  if (part.kind === "choice") return boxes.choice ?? "";
  const { value, x, y, unit, sense, angle, infinity } = spread(part, boxes);
  const join = (/** @type {(string | undefined)[]} */ ...words) => words.filter(Boolean).join(" ");
  const at = decimal(angle) && `at ${decimal(angle.replace(/ ?(°|deg(rees)?) *$/, ""))}°`;
  if (infinity) return join("infinity", at);
  if (isPair(part)) return decimal(x) || decimal(y) ? join(`(${decimal(x)}, ${decimal(y)})`, unit) : "";
  // A plain number may be a ratio, such as 3:2.
  const size = decimal(part.units.length ? value : value?.replace(/^([\d., ]+):(?=[\d., ]+$)/, "$1/"));
  return size && join(size, unit, sense, at);
}

/**
 * What the boxes would hold to say this, or null if they cannot say it.
 * @param {Part} part
 * @param {string} text
 * @returns {Fields | null}
 */
export function fieldsOf(part, text) {
  if (!text) return {};
  if (part.kind === "written") return { words: text };
  if (part.kind === "choice") {
    const choice = text.toUpperCase();
    return part.options.some((_, index) => letter(index) === choice) ? { choice } : null;
  }
  const found =
    (isPair(part) ? PLACE : QUANTITY).exec(text) ?? (part.kind === "centre" && INFINITY.exec(text));
  if (!found) return null;
  const fields = Object.fromEntries(Object.entries(found.groups ?? {}).filter(([, typed]) => typed));
  if (fields.unit) {
    const unit = part.units.find(({ name, label }) => [name, label].includes(fields.unit));
    if (!unit) return null;
    fields.unit = unit.name;
  }
  if (fields.sense) {
    fields.sense = SHORT[fields.sense] ?? fields.sense;
    if (!SENSES[part.sense]?.includes(fields.sense)) return null;
  }
  return fields.angle && part.kind !== "centre" && part.sense !== "direction" ? null : fields;
}

/** @param {number} index */
export function letter(index) {
  return String.fromCharCode("A".charCodeAt(0) + index);
}

/**
 * How the grader reads this text, and what it lacks.
 * @param {Part} part
 * @param {string} stored
 * @returns {Reading}
 */
export function reading(part, stored) {
  const text = stated(part, stored);
  if (stored && part.kind === "polygon") return polygonReading(part, text);
  if (!text || part.kind === "written") return { ok: true, message: "" };
  const fields = fieldsOf(part, text);
  if (isPair(part) && /^\(, |, \)/.test(text)) return lacking("Give both x and y, even if one is 0.");
  if (!fields && ambiguity(text)) return lacking(ambiguity(text));
  if (!fields) return lacking("Give just a number in each box, such as 0.38, or a sum, such as 0.04*12.57.");
  if (part.kind === "choice") return readAs(fields.choice, []);
  if (Math.abs(Number(fields.angle)) > 720) return lacking("Give the angle from 0° to 360°.");
  return isPair(part) ? pairReading(part, fields) : quantityReading(part, fields);
}

/**
 * @param {Part} part
 * @param {Fields} fields
 */
function quantityReading(part, { value, unit, sense, angle }) {
  const size = Number(value) * scale(part, unit);
  if (part.kind === "count" && !Number.isInteger(size)) return lacking("A count is a whole number.");
  if (size < 0 && angle) return lacking("Leave out the minus sign: the angle gives the direction.");
  const bySign = size && /^[-+]/.test(value) ? SENSES[part.sense]?.[Number(size > 0)] : undefined;
  if (sense && bySign && sense !== bySign)
    return lacking("The sign and the sense disagree. Leave out the sign.");
  const way = angle ? `at ${degrees(angle)}` : (sense ?? bySign);
  const words = [number(way ? Math.abs(size) : size), unit && part.units[0].label, way];
  const lacks = [
    !unit && part.units.length > 0 && "Choose the unit.",
    !way && part.sense === "direction" && "Give its angle, anticlockwise from +x.",
    !way && part.sense in SENSES && `Choose the sense, or it counts as ${SENSES[part.sense][1]}.`,
  ];
  return readAs(words.filter(Boolean).join(" "), size ? lacks : []);
}

/**
 * @param {Part} part
 * @param {Fields} fields
 */
function pairReading(part, { x, y, unit, infinity, angle }) {
  if (infinity && angle) return readAs(`infinity at ${degrees(angle)}`, []);
  if (infinity) return readAs("infinity", ["Give the angle of the line that it lies along."]);
  const place = [x, y].map((each) => Number(each) * scale(part, unit));
  const pair = `(${place.map(number).join(", ")})`;
  return unit || !place.some(Boolean)
    ? readAs(`${pair} ${part.units[0].label}`, [])
    : readAs(pair, ["Choose the unit."]);
}

/**
 * @param {Part} part
 * @param {string} text
 */
function polygonReading(part, text) {
  const named = [...text.matchAll(/([^\s;,=]+) ?=/g)].map((found) => keyOf(found[1]));
  const placed = part.points.filter((name) => named.includes(keyOf(name)));
  const missing = part.points.filter((name) => !placed.includes(name));
  const prime = part.unit.endsWith("^2") ? "′" : "";
  const list = (/** @type {string[]} */ names) => names.map((name) => written(name) + prime).join(", ");
  const sentences = [
    placed.length && `Placed: ${list(placed)}.`,
    missing.length && `Still to place: ${list(missing)}.`,
  ];
  return { ok: !missing.length, message: sentences.filter(Boolean).join(" ") };
}

/**
 * @param {string} words
 * @param {(string | false)[]} lacks
 * @returns {Reading}
 */
function readAs(words, lacks) {
  return { ok: !lacks.some(Boolean), message: [`Read as ${words}.`, ...lacks.filter(Boolean)].join(" ") };
}

/** @param {string} message */
function lacking(message) {
  return { ok: false, message };
}

/**
 * @param {Part} part
 * @param {string} unit
 */
function scale(part, unit) {
  return part.units.find(({ name }) => name === unit)?.size ?? 1;
}

/** @param {number} value */
function number(value) {
  return figures(value, 4)
    .replace(/(\.\d*?)0+$/, "$1")
    .replace(/\.$/, "");
}

/** @param {string} angle */
function degrees(angle) {
  return `${Number((((Number(Number(angle).toFixed(2)) % 360) + 360) % 360).toFixed(2))}°`;
}
