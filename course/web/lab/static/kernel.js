// What the extension does with a notebook's panel and its kernel.

/** @param {any} panel @returns {any[]} */
export function codeCells(panel) {
  return panel.content.widgets.filter(
    (/** @type {any} */ cell) => cell.model.type === "code" && cell.model.sharedModel.getSource().trim(),
  );
}

/**
 * Unlike Run All, this leaves the reader where they are, and each still picture in place until its turn.
 * @param {any} panel @param {any[]} cells @param {() => boolean} wanted
 */
export async function run(panel, cells, wanted = () => true) {
  for (const cell of cells) {
    if (panel.isDisposed || !wanted()) return;
    await cell.constructor.execute(cell, panel.sessionContext);
  }
}

/**
 * Calls `start` when the notebook's kernel is ready, and again for each that replaces it.
 * @param {any} panel @param {(kernel: any, isCurrent: () => boolean) => Promise<void>} start
 */
export function onEachKernel(panel, start) {
  const session = panel.sessionContext;
  let life = 0;
  let started = -1;

  /** @param {boolean} replaced */
  function changed(replaced) {
    if (replaced) life += 1;
    const kernel = session.session?.kernel;
    if (started === life || kernel?.status !== "idle" || kernel.connectionStatus !== "connected") return;
    const mine = life;
    started = life;
    // A restart, or Run All, cancels what was waiting. Neither is a fault.
    start(kernel, () => mine === life).catch((reason) => console.info("The start was cut short:", reason));
  }

  session.kernelChanged.connect(() => changed(true));
  session.statusChanged.connect((/** @type {any} */ _, /** @type {string} */ status) =>
    changed(status.endsWith("restarting")),
  );
  session.connectionStatusChanged.connect(() => changed(false));
  changed(false);
}

/**
 * A strip between the notebook's toolbar and its cells.
 * @param {any} panel @param {string} name its class @param {...(Node | string)} content
 */
export function addBar(panel, name, ...content) {
  // With no build step, JupyterLab's classes can be had only from its objects.
  const Panel = Object.getPrototypeOf(panel.contentHeader.constructor);
  const bar = new Panel();
  bar.addClass(name);
  bar.node.append(...content);
  panel.contentHeader.addWidget(bar);
  return bar;
}

/** @param {any} app @param {any} panel */
export async function showAsPage(app, panel) {
  panel.addClass("kc-page");
  await app.restored;
  app.shell.collapseLeft?.();
  app.shell.collapseRight?.();
}
