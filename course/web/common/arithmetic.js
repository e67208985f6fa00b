// Sums as a student types them, such as 0.04*12.57, by a bounded grammar that never reaches eval.

const LONGEST = 200;
const TOKEN = /(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?|pi|sqrt|\S/g;
/** @type {Record<string, string>} */
const SIGNS = { "×": "*", x: "*", "·": "*", "÷": "/", "−": "-", "–": "-", π: "pi", "√": "sqrt" };

/**
 * Why a number in this text could be read in two ways, or "". A comma may mark decimals or thousands, and
 * beside a decimal comma, so may a full stop.
 * @param {string} text
 */
export function ambiguity(text) {
  if (!/\d,\d/.test(text)) return "";
  const doubtful = (text.match(/[\d.,]*\d/g) ?? []).filter((each) => /^[1-9]\d{0,2}[.,]\d{3}$/.test(each));
  const typed = doubtful.find((each) => each.includes(",")) ?? doubtful[0];
  if (!typed) return "";
  const [small, large] = [".", ""].map((mark) => typed.replace(/[.,]/, mark));
  return `${typed} could mean ${small} or ${large}. Type the one that you mean, with no comma anywhere.`;
}

/**
 * The value of a sum with + - * / ^ ², brackets, pi and sqrt. It throws an Error that speaks to the student.
 * @param {string} text
 * @returns {number}
 */
export function calculate(text) {
  if (text.length > LONGEST) throw new Error(`That is longer than ${LONGEST} characters.`);
  if (ambiguity(text)) throw new Error(ambiguity(text));
  const tokens = (text.toLowerCase().replaceAll("**", "^").match(TOKEN) ?? []).map(
    (each) => SIGNS[each] ?? each,
  );
  let next = 0;
  /** @param {string} token */
  const take = (token) => tokens[next] === token && ++next > 0;
  const unexpected = () =>
    new Error(next < tokens.length ? `“${tokens[next]}” cannot be read there.` : "The sum is not finished.");

  /** @returns {number} */
  function sum() {
    let value = product();
    for (;;) {
      if (take("+")) value += product();
      else if (take("-")) value -= product();
      else return value;
    }
  }

  function product() {
    let value = signed();
    let divided = false;
    for (;;) {
      if (take("*")) {
        value *= signed();
        divided = false;
      } else if (take("/")) {
        value /= signed();
        divided = true;
      } else if (["pi", "sqrt", "("].includes(tokens[next])) {
        // People mean both things by 1/2π.
        if (divided) throw new Error("Put brackets round what you divide by, as in 1/(2π).");
        value *= signed();
      } else return value;
    }
  }

  /** @returns {number} */
  function signed() {
    if (take("-")) return -signed();
    if (take("+")) return signed();
    const base = single();
    if (take("²")) return base ** 2;
    return take("^") ? base ** signed() : base;
  }

  /** @returns {number} */
  function single() {
    if (take("pi")) return Math.PI;
    if (take("sqrt")) return Math.sqrt(single());
    if (take("(")) {
      const value = sum();
      if (!take(")")) throw unexpected();
      return value;
    }
    if (!/\d/.test(tokens[next] ?? "")) throw unexpected();
    return Number(tokens[next++].replace(",", "."));
  }

  const value = sum();
  if (next < tokens.length) throw unexpected();
  if (!Number.isFinite(value)) throw new Error("That sum has no value.");
  return value;
}

/**
 * A number to so many significant figures, with no exponent in the everyday range.
 * @param {number} value
 */
export function figures(value, count = 3) {
  if (value === 0) return "0";
  const rounded = Number(value.toPrecision(count));
  const power = Math.floor(Math.log10(Math.abs(rounded)));
  return -6 < power && power < 9
    ? rounded.toFixed(Math.max(0, count - 1 - power))
    : rounded.toExponential(count - 1);
}
