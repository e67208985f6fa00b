// Where a student was on a board, so that a reload goes on from there. None of it is their work.

import { read, write } from "../common/storage.js";

/** @import { Board } from "./board.js" */

/** @param {Board} board */
export function remember({ options, panes, main, measured }) {
  const views = panes.map(({ moved, viewport }) => (moved ? viewport.view : null));
  if (options.memory) write("session", options.memory, { paper: main.paper.id, measured, views });
}

/** @param {Board} board */
export function recall(board) {
  const { memory } = board.options;
  const { paper, measured = [], views = [] } = (memory && read("session", memory)) || {};
  board.main = board.panes.find((pane) => pane.paper.id === paper) ?? board.main;
  board.measured = measured;
  for (const [index, pane] of board.panes.entries()) {
    pane.moved = Boolean(views[index]);
    pane.viewport.view = views[index] ?? pane.viewport.view;
  }
}
