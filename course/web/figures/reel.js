// The pictures of one state of a figure: one for each stop, as far as Python has drawn them.

const STRIDES = [16, 8, 4, 2, 1]; // a coarse film of the whole movement comes first, and is then filled in
const AT_ONCE = 24;

/**
 * @typedef {{panels?: Record<string, string>, text?: string, message?: string, stale?: boolean}} Picture
 * @typedef {{count: number, seconds: number}} Supply  the pictures in the last batch, and how long it took
 * @typedef {object} Plan  figure.py's Reel
 * @property {string} name
 * @property {number[]} stops
 * @property {number} start
 * @property {"round" | "bounce" | "stop"} ends
 * @property {number} rate
 * @property {Record<string, [number, number][]>} tracks
 * @property {string} limit
 */

export class Reel {
  broken = false; // Python could not draw what was asked for, so asking again is no use

  /** @param {Plan} plan @param {number} edition @param {Picture} first */
  constructor(plan, edition, first) {
    this.plan = plan;
    this.edition = edition;
    this.length = plan.stops.length;
    /** @type {Map<number, Picture>} */
    this.pictures = new Map([[plan.start, first]]);
  }

  get complete() {
    return this.pictures.size === this.length;
  }

  /** The stop that a count leads to: on round the reel, or no further than its end. @param {number} index */
  within(index) {
    if (this.plan.ends === "round") return ((index % this.length) + this.length) % this.length;
    return Math.min(Math.max(index, 0), this.length - 1);
  }

  /** The stop nearest to a value. @param {number} value */
  find(value) {
    const gaps = this.plan.stops.map((stop) => Math.abs(stop - value));
    return gaps.indexOf(Math.min(...gaps));
  }

  /** The nearest stop that has its picture. @param {number} index */
  nearestDrawn(index) {
    for (let gap = 0; ; gap++) {
      for (const stop of [this.within(index - gap), this.within(index + gap)]) {
        if (this.pictures.has(stop)) return stop;
      }
    }
  }

  /**
   * The stops to draw next, for someone at `index` who is going this `way`.
   * While it plays, they are those just ahead, as close together as Python's `supply` can keep up with.
   * @param {number} index @param {number} way @param {boolean} playing @param {Supply} supply
   */
  wanted(index, way, playing, supply) {
    const passing = playing ? Math.abs(this.plan.rate) * supply.seconds : Infinity; // stops, during one batch
    const from = index + way * (playing ? Math.min(Math.ceil(passing), this.length) : 0) + 2 * this.length;
    const ahead = this.plan.stops.map((_, gap) => (from + way * gap) % this.length);
    const fine = STRIDES.filter((stride) => stride === 1 || (stride / 2) * supply.count < passing);
    const strides = this.plan.ends === "stop" ? [1] : fine;
    const order = strides.flatMap((stride) => ahead.filter((stop) => stop % stride === 0));
    const exact = !playing || this.plan.ends === "stop" ? [index] : [];
    return [...new Set([...exact, ...order])].filter((stop) => !this.pictures.has(stop)).slice(0, AT_ONCE);
  }

  /** @param {DataView<ArrayBuffer>} packed */
  async add(packed) {
    const text = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
    for (const [stop, picture] of Object.entries(await new Response(text).json())) {
      this.pictures.set(Number(stop), picture);
    }
  }

  /**
   * Where a pointer leads the driver from `index`. It goes stop by stop, so it never leaps a gap or a turn.
   * @param {string} panel @param {DOMPoint} pointer @param {number} index
   */
  follow(panel, pointer, index) {
    const track = this.plan.tracks[panel];
    /** @param {number} stop */
    const gap = (stop) => Math.hypot(track[stop][0] - pointer.x, track[stop][1] - pointer.y);
    for (let here = index; ; ) {
      const near = [1, -1, 2, -2, 5, -5].map((step) => this.within(here + step));
      const best = near.reduce((one, other) => (gap(other) < gap(one) ? other : one), here);
      if (best === here) return here;
      here = best;
    }
  }
}
