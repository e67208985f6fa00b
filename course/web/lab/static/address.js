// An address may ask for a lesson's section, or for its practice on a skill or a family, as feedback's links do.

// Read at once, since JupyterLab rewrites the address as it starts.
const address = new URL(location.href);
let lesson = address.searchParams.get("path") ?? decodeURI(address.pathname.split("/tree/")[1] ?? "");

/** @param {any} panel */
export async function goWhereAsked(panel) {
  const [practice, section] = ["practice", "section"].map((name) => address.searchParams.get(name));
  if (panel.context.localPath !== lesson || !(practice || section)) return;
  lesson = "";
  // Or a reload would set another problem.
  const plain = new URL(location.href);
  for (const name of ["practice", "section"]) plain.searchParams.delete(name);
  history.replaceState(history.state, "", plain);
  // For practice/practice.js, which starts when Python does.
  if (practice) Object.assign(panel.node.dataset, { practice, notebook: panel.context.path });
  await panel.revealed;
  panel.setFragment(`#${section ?? "Practice"}`);
}
