// Opens our notebooks as pages: the figures start by themselves, and again whenever Python restarts.

import { goWhereAsked } from "./address.js";
import { offerToStart } from "./assignment.js";
import { codeCells, onEachKernel, run, showAsPage } from "./kernel.js";
import { watchLoading } from "./loading.js";

/**
 * What course/extension.py wrote: the code cells of each notebook as shipped, and any code that a new kernel
 * needs first.
 * @typedef {{notebooks: Record<string, string[]>, prepare: string}} Shipped
 */

/**
 * Only in the top folder: elsewhere, a file that came with the notebook could stand in for a module of ours.
 * @param {any} panel @param {Shipped} shipped
 */
function isAsShipped(panel, shipped) {
  const code = JSON.stringify(codeCells(panel).map((cell) => cell.model.sharedModel.getSource()));
  const known = Object.values(shipped.notebooks).some((cells) => JSON.stringify(cells) === code);
  return known && !panel.context.localPath.includes("/");
}

/** @param {any} app @param {any} panel */
function offerToRun(app, panel) {
  const [commandId, callback] = [`kinematics-course:run-${panel.id}`, () => run(panel, codeCells(panel))];
  // Some versions of JupyterLab call a button's function, and others its command.
  if (!app.commands.hasCommand(commandId)) app.commands.addCommand(commandId, { execute: callback });
  app.commands.execute("apputils:notify", {
    message: `The code in ${panel.context.localPath} is not as it came, so its figures wait for you.`,
    type: "info",
    options: { autoClose: false, actions: [{ label: "Run it", callback, commandId }] },
  });
}

/** @param {any} app @param {any} panel @param {Shipped} shipped */
async function adopt(app, panel, shipped) {
  await panel.context.ready;
  const ours = Object.hasOwn(shipped.notebooks, panel.context.localPath) || isAsShipped(panel, shipped);
  if (ours) showAsPage(app, panel);
  goWhereAsked(panel);
  const loaded = shipped.prepare && watchLoading(panel);
  onEachKernel(panel, async (kernel, isCurrent) => {
    if (loaded) {
      const reply = await kernel.requestExecute({ code: shipped.prepare, store_history: false }).done;
      loaded(reply.content.status === "ok");
      // Running the cells would put errors in place of the pictures.
      if (reply.content.status !== "ok") return;
    }
    const wanted = () => isCurrent() && isAsShipped(panel, shipped);
    if (wanted()) await run(panel, codeCells(panel), wanted);
    else if (ours && isCurrent()) offerToRun(app, panel);
  });
  offerToStart(app, panel);
}

export const plugin = {
  id: "kinematics-course:pages",
  autoStart: true,
  /** @param {any} app */
  activate(app) {
    const style = { rel: "stylesheet", href: new URL("page.css", import.meta.url).href };
    document.head.append(Object.assign(document.createElement("link"), style));
    const shipped = fetch(new URL("shipped.json", import.meta.url), { cache: "no-store" }).then((reply) =>
      reply.json(),
    );
    app.docRegistry.addWidgetExtension("Notebook", {
      /** @param {any} panel */
      createNew(panel) {
        shipped.then((known) => adopt(app, panel, known));
      },
    });
  },
};
