// What the planner is looking at and doing. The controls call this, and listen for its events.

import { NONE } from "./basics.js";
import { Chart } from "./chart.js";
import { Colours } from "./colours.js";
import { Link, newId } from "./link.js";
import { Move } from "./move.js";
import { Rows, groupsOf } from "./rows.js";
import { Scale } from "./scale.js";
import { Schedule } from "./schedule.js";

// A step that is looked for is zoomed in on until it is this many pixels wide.
const FOUND_WIDTH = 12;

// Events: "view" (rows, colours or folding), "selection", "status" and "move".
export class Board extends EventTarget {
  group = "machine";
  colouring = "order";
  filter = "";
  folded = true;
  scale = new Scale();
  link = new Link(() => this.request());
  // The whole plan stays fitted to the window until the planner zooms or pans.
  fitted = true;
  order = NONE;
  task = NONE;
  pinListOpen = false;
  pinFormOpen = false;
  move = null;
  // The command that the server has yet to answer, and a remark of the board's own.
  command = null;
  remark = null;

  constructor(root) {
    super();
    this.chart = new Chart(root, this);
  }

  get busy() {
    return this.command !== null;
  }
  // The step in hand. Once it is put down, `move` stays only to be drawn.
  get held() {
    return this.busy ? null : this.move;
  }
  get hasHighlight() {
    return this.order !== NONE || this.chain !== null;
  }

  on(names, listener) {
    for (const name of names.split(" ")) this.addEventListener(name, listener);
  }

  emit(...names) {
    for (const name of names) this.dispatchEvent(new Event(name));
    this.chart.repaint();
  }

  // The server's side

  receive({ key, status, drawing }) {
    const fresh = key !== this.schedule?.key;
    const answered = this.busy && status.done === this.command.id;
    // The server took it that this drawing was here already.
    if (fresh && !drawing) return this.link.askNow();
    const otherPlan = status.plan !== this.status?.plan && !answered;
    this.status = status;
    this.chain = status.chain && new Set(status.chain);
    this.moved = new Set(status.moved);
    if (answered || otherPlan) this.command = this.move = this.remark = null;
    if (fresh) this.load(new Schedule(key, drawing), otherPlan);
    else this.findMoved();
    this.emit("status", "move");
    this.chart.paint();
    // Streamlit would repeat the last request to a restarted server, so the command must go.
    if (answered) this.link.ask();
    this.link.heard(status.heard);
  }

  load(schedule, otherPlan) {
    const old = this.schedule;
    const since = old && this.scale.timeAt(0);
    const order = old?.orders[this.order]?.id;
    const task = this.task !== NONE && old.keyOf(this.task);
    this.schedule = schedule;
    this.move = null;
    if (!groupsOf(schedule).includes(this.group)) this.group = "machine";
    this.setSelection(
      schedule.orderNumbers.get(order) ?? NONE,
      task ? schedule.taskOf(task) : NONE,
    );
    this.fitted ||= otherPlan;
    this.arrange();
    if (!this.fitted) this.scale.moveTo(this.scale.placeOf(since));
    this.emit("selection");
    // The server would go on with an order that this plan lacks, in the next plan that has it.
    if (order !== undefined && this.order === NONE) this.link.ask();
  }

  request() {
    const { schedule, task } = this;
    return {
      has: schedule?.key ?? null,
      order: schedule?.orders[this.order]?.id ?? null,
      task: task === NONE ? null : schedule.keyOf(task),
      command: this.command,
    };
  }

  carryOut(kind, details = {}) {
    if (this.busy) return;
    // A button that was pressed is about to be disabled, and would take the focus with it.
    this.chart.scroller.focus({ preventScroll: true });
    this.command = {
      id: newId(),
      kind,
      source: this.status.source,
      changes: this.status.changes,
      ...details,
    };
    this.remark = null;
    this.link.askNow();
    this.emit("status", "move");
  }

  pin(task, pin) {
    this.carryOut("pin", { step: this.schedule.keyOf(task), ...pin });
  }
  unpin(pin) {
    this.carryOut("unpin", { step: pin.step });
  }
  undo() {
    if (this.status.changes) this.carryOut("undo");
  }

  pinOf(task) {
    return task === NONE ? undefined : this.status.pins.find((pin) => pin.task === task);
  }

  showRemark(text) {
    this.remark = text;
    this.emit("status");
  }

  // The view

  arrange() {
    const { schedule, scale } = this;
    const folds = this.group === "agv" ? schedule.folds.trips : schedule.folds.steps;
    scale.setHours(this.folded ? folds : [], schedule.end, schedule.horizon);
    this.colours = new Colours(schedule, this.colouring);
    this.rows = new Rows(schedule, this.group, scale);
    this.rows.filter(this.filter);
    this.findMoved();
    this.resized();
    this.emit("view");
  }

  findMoved() {
    this.movedExtents = this.status.moved.map((task) => this.rows.extentOf(task)).filter(Boolean);
  }

  resized() {
    if (!this.rows) return;
    this.chart.layOut();
    if (this.fitted) this.scale.show(0, this.scale.end);
    this.chart.repaint();
  }

  // Changes `group`, `colouring`, `filter` or `folded`, and keeps the same hours in sight.
  set(settings) {
    const { scale } = this;
    const hours = scale.hoursShown();
    Object.assign(this, settings, { move: null });
    this.arrange();
    if (!this.fitted) scale.show(...hours.map((time) => scale.placeOf(time)));
    if ("group" in settings) this.chart.scroller.scrollTop = 0;
    const extent = this.rows.extentOf(this.task);
    if (extent) this.chart.revealRow(extent.row);
    this.emit("move");
  }

  // `change` zooms or pans it.
  changeScale(change) {
    change(this.scale);
    this.fitted = false;
    this.chart.repaint();
  }

  zoomBy(factor) {
    const box = this.chart.boxOf(this.task);
    const { width } = this.scale;
    this.changeScale((scale) =>
      scale.zoomAt(box && box.left > 0 && box.left < width ? box.left : width / 2, factor),
    );
  }

  showAll() {
    this.fitted = true;
    this.resized();
  }

  isHighlighted(task) {
    // With a step in hand, the planner needs to see what is in its way.
    if (task === NONE || this.move) return true;
    if (this.chain) return this.chain.has(task);
    return (
      this.order === NONE || this.schedule.orderOf(task) === this.order || this.moved.has(task)
    );
  }

  // The selection

  setSelection(order, task) {
    Object.assign(this, { order, task, path: order === NONE ? [] : this.schedule.pathOf(order) });
  }

  select(order, task = NONE) {
    const changed = order !== this.order || task !== this.task;
    if (!changed && !this.pinListOpen) return;
    this.setSelection(order, task);
    this.pinListOpen = false;
    this.remark = null;
    this.emit("selection", "status");
    this.resized();
    if (changed) this.link.ask();
  }

  selectTask(task) {
    // The panel takes room from the chart, and the bar under the pointer should stay where it is.
    const extent = this.rows.extentOf(task);
    this.fitted = false;
    this.select(this.schedule.orderOf(task), task);
    if (extent) this.reveal(extent.row, extent.start, extent.end);
  }

  // For a task that is named, not pointed at. It may be in other rows, or too small to see.
  goToTask(task) {
    if (!this.rows.extentOf(task)) {
      const group = this.rows.barsOfTask.has(task)
        ? this.group
        : this.schedule.tasks.trip[task]
          ? "agv"
          : "machine";
      this.set({ group, filter: "" });
    }
    const extent = this.rows.extentOf(task);
    const width = extent && this.scale.xOf(extent.end) - this.scale.xOf(extent.start);
    if (width > 0 && width < FOUND_WIDTH)
      this.scale.zoomAt(this.scale.xOf(extent.start), FOUND_WIDTH / width);
    this.selectTask(task);
  }

  goToOrder(order) {
    this.select(order);
    const extents = this.schedule.tasksOfOrder[order]
      .map((task) => this.rows.extentOf(task))
      .filter(Boolean);
    if (!extents.length) return;
    const from = this.scale.placeOf(
      extents.reduce((least, { start }) => Math.min(least, start), Infinity),
    );
    const to = this.scale.placeOf(extents.reduce((most, { end }) => Math.max(most, end), 0));
    const margin = Math.max((to - from) * 0.15, this.scale.end / 200);
    this.changeScale((scale) => scale.show(Math.max(0, from - margin), to + margin));
    const rows = extents.map(({ row }) => row).sort((a, b) => a.position - b.position);
    for (const row of [rows.at(-1), rows[0]]) this.chart.revealRow(row);
  }

  setPinListOpen(shown) {
    this.pinListOpen = shown;
    this.emit("selection");
  }

  reveal(row, start, end) {
    this.chart.revealRow(row);
    this.changeScale((scale) => scale.reveal(scale.placeOf(start), scale.placeOf(end)));
  }

  // Moving a step

  pickUp(task) {
    if (this.busy || !this.rows.extentOf(task)) return;
    if (this.schedule.isMovable(task)) this.move = new Move(this, task);
    else if (this.schedule.tasks.past[task])
      this.showRemark("Work that is done or running cannot be moved.");
    else this.showRemark("A trip follows its step. Move the step instead.");
    this.emit("move");
  }

  // An accepted move stays in sight until the server has answered.
  putDown() {
    const { move } = this;
    if (move.changed && move.accepts(move.row)) return this.pin(move.task, move.pin());
    if (move.changed) this.showRemark(`${move.refusal()} Nothing has changed.`);
    this.letGo();
  }

  letGo() {
    this.move = null;
    this.emit("move");
  }
}
