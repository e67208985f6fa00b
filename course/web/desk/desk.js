// The desk in the browser. Python writes each screen; this sends its buttons' requests, and shows what is said.

import { builder } from "../builder/builder.js";
import { button, html, keepKeys } from "../common/dom.js";
import { offerToRemove, pointAt, unsaved, withValues } from "./forms.js";
import { Keys } from "./keys.js";
import { ask } from "./line.js";
import { clickable } from "./scan.js";

/** @import { Reply, Told, Way } from "./line.js" */

/** @param {{model: any, el: HTMLElement}} host */
function render({ model, el }) {
  const screen = html("div", { class: "kc-desk-body" });
  const news = html("div", { class: "kc-desk-news", role: "status" });
  const desk = html("div", { class: "kc kc-desk", tabindex: -1 }, screen, news);
  const keys = new Keys(desk);
  desk.append(keys.notice);
  /** @type {Record<string, string>} */
  let place = {};
  let busy = false;
  let pressedAt = 0;
  /** @type {HTMLElement | undefined} */
  let drawing;

  /** Nothing is taken while one request is out. Resolves to whether a new screen is on show. */
  async function send(action = "", fields = new FormData(), to = place) {
    if (busy) return false;
    busy = true;
    keys.shownAt = Number.POSITIVE_INFINITY;
    desk.setAttribute("aria-busy", "true");
    const slow = setTimeout(() => progress("Working", 0, 0), 400);
    /** @type {Reply} */
    let reply = { said: [], data: [] };
    try {
      const request = { action, place: to, fields };
      reply = await ask(model, request, (...step) => [clearTimeout(slow), progress(...step)], silent);
      show(reply, to);
    } catch (error) {
      // A browser will not read a file that has been saved again since it was chosen.
      if (error instanceof DOMException) complain(`${error} Choose the file again.`);
      else silent();
    }
    clearTimeout(slow);
    desk.setAttribute("aria-busy", "false");
    keys.shownAt = performance.now();
    busy = false;
    return Boolean(reply.html);
  }

  /** @type {(label: string, done: number, total: number) => void} */
  function progress(label, done, total) {
    const bar = html("progress", { "aria-label": label, max: total || null, value: total ? done : null });
    news.replaceChildren(html("p", {}, `${label}… `, bar));
  }

  /** @type {(words: string, ...buttons: HTMLElement[]) => void} */
  function complain(words, ...buttons) {
    news.replaceChildren(html("p", { class: "kc-desk-fault", role: "alert" }, words, ...buttons));
  }

  function silent() {
    desk.setAttribute("aria-busy", "false");
    complain(
      "Python is not answering, so that may not have been done. If the desk's terminal has been closed, " +
        "start the desk again. Then reload this page.",
      button("Reload", () => location.reload(), { class: "kc-desk-way" }),
    );
  }

  /** @type {(way: Way, style?: string) => HTMLElement} */
  function wayButton(way, style = "kc-desk-way") {
    return html("button", { type: "button", class: style, "data-way": JSON.stringify(way) }, way.label);
  }

  /** @type {(reply: Reply, to: Record<string, string>) => void} */
  function show({ said, fault, html: markup, place: now, offer, download, data }, to) {
    const line = (/** @type {Told} */ { words, ways }) =>
      html("p", {}, words, ...ways.map((way) => wayButton(way)));
    news.replaceChildren();
    if (fault) complain(fault.words, ...fault.ways.map((way) => wayButton(way)));
    if (offer) {
      const [action, label, values] = offer;
      const yes = wayButton({ label, action, values, go: to }, "kc-primary");
      const no = button("Leave it", () => news.replaceChildren());
      news.append(html("p", { class: "kc-row", "data-offer": true }, "Nothing is changed yet.", yes, no));
    }
    news.append(...said.map(line));
    if (download) {
      const href = URL.createObjectURL(new Blob(data));
      html("a", { href, download }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    }
    if (markup && now) {
      const scrolled = isHere(now) ? (screen.querySelector(".kc-desk-screen")?.scrollTop ?? 0) : 0;
      place = now;
      screen.innerHTML = markup;
      clickable(screen, ({ timeStamp }) => timeStamp >= keys.shownAt);
      screen.querySelector(".kc-desk-screen")?.scrollTo(0, scrolled);
      screen.querySelector('.kc-desk-list [aria-current="true"]')?.scrollIntoView({ block: "nearest" });
      if (!keys.isCatching) desk.focus({ preventScroll: true });
    }
  }

  /** @param {Record<string, string>} other */
  function isHere(other) {
    return JSON.stringify(Object.entries(other).sort()) === JSON.stringify(Object.entries(place).sort());
  }

  function mayLeave() {
    return !unsaved(screen).length || confirm("What you entered here is not saved. Leave it?");
  }

  /**
   * An action works on the saved file, and would throw away an edit that is not sent with it.
   * @type {(action: string, fields: FormData, to?: Record<string, string>) => void}
   */
  function act(action, fields, to) {
    const edit = unsaved(screen).find((each) => each.matches("textarea") && !fields.has(each.name));
    if (!edit) return void send(action, fields, to);
    const discard = () => [edit.form?.reset(), news.replaceChildren()];
    complain(
      "Your edit is not saved. Save it first.",
      button("Discard it", discard, { class: "kc-desk-way" }),
    );
    pointAt(screen, `textarea[name="${edit.name}"]`);
  }

  /** @param {Way} way */
  async function follow({ go, action, point, values }) {
    if (action) return act(action, withValues(new FormData(), values), go ?? place);
    if (go && !isHere(go) && !(mayLeave() && (await send("", new FormData(), go)))) return;
    if (point) pointAt(screen, point, values);
  }

  /** The builder needs all the room. On the way back, the desk shows where its problem went. */
  function build() {
    drawing ??= builder(model, (name) => {
      drawing?.remove();
      desk.style.display = "";
      send("", new FormData(), name ? { screen: "hand_out", name } : place);
    });
    desk.style.display = "none";
    el.append(drawing);
  }

  desk.addEventListener("pointerdown", ({ timeStamp }) => {
    pressedAt = timeStamp;
  });
  desk.addEventListener("click", (event) => {
    const pressed = /** @type {Element} */ (event.target).closest("button");
    if (!pressed) return;
    event.preventDefault();
    // The second half of a double click, or a press that began early, was aimed at what was there before.
    if (busy || event.detail > 1 || (event.detail === 1 && pressedAt < keys.shownAt)) return;
    const { go, way, do: action, with: values = "{}" } = pressed.dataset;
    if ("enlarge" in pressed.dataset) screen.querySelector("iframe")?.requestFullscreen();
    if ("builder" in pressed.dataset && mayLeave()) build();
    if (go && mayLeave()) send("", new FormData(), JSON.parse(go));
    if (way) follow(JSON.parse(way));
    if (action && (pressed.form?.reportValidity() ?? true)) {
      act(action, withValues(new FormData(pressed.form ?? undefined), JSON.parse(values)));
    }
  });
  screen.addEventListener("change", ({ target }) => {
    if (target instanceof HTMLInputElement && target.type === "file") offerToRemove(target);
    const count = screen.querySelector("[data-count]");
    const ticked = `[name="${count?.getAttribute("data-count")}"]:checked`;
    count?.replaceChildren(`${screen.querySelectorAll(ticked).length}`);
  });
  screen.addEventListener("input", () => {
    // An offer is for the text as it was, and taking it would lose what has been typed since.
    if (news.querySelector("[data-offer]")) news.replaceChildren();
  });
  keepKeys(desk);
  el.append(desk);
  send();
}

export default { render };
