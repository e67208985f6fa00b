// Shows one picture in place of another. Most are so like the last that only a few numbers need to change,
// which saves the browser from styling and laying out every shape again.

const ELEMENTS = /(?=<[a-z])/; // Python escapes its text, so each piece is one element, in the document's order

/** An element's tag, then the name and value of each attribute, then its text. @param {string} piece */
function parts(piece) {
  const end = piece.indexOf(">");
  const tag = piece.slice(0, end).split('"');
  return { tag, text: piece.slice(end + 1).split("<", 1)[0] };
}

/** @param {Element} element @param {string} before @param {string} after @returns {boolean} whether it could */
function alter(element, before, after) {
  const [old, { tag, text }] = [parts(before), parts(after)];
  if (tag.length !== old.tag.length || after.includes("&")) return false;
  for (let place = 0; place < tag.length; place++) {
    if (tag[place] === old.tag[place]) continue;
    if (place % 2 === 0) return false;
    const name = tag[place - 1];
    element.setAttribute(name.slice(name.lastIndexOf(" ") + 1, -1), tag[place]);
  }
  if (text === old.text) return true;
  if (!(element.firstChild instanceof Text)) return false;
  element.firstChild.data = text;
  return true;
}

export class Patched {
  /** @type {string[]} */
  #pieces = [];
  /** @type {Element[]} */
  #elements = [];

  /** @param {HTMLElement} element */
  constructor(element) {
    this.element = element;
  }

  /** @param {string} markup */
  show(markup) {
    const [old, pieces] = [this.#pieces, markup.split(ELEMENTS)];
    this.#pieces = pieces;
    const alike = pieces.length === old.length && pieces.length === this.#elements.length;
    if (alike && pieces.every((piece, n) => piece === old[n] || alter(this.#elements[n], old[n], piece)))
      return;
    this.element.innerHTML = markup;
    this.#elements = [...this.element.querySelectorAll("*")];
  }
}
