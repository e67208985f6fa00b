// Finds one student's problems among the class's, which are filed under hashes and compressed.

import { digest } from "./digest.js";

/** @typedef {{ students: string[], problems: string, parcels: string[] }} Bundle as course/worksheet/page.py makes it */

/**
 * What a student is filed under, whether they give their id or their email address. See assignments/handouts/parcel.py.
 * @param {{ edition: string, aliases: Record<string, string> }} cover
 * @param {string} student
 */
export function tag({ edition, aliases }, student) {
  // Python's casefold: ß is ss, and ς is σ, but a Turkish ı is not i.
  const folded = [...student.normalize("NFKC").trim()].map((each) =>
    each === "ı" ? each : each.toLowerCase().toUpperCase().toLowerCase(),
  );
  const typed = digest(`${edition}/${folded.join("")}`);
  return aliases[typed] ?? typed;
}

/**
 * @param {Bundle[]} bundles
 * @param {string} filed a student's tag
 * @returns {Promise<import("./problem.js").Problem[]>} none, if they are not in the class
 */
export async function problemsOf(bundles, filed) {
  const bundle = bundles.find(({ students }) => students.includes(filed));
  if (!bundle) return [];
  const bytes = Uint8Array.from(atob(bundle.problems), (each) => each.charCodeAt(0));
  const text = await new Response(
    new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")),
  ).text();
  const place = bundle.students.indexOf(filed);
  // The page holds each picture once, and a statement names it by its place.
  const pictures = JSON.parse(document.getElementById("pictures")?.textContent ?? "[]");
  return text
    .split("\n")
    .filter((_, index) => index % bundle.students.length === place)
    .map((line) => line.replace(/(<img src=\\")picture:(\d+)/g, (_, img, index) => img + pictures[index]))
    .map((line) => JSON.parse(line));
}

/**
 * One student's problems, packed for their notebook. With the class's in every hand-in, a course would grow as
 * the square of its size.
 * @param {{ bundles: Bundle[], parcel: string }} handout `parcel` is the half that all have in common
 * @param {string} filed the tag of a student who is in the class
 */
export function parcelOf({ bundles, parcel }, filed) {
  const own = bundles.flatMap(({ students, parcels }) => parcels[students.indexOf(filed)] ?? []);
  return btoa([parcel, ...own].map(atob).join(""));
}
