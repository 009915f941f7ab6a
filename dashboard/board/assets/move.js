// A step in hand, by pointer or by keyboard: where it may go, and the pin that it becomes.

import { NONE } from "./basics.js";
import { TASK_LAYER } from "./rows.js";

// In pixels. A sideways slip of less is no change of time.
const LEAST_SHIFT = 5;
// How far edges attract.
const SNAP_DISTANCE = 5;
// The least distance between round times, for the pointer and for the keys.
const POINTER_GRID = 4;
const KEY_GRID = 10;

export class Move {
  constructor(board, task) {
    const { schedule, rows, scale } = board;
    const extent = rows.extentOf(task);
    Object.assign(this, { board, task, home: extent.row, row: extent.row });
    this.start = this.origin = schedule.tasks.start[task];
    this.length = scale.placeOf(extent.end) - scale.placeOf(this.origin);
    const able = {
      machine: () => schedule.machinesFor(task),
      worker: () => schedule.workersFor(task),
    }[rows.group];
    this.able = new Set([extent.row.number, ...(able?.() ?? [])]);
  }

  get shifted() {
    return this.start !== this.origin;
  }
  get changed() {
    return this.shifted || this.row !== this.home;
  }

  accepts(row) {
    return this.able.has(row.number);
  }

  // `distance` is from where the step was, in places.
  dragTo(row, distance) {
    const { scale, schedule } = this.board;
    const place = scale.placeOf(this.origin) + distance;
    this.row = row ?? this.row;
    if (Math.abs(distance) * scale.zoom < LEAST_SHIFT) this.start = this.origin;
    else
      this.setStart(
        this.edgeNear(place) ??
          schedule.clock.nearestRound(scale.timeOf(place), this.grid(POINTER_GRID)),
      );
  }

  // The end of another step in the row, or the opening of the shop or the row.
  edgeNear(place) {
    const { scale, schedule } = this.board;
    const { bars, tasks } = schedule;
    const reach = SNAP_DISTANCE / scale.zoom;
    const layer = this.row.layers[TASK_LAYER];
    const others = layer.bars
      .slice(...layer.between(place - reach, place + reach))
      .map((bar) => bars.task[bar]);
    const edges = [
      ...others
        .filter((task) => task !== this.task && task !== NONE)
        .map((task) => tasks.end[task]),
      ...(schedule.closed[this.row.closed] ?? []).map(([, opens]) => opens),
      ...scale.foldsInSight().map((fold) => fold.end),
    ];
    const away = (time) => Math.abs(scale.placeOf(time) - place);
    return edges.filter((time) => away(time) <= reach).sort((a, b) => away(a) - away(b))[0];
  }

  nudge(steps) {
    const { scale, schedule } = this.board;
    const step = this.grid(KEY_GRID);
    const time = scale.timeOf(scale.placeOf(this.start) + steps * step);
    this.setStart(schedule.clock.nearestRound(time, step));
  }

  // To the next row above or below that accepts the step.
  changeRow(direction) {
    const able = this.board.rows.shown.filter((row) => this.accepts(row));
    this.row = able[able.indexOf(this.row) + direction] ?? this.row;
  }

  grid(pixels) {
    return this.board.schedule.clock.roundStep(pixels / this.board.scale.zoom);
  }

  setStart(time) {
    const { scale, schedule } = this.board;
    this.start = scale.unfolded(Math.max(schedule.now, time));
  }

  refusal() {
    const { schedule, rows } = this.board;
    if (rows.group === "order") return "A step stays in the row of its own lot.";
    return `${this.row.label} cannot do ${schedule.taskLabel(this.task)}.`;
  }

  lines() {
    const { schedule, rows } = this.board;
    if (!this.accepts(this.row)) return [this.refusal()];
    const time =
      this.pin().start !== null || !this.changed
        ? schedule.clock.when(this.start)
        : "at a time that suits";
    return [
      schedule.taskLabel(this.task),
      rows.group === "order" ? time : `${this.row.label}, ${time}`,
    ];
  }

  // It fixes the row, and the start if that was changed. Of an older pin, what still fits is kept.
  pin() {
    const { schedule, rows } = this.board;
    const { task } = this;
    const old = this.board.pinOf(task);
    const pin = {
      machine: old?.machine ?? null,
      worker: old?.worker ?? null,
      start: this.shifted ? this.start : (old?.start ?? null),
    };
    if (rows.group === "order" || this.row.shared) return pin;
    pin[rows.group] = this.row.id;
    const [machine, worker] = ["machine", "worker"].map((role) =>
      schedule.resources[role].findIndex(({ id }) => id === pin[role]),
    );
    if (worker !== NONE && !schedule.workersFor(task, machine).includes(worker)) {
      pin[rows.group === "machine" ? "worker" : "machine"] = null;
    }
    return pin;
  }
}
