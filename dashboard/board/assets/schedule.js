// The server's drawing, with what it takes to look things up and name them.

import { NONE } from "./basics.js";
import { Clock } from "./clock.js";

export const named = (label, name) => (name && name !== label ? `${label} (${name})` : label);

export const orderLabel = (order) => named(order.id, order.name);

export const isLate = (order) => order.late > 0;

export const dueColour = (order, theme) => (isLate(order) ? theme.trouble : theme.muted);

// `tasks` and `bars` are columns: tasks.start[task] is the start of the task with that number.
export class Schedule {
  constructor(key, drawing) {
    Object.assign(this, drawing, { key, clock: new Clock(drawing.clock) });
    this.orderNumbers = new Map(this.orders.map((order, number) => [order.id, number]));
    this.tasksOfOrder = this.orders.map(() => []);
    this.tasks.lot.forEach((_, task) => this.tasksOfOrder[this.orderOf(task)].push(task));
  }

  orderOf(task) {
    return this.lots[this.tasks.lot[task]].order;
  }

  // The order's steps, lot after lot.
  pathOf(order) {
    const { lot, op, start, trip } = this.tasks;
    const steps = this.tasksOfOrder[order].filter((task) => !trip[task]);
    return steps.sort((a, b) => lot[a] - lot[b] || op[a] - op[b] || start[a] - start[b]);
  }

  // Numbers differ from one drawing to the next, so the server and the selection go by this.
  keyOf(task) {
    const lot = this.lots[this.tasks.lot[task]];
    return [
      this.orders[lot.order].id,
      lot.number,
      this.tasks.op[task],
      Boolean(this.tasks.trip[task]),
    ];
  }

  // Work that is still to do comes before work that is done, and so is found first.
  taskOf(key) {
    const tasks = this.tasksOfOrder[this.orderNumbers.get(key[0])] ?? [];
    return tasks.find((task) => this.keyOf(task).every((part, i) => part === key[i])) ?? NONE;
  }

  isMovable(task) {
    return task !== NONE && this.tasks.ability[task] !== NONE;
  }

  machinesFor(task) {
    return [...new Set(this.abilities[this.tasks.ability[task]].map(([machine]) => machine))];
  }

  // On one machine, or with NONE on any.
  workersFor(task, machine = NONE) {
    const ways = this.abilities[this.tasks.ability[task]].filter(
      ([own]) => machine === NONE || own === machine,
    );
    return [...new Set(ways.flatMap(([, workers]) => workers))].sort((a, b) => a - b);
  }

  stepLabel(task) {
    const step = this.texts[this.tasks.step[task]];
    const name = this.texts[this.tasks.name[task]];
    return name === step ? `step ${step}` : named(`step ${step}`, name);
  }

  taskLabel(task) {
    const lot = this.lots[this.tasks.lot[task]].label;
    const step = this.texts[this.tasks.step[task]];
    if (!this.tasks.trip[task]) return `${lot} ${this.stepLabel(task)}`;
    return step === undefined ? `Return of ${lot}` : `Trip to ${lot} step ${step}`;
  }

  // `columns` are the tasks or the bars.
  resourcesOf(columns, index) {
    return ["machine", "worker", "agv"]
      .map((role) => this.resources[role][columns[role][index]])
      .filter(Boolean);
  }

  verdictOf({ due, late, finish }) {
    if (finish === null) return "Not finished";
    if (due === null || late === null) return "No due date";
    if (late > 0) return `${this.clock.span(late)} late`;
    return late ? `On time, ${this.clock.span(-late)} to spare` : "On time";
  }
}
