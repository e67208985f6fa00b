// The line to Python. One request is out at a time, so a slow kernel builds no queue and keeps their order.

const PATIENCE = 4000; // ms that a person waits for an answer before being told why

/**
 * What anywidget hands to a view.
 * @typedef {object} Model
 * @property {(name: string) => any} get
 * @property {(name: string, value: unknown) => void} set
 * @property {() => void} save_changes
 * @property {(content: object) => void} send
 * @property {(event: string, listener: (...heard: any[]) => void) => void} on
 */

/**
 * A request takes the place of the last one waiting, if both have the same `topic`.
 * @typedef {{kind: string, topic?: string, [detail: string]: unknown}} Request
 */

export class Kernel {
  #name = Math.random().toString(36).slice(2);
  #count = 0;
  /** @type {Request[]} */
  #waiting = [];
  /** @type {Request | null} */
  #out = null;
  #edition = 0; // the latest that Python has spoken of, which may not have arrived yet
  #timer = 0;

  /**
   * @param {Model} model
   * @param {object} figure
   * @param {() => object} figure.context  sent with each request of the student's
   * @param {() => Request | null} figure.spare  what to ask for when nothing else is wanted
   * @param {(request: Request, answer: DataView<ArrayBuffer> | undefined) => Promise<void>} figure.answered
   * @param {(silent: boolean) => void} figure.silence
   */
  constructor(model, figure) {
    this.model = model;
    this.figure = figure;
    model.on("msg:custom", async (message, buffers) => {
      if (!this.#out || message.done !== this.#out.id) return;
      clearTimeout(this.#timer);
      this.#timer = 0;
      figure.silence(false);
      await figure.answered(this.#out, buffers?.[0]);
      this.#out = null;
      this.#edition = message.edition;
      this.next();
    });
  }

  /** @param {Request} request */
  ask(request) {
    if (request.topic && this.#waiting.at(-1)?.topic === request.topic) this.#waiting.pop();
    this.#waiting.push(request);
    this.next();
  }

  /** @param {string} topic */
  isAsking(topic) {
    return [this.#out, ...this.#waiting].some((request) => request?.topic === topic);
  }

  /** Someone is waiting for Python, and should be told if it does not answer. */
  expect() {
    if (this.#out) this.#timer ||= setTimeout(() => this.figure.silence(true), PATIENCE);
  }

  next() {
    if (this.#out || (this.model.get("frame").edition ?? Infinity) < this.#edition) return;
    const asked = this.#waiting.shift();
    const request = asked ? { ...this.figure.context(), ...asked } : this.figure.spare();
    if (!request) return;
    this.#out = { ...request, id: `${this.#name}-${++this.#count}` };
    this.model.send(this.#out);
    if (asked && !["rest", "room"].includes(asked.kind)) this.expect();
  }
}
