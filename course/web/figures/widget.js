// A lesson's figure. Python draws its pictures, and is asked again only when a setting changes them.

import { html, keepKeys } from "../common/dom.js";
import { Kernel } from "./kernel.js";
import { Lights, linkAt } from "./lights.js";
import { Player } from "./player.js";
import { Reel } from "./reel.js";
import { setting } from "./settings.js";
import { Stage } from "./stage.js";

/** @import { Model, Request } from "./kernel.js" */
/** @import { Picture } from "./reel.js" */
/** @import { Likeness, Setting } from "./settings.js" */

const SILENT = "Python is busy or has stopped. If this lasts, choose Kernel ▸ Restart Kernel.";
const IN_THE_BAR = 2; // sliders; more than that stand in a column beside the panels
/** @type {Record<string, number>} */
const ARROWS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };

class Figure {
  bar = html("div", { class: "kc-bar" });
  side = html("div", { class: "kc-side" });
  equations = html("div", { class: "kc-equations", tabindex: 0 });
  text = html("p", { class: "kc-text", "aria-live": "polite" });
  message = html("p", { class: "kc-message", role: "alert" });
  /** @type {Setting[] | null} */
  settings = null;
  /** @type {Picture} */
  picture = {};
  resized = true;
  supply = { count: 1, seconds: 0.1 };

  /** @param {Model} model */
  constructor(model) {
    const about = model.get("about");
    this.model = model;
    this.about = about;
    this.root = html("div", {
      class: "kc kc-figure tex2jax_ignore mathjax_ignore",
      tabindex: 0,
      role: "application",
      "aria-label": about.label,
      "aria-description": about.hint,
      onkeydown: (event) => this.press(event),
    });
    this.root.classList.toggle("kc-tall", Boolean(about.tall));
    this.stage = new Stage(about.grabs, (...touch) => this.touch(...touch));
    this.lights = new Lights(this.root, about.links);
    this.player = new Player(about.stepped, {
      show: (picture) => this.show(picture),
      warn: (words) => this.warn(words),
      lacks: () => {
        this.kernel.next();
        this.kernel.expect();
      },
      rest: (at) =>
        this.kernel.ask(at === undefined ? { kind: "rest", topic: "rest" } : { kind: "move", at }),
      played: (playing) => {
        this.text.setAttribute("aria-live", playing ? "off" : "polite");
        model.set("playing", playing);
        model.save_changes();
      },
    });
    this.kernel = new Kernel(model, {
      context: () => {
        this.player.moved = false;
        return { at: this.player.value };
      },
      spare: () => this.spare(),
      answered: (request, answer) => this.answered(request, answer),
      silence: (silent) => (silent || this.message.textContent === SILENT) && this.warn(silent ? SILENT : ""),
    });
    this.bar.append(...this.player.elements);
    this.stage.element.append(this.message, this.lights.name);
    const middle = html("div", { class: "kc-middle" }, this.stage.element, this.side);
    const hideStill = html("style", {}, `.${about.still} { display: none; }`);
    const hint = html("p", { class: "kc-hint" }, about.hint);
    this.root.append(this.bar, middle, this.equations, this.text, hint, hideStill);
    keepKeys(this.root);
  }

  /** Python has drawn the figure afresh. */
  update() {
    const frame = this.model.get("frame");
    // A notebook that is still loading can catch a widget half made, and miss its first frame.
    if (!frame.edition) return this.kernel.ask({ kind: "resend" });
    this.settings ??= this.addSettings(frame.controls);
    this.settings.forEach((each, place) => {
      if (!this.kernel.isAsking(`set ${place}`)) each.show(frame.controls[place].value);
    });
    this.equations.innerHTML = frame.equations;
    this.stage.arrange(frame.places);
    this.player.load(frame.reel && new Reel(frame.reel, frame.edition, frame.picture));
    if (!frame.reel) this.show(frame.picture);
    if (frame.message) this.warn(frame.message);
    this.showProgress();
    this.kernel.next();
  }

  /** @param {Likeness[]} controls */
  addSettings(controls) {
    const many = controls.filter(({ kind }) => kind === "slider").length > IN_THE_BAR;
    return controls.map((likeness, place) => {
      const topic = likeness.kind === "button" ? undefined : `set ${place}`;
      const made = setting(likeness, (value) => this.askNow({ kind: "set", place, value, topic }));
      (many && ["slider", "tick"].includes(likeness.kind) ? this.side : this.bar).append(made.element);
      return made;
    });
  }

  /** @param {Request} request */
  askNow(request) {
    this.kernel.ask(request);
    this.kernel.expect();
  }

  /** A stale picture has only a message, and the last good panels stay behind it. @param {Picture} picture */
  show(picture) {
    this.root.classList.toggle("kc-stale", Boolean(picture.stale));
    this.stage.show(picture.panels ?? {});
    if (picture.text !== this.picture.text) this.text.innerHTML = picture.text ?? "";
    this.picture = picture;
    this.warn(picture.message ?? "");
    this.lights.refresh();
  }

  /** @param {string} words */
  warn(words) {
    if (this.message.textContent !== words) this.message.textContent = words;
  }

  showProgress() {
    const { reel, slider } = this.player;
    this.root.toggleAttribute("data-complete", Boolean(reel?.complete));
    slider.style.setProperty("--kc-drawn", `${reel ? (100 * reel.pictures.size) / reel.length : 0}%`);
  }

  /** Only a figure in view has its pictures drawn, so that it never waits behind the rest. */
  spare() {
    const { reel, index, way, playing, seen, value } = this.player;
    if (!seen) return null;
    const room = this.resized && this.stage.newRoom(this.model.get("frame").room ?? [1, 1]);
    this.resized = false;
    if (room) return { kind: "room", width: room[0], height: room[1], at: value };
    if (!reel || reel.complete || reel.broken) return null;
    const stops = reel.wanted(index, way, playing, this.supply);
    return { kind: "pictures", edition: reel.edition, stops, sent: performance.now() };
  }

  /** @param {Request} request @param {DataView<ArrayBuffer> | undefined} answer */
  async answered(request, answer) {
    const { reel } = this.player;
    if (!reel || request.edition !== reel.edition) return;
    const before = reel.pictures.size;
    if (answer) await reel.add(answer);
    else reel.broken = true;
    this.supply = {
      count: reel.pictures.size - before,
      seconds: (performance.now() - Number(request.sent)) / 1000,
    };
    this.player.refresh();
    this.showProgress();
  }

  /** @type {import("./stage.js").Touch} */
  touch(kind, panel, at, event) {
    const { player } = this;
    const place = { panel, x: at.x, y: at.y };
    const { reel } = player;
    if (kind === "click" && this.about.picks) {
      this.askNow({ kind: "down", ...place, link: linkAt(this.root, event) });
    } else if (reel?.plan.tracks[panel]) {
      // A click on the mechanism is meant for a link, and should not swing the driver round.
      if (kind === "click" && panel !== "plot") return;
      player.go(reel.follow(panel, at, player.index));
      if (kind === "up" || kind === "click") player.step(0);
    } else if (!this.about.picks) {
      this.askNow({ kind: kind === "click" ? "down" : kind, ...place, topic: kind === "drag" ? kind : "" });
    }
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const { player, about } = this;
    const { key, shiftKey, target } = event;
    const undo = (event.ctrlKey || event.metaKey) && key === "z";
    const onButton = target instanceof HTMLButtonElement && key !== " " && key !== "Enter";
    if (target !== this.root && !onButton) return;
    if (!undo && (event.ctrlKey || event.metaKey || event.altKey)) return;
    const name = undo ? "Undo" : shiftKey && key in ARROWS ? `Shift+${key}` : key;
    if (about.keys.includes(name)) this.askNow({ kind: "key", key: name });
    else if (key in ARROWS) player.step(ARROWS[key] * (about.stepped || shiftKey ? 1 : 5));
    else if (about.stepped && [" ", "Enter", "Backspace"].includes(key))
      player.step(key === "Backspace" ? -1 : 1);
    else if (key === " ") player.play(!player.playing);
    else if (key === "Home") player.step(-player.index);
    else if (key === "End") player.step((player.reel?.length ?? 1) - 1 - player.index);
    else if (key.toLowerCase() === "l") this.lights.next();
    else return;
    event.preventDefault();
  }
}

/** @param {{model: Model, el: HTMLElement}} view */
function render({ model, el }) {
  const figure = new Figure(model);
  const { player, kernel } = figure;
  el.append(figure.root);
  model.on("change:frame", () => figure.update());
  model.on("change:playing", () => player.play(model.get("playing")));
  figure.update();
  const sight = new IntersectionObserver((entries) => {
    player.seen = Boolean(entries.at(-1)?.isIntersecting);
    kernel.next();
  });
  const size = new ResizeObserver(() => {
    figure.resized = true;
    kernel.next();
  });
  sight.observe(figure.root);
  size.observe(figure.stage.element);
  return () => {
    player.seen = false;
    player.play(false);
    sight.disconnect();
    size.disconnect();
  };
}

export default { render };
