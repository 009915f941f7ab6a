// Over the bars: due dates, "now", an order's path, pins, moves and the step in hand.

import { NONE } from "./basics.js";
import { paintDiamond } from "./axis.js";
import { dueColour, isLate } from "./schedule.js";

export function paintMarks(pen, board, chart) {
  const { schedule, scale } = board;
  const { theme } = schedule;
  for (const row of chart.rowsInSight) {
    const order = schedule.orders[row.order];
    if (!order || order.due === null) continue;
    const y = chart.topOf(row) + chart.rowHeight / 2;
    const x = scale.xOf(order.due);
    paintDiamond(pen, x, y, 7, "white");
    paintDiamond(pen, x, y, 5.5, isLate(order) ? theme.trouble : theme.ink);
  }
  if (schedule.now > 0) paintDashedLine(pen, scale.xOf(schedule.now), chart.bottom, theme.ink);
  if (board.order !== NONE) paintOrder(pen, board, chart);
  paintMovedSteps(pen, board, chart);
  for (const { task } of board.status.pins) paintPin(pen, chart.boxOf(task), theme);
  if (board.move) paintHeldStep(pen, board, chart);
}

function stroked(pen, colour, width, dashes, trace) {
  pen.beginPath();
  trace();
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.setLineDash(dashes);
  pen.stroke();
  pen.setLineDash([]);
}

function paintDashedLine(pen, x, bottom, colour) {
  stroked(pen, colour, 1.5, [5, 3], () => {
    pen.moveTo(Math.round(x), 0);
    pen.lineTo(Math.round(x), bottom);
  });
}

function paintOrder(pen, board, chart) {
  const { schedule, scale } = board;
  const { theme, tasks } = schedule;
  const order = schedule.orders[board.order];
  if (order.due !== null)
    paintDashedLine(pen, scale.xOf(order.due), chart.bottom, dueColour(order, theme));
  if (board.rows.group === "order") return;
  const ofLot = (task) => board.task === NONE || tasks.lot[task] === tasks.lot[board.task];
  const path = board.path
    .filter(ofLot)
    .map((task) => [tasks.lot[task], chart.boxOf(task)])
    .filter(([, box]) => box);
  stroked(pen, theme.ink, 1, [], () => {
    path.forEach(([lot, box], i) => {
      const y = box.top + box.height / 2;
      if (path[i - 1]?.[0] === lot) pen.lineTo(box.left, y);
      pen.moveTo(box.left + box.width, y);
    });
  });
}

// A line under each step that the unsaved changes move, and an outline where pinned ones were.
function paintMovedSteps(pen, board, chart) {
  const {
    schedule: { theme },
    rows,
    status,
  } = board;
  const first = chart.rowsInSight[0]?.position;
  const last = chart.rowsInSight.at(-1)?.position;
  pen.fillStyle = theme.ink;
  for (const { row, start, end } of board.movedExtents) {
    if (row.position < first || row.position > last) continue;
    const box = chart.box(row, start, end);
    pen.fillRect(box.left, box.top + box.height, Math.max(1, box.width - 1), 2);
  }
  for (const was of status.origins) {
    const row =
      rows.group === "order"
        ? rows.extentOf(was.task)?.row
        : rows.all.find(({ id }) => id === was[rows.group]);
    if (!row || row.position === NONE) continue;
    const box = chart.box(row, was.start, was.end);
    stroked(pen, theme.ink, 1, [3, 2], () =>
      pen.rect(box.left + 0.5, box.top + 0.5, box.width, box.height - 1),
    );
  }
}

function paintPin(pen, box, theme) {
  if (!box) return;
  const x = box.left + 1;
  const y = box.top;
  stroked(pen, theme.ink, 2, [], () => {
    pen.moveTo(x, y);
    pen.lineTo(x, box.top + box.height);
  });
  stroked(pen, "white", 3, [], () => pen.arc(x, y, 4, 0, 2 * Math.PI));
  pen.fillStyle = theme.ink;
  pen.fill();
}

function paintHeldStep(pen, board, chart) {
  const {
    move,
    scale,
    schedule: { theme },
  } = board;
  pen.fillStyle = "#FFFFFFB0";
  for (const row of chart.rowsInSight) {
    if (!move.accepts(row) && !board.busy)
      pen.fillRect(0, chart.topOf(row), scale.width, chart.rowHeight);
  }
  const { top, height } = chart.box(move.row, move.start, move.start);
  const left = scale.xOf(move.start);
  const width = Math.max(4, move.length * scale.zoom);
  const colour = move.accepts(move.row) ? theme.accepts : theme.trouble;
  if (move.shifted) paintDashedLine(pen, left, chart.bottom, colour);
  pen.fillStyle = `${colour}70`;
  pen.fillRect(left, top, width, height);
  stroked(pen, colour, 2, [], () => pen.rect(left, top, width, height));
}
