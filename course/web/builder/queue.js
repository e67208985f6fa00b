// The line to Python. Requests go one at a time, in the order in which they were made, and none is dropped.

import { ask } from "../practice/keeper.js";

export class Queue {
  /** @type {Promise<unknown>} */
  #last = Promise.resolve();
  length = 0;

  /**
   * @param {any} model
   * @param {object} owner
   * @param {(reply: any, request: any) => void} owner.answered
   * @param {(state: "idle" | "busy" | "slow") => void} owner.waits
   */
  constructor(model, owner) {
    this.model = model;
    this.owner = owner;
  }

  /** Resolves to whether Python took it. @param {() => object} made Called when its turn comes. */
  add(made) {
    const { model, owner } = this;
    this.length++;
    owner.waits("busy");
    const done = this.#last.then(async () => {
      const request = made();
      const reply = await ask(model, { builder: request }, () => owner.waits("slow"));
      try {
        owner.answered(reply, request);
      } finally {
        owner.waits(--this.length ? "busy" : "idle");
      }
      return !reply.fault;
    });
    this.#last = done.catch(console.error);
    return done;
  }
}
