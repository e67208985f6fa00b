// An address may ask for a lesson's section, or for its practice on a skill or a family, as feedback's links do.
// So may a hint's link.

// Read at once, since JupyterLab rewrites the address as it starts.
const address = new URL(location.href);
let lesson = address.searchParams.get("path") ?? decodeURI(address.pathname.split("/tree/")[1] ?? "");

/** The link that was last followed, from practice/lessons.js, until its lesson is open. @type {{ path: string, anchor: string } | undefined} */
let link;
addEventListener("kinematics-section", (event) => {
  link = /** @type {CustomEvent} */ (event).detail;
});

/** @param {any} panel */
export async function goWhereAsked(panel) {
  function follow() {
    if (panel.isDisposed || !link || link.path !== panel.context.path) return;
    showSection(panel, link.anchor);
    link = undefined;
  }
  addEventListener("kinematics-section", follow);
  follow();
  const [practice, section] = ["practice", "section"].map((name) => address.searchParams.get(name));
  if (panel.context.localPath !== lesson || !(practice || section)) return;
  lesson = "";
  // Or a reload would set another problem.
  const plain = new URL(location.href);
  for (const name of ["practice", "section"]) plain.searchParams.delete(name);
  history.replaceState(history.state, "", plain);
  // For practice/practice.js, which starts when Python does.
  if (practice) Object.assign(panel.node.dataset, { practice, notebook: panel.context.path });
  await showSection(panel, section ?? "Practice");
}

/** JupyterLab's own links lose the section of a notebook that is not yet on show. @type {(panel: any, anchor: string) => Promise<void>} */
async function showSection(panel, anchor) {
  await Promise.all([panel.context.ready, panel.revealed]);
  // Its cells are laid out a few at a time, and a figure that starts pushes down whatever is below it.
  const settling = new AbortController();
  const hold = new ResizeObserver(() => panel.isDisposed || panel.setFragment(`#${anchor}`));
  const release = () => {
    hold.disconnect();
    settling.abort();
  };
  for (const { node } of panel.content.widgets) hold.observe(node);
  // Until the student moves, or the practice that was asked for takes over.
  for (const kind of ["wheel", "pointerdown", "keydown", "kinematics-practice"])
    addEventListener(kind, release, { capture: true, signal: settling.signal });
}
