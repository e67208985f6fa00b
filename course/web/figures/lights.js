// Picks out one link wherever it appears: in the mechanism, its images, its terms and its rows.

import { html } from "../common/dom.js";

const NEARBY = [0, 3, -3, 6, -6]; // px: thin lines are hard to point at

/** @param {Element} root @param {MouseEvent} event */
export function linkAt(root, event) {
  for (const by of NEARBY) {
    for (const [x, y] of by
      ? [
          [by, 0],
          [0, by],
        ]
      : [[0, 0]]) {
      const shape = document.elementFromPoint(event.clientX + x, event.clientY + y)?.closest("[data-link]");
      if (shape && root.contains(shape)) return shape.getAttribute("data-link");
    }
  }
  return null;
}

export class Lights {
  /** @type {string | null} */
  lit = null;
  name = html("span", { class: "kc-lit-name", "aria-live": "polite" });

  /** @param {HTMLElement} root @param {Record<string, string>} links  each link's name in words */
  constructor(root, links) {
    this.root = root;
    this.links = links;
    if (!Object.keys(links).length) return;
    root.addEventListener("pointermove", (event) => this.light(event.buttons ? null : linkAt(root, event)));
    // A finger cannot hover, so its tap stays lit.
    root.addEventListener("click", (event) => this.light(linkAt(root, event)));
    root.addEventListener("pointerleave", (event) => event.pointerType === "touch" || this.light(null));
    root.addEventListener("blur", () => this.light(null));
  }

  /** @param {string | null} link */
  light(link) {
    if (link === this.lit) return;
    this.lit = link;
    this.root.classList.toggle("kc-lighting", link !== null);
    this.name.textContent = link === null ? "" : (this.links[link] ?? "");
    this.#mark();
  }

  next() {
    const links = Object.keys(this.links);
    this.light(links[links.indexOf(this.lit ?? "") + 1] ?? null);
  }

  /** Light a new picture as the last was. */
  refresh() {
    if (this.lit !== null) this.#mark();
  }

  #mark() {
    for (const shape of this.root.querySelectorAll("[data-link]")) {
      shape.classList.toggle("kc-lit", shape.getAttribute("data-link") === this.lit);
    }
  }
}
