// The rows of the board by machine, worker, AGV or order, each with its bars sorted for searching.

import { NONE, firstIndex } from "./basics.js";
import { named } from "./schedule.js";

export const GROUPS = { machine: "Machine", worker: "Worker", agv: "AGV", order: "Order" };
// From the back to the front. Closed hours are painted over the first layer, which they cause.
const LAYER_OF_ROLE = { gap: 0, other: 1, past: 2, setup: 2, work: 2, planned: 3 };
export const TASK_LAYER = 2;

export const groupsOf = (schedule) =>
  Object.keys(GROUPS).filter((group) => schedule.resources[group]?.length !== 0);

class Layer {
  bars = [];

  // `latestEnd` is that of all bars so far, so it only grows even where bars overlap.
  index(columns, scale) {
    this.bars.sort((a, b) => columns.start[a] - columns.start[b]);
    this.from = Float64Array.from(this.bars, (bar) => scale.placeOf(columns.start[bar]));
    this.to = Float64Array.from(this.bars, (bar) => scale.placeOf(columns.end[bar]));
    let latest = -Infinity;
    this.latestEnd = this.to.map((place) => (latest = Math.max(latest, place)));
  }

  // The range of positions that holds every bar between two places.
  between(from, to) {
    const { length } = this.bars;
    return [
      firstIndex(length, (i) => this.latestEnd[i] >= from),
      firstIndex(length, (i) => this.from[i] > to),
    ];
  }
}

export class Rows {
  constructor(schedule, group, scale) {
    Object.assign(this, { schedule, group, column: group === "order" ? "lot" : group });
    const heads =
      group === "order"
        ? schedule.lots.map((lot) => lotHead(schedule, lot))
        : schedule.resources[group];
    this.rowOfBar = [...schedule.bars[this.column]];
    const lanes = heads.flatMap((head, number) =>
      head.shared ? this.spreadOverLanes(number, heads.length).map(() => head) : [],
    );
    this.all = [...heads, ...lanes].map((head, number) => ({
      ...head,
      number,
      layers: [0, 1, 2, 3].map(() => new Layer()),
    }));
    // For each task, its bars in the task layer. At a handover they lie in several workers' rows.
    this.barsOfTask = new Map();
    const { bars, looks } = schedule;
    this.rowOfBar.forEach((row, bar) => {
      if (row === NONE) return;
      const layer = LAYER_OF_ROLE[looks[bars.look[bar]].role];
      const task = bars.task[bar];
      this.all[row].layers[layer].bars.push(bar);
      if (layer !== TASK_LAYER || task === NONE) return;
      if (this.barsOfTask.has(task)) this.barsOfTask.get(task).push(bar);
      else this.barsOfTask.set(task, [bar]);
    });
    for (const row of this.all) for (const layer of row.layers) layer.index(bars, scale);
    this.filter("");
  }

  // Subcontractors have many lots at once, so overlapping bars go to rows from `firstFree` on.
  spreadOverLanes(row, firstFree) {
    const { bars, looks } = this.schedule;
    const ends = [];
    const laneOfTask = new Map();
    const own = [...this.rowOfBar.keys()].filter((bar) => this.rowOfBar[bar] === row);
    const planned = (bar) => looks[bars.look[bar]].role === "planned";
    for (const bar of own.sort(
      (a, b) => planned(a) - planned(b) || bars.start[a] - bars.start[b],
    )) {
      const free = ends.findIndex((end) => end <= bars.start[bar]);
      const lane = laneOfTask.get(bars.task[bar]) ?? (free === NONE ? ends.length : free);
      laneOfTask.set(bars.task[bar], lane);
      ends[lane] = bars.end[bar];
      if (lane) this.rowOfBar[bar] = firstFree + lane - 1;
    }
    return ends.slice(1);
  }

  // In a lot's own row, its trips are thin, as they have the colour of its steps.
  thicknessOf(look) {
    return look.trip && this.group === "order" ? look.thickness / 3 : look.thickness;
  }

  filter(text) {
    const parts = text
      .toLowerCase()
      .split(",")
      .map((part) => part.trim())
      .filter(Boolean);
    this.shown = this.all.filter(
      (row) => !parts.length || parts.some((part) => row.label.toLowerCase().includes(part)),
    );
    for (const row of this.all) row.position = NONE;
    this.shown.forEach((row, position) => (row.position = position));
  }

  // Where a task is drawn, or null if it is in no row that is shown.
  extentOf(task) {
    const { bars } = this.schedule;
    const own = this.barsOfTask.get(task);
    const row = own && this.all[this.rowOfBar[own[0]]];
    if (!row || row.position === NONE) return null;
    const inRow = own.filter((bar) => this.rowOfBar[bar] === row.number);
    return { row, start: bars.start[inRow[0]], end: bars.end[inRow.at(-1)] };
  }

  // In the order of time.
  tasksIn(row) {
    const tasks = new Set(row.layers[TASK_LAYER].bars.map((bar) => this.schedule.bars.task[bar]));
    return [...tasks].filter((task) => this.extentOf(task)?.row === row);
  }

  // The bar at a place, or else the nearest within `slack`. Steps and trips come first.
  barAt(row, place, slack) {
    for (const layer of [TASK_LAYER, 1, 0].map((number) => row.layers[number])) {
      const [first, last] = layer.between(place - slack, place + slack);
      let found = NONE;
      let nearest = slack;
      for (let i = first; i < last; i++) {
        const distance = Math.max(0, layer.from[i] - place, place - layer.to[i]);
        if (distance <= nearest) [found, nearest] = [layer.bars[i], distance];
      }
      if (found !== NONE) return found;
    }
    return NONE;
  }
}

function lotHead(schedule, lot) {
  return { label: named(lot.label, schedule.orders[lot.order].name), order: lot.order };
}
