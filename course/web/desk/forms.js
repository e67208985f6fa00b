// The desk's forms: what is unsaved in them, the files that are chosen, and the control that a remedy points at.

import { button } from "../common/dom.js";

/**
 * The guarded fields that have been changed.
 * @param {Element} screen
 */
export function unsaved(screen) {
  const fields = /** @type {HTMLInputElement[]} */ ([...screen.querySelectorAll("[data-guard]")]);
  return fields.filter((each) => each.value !== each.defaultValue || each.checked);
}

/**
 * A browser has no way of its own to unchoose a file.
 * @param {HTMLInputElement} field
 */
export function offerToRemove(field) {
  const place = field.closest("label") ?? field;
  if (place.nextElementSibling?.matches("[data-remove]")) place.nextElementSibling.remove();
  const remove = () => offerToRemove(Object.assign(field, { value: "" }));
  const [file] = field.files ?? [];
  if (file) place.after(button("Remove", remove, { "data-remove": true, title: `Do not use ${file.name}` }));
}

/**
 * Brings a control out from wherever it is folded away, and fills its form with what is known.
 * @param {Element} screen
 * @param {string} selector
 * @param {Record<string, string>} values
 */
export function pointAt(screen, selector, values = {}) {
  const control = /** @type {HTMLInputElement | null} */ (screen.querySelector(selector));
  if (!control) return;
  for (const [name, value] of Object.entries(values)) {
    const field = /** @type {HTMLInputElement | null | undefined} */ (control.form?.elements.namedItem(name));
    if (field?.type === "checkbox") field.checked = true;
    else if (field && field.type !== "file") field.value = value;
  }
  control.closest("details")?.setAttribute("open", "");
  for (const each of screen.querySelectorAll(".kc-desk-pointed")) each.classList.remove("kc-desk-pointed");
  control.classList.add("kc-desk-pointed");
  control.scrollIntoView({ block: "nearest" });
  control.focus();
}

/** @type {(fields: FormData, values?: Record<string, string>) => FormData} */
export function withValues(fields, values = {}) {
  for (const [name, value] of Object.entries(values)) fields.set(name, value);
  return fields;
}
