// The tutor under a board: a verdict on each step as it is made, and hints in stages. Python does the judging.

import { keyOf } from "../board/paper/notation.js";
import { drawingOf } from "../board/paper/stored.js";
import { button, html } from "../common/dom.js";
import { PATIENCE } from "./keeper.js";
import { lessonLink } from "./lessons.js";
import { sentence } from "./verdict.js";

/** @import { Judgement, mountBoard, Verdict } from "../board/board.js" */
/** @import { Paper, Spec } from "../board/paper/spec.js" */
/** @import { Place } from "./lessons.js" */
/** @import { Level, SkillRecord } from "./record.js" */

/**
 * @typedef {object} Advice as widgets/tutoring/advice.py makes it. Its sentences are HTML, which Python has escaped.
 * @property {string} target A part's name, or the id of a paper that answers none.
 * @property {string | null} wrong
 * @property {string[]} hints
 * @property {string} drawn
 * @property {boolean} finished
 * @property {string | null} skill
 * @property {Place | null} place Where the lessons give the rule.
 * @property {(Judgement & { of: number, said: string, skill: string | null })[]} strokes
 * @property {(Judgement & { of: string, said: string, skill: string | null })[]} points
 */

/**
 * @typedef {object} Pupil The problem in hand.
 * @property {string} name What the record of skills calls it.
 * @property {Spec | null} spec
 * @property {ReturnType<typeof mountBoard> | null} board
 * @property {(question: object) => Promise<any>} ask Null if the student has gone on to another problem.
 * @property {(paper?: string) => string[]} targets What a hint could be about, the likeliest first.
 * @property {(target: string) => string} label
 * @property {() => unknown} [finished] Is called when a step finishes a drawing.
 */

/** @typedef {{ advice: Advice, stage: number, drawn?: boolean }} Hint The one on show. Its step may have been `drawn`. */

const LEVELS = { steps: "Every step", hints: "Hints only", none: "None" };
const STAGES = ["Hint", "Next hint", "Show the step"];
const SAID = { right: "✓", wrong: "✗ Wrong.", follows: "↳", aside: "" };
const PAUSE = 1200; // ms: half a typed length is not called wrong

/** @param {Paper} paper */
export const targetOf = ({ part, id }) => part ?? id;

export class Tutor {
  /** @type {Pupil | undefined} */
  pupil;
  /** The text of each paper when it was last seen, and when it was last judged. @type {Map<Paper, { seen: string, judged: string, advice?: Advice }>} */
  #papers = new Map();
  /** @type {Hint | undefined} */
  #hint;
  /** Counts the changes to the work, so that a hint is never about an earlier state of it. */
  #changes = 0;
  /** What waits for the student to finish typing a length. @type {(() => void) | undefined} */
  #held;
  #timer = 0;
  /** When the question that is out was sent. One that Python never answers must not silence the tutor for good. */
  #asked = 0;

  /**
   * @param {any} model
   * @param {SkillRecord} record
   * @param {...(Node | false)} more Buttons for the end of the row.
   */
  constructor(model, record, ...more) {
    this.model = model;
    this.record = record;
    /** @type {HTMLSelectElement} */
    this.menu = html(
      "select",
      { "aria-label": "Guidance", onchange: () => this.#choose() },
      ...Object.entries(LEVELS).map(([value, words]) => html("option", { value }, words)),
    );
    this.hinter = button(STAGES[0], () => this.hint(), { class: "kp-hinter" });
    this.said = html("div", { class: "kp-said", role: "status" });
    this.hinted = html("div", { class: "kp-hint", role: "status" });
    const words = html("div", {}, this.hinted, this.said);
    this.element = html(
      "div",
      { class: "kp-tutor", role: "group", "aria-label": "Tutor" },
      html("label", {}, "Guidance ", this.menu),
      this.hinter,
      html("div", { class: "kp-words" }, words),
      ...more,
    );
    // Long words lie over the foot of the paper, and its zoom buttons keep above them.
    new ResizeObserver(() => {
      const over = words.offsetHeight - this.element.offsetHeight;
      this.element.parentElement?.style.setProperty("--kb-under", `${over}px`);
    }).observe(words);
  }

  get level() {
    return /** @type {Level} */ (this.menu.value);
  }

  /** The student's own choice lasts as long as they stay with the problem. */
  #choose() {
    this.chosen = this.pupil?.name;
    this.#setLevel(this.level);
  }

  /** The guidance that the record of skills calls for. @param {Level} level */
  suggest(level) {
    if (level !== this.level && this.chosen !== this.pupil?.name) this.#setLevel(level);
  }

  /** @param {Level} level */
  #setLevel(level) {
    this.menu.value = level;
    this.hinter.hidden = level === "none";
    this.#showHint();
    this.#unsay();
    for (const [paper, state] of this.#papers) {
      this.pupil?.board?.judge(paper.id);
      Object.assign(state, { judged: "", advice: undefined });
    }
    this.#follow();
  }

  /** Turn to a problem, or to none while new numbers are worked out. @param {Pupil} [pupil] */
  attend(pupil) {
    this.pupil = pupil;
    this.#changes += 1;
    const { spec, board } = pupil ?? {};
    const papers = (spec?.papers ?? []).filter(({ kind }) => kind !== "configuration" || spec?.centres);
    this.#papers = new Map(papers.map((paper) => [paper, { seen: board?.text(paper.id) ?? "", judged: "" }]));
    this.hinter.disabled = !pupil;
    this.#setLevel(this.level);
  }

  /** Call this after any change to the work. */
  changed() {
    this.#changes += 1;
    for (const [paper, state] of this.#papers) {
      const text = this.pupil?.board?.text(paper.id) ?? "";
      if (text === state.seen) continue;
      Object.assign(state, { seen: text, advice: undefined });
      this.#unsay();
      if (this.#hint?.drawn) this.#showHint();
      // With no verdict to say whether its step has been taken, the hint stays, and the next one begins afresh.
      else if (this.level !== "steps" && this.#hint?.advice.target === targetOf(paper)) {
        this.#hint.stage = -1;
        this.hinter.textContent = STAGES[0];
      }
    }
    this.#follow();
  }

  /** The student has left the box that they were typing in. */
  settle() {
    this.#held?.();
  }

  #unsay() {
    clearTimeout(this.#timer);
    this.#held = undefined;
    this.said.replaceChildren();
  }

  /** One question at a time, about the drawing as it then stands, so that fast work builds up no queue. */
  async #follow() {
    const due = () => [...this.#papers].find(([, { seen, advice }]) => seen && !advice)?.[0];
    if (Date.now() - this.#asked < PATIENCE) return;
    for (let paper = due(); paper && this.level === "steps"; paper = due()) {
      this.#asked = Date.now();
      await this.#judge(paper, true);
    }
    this.#asked = 0;
  }

  /** Mark every stroke that has been drawn, whatever the guidance. */
  async check() {
    for (const [paper, { seen }] of this.#papers) if (seen) await this.#judge(paper, false);
  }

  /** @type {(paper: Paper, speaks: boolean) => Promise<void>} */
  async #judge(paper, speaks) {
    const [{ pupil, level }, state] = [this, this.#papers.get(paper)];
    if (!pupil || !state) return;
    const text = state.seen;
    /** @type {Advice} */
    const advice = (await pupil.ask({ advise: [targetOf(paper)] }))?.advice ?? NOTHING;
    if (pupil !== this.pupil || text !== state.seen || level !== this.level) return;
    state.advice = advice;
    const show = () => {
      pupil.board?.judge(paper.id, verdictOf(advice));
      // A step that the tutor drew has been described already.
      const before = this.#hint?.drawn ? text : state.judged;
      if (speaks) this.said.replaceChildren(...stepWords(paper, before, text, advice));
    };
    const conclude = () => {
      clearTimeout(this.#timer);
      this.#held = undefined;
      show();
      state.judged = text;
      this.credit(advice, advice.finished);
      if (speaks && advice.finished) pupil.finished?.();
      const hinted = this.#hint?.drawn ? undefined : this.#hint?.advice;
      if (hinted?.target === advice.target && isDone(hinted, advice)) this.#showHint();
    };
    if (!pupil.board?.typing()) return conclude();
    this.#held = conclude;
    if (advice.wrong) this.#timer = setTimeout(show, PAUSE);
    else if (advice.finished) conclude();
    else show();
  }

  /** A wrong step counts at once, and a right one when the work that it is part of is `done`. @type {(advice: Advice, done: boolean) => void} */
  credit({ strokes, points }, done) {
    const steps = [...strokes, ...points];
    const counted = steps.filter(({ state }) => state === "wrong" || (done && state === "right"));
    if (this.pupil)
      this.record.note(
        this.pupil.name,
        counted.map(({ skill, state }) => [skill, state === "right"]),
      );
  }

  /** Every part is right, so the drawings that led there have done their job. */
  async finish() {
    await this.check();
    for (const { advice } of this.#papers.values()) if (advice) this.credit(advice, true);
    this.#showHint();
  }

  async hint() {
    const [{ pupil }, changes, last] = [this, this.#changes, this.#hint];
    if (!pupil) return;
    const inHand = [...this.#papers.keys()].find(({ id }) => id === pupil.board?.paper());
    const answer = await pupil.ask({ advise: pupil.targets(inHand && targetOf(inHand)), hint: true });
    if (!answer || changes !== this.#changes || last !== this.#hint) return;
    /** @type {Advice} */
    const advice = answer.advice ?? NOTHING;
    this.#unsay();
    if (!advice.hints.length) {
      this.#showHint();
      return this.said.append("There is nothing left to give a hint on.");
    }
    const goesOn =
      last && last.advice.target === advice.target && last.advice.hints.at(-1) === advice.hints.at(-1);
    const final = advice.hints.length - 1;
    const stage = goesOn && last.stage < final ? last.stage + 1 : 0;
    this.record.note(pupil.name, [[advice.skill, false]]);
    const paper = [...this.#papers.keys()].find((each) => targetOf(each) === advice.target);
    if (paper && paper !== inHand) pupil.board?.show(paper.id);
    const drawn = paper && stage === final && pupil.board?.draw(paper.id, advice.drawn);
    this.#showHint({ advice, stage, drawn });
  }

  /** A part has been marked right, so its hint has served. @param {string} target */
  served(target) {
    if (this.#hint?.advice.target === target) this.#showHint();
  }

  /** @param {Hint} [hint] */
  #showHint(hint) {
    this.#hint = hint;
    this.hinter.textContent = STAGES[hint ? hint.stage + 1 : 0] ?? STAGES[0];
    if (!hint) return this.hinted.replaceChildren();
    const { advice, stage, drawn } = hint;
    const label = this.pupil?.label(advice.target);
    const title = drawn
      ? "Drawn for you:"
      : `Hint ${stage + 1} of ${advice.hints.length}${label ? `, for ${label}` : ""}:`;
    this.hinted.replaceChildren(html("b", {}, title), " ", sentence(advice.hints[stage]), " ");
    if (stage === 1 && advice.place) this.hinted.append(lessonLink(this.model, advice.place));
  }
}

/** For a paper that Python cannot judge. @type {Advice} */
const NOTHING = {
  ...{ target: "", wrong: null, hints: [], drawn: "", finished: false },
  ...{ skill: null, place: null, strokes: [], points: [] },
};

/** The hint's step has been taken. @type {(hinted: Advice, now: Advice) => boolean} */
const isDone = (hinted, now) => !now.wrong && hinted.hints.at(-1) !== now.hints.at(-1);

/** @type {(advice: Advice) => Verdict} */
const verdictOf = ({ strokes, points }) => ({
  strokes: Object.fromEntries(strokes.map((each) => [each.of, each])),
  points: Object.fromEntries(points.map((each) => [keyOf(each.of), each])),
});

/** The verdict on what is new in a drawing, and then on whatever else is wrong. @type {(paper: Paper, before: string, text: string, advice: Advice) => HTMLElement[]} */
function stepWords(paper, before, text, advice) {
  const [old, now] = [before, text].map((each) => drawingOf(paper, each));
  const known = new Set([...(old?.strokes ?? []), ...(old?.points ?? []), ...(old?.far ?? [])].map(keyFor));
  const named = [...(now?.points ?? []), ...(now?.far ?? [])];
  const fresh = [
    ...advice.strokes.filter(({ of }) => !known.has(keyFor(now?.strokes[of]))),
    ...advice.points.filter(
      ({ of }) => !known.has(keyFor(named.find(({ name }) => keyOf(name) === keyOf(of)))),
    ),
  ];
  const step = fresh.find(({ state }) => state === "wrong") ?? fresh.find(({ reason }) => reason);
  /** @type {(state: string, title: string, words: string) => HTMLElement} */
  const line = (state, title, words) =>
    html("span", { class: `kp-step kp-${state}` }, html("b", {}, title), " ", sentence(words), " ");
  const lines = step ? [line(step.state, SAID[step.state], step.said)] : [];
  if (advice.wrong && step?.state !== "wrong") lines.push(line("wrong", "✗ Still wrong:", advice.wrong));
  else if (advice.finished) lines.push(line("right", "✓ The drawing is finished.", ""));
  return lines;
}

/** @param {unknown} thing */
const keyFor = (thing) => JSON.stringify(thing);
