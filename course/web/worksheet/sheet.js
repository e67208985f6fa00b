// A whole assignment: the bar that stays in view, the question of who is working, and their problems.

import { button, html, keepKeys } from "../common/dom.js";
import { onLeaving, read, write } from "../common/storage.js";
import { STUDENT } from "./cells.js";
import { tag } from "./filing.js";
import { mountProblem } from "./problem.js";

/** @typedef {import("./problem.js").Problem} Problem */
/** @typedef {import("./problem.js").Work} Work */
/**
 * @typedef {object} Cover as course/worksheet/spec.py makes it
 * @property {string} name
 * @property {string} edition
 * @property {Record<string, string>} aliases
 * @property {string} title
 * @property {string} terms
 * @property {Record<string, import("./cells.js").Home>} homes
 */
/**
 * @typedef {object} Host what differs between the page and the notebook
 * @property {string} help a sentence on where the work is kept
 * @property {HTMLElement} extra a button for the bar
 * @property {boolean} fixed whether the id is settled
 * @property {(student: string) => Promise<Problem[]>} problems none, for an id that is not in the class
 * @property {(student: string) => Work} work
 * @property {() => unknown} save gives the notebook to hand in, as JSON
 */

export class Sheet {
  student = "";
  /** @type {ReturnType<typeof mountProblem>[]} */
  views = [];

  /**
   * @param {Cover} cover
   * @param {Host} host
   */
  constructor(cover, host) {
    this.cover = cover;
    this.host = host;
    this.id = html("input", {
      type: "text",
      readonly: host.fixed,
      autocapitalize: "none",
      autocomplete: "off",
      spellcheck: "false",
      oninput: () => this.offerToShow(),
    });
    this.go = html("button", { class: "kc-primary" }, "Show my problems");
    const onsubmit = (/** @type {Event} */ event) => {
      event.preventDefault();
      this.show(this.id.value);
    };
    this.links = html("nav", { "aria-label": "Problems", hidden: true });
    this.count = html("span", { class: "kw-count", role: "status" });
    this.lacking = button("", () => this.parts.find((boxes) => boxes.incomplete)?.element.focus(), {
      class: "kw-warning",
      hidden: true,
    });
    this.saver = button("Save my work", () => this.save(), { class: "kc-primary", hidden: true });
    this.risk = html("p", { class: "kw-banner kw-warning", role: "alert" });
    this.news = html("p", { class: "kw-banner", role: "status" });
    this.problems = html("div");
    this.welcome = html(
      "p",
      { class: "kw-welcome" },
      "Type your id in the box above, and press Enter. It is the one that your course knows you by: ",
      "usually your login name, or else your email address or your student number.",
    );
    this.end = html("p", { class: "kw-end", hidden: true }, "That was the last problem. ", host.help);
    this.owner = html("span", { class: "kw-printed" });
    this.element = html(
      "div",
      { class: "kc kw-sheet tex2jax_ignore mathjax_ignore", tabindex: -1 },
      html(
        "div",
        { class: "kw-top" },
        html(
          "div",
          { class: "kw-bar" },
          html("form", { onsubmit }, html("label", {}, "Your id ", this.id), this.go),
          this.links,
          this.count,
          this.lacking,
          html("span", { class: "kw-actions" }, host.extra, this.saver),
        ),
        this.risk,
        this.news,
      ),
      html(
        "div",
        { class: "kw-cover" },
        html("h1", {}, cover.title),
        html("p", {}, this.owner, cover.terms, " ", html("span", { class: "kw-help" }, host.help)),
      ),
      this.welcome,
      this.problems,
      this.end,
    );
    keepKeys(this.element);
    // The boards take what is left of the window, and either of these may run to more lines.
    for (const name of ["top", "cover"]) {
      const part = /** @type {HTMLElement} */ (this.element.querySelector(`.kw-${name}`));
      const measure = () => this.element.style.setProperty(`--kw-${name}`, `${part.offsetHeight}px`);
      new ResizeObserver(measure).observe(part);
    }
    onLeaving(() => {
      if (this.student && this.element.isConnected) write("session", this.memory, this.scroller.scrollTop);
    });
  }

  /** The name under which this tab remembers the student's place, for a reload. */
  get memory() {
    return `kinematics/place/${this.cover.name}/${tag(this.cover, this.student)}`;
  }

  get scroller() {
    return this.element.closest(".kw-frame") ?? document.documentElement;
  }

  get parts() {
    return this.views.flatMap((view) => view.parts);
  }

  /**
   * Turn to a student's problems.
   * @param {string} typed
   * @returns {Promise<boolean>} whether there are any
   */
  async show(typed) {
    const student = typed.trim();
    if (!student || student === this.student) return Boolean(student);
    this.id.value = student;
    try {
      const problems = await this.host.problems(student);
      if (!problems.length) {
        this.mount("", []);
        throw new Error(
          `There are no problems for the id “${student}”. Try your login name, your email address, or your ` +
            "student number with any leading zeros. If you joined late, ask for the newest copy of this file.",
        );
      }
      this.say("");
      this.mount(student, problems);
      return true;
    } catch (error) {
      this.say(/** @type {Error} */ (error).message, true);
      return false;
    }
  }

  /**
   * @param {string} student With none, the sheet asks afresh who is working.
   * @param {Problem[]} problems
   */
  mount(student, problems) {
    this.destroy();
    this.student = student;
    this.welcome.hidden = Boolean(student);
    this.saver.hidden = this.links.hidden = this.end.hidden = !student;
    this.owner.textContent = student && `For ${student}. `;
    if (student) this.setOut(student, problems);
    this.offerToShow();
    this.recount();
  }

  /**
   * @param {string} student
   * @param {Problem[]} problems
   */
  setOut(student, problems) {
    const stored = this.host.work(student);
    if (stored.get(STUDENT).text !== student) stored.set(STUDENT, { text: student });
    /** @type {Work} */
    const work = {
      get: (name) => stored.get(name),
      set: (name, entry) => {
        stored.set(name, entry);
        this.changed();
      },
    };
    this.links.append("Problem");
    this.views = problems.map((problem, index) => {
      const title = `Problem ${index + 1}: ${problem.title}`;
      const section = html("section", { tabindex: -1 });
      const turnTo = () => {
        section.focus({ preventScroll: true });
        section.scrollIntoView();
      };
      this.problems.append(section);
      this.links.append(button(String(index + 1), turnTo, { title, "aria-label": `Problem ${index + 1}` }));
      return mountProblem(section, problem, work, {
        heading: html("h2", {}, title),
        memory: `${this.memory}/${index}`,
      });
    });
    const top = read("session", this.memory);
    write("session", this.memory);
    // Once the boards have their heights.
    if (top) requestAnimationFrame(() => setTimeout(() => this.scroller.scrollTo({ top })));
  }

  offerToShow() {
    this.go.hidden = Boolean(this.student) && this.id.value.trim() === this.student;
  }

  changed() {
    if (this.news.dataset.saved)
      this.say("You have changed your work since you saved it. Save it again before you hand in.");
    this.recount();
  }

  recount() {
    const { parts } = this;
    const answered = parts.filter((boxes) => boxes.answered).length;
    const count = this.student && `${answered} of ${parts.length} answered`;
    if (this.count.textContent !== count) this.count.textContent = count;
    const incomplete = parts.filter((boxes) => boxes.incomplete).length;
    this.lacking.textContent = `⚠ ${incomplete} to finish`;
    this.lacking.hidden = !incomplete;
    for (const [index, view] of this.views.entries()) {
      const done = view.parts.every((boxes) => boxes.answered && !boxes.incomplete);
      this.links.children[index].classList.toggle("kw-done", done);
    }
  }

  refresh() {
    for (const view of this.views) view.refresh();
    if (this.student) this.recount();
  }

  save() {
    const name = `${this.cover.name}-${this.student.replace(/[^\p{L}\p{N}@._-]/gu, "_")}.ipynb`;
    const file = new Blob([`${JSON.stringify(this.host.save(), null, 1)}\n`], {
      type: "application/x-ipynb+json",
    });
    html("a", { href: URL.createObjectURL(file), download: name }).click();
    const listed = (/** @type {string} */ words, /** @type {typeof this.parts} */ parts) =>
      parts.length ? ` ${words}: ${parts.map(({ part }) => part.label).join(", ")}.` : "";
    this.say(
      `${name} has gone to your downloads. Saving does not hand it in: upload that file to your course.` +
        listed(
          "Not answered",
          this.parts.filter((boxes) => !boxes.answered),
        ) +
        listed(
          "Not finished",
          this.parts.filter((boxes) => boxes.incomplete),
        ),
    );
    this.news.dataset.saved = "true";
  }

  /**
   * Tell the student something, until they close it or there is something else to tell.
   * @param {string} words
   */
  say(words, warning = false) {
    delete this.news.dataset.saved;
    this.news.classList.toggle("kw-warning", warning);
    this.news.replaceChildren(
      ...(words ? [html("span", {}, words), button("Close", () => this.say(""))] : []),
    );
  }

  /**
   * Say that the work is not being kept, for as long as that is so.
   * @param {string} words
   */
  warn(words) {
    if (this.risk.textContent !== words) this.risk.textContent = words;
  }

  destroy() {
    for (const view of this.views.splice(0)) view.destroy();
    this.problems.replaceChildren();
    this.links.replaceChildren();
  }
}
