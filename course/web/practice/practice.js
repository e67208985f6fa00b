// A practice problem in a lesson: a worksheet's problem, with new numbers and marking on request.

import { button, html, keepKeys } from "../common/dom.js";
import { mountProblem } from "../worksheet/problem.js";
import { answersTo } from "./answers.js";
import { ask, hideStill, keep, SILENT } from "./keeper.js";
import { verdictLine } from "./verdict.js";

/** @import { Problem } from "../worksheet/problem.js" */
/** @import { Verdict } from "./verdict.js" */

/** @typedef {{ family: number, variant: number }} Choice */
/** @typedef {Choice & { families: { name: string, title: string }[], last: number, problem: Problem }} Shown */

class Practice {
  /** @type {ReturnType<typeof mountProblem> | undefined} */
  view;

  /** @param {any} model */
  constructor(model) {
    this.model = model;
    const { families, last, family, variant } = this.shown;
    /** What the student has asked for. Python may not have sent it yet. @type {Choice} */
    this.wanted = { family, variant };
    const choose = () =>
      this.change({ family: this.family.selectedIndex, variant: Number(this.number.value) });
    /** @type {HTMLSelectElement} */
    this.family = html(
      "select",
      { "aria-label": "Problem", onchange: choose, hidden: families.length < 2 },
      ...families.map(({ title }) => html("option", {}, title)),
    );
    /** @type {HTMLInputElement} */
    this.number = html("input", { type: "number", min: 1, max: last, onchange: choose });
    this.said = html("span", { class: "kp-score", role: "status" });
    this.unfold = button("Worked solution", () => this.solve(Boolean(this.solution.hidden)));
    this.solution = html("div", {
      class: "kp-solution",
      role: "region",
      "aria-label": "Solution",
      tabindex: 0,
    });
    this.body = html("div", {
      class: "kp-body",
      onfocusout: (event) => {
        const part = event.target.closest(".kw-part");
        if (part?.isConnected && !part.contains(event.relatedTarget)) this.check(false);
      },
    });
    this.element = html(
      "div",
      {
        class: "kc kp-practice tex2jax_ignore mathjax_ignore",
        role: "group",
        "aria-label": "Practice problem",
      },
      html(
        "div",
        { class: "kp-head" },
        families.length < 2 && html("b", {}, families[0].title),
        this.family,
        html("label", {}, "Variant ", this.number),
        button("New numbers", (event) => this.next(event)),
        this.said,
        button("Check all", () => this.check(true), { class: "kc-primary" }),
        this.unfold,
      ),
      this.body,
      this.solution,
      hideStill(model),
    );
    // Shift+Enter too, out of habit. The problem lets no key rise, so this one is caught on its way down.
    this.body.addEventListener(
      "keydown",
      ({ key, target }) =>
        key === "Enter" && target instanceof Element && target.matches(".kw-part input") && this.check(false),
      true,
    );
    keepKeys(this.element);
  }

  /** @returns {Shown} */
  get shown() {
    return this.model.get("shown");
  }

  get waiting() {
    return this.wanted.family !== this.shown.family || this.wanted.variant !== this.shown.variant;
  }

  /** Keys typed next go to the first box, but a finger would only bring up a keyboard. @param {MouseEvent} event */
  next(event) {
    this.change({ ...this.wanted, variant: (this.wanted.variant % this.shown.last) + 1 });
    if (event instanceof PointerEvent && event.pointerType === "touch") return;
    /** @type {HTMLElement | null} */ (this.body.querySelector(".kw-part input[type=text]"))?.focus({
      preventScroll: true,
    });
  }

  /** @param {Choice} choice */
  change({ family, variant }) {
    this.wanted = { family, variant: Math.min(Math.max(Math.round(variant) || 1, 1), this.shown.last) };
    keep(this.model, this.wanted);
    this.mount();
    if (this.waiting) this.check(false);
  }

  /**
   * While Python works out new numbers, the old problem's boxes stand ready for the new one's answers.
   * Whatever is typed meanwhile is kept, and so is the caret.
   */
  mount() {
    const { shown, wanted, waiting, body } = this;
    const boxes = () => [...body.querySelectorAll("input, select")];
    const focused = /** @type {HTMLInputElement} */ (document.activeElement);
    const [place, start, end] = [boxes().indexOf(focused), focused?.selectionStart, focused?.selectionEnd];
    const old = this.view;
    this.view = undefined;
    old?.destroy();
    this.family.selectedIndex = wanted.family;
    this.number.value = String(wanted.variant);
    this.said.textContent = waiting ? "Working out new numbers…" : "";
    body.classList.toggle("kp-waiting", waiting);
    this.solve(false);
    if (wanted.family !== shown.family) return;

    const name = `${shown.families[wanted.family].name} ${wanted.variant}`;
    const work = answersTo(this.model, name, (part) => {
      this.view?.note(part, "");
      if (!this.waiting) this.said.textContent = "";
    });
    this.view = mountProblem(body, shown.problem, work);
    const box = /** @type {HTMLInputElement | undefined} */ (boxes()[place]);
    box?.focus({ preventScroll: true });
    if (box?.type === "text") box.setSelectionRange(start, end);
    if (!waiting && this.view.parts.some(({ answered }) => answered) && !box) this.check(false);
  }

  /** Null if the student has gone on to another problem. @param {object} more */
  async ask(more) {
    const { wanted } = this;
    const parts = this.waiting ? [] : (this.view?.parts ?? []);
    const answers = Object.fromEntries(parts.map(({ part, entry }) => [part.name, entry.text]));
    const silent = () => this.said.replaceChildren(SILENT);
    const answer = await ask(this.model, { ...wanted, answers, ...more }, silent);
    if (this.said.textContent === SILENT || answer.error) this.said.textContent = answer.error ?? "";
    return wanted === this.wanted && !answer.error ? answer : null;
  }

  /** Every part, since a later one may follow from an earlier one. @param {boolean} all Unfinished ones too. */
  async check(all) {
    /** @type {Record<string, Verdict> | undefined} */
    const verdicts = (await this.ask({}))?.verdicts;
    const { view } = this;
    if (!verdicts || !view || this.waiting) return;
    const judged = view.parts.filter(({ part, entry }) => verdicts[part.name]?.text === entry.text);
    const papers = this.shown.problem.board?.papers ?? [];
    const told = judged.filter(({ answered, incomplete }) => all || (answered && !incomplete));
    for (const { part } of told) {
      view.note(part.name, verdictLine(verdicts[part.name]));
      const paper = papers.find((each) => each.part === part.part);
      if (paper) view.board?.judge(paper.id, verdicts[part.name]);
    }
    const right = judged.filter(({ part }) => verdicts[part.name].right).length;
    if (told.length) this.said.textContent = `${right} of ${view.parts.length} right.`;
    else if (all) this.said.textContent = "Answer a part first.";
    if (all) told.find(({ part }) => !verdicts[part.name].right)?.note.scrollIntoView({ block: "nearest" });
  }

  /** Show the worked solution in the problem's place, or put it away. @param {boolean} open */
  async solve(open) {
    const answer = open && (await this.ask({ solution: true }));
    this.solution.innerHTML = answer ? answer.solution : "";
    this.solution.hidden = !answer;
    this.body.hidden = Boolean(answer);
    this.unfold.setAttribute("aria-pressed", String(Boolean(answer)));
  }
}

/** @param {{ model: any, el: HTMLElement }} widget */
function render({ model, el }) {
  const practice = new Practice(model);
  el.append(practice.element);
  practice.mount();
  // Of several problems asked for in haste, only the last is wanted.
  model.on("change:shown", () => practice.waiting || practice.mount());
  return () => practice.view?.destroy();
}

export default { render };
