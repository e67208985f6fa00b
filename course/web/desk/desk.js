// The desk in the browser. Python writes each screen; this sends its buttons' requests, and gives them keys.

import { button, html, keepKeys } from "../common/dom.js";
import { ask } from "./line.js";

/** @import { Reply } from "./line.js" */

/** @param {{model: any, el: HTMLElement}} host */
function render({ model, el }) {
  const screen = html("div", { class: "kc-desk-body" });
  const news = html("div", { class: "kc-desk-news", role: "status" });
  const desk = html("div", { class: "kc kc-desk", tabindex: -1 }, screen, news);
  /** @type {Record<string, string>} */
  let place = {};
  let busy = false;

  /** Nothing is taken while one request is out: a key pressed early would mark an answer that is not yet seen. */
  async function send(action = "", fields = new FormData(), to = place) {
    if (busy) return;
    busy = true;
    desk.setAttribute("aria-busy", "true");
    const slow = setTimeout(() => progress("Working", 0, 0), 400);
    try {
      const request = { action, place: to, fields };
      show(await ask(model, request, (...step) => [clearTimeout(slow), progress(...step)]));
    } catch (error) {
      // A browser will not read a file that has been saved again since it was chosen.
      show({ said: [], data: [], fault: `${error} Choose the file again.` });
    }
    clearTimeout(slow);
    desk.setAttribute("aria-busy", "false");
    busy = false;
  }

  /** @type {(label: string, done: number, total: number) => void} */
  function progress(label, done, total) {
    const bar = html("progress", { "aria-label": label, max: total || null, value: total ? done : null });
    news.replaceChildren(html("p", {}, `${label}… `, bar));
  }

  /** @param {Reply} reply */
  function show({ said, fault, html: markup, place: now, offer, download, data }) {
    news.replaceChildren(...said.map((line) => html("p", {}, line)));
    if (fault) news.prepend(html("p", { class: "kc-desk-fault", role: "alert" }, fault));
    // An option that a message names may be folded away.
    for (const flag of screen.querySelectorAll("details label code")) {
      if (fault?.includes(`${flag.textContent}`)) flag.closest("details")?.setAttribute("open", "");
    }
    if (offer) {
      const [action, label, values] = offer;
      const yes = button(label, () => send(action, withValues(new FormData(), values)), {
        class: "kc-primary",
      });
      const no = button("Leave it", () => news.replaceChildren());
      news.prepend(html("p", { class: "kc-row" }, "Nothing is changed yet.", yes, no));
    }
    if (download) {
      const href = URL.createObjectURL(new Blob(data));
      html("a", { href, download }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    }
    if (markup && now) {
      place = now;
      screen.innerHTML = markup;
      screen.querySelector('.kc-desk-list [aria-current="true"]')?.scrollIntoView({ block: "nearest" });
      desk.focus({ preventScroll: true });
    }
  }

  function mayLeave() {
    const fields = /** @type {HTMLInputElement[]} */ ([...screen.querySelectorAll("[data-guard]")]);
    const edited = fields.some((each) => each.value !== each.defaultValue || each.checked);
    return !edited || confirm("What you entered here is not saved. Leave it?");
  }

  screen.addEventListener("click", (event) => {
    const pressed = /** @type {Element} */ (event.target).closest("button");
    if (!pressed) return;
    event.preventDefault();
    const { go, do: action, with: values = "{}" } = pressed.dataset;
    if ("enlarge" in pressed.dataset) screen.querySelector("iframe")?.requestFullscreen();
    if (go && mayLeave()) send("", new FormData(), JSON.parse(go));
    if (action && (pressed.form?.reportValidity() ?? true)) {
      send(action, withValues(new FormData(pressed.form ?? undefined), JSON.parse(values)));
    }
  });
  screen.addEventListener("change", () => {
    const count = screen.querySelector("[data-count]");
    const ticked = `[name="${count?.getAttribute("data-count")}"]:checked`;
    count?.replaceChildren(`${screen.querySelectorAll(ticked).length}`);
  });
  screen.addEventListener("input", () => {
    // An offer is for the text as it was, and taking it would lose what has been typed since.
    if (news.querySelector("button")) news.replaceChildren();
  });
  desk.addEventListener("keydown", (event) => pressKey(desk, event));
  keepKeys(desk);
  el.append(desk);
  send();
}

/** @type {(fields: FormData, values: Record<string, string>) => FormData} */
function withValues(fields, values) {
  for (const [name, value] of Object.entries(values)) fields.set(name, value);
  return fields;
}

/**
 * A control's key presses it, or goes to it. A digit only starts a score, since it may be the 1 of 1.5.
 * @param {HTMLElement} desk
 * @param {KeyboardEvent} event
 */
function pressKey(desk, event) {
  const { key } = event;
  const within = /** @type {HTMLElement} */ (event.target);
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (within.matches("input, textarea, select")) {
    // In review, Enter presses the box's own button, and never the form's first.
    if (key === "Escape" || (key === "Enter" && within.closest(".kc-desk-answer"))) {
      event.preventDefault();
      if (key === "Enter") within.closest(".kc-desk-pair")?.querySelector("button")?.click();
      desk.focus();
    }
    return;
  }
  const isDigit = /^[\d.,]$/.test(key);
  const control = desk.querySelector(
    isDigit ? "[data-digits]" : `[aria-keyshortcuts="${CSS.escape(key)}" i]`,
  );
  if (control && !isDigit) event.preventDefault();
  if (control instanceof HTMLInputElement) {
    control.focus();
    control.select();
  } else if (control instanceof HTMLElement && (!event.repeat || key.startsWith("Arrow"))) control.click();
}

export default { render };
