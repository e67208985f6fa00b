// Links from a widget to a section of a lesson, which JupyterLab opens, and lab/static/address.js scrolls to.

import { button, html } from "../common/dom.js";

/** @typedef {{ path: string, anchor: string }} Place `path` is from this notebook's folder. */

/** @type {(model: any, place: Place) => HTMLElement | string} */
export function lessonLink(model, { path, anchor }) {
  const { context, rendermime } = model.widget_manager ?? {};
  if (!context || !rendermime?.linkHandler) return "";
  const whole = [
    ...context.path.split("/").slice(0, path.startsWith("../") ? -2 : -1),
    path.split("/").at(-1),
  ].join("/");
  const link = html("a", { href: `${path}#${anchor}`, class: "kp-link" }, "Open that section");
  rendermime.linkHandler.handleLink(link, whole, `#${anchor}`);
  link.addEventListener("click", () => {
    if (whole === context.path) offerWayBack(link);
    dispatchEvent(new CustomEvent("kinematics-section", { detail: { path: whole, anchor } }));
  });
  return link;
}

/** The section is far up the same page. @param {HTMLElement} link */
function offerWayBack(link) {
  const [panel, widget] = [link.closest(".jp-NotebookPanel"), link.closest(".kc")];
  const back = html("div", { class: "kc kp-back" });
  const goBack = () => {
    back.remove();
    widget?.scrollIntoView({ block: "center" });
    if (link.isConnected) link.focus({ preventScroll: true });
  };
  back.append(button("Back to the problem", goBack, { class: "kc-primary" }));
  panel?.querySelector(".kp-back")?.remove();
  panel?.append(back);
  widget?.addEventListener("pointerdown", () => back.remove(), { once: true });
}
