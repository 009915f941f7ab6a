// All that the pointer does, by keys.

import { NONE } from "./basics.js";

export const ZOOM_STEP = 1.6;
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const LONG_NUDGE = 10;

export function attachKeyboard(root, board) {
  const { scroller } = board.chart;
  root.addEventListener("keydown", (event) => {
    const typing = event.target.matches("input, select");
    const control = event.ctrlKey || event.metaKey;
    const undoes = control && !event.shiftKey && event.key.toLowerCase() === "z";
    let action;
    if (event.key === "Escape" && !typing) action = () => escape(board);
    else if (undoes && !typing) action = () => board.undo();
    else if (!control && !event.altKey && event.target === scroller)
      action = chartAction(root, board, event);
    if (!action) return;
    event.preventDefault();
    action();
  });
  scroller.addEventListener("blur", () => board.held && board.letGo());
}

function escape(board) {
  if (board.held) board.letGo();
  else board.select(NONE);
  board.chart.scroller.focus({ preventScroll: true });
}

function chartAction(root, board, { key, shiftKey }) {
  if (key in DIRECTIONS) {
    const [across, down] = DIRECTIONS[key];
    if (board.held) return () => moveHeldStep(board, across * (shiftKey ? LONG_NUDGE : 1), down);
    if (shiftKey && across)
      return () => board.changeScale((scale) => scale.panBy((across * scale.width) / 4));
    return () => selectNeighbour(board, across, down);
  }
  const pickUpOrPutDown = () => (board.held ? board.putDown() : board.pickUp(board.task));
  const unpin = () => board.pinOf(board.task) && board.unpin(board.pinOf(board.task));
  return {
    Enter: pickUpOrPutDown,
    " ": pickUpOrPutDown,
    Delete: unpin,
    Backspace: unpin,
    "+": () => board.zoomBy(ZOOM_STEP),
    "=": () => board.zoomBy(ZOOM_STEP),
    "-": () => board.zoomBy(1 / ZOOM_STEP),
    0: () => board.showAll(),
    "/": () => root.querySelector(".search input").focus(),
  }[key];
}

function moveHeldStep(board, across, down) {
  const { move, scale } = board;
  if (across) move.nudge(across);
  else move.changeRow(down);
  board.reveal(move.row, move.start, scale.timeOf(scale.placeOf(move.start) + move.length));
  board.emit("move");
}

// Along the row, or to the task that is nearest in time in the next row that has any.
function selectNeighbour(board, across, down) {
  const { rows, scale, chart, schedule } = board;
  const here = rows.extentOf(board.task);
  if (here && across) {
    const tasks = rows.tasksIn(here.row);
    const next = tasks[tasks.indexOf(board.task) + across];
    if (next !== undefined) board.selectTask(next);
    return;
  }
  const time = here ? here.start : scale.timeAt(0);
  const step = here ? down : 1;
  const away = (task) => Math.abs(schedule.tasks.start[task] - time);
  for (
    let at = here ? here.row.position + step : chart.rowsInSight[0]?.position;
    rows.shown[at];
    at += step
  ) {
    const tasks = rows.tasksIn(rows.shown[at]);
    if (tasks.length)
      return board.selectTask(
        tasks.reduce((best, task) => (away(task) < away(best) ? task : best)),
      );
  }
}
