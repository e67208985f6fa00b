// A student's work as it lies in a notebook's cells, whether the notebook is a file's JSON or open in JupyterLab.

/** @typedef {import("./problem.js").Entry} Entry */
/** @typedef {{ id?: string, cell_type: string, source: string | string[], metadata?: any, outputs?: unknown[] }} Cell */
/**
 * @typedef {object} Book a notebook's cells, and the ways in which the worksheet changes them
 * @property {() => Cell[]} cells
 * @property {(cell: Cell) => void} append
 * @property {(index: number, source: string) => void} setSource
 * @property {(index: number, key: string, value: unknown) => void} setMetadata undefined removes the key
 * @property {(index: number) => void} clearOutputs
 */
/**
 * @typedef {object} Home the cell that keeps one thing
 * @property {"line" | "prose" | "metadata"} holds
 * @property {Cell} blank the cell as it was handed out
 * @property {string} marker text that tells the cell, where an editor has dropped its id
 * @property {string} [check] the source of the cell that reads its answer back
 */

export const STUDENT = "student_id";
const KEY = "kinematics";
const LITERAL = /^(?:("(?:[^"\\]|\\["\\nrt]|\\u[\da-f]{4})*")|'([^'\\]*)')(\s*(?:#.*)?)$/;

/** @param {Cell} cell */
export function sourceOf(cell) {
  return [cell.source ?? ""].flat().join("");
}

/**
 * @param {Book} book
 * @param {Record<string, Home>} homes
 * @returns {import("./problem.js").Work}
 */
export function workIn(book, homes) {
  return {
    get(name) {
      const home = homes[name];
      const cells = book.cells();
      const cell = cells[find(cells, home)] ?? home.blank;
      const { [KEY]: stored, kinematics_sketch: sketch } = cell.metadata ?? {};
      const source = sourceOf(cell);
      /** @type {Entry} */
      const entry = { text: "", kept: stored?.kept, sketch };
      if (home.holds === "prose") entry.text = source.replace(sourceOf(home.blank), "");
      if (home.holds !== "line") return entry;
      const line = lineFor(name, source);
      return line && line.text === undefined
        ? { ...entry, calculated: line.value }
        : { ...entry, text: line?.text ?? "" };
    },

    set(name, { text, kept }) {
      const home = homes[name];
      if (find(book.cells(), home) < 0) book.append(structuredClone(home.blank));
      const cells = book.cells();
      const index = find(cells, home);
      book.setMetadata(index, KEY, kept && { format: 1, kept });
      if (home.holds === "metadata") return;
      const before = sourceOf(cells[index]);
      const after = home.holds === "prose" ? text || sourceOf(home.blank) : withLine(before, name, text);
      if (after === before) return;
      book.setSource(index, after);
      // The grader would take a check's old output for a second answer.
      const check = cells.findIndex((cell) => home.check && sourceOf(cell).startsWith(home.check));
      if (check >= 0) book.clearOutputs(check);
    },
  };
}

/**
 * @param {Cell[]} cells
 * @param {Home} home
 */
function find(cells, { blank, marker }) {
  const byId = cells.findIndex(({ id, metadata }) =>
    [id, metadata?.id, metadata?.nbgrader?.grade_id].includes(blank.id),
  );
  return byId >= 0 || !marker ? byId : cells.findIndex((cell) => sourceOf(cell).includes(marker));
}

/**
 * Each line that sets a name. `text` is its value, if that is plain text in quotes.
 * @param {string} name
 * @param {string} source
 */
function lines(name, source) {
  return [...source.matchAll(new RegExp(`^${name} *=(?!=) *([^\\r\\n]*)`, "gm"))].map((found) => {
    const [, double, single, comment] = LITERAL.exec(found[1]) ?? [];
    /** @type {string | undefined} */
    const text = double ? JSON.parse(double.replace(/[^ -\uffff]/g, " ")) : single;
    return { start: found.index, end: found.index + found[0].length, value: found[1], text, comment };
  });
}

/**
 * The line that counts. Like the grader, this passes over a blank one.
 * @param {string} name
 * @param {string} source
 */
function lineFor(name, source) {
  const all = lines(name, source);
  return all.findLast(({ text }) => text !== "") ?? all.at(-1);
}

/**
 * A student's own Python is never overwritten: the answer goes under it, and leaves again when it is cleared.
 * @param {string} source
 * @param {string} name
 * @param {string} text
 */
function withLine(source, name, text) {
  const all = lines(name, source);
  const last = all.at(-1);
  const line = `${name} = ${JSON.stringify(text)}`;
  if (last?.text === undefined) return text ? `${source}\n${line}` : source;
  if (!text && all.length > 1) return source.slice(0, last.start - 1) + source.slice(last.end);
  return source.slice(0, last.start) + line + last.comment + source.slice(last.end);
}

/**
 * A notebook's JSON, which is changed in place. Whatever else it holds stays as it is.
 * @param {{ cells: Cell[] }} notebook
 * @returns {Book}
 */
export function bookOf({ cells }) {
  return {
    cells: () => cells,
    append: (cell) => cells.push(cell),
    setSource: (index, source) => Object.assign(cells[index], { source }),
    setMetadata(index, key, value) {
      cells[index].metadata = { ...cells[index].metadata, [key]: value };
    },
    clearOutputs: (index) => cells[index].outputs?.splice(0),
  };
}
