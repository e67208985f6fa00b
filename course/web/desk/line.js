// The line to Python: one request, with its uploads, its progress and its reply.

const PIECE = 2 ** 20; // bytes. Jupyter closes the connection on a message of over ten times this.
const PATIENCE = 8000; // ms of silence. While Python works, it sends a sign of life every two seconds.

/**
 * A remedy. It may `go` to a place, and then do an `action` there or `point` at a control, with these `values`.
 * @typedef {object} Way
 * @property {string} label
 * @property {Record<string, string> | null} [go]
 * @property {string} [action]
 * @property {string} [point] A CSS selector.
 * @property {Record<string, string>} [values]
 */
/** @typedef {{words: string, ways: Way[]}} Told */

/**
 * @typedef {object} Reply
 * @property {Told[]} said
 * @property {Told} [fault]
 * @property {string} [html]
 * @property {Record<string, string>} [place]
 * @property {[string, string, Record<string, string>]} [offer] An action that waits for a yes.
 * @property {string} [download] The name of the file in `data`.
 * @property {DataView<ArrayBuffer>[]} data
 */

/**
 * @param {any} model
 * @param {{action: string, place: Record<string, string>, fields: FormData}} request
 * @param {(label: string, done: number, total: number) => void} progress
 * @param {() => void} silent is called when Python seems to have gone. A reply may still come.
 * @returns {Promise<Reply>}
 */
export async function ask(model, { action, place, fields }, progress, silent) {
  // Every view of the widget hears every reply, so each request has a number of its own.
  const id = Math.floor(Math.random() * 2 ** 48);
  /** @type {Record<string, string[]>} */
  const form = {};
  for (const [field, value] of fields) {
    if (typeof value === "string") form[field] = [...(form[field] ?? []), value];
    else if (value.name) {
      for (let at = 0; at === 0 || at < value.size; at += PIECE) {
        progress(`Reading ${value.name}`, at, value.size);
        const about = { id, field, file: value.name, saved: value.lastModified / 1000 };
        model.send(about, undefined, [await value.slice(at, at + PIECE).arrayBuffer()]);
      }
    }
  }
  return new Promise((resolve) => {
    let patience = setTimeout(silent, PATIENCE);
    /** @type {(message: any, data: DataView[]) => void} */
    const heard = (message, data) => {
      if (message.id !== id) return;
      clearTimeout(patience);
      if (message.alive || message.progress) {
        patience = setTimeout(silent, PATIENCE);
        if (message.progress) progress(message.progress[0], message.progress[1], message.progress[2]);
        return;
      }
      model.off("msg:custom", heard);
      resolve({ ...message, data });
    };
    model.on("msg:custom", heard);
    model.send({ id, action, place, form });
  });
}
