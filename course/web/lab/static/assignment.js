// An assignment starts with one click, and again by itself whenever Python restarts. It never starts unasked,
// since whoever opens it may be an instructor, and the notebook a student's.

import { addBar, codeCells, onEachKernel, run, showAsPage } from "./kernel.js";

/**
 * The worksheet needs only the cells as far as the one that shows it. The first release's notebooks have none,
 * and need them all.
 * @param {any} panel
 */
function needed(panel) {
  const cells = codeCells(panel);
  const sources = cells.map((cell) => cell.model.sharedModel.getSource());
  const opening = sources.findIndex((source) => /^assignment = Assignment\(/m.test(source));
  if (opening < 0) return [];
  return sources[opening].includes("boxes=True") ? cells.slice(0, opening + 1) : cells;
}

/** @param {any} app @param {any} panel */
export function offerToStart(app, panel) {
  if (!panel.model.getMetadata("kinematics")?.assignment || !needed(panel).length) return;
  showAsPage(app, panel);
  panel.addClass("kc-assignment");
  const button = Object.assign(document.createElement("button"), { textContent: "Start" });
  const bar = addBar(
    panel,
    "kc-start",
    button,
    "Shows your problems, with any work that you have done on them.",
  );

  let asked = false;
  let isReady = () => false;

  async function start() {
    const cells = needed(panel);
    try {
      await run(panel, cells, isReady);
    } finally {
      const failed = cells.some((cell) =>
        cell.model.outputs.toJSON().some((/** @type {any} */ out) => out.ename),
      );
      panel.addClass("kc-started");
      button.textContent = "Start";
      bar.setHidden(!failed);
    }
  }

  button.addEventListener("click", () => {
    asked = true;
    button.textContent = "Starting…";
    if (isReady()) start();
  });
  // From worksheet/widget.js, however it was started.
  panel.node.addEventListener("kinematics-started", () => {
    asked = true;
    panel.addClass("kc-started");
    bar.hide();
  });
  onEachKernel(panel, async (_, isCurrent) => {
    isReady = isCurrent;
    if (asked) await start();
  });
}
