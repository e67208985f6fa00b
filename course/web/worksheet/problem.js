// One problem: its statement, its parts' boxes and its drawing board, all working on one store.

import { mountBoard } from "../board/board.js";
import { figures } from "../common/arithmetic.js";
import { html, keepKeys } from "../common/dom.js";
import { Boxes, prose } from "./boxes.js";

/**
 * @typedef {object} Part
 * @property {string} name what its answer is stored under
 * @property {string} part what the board calls it
 * @property {string} label such as 1(a)
 * @property {string} worth
 * @property {string} kind
 * @property {string} prompt HTML
 * @property {string} unit
 * @property {{ name: string, label: string, size: number }[]} units the first is the one asked for
 * @property {string} sense
 * @property {string[]} points of a polygon
 * @property {string[]} options of a choice, as HTML
 */
/**
 * @typedef {object} Problem as course/worksheet/spec.py makes it
 * @property {string} title
 * @property {string} statement HTML
 * @property {string} drawing what its unmarked drawings are stored under
 * @property {Parameters<typeof mountBoard>[1] | null} board a question of theory has none
 * @property {Part[]} parts
 */
/**
 * @typedef {object} Entry
 * @property {string} text what the grader reads
 * @property {Record<string, string>} [kept] what only this front end needs
 * @property {string} [calculated] the Python that gives the answer, if its cell has that instead of text
 * @property {any} [sketch] the first release's record of a polygon's construction lines
 */
/** @typedef {{ get(name: string): Entry, set(name: string, entry: Entry): void }} Work */

/**
 * @param {HTMLElement} element
 * @param {Problem} problem
 * @param {Work} work
 * @param {object} [more]
 * @param {HTMLElement} [more.heading] goes over the statement, which leaves the board the whole height
 * @param {string} [more.memory] as the board takes it
 */
export function mountProblem(element, problem, work, { heading, memory } = {}) {
  const papers = problem.board?.papers ?? [];
  const parts = problem.parts.map(
    (part) =>
      new Boxes(
        part,
        (entry) => work.set(part.name, entry),
        () => drawOn(part),
      ),
  );
  const boxesFor = (/** @type {string | null} */ name) => parts.find(({ part }) => part.part === name);
  const stage = html("div", { class: "kw-board" });
  const root = html(
    "div",
    { class: "kc kw-problem tex2jax_ignore mathjax_ignore" },
    html(
      "div",
      { class: "kw-layout" },
      html("div", { class: "kw-statement" }, heading, prose("div", problem.statement)),
      problem.board && stage,
      html("div", { class: "kw-parts" }, ...parts.map((boxes) => boxes.element)),
    ),
  );
  keepKeys(root);
  element.append(root);

  /** A marked paper is its part's answer. The others are kept together, by the paper's id. */
  function drawings() {
    const unmarked = work.get(problem.drawing).kept ?? {};
    return Object.fromEntries(
      papers.map(({ id, part }) => [id, boxesFor(part)?.entry.text ?? unmarked[id] ?? ""]),
    );
  }

  function showAnswers() {
    for (const boxes of parts) boxes.show(work.get(boxes.part.name));
  }

  /** @param {Part} part */
  function drawOn(part) {
    const paper = papers.find((each) => each.part === part.part);
    if (paper) board?.show(paper.id);
    stage.scrollIntoView({ block: "nearest" });
  }

  /**
   * Fill in a part from the board, and draw the eye to it.
   * @param {string} name
   * @param {(boxes: Boxes) => void} fill
   */
  function send(name, fill) {
    const boxes = boxesFor(name);
    if (!boxes) return;
    fill(boxes);
    boxes.element.animate({ background: ["var(--kc-wash)", "var(--kc-wash)", "transparent"] }, 2000);
  }

  showAnswers();
  const board =
    problem.board &&
    mountBoard(stage, problem.board, {
      memory,
      texts: drawings(),
      released: Object.fromEntries(papers.map(({ id, part }) => [id, boxesFor(part)?.entry.sketch])),
      targets: problem.parts
        .filter(({ kind }) => kind === "quantity")
        .map(({ part, label, unit }) => ({ part, label, unit })),
      onChange({ paper, part, text }) {
        const boxes = boxesFor(part);
        if (boxes) boxes.put({ text });
        else
          work.set(problem.drawing, { text: "", kept: { ...work.get(problem.drawing).kept, [paper]: text } });
      },
      onMeasure: ({ part, value, unit, angle }) =>
        send(part, (boxes) => {
          const direction = boxes.part.sense === "direction" && angle !== null && { angle: angle.toFixed(1) };
          const turn = ((angle ?? 0) * Math.PI) / 180;
          const [x, y] = [Math.cos(turn), Math.sin(turn)].map((share) => figures(share * value, 4));
          /** @type {Record<string, string>} */
          const measured =
            boxes.part.sense === "components" ? { x, y } : { value: String(value), ...direction };
          boxes.enter({ ...boxes.fields(), unit, ...measured });
          // Only where the board would stay in view.
          if (getComputedStyle(stage).position === "sticky")
            boxes.element.scrollIntoView({ block: "nearest" });
        }),
      onCentre: ({ part, text, working }) =>
        send(part, (boxes) => boxes.put({ text: text && working ? `${text} | ${working}` : text })),
    });

  return {
    board,
    parts,
    /** Show what the store now holds, after a change from elsewhere. */
    refresh() {
      showAnswers();
      for (const [paper, text] of Object.entries(drawings())) {
        if (board && text !== board.text(paper)) board.setText(paper, text);
      }
    },
    /**
     * Put a line under a part, such as a verdict in practice.
     * @param {string} name
     * @param {string | Node} words
     */
    note(name, words) {
      parts.find(({ part }) => part.name === name)?.note.replaceChildren(words);
    },
    destroy() {
      board?.destroy();
      root.remove();
    },
  };
}
