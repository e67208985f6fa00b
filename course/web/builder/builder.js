// The builder in the browser. Each gesture is a request to builder/bench.py, whose reply is all that is then shown.

import { button, html, keepKeys, svg } from "../common/dom.js";
import { TypedBox } from "./form.js";
import { Queue } from "./queue.js";
import { BuilderSheet } from "./sheet.js";
import { Side } from "./side.js";
import { TOOL_KEYS, TOOLS } from "./tools.js";
import { traced } from "./tracing.js";

/**
 * @typedef {object} Shown
 * @property {number} sheet Changes when another file is opened.
 * @property {import("./picture.js").Scene} scene
 * @property {import("./form.js").Control[]} controls
 * @property {string} standing What is still free or over-fixed.
 * @property {string} text
 * @property {string} title
 * @property {string} file
 * @property {string} tab
 * @property {string} page
 * @property {boolean} saved
 * @property {boolean} undo
 * @property {boolean} redo
 * @property {boolean} scalesAll
 * @property {string} [said]
 * @property {string} [fault] Why the request was refused.
 * @property {string} [amiss] Why the tab has less to show than usual.
 * @property {string} [samples]
 * @property {string} [assigned]
 * @property {string[]} [assignments]
 * @property {string[]} [own]
 * @property {string[]} [shipped]
 * @property {Laid} [picture]
 */

/** @typedef {import("./sheet.js").Traced & { sheet?: number }} Laid A picture, and the sheet that it lies under. */

const SLOW = "Python is still working. What you do meanwhile is kept, and done in order.";

/**
 * @param {any} model
 * @param {(assignment?: string) => void} [leave] At the desk, the way back.
 */
export function builder(model, leave) {
  /** @type {Shown | undefined} */
  let shown;
  let seed = 0;
  /** @type {Laid | undefined} */
  let laid;
  /** @type {string | undefined} */
  let assigned;
  const hint = html("p", { class: "ku-hint" });
  const standing = html("p", { class: "ku-standing", role: "status" });
  const news = html("p", { class: "ku-news", role: "status" });
  const queue = new Queue(model, {
    answered,
    waits(state) {
      if (state === "busy" && queue.length === 1 && element.dataset.state === "idle") say("");
      if (state === "slow") say(SLOW);
      else if (news.textContent === SLOW) say("");
      element.dataset.state = state;
    },
  });

  /** A request names the sheet that was on show when it was made. @type {(request: object, late?: () => object) => Promise<boolean>} */
  function send(request, late = () => ({})) {
    const about = { sheet: shown?.sheet, name: name.value, ...request };
    return queue.add(() => ({ ...about, ...late(), tab: side.tab }));
  }

  const sheet = new BuilderSheet({
    drawn(gesture) {
      const isEarly = sheet.waiting.length > 1;
      const request = { do: "draw", ...gesture, tool: gesture.tool.name };
      return send(request, () => (isEarly && request.tool !== "move" ? { spots: sheet.named(gesture) } : {}));
    },
    picked(picked) {
      if (side.tab !== "Problem") side.open("Sizes");
      pick(picked);
    },
    hint: showHint,
  });
  const side = new Side({
    send,
    studies: !leave,
    light(link) {
      sheet.lit = [side.picked, `link ${link}`];
      sheet.picture.light(sheet.lit);
    },
    opened() {
      samples.hidden = true;
      if (side.tab === "Problem") take(TOOLS[0]);
      showHint();
    },
    sample: () => send({ do: "samples", seed: seed++ }),
  });

  const tools = TOOLS.map((tool, n) => {
    const icon = svg("svg", { viewBox: "0 0 20 20", "aria-hidden": "true" }, svg("path", { d: tool.icon }));
    const about = { "aria-keyshortcuts": TOOL_KEYS[n], title: `${tool.hint} Key: ${TOOL_KEYS[n]}` };
    const made = button(icon, (event) => [take(tool), event.detail || sheet.element.focus()], about);
    made.append(tool.label);
    return made;
  });
  const title = new TypedBox(html("input", { "aria-label": "Title", class: "ku-title" }), (value) =>
    send({ do: "title", value }),
  );
  const name = html("input", { "aria-label": "File name", placeholder: "file name", size: 16 });
  /** @type {HTMLSelectElement} */
  const opener = html("select", {
    "aria-label": "Open",
    onchange: () => [send({ do: "open", name: opener.value }), Object.assign(opener, { selectedIndex: 0 })],
  });
  /** @type {HTMLInputElement} */
  const chooser = html("input", {
    type: "file",
    accept: "image/*",
    hidden: true,
    onchange: () => trace(chooser.files?.[0]),
  });
  const lay = button("Trace a picture…", () => chooser.click(), { title: "Or paste one onto the sheet" });
  const lift = button("Remove the picture", () => trace(), { hidden: true });
  const save = button("Save", () =>
    side.isTyped ? say("Apply or discard what you typed under File first.", true) : send({ do: "save" }),
  );
  const [undo, redo] = ["Undo", "Redo"].map((label) =>
    button(label, () => send({ do: label.toLowerCase() })),
  );
  const cards = html("div", { tabindex: 0, role: "group", "aria-label": "Samples, with their keys" });
  const back = button("Back to the sheet", () => Object.assign(samples, { hidden: true }));
  const samples = html("div", { class: "ku-samples", hidden: true }, back, cards);
  const view = [
    button("+", () => sheet.zoom(1.3), { "aria-label": "Zoom in" }),
    button("−", () => sheet.zoom(1 / 1.3), { "aria-label": "Zoom out" }),
    button("Fit", () => sheet.fit()),
  ];
  const element = html(
    "div",
    { class: "kc ku", role: "group", "aria-label": "Builder", "data-state": "idle" },
    html(
      "div",
      { class: "ku-row ku-top" },
      leave && button("← The desk", goBack),
      title.element,
      undo,
      redo,
      lay,
      lift,
      chooser,
      button("New", () => send({ do: "open", name: "" })),
      opener,
      name,
      save,
    ),
    html("div", { class: "ku-tools", role: "toolbar", "aria-label": "Tools" }, ...tools),
    html(
      "div",
      { class: "ku-middle" },
      hint,
      sheet.element,
      html("div", { class: "ku-row" }, ...sheet.player.elements, ...view),
      samples,
    ),
    side.element,
    html("div", { class: "ku-bottom" }, standing, news),
  );

  /** @param {import("./tools.js").Tool} tool */
  function take(tool) {
    sheet.take(tool);
    samples.hidden = true;
    for (const [n, each] of tools.entries()) each.setAttribute("aria-pressed", `${TOOLS[n] === tool}`);
    if (tool !== TOOLS[0]) pick("nothing");
    if (tool !== TOOLS[0] && side.tab === "Problem") side.open("Sizes");
    showHint();
  }

  async function goBack() {
    await send({ do: "look" }); // after whatever is still being done
    // An assignment takes the file, and not the sketch.
    const saves = shown?.file && !shown.saved && confirm(`Save your changes in ${shown.file}?`);
    if (saves && !(await send({ do: "save" }))) return;
    leave?.(assigned);
    assigned = undefined;
  }

  /** @param {string} picked */
  function pick(picked) {
    side.pick(picked);
    sheet.lit = [picked];
    sheet.picture.light(sheet.lit);
  }

  /** @param {string} [words] */
  function showHint(words) {
    const asking =
      "Click a point, a pin or a link to ask about it, or bare paper to ask about the whole mechanism.";
    hint.textContent = words ?? (side.tab === "Problem" ? asking : sheet.tool.hint);
  }

  /** @type {(words: string, isFault?: boolean) => void} */
  function say(words, isFault = false) {
    news.textContent = words;
    news.classList.toggle("ku-fault", isFault);
  }

  /** @param {Blob} [file] */
  async function trace(file) {
    try {
      laid = file && { sheet: shown?.sheet, ...(await traced(file, sheet.viewport)) };
      showPicture();
      send({ do: "trace", picture: laid });
    } catch {
      say("That is not a picture that the browser can read. Use a PNG or a JPEG.", true);
    }
    chooser.value = "";
  }

  function showPicture() {
    const picture = laid?.sheet === shown?.sheet ? laid : undefined;
    sheet.trace(picture);
    [lay.hidden, lift.hidden] = [Boolean(picture), !picture];
  }

  /** @type {(reply: Shown, request: any) => void} */
  function answered(reply, request) {
    const before = shown;
    const isAnother = reply.sheet !== before?.sheet;
    shown = reply;
    assigned = reply.assigned ?? assigned;
    laid = reply.picture ?? laid;
    if (reply.picture || isAnother) showPicture();
    if (isAnother) seed = 0;
    sheet.load(reply.scene, isAnother);
    if (isAnother) take(TOOLS[reply.scene.points.length ? 0 : 1]);
    // The next click is more likely to be a look at a link than a change of driver.
    if (reply.scene.plan && sheet.tool.name === "driver" && request.tool === "driver") take(TOOLS[0]);
    side.show(reply);
    // What is picked keeps its place in the scene when it is renamed.
    const [was, are] = [before, reply].map((each) => namesIn(each?.scene));
    const picked =
      was.length === are.length && !isAnother
        ? are[was.indexOf(side.picked)]
        : are.find((each) => each === side.picked);
    if ((picked ?? "nothing") !== side.picked) pick(picked ?? "nothing");
    title.show(reply.title);
    if (isAnother || reply.file !== before?.file) name.value = reply.file;
    [undo.disabled, redo.disabled] = [!reply.undo, !reply.redo];
    save.classList.toggle("kc-primary", !reply.saved);
    if (standing.textContent !== reply.standing) standing.textContent = reply.standing;
    // A refusal stays on show through whatever was done after it, but before it could be seen.
    if (reply.fault || (reply.said && !news.matches(".ku-fault")))
      say(reply.fault ?? reply.said ?? "", Boolean(reply.fault));
    if (reply.own) {
      const listed = (/** @type {string} */ label, names = reply.own ?? []) =>
        html("optgroup", { label }, ...names.map((each) => html("option", {}, each)));
      opener.replaceChildren(
        html("option", { value: "" }, "Open…"),
        listed("Your own"),
        listed("With the course", reply.shipped),
      );
    }
    if (reply.samples) cards.innerHTML = reply.samples; // from Python, which has escaped its text
    if (reply.samples || reply.text !== before?.text) samples.hidden = !reply.samples;
    if (request.do === "study" && !reply.fault)
      setTimeout(
        () => element.closest(".kc-view")?.lastElementChild?.scrollIntoView({ block: "nearest" }),
        600,
      );
    // A button that has gone would leave the keys to the notebook.
    if (request.do === "set" && document.activeElement === document.body)
      sheet.element.focus({ preventScroll: true });
  }

  element.addEventListener("keydown", (event) => {
    const { key, ctrlKey, metaKey, shiftKey, target } = event;
    if (/** @type {Element} */ (target).matches("input, textarea, select")) return;
    const turn = (ctrlKey || metaKey) && { z: shiftKey ? "redo" : "undo", y: "redo" }[key.toLowerCase()];
    const removal = shown?.controls.find(({ about, label }) => about === side.picked && label === "Delete");
    if (turn) send({ do: turn });
    else if (ctrlKey || metaKey) return;
    else if (TOOL_KEYS.includes(key)) take(TOOLS[TOOL_KEYS.indexOf(key)]);
    else if (["Delete", "Backspace"].includes(key) && removal)
      send({ do: "set", of: shown?.tab, key: removal.key });
    else return;
    event.preventDefault();
  });
  element.addEventListener(
    "paste",
    ({ clipboardData }) => clipboardData?.files.length && trace(clipboardData.files[0]),
  );
  keepKeys(element);
  send({ do: "look", first: true });
  return element;
}

/** @param {import("./picture.js").Scene} [scene] */
function namesIn(scene) {
  return [
    ...(scene?.points ?? []).map(({ name }) => `point ${name}`),
    ...(scene?.links ?? []).map(({ name }) => `link ${name}`),
  ];
}

/** @param {{model: any, el: HTMLElement}} host */
function render({ model, el }) {
  el.append(html("style", {}, `.${model.get("still")} { display: none; }`), builder(model));
}

export default { render };
