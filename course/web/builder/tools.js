// The tools, as the browser knows them. builder/edits/tools.py says what each does to the file.

/**
 * @typedef {object} Tool
 * @property {string} name
 * @property {string} label
 * @property {string} icon A path, in a square of 20.
 * @property {string} hint
 * @property {string} [next] What to do once the first of its two spots is chosen.
 * @property {"bar" | "line" | "circle" | "circles"} [shows]
 */

const ring = (/** @type {number} */ x, /** @type {number} */ y, r = 2) =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

/** The key of each tool, in turn. */
export const TOOL_KEYS = [..."123456789-0"];

/** @type {Tool[]} */
export const TOOLS = [
  {
    name: "move",
    label: "Pick",
    icon: "M5 2v14l4-4 3 6 2-1-3-6h5z",
    hint: "Click a point or a link for its name, angle, pin or load, or to delete it. Drag a joint to pose it, or over to its other assembly.",
  },
  {
    name: "pivot",
    label: "Pivot",
    icon: `${ring(10, 5)}M9 7l-5 9h12l-5-9M2 16h16`,
    hint: "Click where each fixed pivot goes. Rough is enough: you type the sizes afterwards.",
  },
  {
    name: "link",
    label: "Link",
    icon: `${ring(4, 16)}${ring(16, 4)}M5.5 14.5l9-9`,
    hint: "Drag from one end of a link to the other. An end that lands on a point or a link is pinned there.",
    next: "Now its other end.",
    shows: "bar",
  },
  {
    name: "plate",
    label: "Plate",
    icon: `M3 16h14L8 4z${ring(8, 4)}`,
    hint: "Give a link one more point: drag from the link to where it goes, or click twice for one on the link.",
    next: "Now where the point goes: beside the link, on it, or on its line produced.",
    shows: "bar",
  },
  {
    name: "slider",
    label: "Slider",
    icon: `M1 15h18M4 6h12v9H4z${ring(10, 10.5, 1.5)}`,
    hint: "Drag from a joint along its fixed line, or from a joint onto the link that its block slides on.",
    next: "Now along its fixed line, or onto the link that it slides on.",
    shows: "line",
  },
  {
    name: "slot",
    label: "Slot",
    icon: `M5 6h10a4 4 0 0 1 0 8H5a4 4 0 0 1 0-8${ring(9, 10)}`,
    hint: "Drag from a pin onto the slotted link, along a fixed slot, or to the pivot that a fixed slot curves round.",
    next: "Now onto the slotted link, along a fixed slot, or to the centre of a curved one.",
    shows: "line",
  },
  {
    name: "wheel",
    label: "Wheel",
    icon: `${ring(10, 10, 7)}${ring(10, 10, 1)}M1 17h18`,
    hint: "Drag from the wheel's centre to where it touches its track, or onto a link. On a pivot, it drives a rack.",
    next: "Now where it touches its track.",
    shows: "circle",
  },
  {
    name: "gear",
    label: "Gears",
    icon: `${ring(5, 10, 4)}${ring(14, 10, 5)}M5 10h.1M14 10h.1`,
    hint: "Drag from one gear's centre to the other's. Along an arm gives a sun and planet; again adds a fixed ring.",
    next: "Now the other gear's centre.",
    shows: "circles",
  },
  {
    name: "cam",
    label: "Cam",
    icon: `${ring(10, 13, 6)}${ring(8, 15, 1)}M3 7h14M10 7V1`,
    hint: "For a round cam, drag from its centre (the end of a short crank) onto its follower (a slider or a lever).",
    next: "Now onto the follower, or to a fixed surface.",
    shows: "circle",
  },
  {
    name: "cylinder",
    label: "Cylinder",
    icon: "M13 6H2v8h11M8 6v8M8 10h11",
    hint: "For a hydraulic or oscillating cylinder, drag from the barrel's pivot to the joint at the end of its rod.",
    next: "Now the joint at the end of its rod.",
    shows: "bar",
  },
  {
    name: "driver",
    label: "Driver",
    icon: "M16 11a6 6 0 1 1-6-6h3M10 2l3 3-3 3",
    hint: "Click the link or the slider that drives, or a point whose speed is given.",
  },
];
