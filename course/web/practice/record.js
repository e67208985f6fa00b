// What a student has shown: a list of facts that is only added to. The browser keeps one copy for all the lessons,
// and Python another in a file beside them. Each fills the other's gaps.

import { read, write } from "../common/storage.js";
import { ask, HOME, keep } from "./keeper.js";

/** @typedef {[at: number, problem: string, skill: string, unaided: boolean]} Fact */
/** @typedef {"steps" | "hints" | "none"} Level */
/**
 * @typedef {object} Standing as widgets/tutoring/record.py makes it
 * @property {{ id: string, name: string, lesson: string, tries: boolean[], shown: boolean }[]} skills
 * @property {string | null} weakest
 * @property {string} rule
 * @property {Level} guidance
 * @property {string} problem The one that the guidance is for.
 * @property {Fact[]} facts
 * @property {boolean} filed
 * @property {boolean} afresh Whether there is a fresh start to take back.
 */

const KEY = `${HOME}/skills/1`;

export class SkillRecord {
  /** For a browser that stores nothing. @type {Fact[]} */
  #facts = [];
  /** @type {Standing | undefined} */
  standing;
  /** Whether the browser took the last change. */
  stored = true;

  /**
   * @param {any} model
   * @param {(standing: Standing) => void} onchange
   */
  constructor(model, onchange) {
    this.model = model;
    this.onchange = onchange;
  }

  /** With whatever other lessons have added. @param {Fact[]} more */
  facts(more = []) {
    const kept = read("local", KEY);
    const all = [...(Array.isArray(kept) ? kept.filter(Array.isArray) : []), ...this.#facts, ...more];
    this.#facts = /** @type {Fact[]} */ ([...new Map(all.map((fact) => [String(fact), fact])).values()]);
    if (more.length) this.stored = write("local", KEY, this.#facts);
    return this.#facts;
  }

  /** @type {(problem: string, results: [skill: string | null, unaided: boolean][]) => void} */
  note(problem, results) {
    const known = this.facts().filter((fact) => fact[1] === problem);
    const helped = this.#solved.includes(problem);
    /** @type {Fact[]} */
    const fresh = [];
    for (const [skill, right] of results) {
      const had = [...known, ...fresh].filter((fact) => fact[2] === skill).map((fact) => fact[3]);
      // The worked solution is help with whatever had not been done before it.
      if (skill && !had.includes(false) && !(had.length && (right || helped)))
        fresh.push([Date.now(), problem, skill, right && !helped]);
    }
    if (!fresh.length) return;
    this.facts(fresh);
    this.refresh();
  }

  /** Set every problem so far aside or, with `false`, take that back. Nothing is erased. @param {boolean} afresh */
  restart(afresh) {
    // After every other fact, even if the clock has been put back.
    const at = this.facts().reduce((last, [at]) => (at >= last ? at + 1 : last), Date.now());
    this.facts([[at, "", "", afresh]]);
    this.refresh();
  }

  /** The problems whose worked solutions have been seen. @returns {string[]} */
  get #solved() {
    const { solved } = this.model.get("working");
    return Array.isArray(solved) ? solved : [];
  }

  /** @param {string} problem */
  sawSolution(problem) {
    keep(this.model, { solved: [...new Set([...this.#solved, problem])] });
  }

  /** Have Python file the facts, and say where they leave the student. */
  async refresh() {
    /** @type {{ standing: Standing }} */
    const { standing } = await ask(this.model, { facts: this.facts() }, () => {});
    if (!standing) return;
    this.facts(standing.facts);
    this.standing = standing;
    this.onchange(standing);
  }
}
