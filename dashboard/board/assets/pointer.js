// Mouse, pen and touch: hovering, selecting, dragging a step, panning and zooming.

import { NONE, clamp } from "./basics.js";
import { DAY_BAND, DUE_BAND, AXIS_HEIGHT, daysOf, ordersDueAt } from "./axis.js";
import { linesOfBar, linesOfCharge, linesOfGap } from "./tip.js";

// In pixels. A shorter drag is a click.
const LEAST_DRAG = 4;
const HIT_DISTANCE = 3;
const SCROLL_EDGE = 14;
const MOST_DUE_LISTED = 8;

export function attachPointer(board, tip) {
  const { chart } = board;
  const whenIdle = (hover) => (event) => {
    if (!event.buttons && !board.move) hover(board, tip, event);
  };
  chart.window.addEventListener("pointerdown", (event) => pressRows(board, tip, event));
  chart.window.addEventListener("pointermove", whenIdle(hoverRows));
  chart.axis.addEventListener("pointerdown", (event) => pressAxis(board, event));
  chart.axis.addEventListener("pointermove", whenIdle(hoverAxis));
  chart.track.addEventListener("pointerdown", (event) => pressTrack(board, event));
  for (const area of [chart.window, chart.axis]) {
    area.addEventListener("pointerleave", () => board.move || tip.hide());
    area.addEventListener("wheel", (event) => turnWheel(board, tip, event), { passive: false });
  }
}

// Follows one press to its end, which is a click if the pointer has hardly moved.
function followPress(press, { begin, drag, drop, click, cancel }) {
  if (press.button !== 0 || !press.isPrimary) return;
  const area = press.currentTarget;
  const listeners = new AbortController();
  const listen = (name, listener) =>
    area.addEventListener(name, listener, { signal: listeners.signal });
  let dragging = false;
  area.setPointerCapture(press.pointerId);
  listen("pointermove", (event) => {
    if (
      !dragging &&
      Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY) < LEAST_DRAG
    )
      return;
    if (!dragging) begin?.();
    dragging = true;
    drag(event);
  });
  listen("pointerup", () => {
    listeners.abort();
    (dragging ? drop : click)?.();
  });
  listen("lostpointercapture", () => {
    listeners.abort();
    cancel?.();
  });
}

function barUnder({ chart, rows, scale }, { x, y }) {
  const row = chart.rowAt(y);
  return row && x >= 0 ? rows.barAt(row, scale.placeAt(x), HIT_DISTANCE / scale.zoom) : NONE;
}

function hoverRows(board, tip, event) {
  const { chart, schedule, scale } = board;
  const point = chart.pointOf(event);
  const row = chart.rowAt(point.y);
  const bar = barUnder(board, point);
  const task = schedule.bars.task[bar] ?? NONE;
  chart.window.style.cursor = schedule.isMovable(task) ? "grab" : task === NONE ? "" : "pointer";
  if (!row || point.x < 0) return tip.hide();
  const lines = bar === NONE ? linesOfGap(board, row, point.x) : linesOfBar(schedule, bar);
  tip.show([...lines, ...linesOfCharge(row, scale.timeAt(point.x))], point);
}

function pressRows(board, tip, press) {
  const { chart, schedule } = board;
  const point = chart.pointOf(press);
  const bar = barUnder(board, point);
  const task = schedule.bars.task[bar] ?? NONE;
  const role = schedule.looks[schedule.bars.look[bar]]?.role;
  const click = () => clickRows(board, point);
  tip.hide();
  if (board.held) board.letGo();
  const draggable = task !== NONE && !board.busy && ["work", "setup", "past"].includes(role);
  followPress(press, {
    click,
    ...(draggable ? stepDrag(board, task, point) : panDrag(board, press)),
  });
}

// The bar is looked up anew, as a repair that came during the press gives the tasks other numbers.
function clickRows(board, point) {
  const task = board.schedule.bars.task[barUnder(board, point)] ?? NONE;
  const order = point.x < 0 ? board.chart.rowAt(point.y)?.order : undefined;
  if (task !== NONE) board.selectTask(task);
  else if (order !== undefined) board.goToOrder(order);
  else board.select(NONE);
}

function panDrag(board, press) {
  let last = press;
  return {
    drag(event) {
      board.changeScale((scale) => scale.panBy(last.clientX - event.clientX));
      board.chart.scroller.scrollTop += last.clientY - event.clientY;
      last = event;
    },
  };
}

function stepDrag(board, task, from) {
  const { chart, scale } = board;
  const grabbed = scale.placeAt(from.x);
  let point = from;
  let move = null;
  const inHand = () => move !== null && board.held === move;
  const follow = () => {
    move.dragTo(
      chart.rowAt(clamp(point.y, 0, chart.bottom - 1)),
      scale.placeAt(clamp(point.x, 0, scale.width)) - grabbed,
    );
    board.emit("move");
  };
  // At an edge the chart scrolls on for as long as the step is held there.
  const scrollAtEdges = () => {
    if (!inHand()) return;
    const beyond = (at, size, was) => {
      const depth =
        Math.min(0, at - Math.min(SCROLL_EDGE, was - LEAST_DRAG)) +
        Math.max(0, at - Math.max(size - SCROLL_EDGE, was + LEAST_DRAG));
      return clamp(depth / 2, -20, 20);
    };
    const across = beyond(point.x, scale.width, from.x);
    const down = beyond(point.y, chart.height, from.y);
    if (across) board.changeScale(() => scale.panBy(across));
    chart.scroller.scrollTop += down;
    if (across || down) follow();
    requestAnimationFrame(scrollAtEdges);
  };
  return {
    begin() {
      board.pickUp(task);
      move = board.move;
      requestAnimationFrame(scrollAtEdges);
    },
    drag(event) {
      point = chart.pointOf(event);
      if (inHand()) follow();
    },
    drop: () => inHand() && board.putDown(),
    cancel: () => inHand() && board.letGo(),
  };
}

// The day or the due dates at a point of the axis.
function onAxis(board, { x, y }) {
  const day =
    x >= 0 &&
    y + AXIS_HEIGHT < DAY_BAND &&
    daysOf(board).find(({ left, right }) => left <= x && x < right);
  return { day, due: x >= 0 && y + AXIS_HEIGHT >= DUE_BAND - 3 ? ordersDueAt(board, x) : [] };
}

function hoverAxis(board, tip, event) {
  const { chart, schedule } = board;
  const point = chart.pointOf(event);
  const { day, due } = onAxis(board, point);
  const lines = due
    .slice(0, MOST_DUE_LISTED)
    .map(
      (order) => `${order.id}, due ${schedule.clock.when(order.due)}: ${schedule.verdictOf(order)}`,
    );
  if (due.length > lines.length) lines.push(`And ${due.length - lines.length} more`);
  chart.axis.style.cursor = day || due.length ? "pointer" : "";
  tip.show(day ? [`Zoom to ${schedule.clock.dayNames(day.start)[0]}`] : lines, point);
}

function pressAxis(board, press) {
  const { day, due } = onAxis(board, board.chart.pointOf(press));
  const click = () => {
    if (due.length) board.goToOrder(board.schedule.orderNumbers.get(due[0].id));
    if (!day) return;
    // The day at the left edge began out of sight.
    const midnight = board.schedule.clock.midnightBefore(day.start);
    board.changeScale((scale) =>
      scale.show(scale.placeOf(Math.max(0, midnight)), scale.placeOf(day.end)),
    );
  };
  followPress(press, { click, ...panDrag(board, press) });
}

function pressTrack(board, press) {
  const { scale, chart } = board;
  const track = chart.track.getBoundingClientRect();
  const placeOf = (event) => ((event.clientX - track.left) / track.width) * scale.horizon;
  const held =
    press.target === chart.thumb ? placeOf(press) - scale.left : scale.width / scale.zoom / 2;
  const drag = (event) => board.changeScale(() => scale.moveTo(placeOf(event) - held));
  drag(press);
  followPress(press, { drag });
}

// A pinch on a touchpad arrives as the wheel with Ctrl. The plain wheel is left to scroll the rows.
function turnWheel(board, tip, event) {
  const unit = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30;
  const sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
  if (!board.move) tip.hide();
  if (event.ctrlKey || event.metaKey) {
    const factor = Math.exp(-clamp(event.deltaY * unit, -40, 40) / 150);
    board.changeScale((scale) => scale.zoomAt(Math.max(0, board.chart.pointOf(event).x), factor));
  } else if (sideways) {
    board.changeScale((scale) => scale.panBy((event.deltaX || event.deltaY) * unit));
  } else {
    return;
  }
  event.preventDefault();
}
