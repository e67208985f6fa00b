// A practice problem in a lesson: a worksheet's problem, with new numbers, a tutor and the map of skills.

import { button, html, keepKeys } from "../common/dom.js";
import { mountProblem } from "../worksheet/problem.js";
import { answersTo } from "./answers.js";
import { ask, hideStill, keep, recover, SILENT } from "./keeper.js";
import { SkillRecord } from "./record.js";
import { skillMap } from "./skills.js";
import { Tutor, targetOf } from "./tutor.js";
import { verdictLine } from "./verdict.js";

/** @import { Part, Problem } from "../worksheet/problem.js" */
/** @import { Verdict } from "./verdict.js" */

/** @typedef {{ family: number, variant: number, guest: string }} Choice A guest's family comes after the lesson's own. */
/**
 * @typedef {object} Listing
 * @property {{ name: string, title: string }[]} families
 * @property {number} own How many of them are the lesson's.
 * @property {number} last The highest variant.
 * @property {string[]} skills Those that the problem as a whole practises.
 * @property {string[]} drawn The papers that its method is drawn on.
 * @property {Problem} problem
 */
/** @typedef {Choice & Listing} Shown */

class Practice {
  /** @type {ReturnType<typeof mountProblem> | undefined} */
  view;
  /** The part whose boxes the student last went to, unless they have since gone to the board. @type {Part | undefined} */
  inHand;

  /** @param {any} model */
  constructor(model) {
    this.model = model;
    const { last, family, variant, guest } = { ...this.shown, ...recover(model) };
    /** What the student has asked for. Python may not have sent it yet. @type {Choice} */
    this.wanted = { family, variant, guest };
    const choose = () =>
      this.change({ ...this.wanted, family: this.family.selectedIndex, variant: Number(this.number.value) });
    /** @type {HTMLSelectElement} */
    this.family = html("select", { "aria-label": "Problem", onchange: choose });
    this.title = html("b");
    /** @type {HTMLInputElement} */
    this.number = html("input", { type: "number", min: 1, max: last, onchange: choose });
    this.said = html("span", { class: "kp-score", role: "status" });
    /** Each takes the problem's place while its button is down. */
    this.pages = {
      solution: page("Worked solution", "Solution", "kp-solution", (open) => this.solve(open)),
      skills: page("My skills", "Map of skills", "kp-skills", (open) =>
        this.turnTo(open ? "skills" : undefined),
      ),
    };
    this.record = new SkillRecord(model, (standing) => this.stand(standing));
    this.onward = button("Next problem", () => this.practise(this.record.standing?.weakest), {
      class: "kc-primary",
      hidden: true,
    });
    this.tutor = new Tutor(model, this.record, this.onward, this.pages.skills.control);
    this.body = html("div", {
      class: "kp-body",
      tabindex: -1,
      onfocusin: (event) => {
        this.inHand = this.view?.parts.find(({ element }) => element.contains(event.target))?.part;
      },
      onfocusout: (event) => {
        this.tutor.settle();
        const part = event.target.closest(".kw-part");
        const next = event.relatedTarget;
        if (!part?.isConnected || part.contains(next) || this.tutor.level === "none") return;
        // The verdict may push the next box out of view or, after the last part, land out of view itself.
        const seen = this.tutor.element.contains(next) ? part : next?.matches("input[type=text]") && next;
        this.check(false, this.view?.parts.find(({ element }) => seen && element.contains(seen))?.part);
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
        this.title,
        this.family,
        html("label", {}, "Variant ", this.number),
        button("New numbers", (event) => this.next(event)),
        this.said,
        button(
          "Check all",
          () => {
            this.turnTo();
            this.check(true);
          },
          { class: "kc-primary" },
        ),
        this.pages.solution.control,
      ),
      this.body,
      this.pages.solution.element,
      this.pages.skills.element,
      this.tutor.element,
      hideStill(model),
    );
    // Shift+Enter too, out of habit. The problem lets no key rise, so this one is caught on its way down.
    this.body.addEventListener(
      "keydown",
      ({ key, target }) =>
        key === "Enter" &&
        target instanceof Element &&
        target.matches(".kw-part input") &&
        this.check(false, this.inHand),
      true,
    );
    keepKeys(this.element);
  }

  /** @returns {Shown} */
  get shown() {
    return this.model.get("shown");
  }

  get waiting() {
    return !this.sameFamily || this.wanted.variant !== this.shown.variant;
  }

  get sameFamily() {
    const { wanted, shown } = this;
    return wanted.family === shown.family && (wanted.family < shown.own || wanted.guest === shown.guest);
  }

  /** What the problem's answers are kept under, and what the record of skills calls it. */
  get name() {
    return `${this.shown.families[this.wanted.family]?.name} ${this.wanted.variant}`;
  }

  /** Keys typed next go to the first box, but a finger would only bring up a keyboard. @param {MouseEvent} event */
  next(event) {
    this.change({ ...this.wanted, variant: (this.wanted.variant % this.shown.last) + 1 });
    if (event instanceof PointerEvent && event.pointerType === "touch") return;
    /** @type {HTMLElement | null} */ (this.body.querySelector(".kw-part input[type=text]"))?.focus({
      preventScroll: true,
    });
    this.inHand = undefined;
  }

  /** Turn to a problem that has not been tried. @param {string | null} [like] A skill, or a family. */
  async practise(like) {
    const silent = () => this.said.replaceChildren(SILENT);
    const name = like ?? this.shown.families[this.shown.family].name;
    const { choice, error } = await ask(this.model, { like: name, facts: this.record.facts() }, silent);
    if (choice) this.change(choice);
    else this.said.textContent = error;
    this.body.focus({ preventScroll: true });
  }

  /** @param {Choice} choice */
  change({ family, variant, guest }) {
    this.wanted = {
      family,
      guest,
      variant: Math.min(Math.max(Math.round(variant) || 1, 1), this.shown.last),
    };
    keep(this.model, this.wanted);
    this.mount();
    this.body.scrollTop = 0;
    this.element.scrollIntoView({ block: "nearest" });
  }

  /**
   * While Python works out new numbers, the old problem's boxes stand ready for the new one's answers.
   * Whatever is typed meanwhile is kept, and so is the caret.
   */
  mount() {
    const { shown, wanted, waiting, body, name, inHand } = this;
    const boxes = () => [...body.querySelectorAll("input, select")];
    const focused = /** @type {HTMLInputElement} */ (document.activeElement);
    const [place, start, end] = [boxes().indexOf(focused), focused?.selectionStart, focused?.selectionEnd];
    const old = this.view;
    this.view = undefined;
    this.tutor.attend();
    old?.destroy();
    const { families } = shown;
    this.family.replaceChildren(...families.map(({ title }) => html("option", {}, title)));
    this.family.hidden = families.length < 2;
    Object.assign(this.title, { textContent: families[0].title, hidden: families.length > 1 });
    this.family.selectedIndex = wanted.family;
    this.number.value = String(wanted.variant);
    this.said.textContent = waiting ? "Working out new numbers…" : "";
    body.classList.toggle("kp-waiting", waiting);
    this.onward.hidden = true;
    this.turnTo();
    if (waiting) this.ask({});
    if (!this.sameFamily) return;

    const work = answersTo(this.model, name, (part) => {
      this.tutor.changed();
      this.view?.note(part, "");
      this.onward.hidden = true;
      if (!this.waiting) this.said.textContent = "";
      // An answer that comes from the board has no Enter to follow it.
      const boxes = this.view?.parts.find((each) => each.part.name === part && each.part.kind !== "polygon");
      const sent = boxes && !boxes.element.contains(document.activeElement);
      if (sent && this.tutor.level === "steps") this.check(false);
    });
    this.view = mountProblem(body, shown.problem, work, { memory: `kinematics/place/${name}` });
    const box = /** @type {HTMLInputElement | undefined} */ (boxes()[place]);
    box?.focus({ preventScroll: true });
    if (box?.type === "text") box.setSelectionRange(start, end);
    this.inHand = box && inHand && this.inHand;
    if (waiting) return;
    this.tutor.attend({
      name,
      spec: shown.problem.board,
      board: this.view.board,
      ask: (question) => this.ask(question),
      targets: (paper) => this.targets(paper),
      finished: () => this.check(false),
      label: (target) => shown.problem.parts.find((part) => part.name === target)?.label ?? "",
    });
    this.record.refresh();
    if (this.view.parts.some(({ answered }) => answered) && !box) this.check(false);
  }

  /** The part in hand; or else the paper in hand, if the problem calls for it; and then the rest. @param {string} [paper] */
  targets(paper) {
    const { parts } = this.shown.problem;
    const wanted =
      paper &&
      (this.answers()[paper] || this.shown.drawn.includes(paper) || parts.some(({ name }) => name === paper));
    return [this.inHand?.name ?? [], wanted ? paper : [], parts.map(({ name }) => name)].flat();
  }

  /** Each part's text, and that of each paper that answers none. @returns {Record<string, string>} */
  answers() {
    const { view } = this;
    if (!view || this.waiting) return {};
    const papers = this.shown.problem.board?.papers ?? [];
    return Object.fromEntries([
      ...papers.map((paper) => [targetOf(paper), view.board?.text(paper.id)]),
      ...view.parts.map(({ part, entry }) => [part.name, entry.text]),
    ]);
  }

  /** Null if the student has gone on to another problem. @param {object} more */
  async ask(more) {
    const { wanted } = this;
    const silent = () => this.said.replaceChildren(SILENT);
    const answer = await ask(this.model, { ...wanted, answers: this.answers(), ...more }, silent);
    if (this.said.textContent === SILENT || answer.error) this.said.textContent = answer.error ?? "";
    return wanted === this.wanted && !answer.error ? answer : null;
  }

  /**
   * Every part, since a later one may follow from an earlier one.
   * @param {boolean} all Unfinished ones too, and each stroke.
   * @param {Part} [watched] The one that the student is looking at.
   */
  async check(all, watched) {
    /** @type {Record<string, Verdict> | undefined} */
    const verdicts = (await this.ask({}))?.verdicts;
    const { view, record, tutor, name } = this;
    if (!verdicts || !view || this.waiting) return;
    const judged = view.parts.filter(({ part, entry }) => verdicts[part.name]?.text === entry.text);
    // With less guidance, a drawing is left alone until it is asked about.
    const unasked = (/** @type {Part} */ { kind }) =>
      ["polygon", "centre"].includes(kind) && tutor.level === "none";
    const told = judged.filter(
      ({ part, answered, incomplete }) => all || (answered && !incomplete && !unasked(part)),
    );
    for (const { part } of told) view.note(part.name, verdictLine(verdicts[part.name]));
    record.note(
      name,
      told.flatMap(({ part }) => verdicts[part.name].skills),
    );
    const right = told.filter(({ part }) => verdicts[part.name].right);
    for (const { part } of right) tutor.served(part.name);
    if (told.length) this.said.textContent = `${right.length} of ${view.parts.length} right.`;
    else if (all) this.said.textContent = "Answer a part first.";
    const sought = all
      ? (told.find((boxes) => !right.includes(boxes)) ?? told.at(-1))
      : view.parts.find(({ part }) => part === watched);
    sought?.element.scrollIntoView({ block: "nearest" });
    if (right.length === view.parts.length) this.finish();
    else if (all) tutor.check();
  }

  /** A problem that is right throughout, with no help, shows every skill that it practises. */
  async finish() {
    const { record, name, shown } = this;
    this.onward.hidden = false;
    await this.tutor.finish();
    const unaided = record.facts().every(([, problem, , right]) => problem !== name || right);
    record.note(name, unaided ? shown.skills.map((skill) => [skill, true]) : []);
  }

  /** @param {import("./record.js").Standing} standing */
  stand(standing) {
    if (standing.problem === this.name) this.tutor.suggest(standing.guidance);
    const weakest = standing.skills.find(({ id }) => id === standing.weakest);
    this.onward.title = weakest ? `To practise: ${weakest.name}` : "";
    const { element } = this.pages.skills;
    if (!element.hidden && !element.querySelector(":focus"))
      element.replaceChildren(...skillMap(standing, this.record, (skill) => this.practise(skill)));
  }

  /** Show the worked solution in the problem's place, or put it away. @param {boolean} open */
  async solve(open) {
    const answer = open && (await this.ask({ solution: true }));
    this.turnTo(answer ? "solution" : undefined);
    if (!answer) return;
    this.pages.solution.element.innerHTML = answer.solution;
    this.record.sawSolution(this.name);
  }

  /** @param {"solution" | "skills"} [open] With neither, the problem. */
  turnTo(open) {
    for (const [name, { control, element }] of Object.entries(this.pages)) {
      element.replaceChildren();
      element.hidden = name !== open;
      control.setAttribute("aria-pressed", String(name === open));
    }
    this.body.hidden = Boolean(open);
    this.tutor.element.classList.toggle("kp-away", Boolean(open));
    if (open !== "skills") return;
    if (this.record.standing) this.stand(this.record.standing);
    this.record.refresh();
  }
}

/** @type {(label: string, name: string, kind: string, turn: (open: boolean) => unknown) => { control: HTMLElement, element: HTMLElement }} */
function page(label, name, kind, turn) {
  const element = html("div", { class: kind, role: "region", "aria-label": name, tabindex: 0 });
  return { element, control: button(label, () => turn(Boolean(element.hidden))) };
}

/** @param {{ model: any, el: HTMLElement }} widget */
function render({ model, el }) {
  const practice = new Practice(model);
  el.append(practice.element);
  practice.mount();
  // Of several problems asked for in haste, only the last is wanted.
  model.on("change:shown", () => practice.waiting || practice.mount());
  // From lab/static/address.js.
  const panel = document.querySelector(".jp-NotebookPanel[data-practice]");
  if (panel instanceof HTMLElement && panel.dataset.notebook === model.widget_manager?.context?.path) {
    dispatchEvent(new Event("kinematics-practice"));
    practice.practise(panel.dataset.practice);
    delete panel.dataset.practice;
  }
  return () => {
    practice.tutor.attend();
    practice.view?.destroy();
  };
}

export default { render };
