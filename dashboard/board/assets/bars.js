// Painting the rows in sight: closed hours, bars with their labels, and each AGV's charge.

import { NONE, firstIndex } from "./basics.js";
import { tinted } from "./colours.js";
import { TASK_LAYER } from "./rows.js";

// A look's thickness is its share of a row in the report, whose rows have more air.
const THICKNESS_FACTOR = 1.15;
export const STEP_THICKNESS = 0.66;
const NARROWEST_LABELLED = 16;

export const barHeight = (thickness, rowHeight) =>
  Math.max(2, Math.round(Math.min(1, thickness * THICKNESS_FACTOR) * rowHeight));

export function paintRows(pen, board, chart, ticks, days) {
  const {
    scale,
    schedule: { theme },
  } = board;
  pen.fillStyle = tinted(theme.grid, 0.6);
  for (const { x } of ticks) pen.fillRect(Math.round(x), 0, 1, chart.bottom);
  pen.font = `11px ${theme.font}`;
  for (const row of chart.rowsInSight) {
    const top = chart.topOf(row);
    paintLayer(pen, board, row.layers[0], top, chart.rowHeight);
    paintClosed(pen, board, row, top, chart.rowHeight);
    pen.fillStyle = theme.grid;
    pen.fillRect(0, top + chart.rowHeight - 1, scale.width, 1);
  }
  pen.fillStyle = theme.closed;
  for (const { left } of days) if (left > 0.5) pen.fillRect(Math.round(left), 0, 1, chart.bottom);
  paintFolds(pen, board, chart);
  for (const row of chart.rowsInSight) {
    const top = chart.topOf(row);
    for (const layer of row.layers.slice(1)) paintLayer(pen, board, layer, top, chart.rowHeight);
    if (row.charge) paintCharge(pen, board, row.charge, top, chart.rowHeight);
    paintLabels(pen, board, row.layers[TASK_LAYER], top + chart.rowHeight / 2);
  }
}

function paintClosed(pen, { scale, schedule }, row, top, height) {
  const spans = schedule.closed[row.closed] ?? [];
  const since = scale.timeAt(0);
  pen.fillStyle = tinted(schedule.theme.closed, 0.75);
  for (let i = firstIndex(spans.length, (at) => spans[at][1] > since); i < spans.length; i++) {
    const left = Math.max(0, scale.xOf(spans[i][0]));
    if (left > scale.width) break;
    pen.fillRect(left, top, Math.min(scale.width, scale.xOf(spans[i][1])) - left, height);
  }
}

function paintFolds(pen, { scale, schedule }, chart) {
  pen.fillStyle = schedule.theme.other;
  let free = -Infinity;
  for (const fold of scale.foldsInSight()) {
    const x = Math.round(scale.xOfPlace(fold.place));
    if (x < free) continue;
    pen.fillRect(x - 1, 0, 1, chart.bottom);
    pen.fillRect(x + 1, 0, 1, chart.bottom);
    free = x + 12;
  }
}

function paintLayer(pen, board, layer, top, rowHeight) {
  const {
    scale,
    colours,
    schedule: { bars, looks },
  } = board;
  const [first, last] = layer.between(scale.left, scale.placeAt(scale.width));
  let painted = -Infinity;
  let fill;
  for (let i = first; i < last; i++) {
    const bar = layer.bars[i];
    const task = bars.task[bar];
    const highlighted = board.isHighlighted(task);
    const left = Math.round(Math.max(-2, scale.xOfPlace(layer.from[i])));
    const right = Math.round(Math.min(scale.width + 2, scale.xOfPlace(layer.to[i])));
    if (right < 0) continue;
    // Bars within one pixel are painted once, so the screen bounds the work, not the plan.
    if (right - left <= 1 && right <= painted && !(highlighted && board.hasHighlight)) continue;
    const look = looks[bars.look[bar]];
    if (right === left && layer.to[i] === layer.from[i] && look.role !== "work") continue;
    const paint = highlighted ? colours.paintOf(bar) : colours.paintOf(bar).faded;
    if (paint.fill !== fill) pen.fillStyle = fill = paint.fill;
    const height = barHeight(board.rows.thicknessOf(look), rowHeight);
    const y = top + (look.role === "planned" ? 0 : Math.floor((rowHeight - 1 - height) / 2));
    // A gap parts a task from the next, where there is room for one.
    const parted = right - left > 3 && bars.task[layer.bars[i + 1]] !== task;
    pen.fillRect(left, y, Math.max(1, right - left - parted), height);
    painted = Math.max(right, left + 1);
  }
}

// Neighbouring lots of one order that are too narrow for a name each get the order's name together.
function paintLabels(pen, board, layer, y) {
  const { schedule, colours } = board;
  const write = ({ bar, left, right }, texts) => {
    const text = texts.find((each) => textWidth(pen, each) <= right - left - 5);
    const paint = colours.paintOf(bar);
    if (text === undefined) return false;
    pen.fillStyle = board.isHighlighted(schedule.bars.task[bar]) ? paint.ink : paint.faded.ink;
    pen.fillText(text, (left + right - 1 - textWidth(pen, text)) / 2, y);
    return true;
  };
  let run = null;
  const endRun = () => {
    if (run && run.right - run.left >= NARROWEST_LABELLED)
      write(run, [schedule.orders[run.order].id]);
    run = null;
  };
  for (const spot of labelSpots(board, layer)) {
    const order = schedule.orderOf(spot.task);
    if (
      spot.right - spot.left >= NARROWEST_LABELLED &&
      write(spot, labelChoices(board, spot.task))
    ) {
      endRun();
    } else if (
      run?.order === order &&
      spot.left - run.right < 1 &&
      board.isHighlighted(spot.task) === board.isHighlighted(run.task)
    ) {
      run.right = spot.right;
    } else if (board.rows.group !== "order") {
      endRun();
      run = Object.assign(spot, { order });
    }
  }
  endRun();
}

// A step has several bars if it is set up or paused. The widest after the set-up carries its name.
function labelSpots({ scale, schedule: { bars, looks } }, layer) {
  const [first, last] = layer.between(scale.left, scale.placeAt(scale.width));
  const spots = [];
  for (let i = first; i < last; i++) {
    const bar = layer.bars[i];
    const task = bars.task[bar];
    const previous = spots.at(-1);
    const left = Math.max(0, scale.xOfPlace(layer.from[i]));
    const right = Math.min(scale.width, scale.xOfPlace(layer.to[i]));
    if (right - left < 2 || task === NONE || looks[bars.look[bar]].role === "setup") continue;
    if (previous?.task !== task) spots.push({ bar, task, left, right });
    else if (left - previous.right < 1) previous.right = right;
    else if (right - left > previous.right - previous.left)
      Object.assign(previous, { bar, left, right });
  }
  return spots;
}

// What the row's label does not say already, from the longest wording to the shortest.
function labelChoices({ schedule, rows }, task) {
  const { tasks, texts } = schedule;
  const step = texts[tasks.step[task]];
  const name = texts[tasks.name[task]];
  const lot = schedule.lots[tasks.lot[task]];
  const order = schedule.orders[lot.order].id;
  const where = schedule.resourcesOf(tasks, task)[0].id;
  if (tasks.trip[task]) return rows.group === "order" ? [] : [lot.label, order];
  const full = name && name !== step ? `${step} ${name}` : step;
  if (rows.group === "order") return [`${full} · ${where}`, `${step} · ${where}`, where, step];
  return [`${lot.label} · ${full}`, `${lot.label} · ${step}`, `${order} · ${step}`, order];
}

const textWidths = new Map();
// Widths that were measured in a stand-in font are wrong once the page's own has arrived.
document.fonts.addEventListener("loadingdone", () => textWidths.clear());

function textWidth(pen, text) {
  if (!textWidths.has(text)) textWidths.set(text, pen.measureText(text).width);
  return textWidths.get(text);
}

function paintCharge(pen, { scale, schedule }, charge, top, height) {
  const from = (time) => firstIndex(charge.length, (i) => charge[i][0] >= time);
  const last = from(scale.timeAt(scale.width));
  const yOf = (share) => top + 1.5 + (1 - share) * (height - 4);
  pen.beginPath();
  for (const [time, share] of charge.slice(Math.max(0, from(scale.timeAt(0)) - 1), last + 1)) {
    pen.lineTo(scale.xOf(time), yOf(share));
  }
  if (last === charge.length)
    pen.lineTo(scale.xOf(Math.max(schedule.end, charge.at(-1)[0])), yOf(charge.at(-1)[1]));
  pen.strokeStyle = schedule.theme.ink;
  pen.lineWidth = 1;
  pen.stroke();
}
