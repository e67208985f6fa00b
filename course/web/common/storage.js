// The browser's storage, which may be full or turned off. "session" lasts as long as its tab.

/** @typedef {"local" | "session"} Lasting */

/** Undefined if there is nothing that can be read. @type {(lasting: Lasting, key: string) => any} */
export function read(lasting, key) {
  try {
    return JSON.parse(window[`${lasting}Storage`].getItem(key) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

/** With no value, the entry is removed. Returns whether it was kept. @type {(lasting: Lasting, key: string, value?: unknown) => boolean} */
export function write(lasting, key, value) {
  try {
    const storage = window[`${lasting}Storage`];
    if (value === undefined) storage.removeItem(key);
    else storage.setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/**
 * Act when the page goes, or is hidden: a tablet may drop a hidden tab with no further word.
 * @param {() => void} action
 * @returns {() => void} stops it
 */
export function onLeaving(action) {
  const watch = new AbortController();
  addEventListener("pagehide", action, { signal: watch.signal });
  document.addEventListener("visibilitychange", () => document.hidden && action(), { signal: watch.signal });
  return () => watch.abort();
}
