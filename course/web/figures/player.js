// Where a figure is on its reel, and the controls that move it. Nothing here waits for Python.

import { button, html } from "../common/dom.js";

/** @import { Picture, Reel } from "./reel.js" */

const CALM = { seconds: 0.8, stops: 15 }; // with reduced motion, Play shows still pictures one after another
const LONGEST_TICK = 0.1; // seconds: a busy browser slows the motion, and never makes it leap
const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

export class Player {
  /** @type {Reel | null} */
  reel = null;
  index = 0; // the stop that is wanted. Until its picture comes, a neighbour is shown, with its own numbers
  way = 1;
  playing = false;
  moved = false; // since Python was last told where the figure is
  seen = false;
  #shown = -1;
  #owed = 0; // seconds that have passed and not yet been played
  #request = 0;
  #typing = false; // a picture that arrives must not wipe out what is being typed

  /**
   * @param {boolean} stepped  whether the stops are the steps of a construction
   * @param {object} figure
   * @param {(picture: Picture) => void} figure.show
   * @param {(words: string) => void} figure.warn
   * @param {() => void} figure.lacks  the wanted picture has not come
   * @param {(value?: number) => void} figure.rest  it has stopped, or is wanted between stops
   * @param {(playing: boolean) => void} figure.played
   */
  constructor(stepped, figure) {
    this.stepped = stepped;
    this.figure = figure;
    this.toggle = button("Play", () => this.play(!this.playing), { class: "kc-play kc-primary" });
    this.name = html("span");
    /** @type {HTMLInputElement} */
    this.slider = html("input", {
      type: "range",
      oninput: () => this.go(this.slider.valueAsNumber),
      onchange: () => figure.rest(),
    });
    /** @type {HTMLInputElement} */
    this.box = html("input", {
      type: "number",
      step: "any",
      onfocus: () => this.play(false),
      oninput: () => {
        this.#typing = true;
      },
      onchange: () => this.#type(this.box.valueAsNumber),
      onblur: () => this.#typing && this.#type(Number.NaN),
    });
    const steps = stepped
      ? [button("◀ Back", () => this.step(-1)), button("Next ▶", () => this.step(1))]
      : [];
    const place = html("span", { class: "kc-control kc-position" }, this.name, this.slider, this.box);
    this.elements = [this.toggle, ...steps, place];
  }

  get value() {
    return this.reel?.plan.stops[this.index];
  }

  /** @param {Reel | null} reel */
  load(reel) {
    const [value, before] = [this.value, this.reel];
    this.reel = reel;
    this.#shown = -1;
    for (const control of [this.toggle, this.slider, this.box]) control.disabled = !reel;
    if (!reel) return this.play(false);
    const { name, start, rate, ends } = reel.plan;
    this.index = this.moved && !this.playing && value !== undefined ? reel.find(value) : start;
    if (!before || ends !== "bounce") this.way = Math.sign(rate);
    this.name.textContent = name;
    this.slider.max = String(reel.length - 1);
    this.slider.setAttribute("aria-label", name);
    this.box.setAttribute("aria-label", `${name}, as a number`);
    this.refresh();
  }

  /** Show the wanted picture, or the nearest that has come. */
  refresh() {
    const { reel } = this;
    if (!reel) return;
    const drawn = reel.pictures.has(this.index);
    const stop = this.stepped && !drawn && this.#shown >= 0 ? this.#shown : reel.nearestDrawn(this.index);
    this.slider.value = String(this.index);
    if (!drawn) this.figure.lacks();
    if (stop === this.#shown) return;
    this.#shown = stop;
    const value = String(Number(reel.plan.stops[stop].toPrecision(5)));
    if (!this.#typing) this.box.value = value;
    this.slider.setAttribute("aria-valuetext", value);
    this.figure.show(/** @type {Picture} */ (reel.pictures.get(stop)));
  }

  /** Move by hand. @param {number} index */
  go(index) {
    this.play(false);
    if (!this.reel) return;
    this.#goTo(index);
    if (this.reel.plan.ends === "bounce" && this.index !== index) this.figure.warn(this.reel.plan.limit);
  }

  /** @param {number} stops */
  step(stops) {
    this.play(false);
    this.go(this.index + stops);
    this.figure.rest();
  }

  /** @param {boolean} playing */
  play(playing) {
    if (playing === this.playing || (playing && !this.reel)) return;
    this.playing = playing;
    this.toggle.textContent = playing ? "Pause" : "Play";
    this.figure.played(playing);
    cancelAnimationFrame(this.#request);
    if (!playing) {
      if (!this.stepped && this.#shown >= 0) this.index = this.#shown;
      this.figure.rest();
      return;
    }
    const again = this.reel?.plan.ends === "stop" && this.index === this.reel.length - 1;
    if (again) this.#goTo(0);
    this.#owed = again ? 0 : this.#pace().seconds; // so that pressing Play is seen to do something at once
    let last = 0;
    /** @param {number} time */
    const tick = (time) => {
      this.#request = requestAnimationFrame(tick);
      if (this.seen) this.#advance(last ? Math.min((time - last) / 1000, LONGEST_TICK) : 0);
      last = time;
    };
    this.#request = requestAnimationFrame(tick);
  }

  #pace() {
    const rate = Math.abs(this.reel?.plan.rate ?? 1);
    return reducedMotion.matches && rate > 1 / CALM.seconds ? CALM : { seconds: 1 / rate, stops: 1 };
  }

  /** @param {number} seconds */
  #advance(seconds) {
    const { reel } = this;
    const pace = this.#pace();
    this.#owed += seconds;
    // The screen's ticks are a little uneven. Rounding a quick film, not cutting it, gives one stop to each.
    const count = Math.floor(this.#owed / pace.seconds + (pace.seconds < LONGEST_TICK ? 0.5 : 0));
    if (!reel || count < 1) return;
    this.#owed -= count * pace.seconds;
    this.#goTo(this.index + this.way * count * pace.stops);
    if (this.index !== (this.way > 0 ? reel.length - 1 : 0)) return;
    if (reel.plan.ends === "bounce") this.way *= -1;
    else if (reel.plan.ends === "stop") this.play(false);
  }

  /** @param {number} index */
  #goTo(index) {
    this.index = this.reel?.within(index) ?? 0;
    this.moved = true;
    this.refresh();
  }

  /** @param {number} value */
  #type(value) {
    const { reel } = this;
    this.#typing = false;
    this.#shown = -1; // so that the box goes back to what is on show
    if (!reel || !Number.isFinite(value)) return this.refresh();
    const stop = reel.find(value);
    if (this.stepped || reel.plan.stops[stop] === value) return this.step(stop - this.index);
    this.figure.rest(value);
  }
}
