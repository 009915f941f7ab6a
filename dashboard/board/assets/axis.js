// The time axis above the rows: days, hours, due dates and the replan's "now".

import { DAY_MS } from "./clock.js";
import { dueColour, isLate } from "./schedule.js";

export const AXIS_HEIGHT = 50;
export const DAY_BAND = 20;
export const DUE_BAND = 39;
const TICK_GAP = 46;
const MONTH_GAP = 60;
const NARROWEST_DAY = 18;

// Round times, far enough apart for their labels. After a fold, the opening time stands in.
export function ticksOf({ scale, schedule: { clock } }) {
  const gap = clock.dated ? TICK_GAP : 2 * TICK_GAP;
  const step = clock.roundStep(gap / scale.zoom);
  const ticks = [];
  const seconds = step * clock.unitMs < 60_000;
  if (clock.dated && step * clock.unitMs > DAY_MS / 4) return ticks;
  let time = Math.max(0, scale.timeAt(0)) - step / 1000;
  let free = -Infinity;
  for (;;) {
    time = scale.unfolded(clock.nextRound(time, step));
    const x = scale.xOf(time);
    if (x > scale.width) return ticks;
    const atFold = scale.foldBefore(time)?.end === time;
    if (x < free && !atFold) continue;
    if (x < free) ticks.pop();
    const label = clock.dated ? clock.timeOfDay(time, seconds) : `${time} ${clock.unit ?? ""}`;
    ticks.push({ x, label });
    free = x + gap * 0.85;
  }
}

// The days in sight. Where they are too narrow to name, several go together.
export function daysOf({ scale, schedule: { clock } }) {
  const days = [];
  if (!clock.dated) return days;
  const together = (DAY_MS / clock.unitMs) * scale.zoom < 3 * NARROWEST_DAY;
  let start = scale.unfolded(Math.max(0, scale.timeAt(0)));
  while (scale.xOf(start) < scale.width) {
    const from = together ? scale.timeAt(scale.xOf(start) + 2.5 * NARROWEST_DAY) : start;
    const end = scale.unfolded(clock.nextOnWall(from, DAY_MS));
    days.push({ start, end, left: scale.xOf(start), right: scale.xOf(end) });
    start = end;
  }
  return days;
}

export function ordersDueAt({ scale, schedule }, x) {
  const near = (order) => order.due !== null && Math.abs(scale.xOf(order.due) - x) <= 5;
  return schedule.orders.filter(near).sort((a, b) => b.late - a.late);
}

export function paintDiamond(pen, x, y, size, fill) {
  pen.beginPath();
  pen.moveTo(x, y - size);
  pen.lineTo(x + size, y);
  pen.lineTo(x, y + size);
  pen.lineTo(x - size, y);
  pen.fillStyle = fill;
  pen.fill();
}

export function paintAxis(pen, board, ticks, days) {
  const { scale, schedule } = board;
  const { theme, clock } = schedule;
  pen.font = `600 12px ${theme.font}`;
  // All days are written in the way that suits the usual one, or shorter.
  const usual = days.map(({ left, right }) => right - left).sort((a, b) => a - b)[days.length >> 1];
  const tooLong = ["Wed 28 May", "28 May"].filter(
    (name) => pen.measureText(name).width > usual - 6,
  ).length;
  for (const { start, left, right } of days) {
    pen.fillStyle = theme.other;
    if (left > 0.5) pen.fillRect(Math.round(left), 0, 1, DAY_BAND);
    const room = Math.min(right, scale.width) - Math.max(0, left) - 6;
    pen.fillStyle = theme.ink;
    pen.fillText(
      clock
        .dayNames(start)
        .slice(tooLong)
        .find((name) => pen.measureText(name).width <= room) ?? "",
      Math.max(0, left) + 5,
      11,
    );
  }
  pen.font = `12px ${theme.font}`;
  for (const { x, label } of ticks.length ? ticks : monthsOf(clock, days)) {
    pen.fillStyle = theme.closed;
    pen.fillRect(Math.round(x), DAY_BAND + 2, 1, AXIS_HEIGHT);
    pen.fillStyle = theme.muted;
    if (x + 4 + pen.measureText(label).width <= scale.width) pen.fillText(label, x + 4, 30);
  }
  paintDueDates(pen, board);
  if (schedule.now > 0) paintFlag(pen, board, schedule.now, "Now", theme.ink);
  const order = schedule.orders[board.order];
  if (order && order.due !== null)
    paintFlag(pen, board, order.due, `${order.id} due`, dueColour(order, theme));
}

// Where days are too narrow for hours, their months take that place.
function monthsOf(clock, days) {
  const all = days.map(({ start, left }) => ({
    x: Math.max(0, left),
    label: clock.monthName(start),
  }));
  const firsts = all.filter(({ label }, i) => label !== all[i - 1]?.label);
  // The month at the left edge may be nearly over.
  if (firsts[1]?.x - firsts[0]?.x < MONTH_GAP) firsts.shift();
  const spaced = [];
  for (const month of firsts)
    if (!spaced.length || month.x - spaced.at(-1).x >= MONTH_GAP) spaced.push(month);
  return spaced;
}

function paintDueDates(pen, { scale, schedule: { orders, theme } }) {
  // Late ones last, so that they lie on top.
  for (const late of [false, true]) {
    const taken = new Set();
    for (const order of orders) {
      if (order.due === null || isLate(order) !== late) continue;
      const x = Math.round(scale.xOf(order.due));
      if (x < -5 || x > scale.width + 5 || taken.has(x)) continue;
      taken.add(x);
      paintDiamond(pen, x, DUE_BAND + 5, 4.5, dueColour(order, theme));
    }
  }
}

function paintFlag(pen, { scale, schedule }, time, text, fill) {
  const x = Math.round(scale.xOf(time));
  if (x < 0 || x > scale.width) return;
  pen.font = `600 11px ${schedule.theme.font}`;
  const width = pen.measureText(text).width + 10;
  const left = x + width > scale.width ? x - width : x;
  pen.fillStyle = fill;
  pen.fillRect(left, DUE_BAND - 4, width, 15);
  pen.fillStyle = "white";
  pen.fillText(text, left + 5, DUE_BAND + 4);
}
