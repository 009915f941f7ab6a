// The box that names what is under the pointer, or where the step in hand would go.

import { NONE, clamp, element, firstIndex } from "./basics.js";
import { AXIS_HEIGHT } from "./axis.js";
import { isLate } from "./schedule.js";

export class Tip {
  constructor(root, board) {
    Object.assign(this, { board, box: root.querySelector(".tip") });
    const spoken = root.querySelector(".spoken");
    board.on("move", () => {
      const { held: move, chart, scale } = board;
      if (!move) return this.hide();
      this.show(move.lines(), {
        x: Math.max(0, scale.xOf(move.start)),
        y: chart.topOf(move.row) + chart.rowHeight - 12,
      });
      spoken.textContent = move.lines().join(": ");
    });
    board.on(
      "selection",
      () => (spoken.textContent = board.task === NONE ? "" : board.schedule.taskLabel(board.task)),
    );
  }

  show(lines, { x, y }) {
    if (!lines.length) return this.hide();
    const {
      box,
      board: { chart },
    } = this;
    box.replaceChildren(...lines.map((line) => element("div", {}, line)));
    box.hidden = false;
    const below = AXIS_HEIGHT + y + 16;
    const fits = below + box.offsetHeight <= chart.body.clientHeight;
    box.style.left = `${clamp(chart.labelWidth + x + 10, 0, chart.body.clientWidth - box.offsetWidth)}px`;
    box.style.top = `${fits ? below : below - box.offsetHeight - 40}px`;
  }

  hide() {
    this.box.hidden = true;
  }
}

export function linesOfBar(schedule, bar) {
  const { bars, clock } = schedule;
  const task = bars.task[bar];
  const start = bars.start[bar];
  const end = bars.end[bar];
  const doing = `${schedule.looks[bars.look[bar]].label}, ${clock.span(end - start)}`;
  const where = schedule
    .resourcesOf(bars, bar)
    .map(({ label }) => label)
    .join(", ");
  if (task === NONE)
    return [doing, schedule.lots[bars.lot[bar]]?.label, clock.period(start, end), where].filter(
      Boolean,
    );
  const order = schedule.orders[schedule.orderOf(task)];
  const late = isLate(order) && `The order is ${schedule.verdictOf(order)}`;
  return [schedule.taskLabel(task), doing, clock.period(start, end), where, late].filter(Boolean);
}

// What there is to say of a spot with no bar.
export function linesOfGap({ schedule, scale }, row, x) {
  const fold = scale.foldsInSight().find(({ place }) => Math.abs(scale.xOfPlace(place) - x) <= 3);
  if (fold) return ["Closed hours, folded away", schedule.clock.period(fold.start, fold.end)];
  const time = scale.timeAt(x);
  const closed = schedule.closed[row.closed]?.find(([start, end]) => start <= time && time < end);
  return closed ? ["Closed hours", schedule.clock.period(...closed)] : [];
}

export function linesOfCharge({ charge }, time) {
  if (!charge) return [];
  const next = firstIndex(charge.length, (i) => charge[i][0] > time);
  const [since, had] = charge[Math.max(0, next - 1)];
  const [until, has] = charge[Math.min(charge.length - 1, next)];
  const share = until > since ? had + ((has - had) * (time - since)) / (until - since) : had;
  return [`Charge ${Math.round(100 * share)}%`];
}
