// Writes a drawing into the cell that shows it, and says truthfully whether the cell holds it.

function shows({ outputs }, marker) {
  return Array.from({ length: outputs.length }, (_, i) => outputs.get(i)).some((output) =>
    String(output.data["text/html"]).includes(marker),
  );
}

// JupyterLab and Jupyter Notebook give widgets their notebook's model. Other editors do not.
function cellsOf(model) {
  const { marker, cell: id } = model.get("place");
  try {
    const cells = [...model.widget_manager.context.model.cells].filter((cell) => cell.type === "code");
    const showing = cells.filter((cell) => shows(cell, marker));
    return showing.length ? showing : cells.filter((cell) => cell.id === id);
  } catch {
    return [];
  }
}

// The last line that sets the name, and its value if that is plain text in quotes.
function find(source, name) {
  const line = [...source.matchAll(new RegExp(`^${name} *=(?!=) *(.*)$`, "gm"))].at(-1);
  if (!line) return null;
  const quoted = line[1].match(/^(?:"([^"\\]*)"|'([^'\\]*)')( *(?:#.*)?)$/);
  const start = line.index;
  return { start, end: start + line[0].length, line: line[0], value: quoted?.[1] ?? quoted?.[2], after: quoted?.[3] };
}

// Only the pad's own `previous` text is replaced. Whatever the student typed instead stays in the cell.
function write(cell, name, text, previous) {
  const source = cell.sharedModel.getSource();
  const found = find(source, name);
  const line = `${name} = ${JSON.stringify(text)}`;
  if (found?.value === text) return;
  if (found?.value === undefined) {
    const call = [...source.matchAll(/^(?![#\s]).*[Ss]ketchpad(\.for_part)?\(/gm)].at(-1);
    const before = call && call.index > (found?.start ?? -1);
    const at = before ? call.index : found ? source.length : 0;
    cell.sharedModel.updateSource(at, at, at === source.length ? `\n${line}` : `${line}\n`);
  } else {
    const ours = found.value === previous || found.value === "";
    cell.sharedModel.updateSource(found.start, found.end, ours ? line + found.after : `# ${found.line}\n${line}`);
  }
}

function render({ model, el }) {
  const { name, key } = model.get("place");
  el.style.width = "100%";
  el.innerHTML = `<div class="kc-keeper"><span role="status"></span>
    <button class="jupyter-button" hidden>Put this drawing in the cell</button>
    <textarea readonly hidden rows="2" aria-label="The line to copy into the cell"></textarea></div>`;
  const [box, words, button, copy] = ["div", "span", "button", "textarea"].map((tag) => el.querySelector(tag));
  const opened = model.get("text");
  let previous = opened;

  function report() {
    if (!name) return;
    const text = model.get("text");
    const found = cellsOf(model).map((cell) => find(cell.sharedModel.getSource(), name));
    // A value that the cell calculates is the one that the pad opened with.
    const holds = (line) => (line ? (line.value ?? opened) : "") === text;
    const state = !found.length ? "unreachable" : found.every(holds) ? "kept" : "differs";
    box.dataset.state = state;
    box.classList.toggle("kc-warning", state !== "kept");
    button.hidden = state !== "differs";
    copy.hidden = state !== "unreachable";
    copy.value = `${name} = ${JSON.stringify(text)}`;
    const sentence = {
      kept: text
        ? "Your named points are written in the cell above. Save the notebook to keep them."
        : "Each point that you name is written into the cell above, as your answer.",
      differs: "The cell and this drawing differ, and it is the cell that is handed in. Run the cell to see its points.",
      unreachable: `NOT SAVED: the pad cannot write in this cell. When you have finished, copy this line over the cell's "${name} =" line.`,
    }[state];
    if (words.textContent !== sentence) words.textContent = sentence;
  }

  function save() {
    try {
      if (name) for (const cell of cellsOf(model)) write(cell, name, model.get("text"), previous);
    } finally {
      previous = model.get("text");
      report();
    }
  }

  model.on("change:text", save);
  model.on("change:working", () => {
    for (const cell of cellsOf(model)) cell.setMetadata(key, model.get("working"));
  });
  button.addEventListener("click", save);
  copy.addEventListener("focus", () => copy.select());
  const watched = cellsOf(model);
  for (const cell of watched) cell.contentChanged.connect(report);
  report();
  return () => watched.forEach((cell) => cell.contentChanged.disconnect(report));
}

export default { render };
