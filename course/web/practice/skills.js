// The map of skills: which have been shown unaided, and a problem to try for each.

import { button, html } from "../common/dom.js";

/** @import { SkillRecord, Standing } from "./record.js" */

const UNKEPT = "⚠ Your skills are not being kept: neither this browser nor this folder will store them.";

/** Each has a symbol and a word, as well as a colour. @param {Standing["skills"][number]} skill */
function stateOf({ shown, tries }) {
  if (shown) return ["✓", "shown", "kp-right"];
  if (!tries.length) return ["○", "not tried", "kp-untried"];
  return tries.at(-1) ? ["◐", "one more to go", "kp-begun"] : ["✗", "needs practice", "kp-wrong"];
}

/** @type {(standing: Standing, record: SkillRecord, practise: (skill: string) => void) => HTMLElement[]} */
export function skillMap({ skills, weakest, rule, filed, afresh }, record, practise) {
  const next = skills.find(({ id }) => id === weakest);
  const lessons = [...new Set(skills.map(({ lesson }) => lesson))].map((lesson) => {
    const rows = skills
      .filter((skill) => skill.lesson === lesson)
      .map((skill) => {
        const [symbol, words, tone] = stateOf(skill);
        return html(
          "li",
          { class: tone },
          html("b", { "aria-hidden": "true" }, symbol),
          button(skill.name, () => practise(skill.id), { title: "Try a problem that uses it" }),
          html("span", {}, words),
        );
      });
    return html("div", {}, html("b", {}, lesson), html("ul", {}, ...rows));
  });
  /** @type {(label: string, anew: boolean) => HTMLElement} */
  const restart = (label, anew) =>
    button(label, (event) => {
      // The map is not redrawn under a button that has the focus.
      footer.parentElement?.focus({ preventScroll: true });
      if (event.detail < 2) record.restart(anew);
    });
  /** @type {HTMLElement} */
  const footer = html(
    "div",
    { class: "kp-afresh" },
    skills.some(({ tries }) => tries.length) && restart("Start the map afresh", true),
    afresh && restart("Bring back the earlier map", false),
  );
  const count = `${skills.filter(({ shown }) => shown).length} of ${skills.length} skills shown.`;
  return [
    html(
      "div",
      { class: "kp-standing" },
      html("p", {}, html("b", {}, count), ` ${rule} Pick any skill for a problem that uses it.`),
      next && button(`Practise next: ${next.name}`, () => practise(next.id), { class: "kc-primary" }),
    ),
    ...(record.stored || filed ? [] : [html("p", { role: "alert" }, UNKEPT)]),
    html("div", { class: "kp-lessons" }, ...lessons),
    footer,
  ];
}
