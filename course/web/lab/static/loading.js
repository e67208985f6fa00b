// On the site, Python comes from the network. JupyterLite shows only a small icon when it does not arrive.

import { addBar } from "./kernel.js";

const PATIENCE = 60_000; // milliseconds
const MEANWHILE = "You can read the lesson, but its figures stay still and its practice cannot start.";
const FAILED =
  `Python could not be loaded. ${MEANWHILE} Reload the page to try again. ` +
  "If that fails, try another network or browser, or tell your instructor.";
const SLOW = `Python is still loading. ${MEANWHILE} If this lasts, reload the page, or try another network.`;

/**
 * Says so above the notebook if Python is late or fails, until it is told that Python is ready.
 * @param {any} panel
 * @returns {(ready: boolean) => void}
 */
export function watchLoading(panel) {
  const words = Object.assign(document.createElement("span"), { role: "alert" });
  const bar = addBar(panel, "kc-no-python", words);
  const timer = setTimeout(() => say(SLOW), PATIENCE);
  const waiting = new AbortController();

  /** @param {string} text */
  function say(text) {
    clearTimeout(timer);
    bar.setHidden(!text);
    words.textContent = text;
  }

  bar.hide();
  // Its kernel has no status for this. It rejects a promise with the bare message, where others give an Error.
  addEventListener(
    "unhandledrejection",
    ({ reason }) => typeof reason === "string" && !reason.endsWith("was disposed") && say(FAILED),
    { signal: waiting.signal },
  );
  panel.disposed.connect(() => {
    clearTimeout(timer);
    waiting.abort();
  });
  return (ready) => {
    waiting.abort();
    say(ready ? "" : FAILED);
  };
}
