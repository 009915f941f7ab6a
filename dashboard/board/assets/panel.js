// The panel beside the chart: a step's details, why it starts then, its order's path, or the pins.

import { NONE, button, counted, element } from "./basics.js";
import { pinForm } from "./form.js";
import { isLate, orderLabel } from "./schedule.js";

const MOST_PATH_STEPS = 300;

export function attachPanel(root, board) {
  const panel = root.querySelector(".panel");
  let shown = [];
  board.on("selection status", () => {
    const pinListOpen = board.pinListOpen && board.status.pins.length > 0;
    // Built anew only when it would differ, so that an answer from the server wipes nothing typed.
    const showing = [
      board.schedule,
      board.order,
      board.task,
      pinListOpen,
      JSON.stringify(board.status.pins),
    ];
    if (showing.some((part, i) => part !== shown[i])) {
      const focused = panel.matches(":focus-within");
      panel.hidden = !pinListOpen && board.order === NONE;
      panel.replaceChildren(
        ...(panel.hidden ? [] : pinListOpen ? pinList(board) : details(board)).filter(Boolean),
      );
      panel.scrollTop = 0;
      if (focused) board.chart.scroller.focus({ preventScroll: true });
      shown = showing;
    }
    panel.querySelector(".why")?.replaceChildren(...reasons(board));
    for (const each of panel.querySelectorAll("form button, .pin-list li > :last-child"))
      each.disabled = board.busy;
  });
}

function titled(title, onclick) {
  return element(
    "header",
    {},
    element("h3", {}, title),
    button({ onclick, ariaLabel: "Close", title: "Close (Esc)" }, "×"),
  );
}

function facts(...pairs) {
  const given = pairs.filter(([, value]) => value);
  return element(
    "dl",
    {},
    ...given.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]),
  );
}

function details(board) {
  const { schedule, task } = board;
  const order = schedule.orders[board.order];
  const close = () => board.select(NONE);
  if (task === NONE)
    return [titled(orderLabel(order), close), orderFacts(schedule, order), ...orderPath(board)];
  const heading = (text) => element("h4", {}, text);
  return [
    titled(schedule.taskLabel(task), close),
    taskFacts(board, task),
    ...(schedule.tasks.past[task]
      ? [element("p", { className: "muted" }, "Done or running when the plan was made.")]
      : [heading("Why it starts then"), element("div", { className: "why" })]),
    schedule.isMovable(task) && pinSection(board, task),
    heading("Its order"),
    orderFacts(schedule, order, orderLabel(order)),
    ...orderPath(board),
  ];
}

// Folded until it is wanted, which leaves room for the path.
function pinSection(board, task) {
  const pinned = Boolean(board.pinOf(task));
  const summary = element("summary", {}, pinned ? "Pinned" : "Pin it by typing");
  const section = element(
    "details",
    { open: pinned || board.pinFormOpen },
    summary,
    pinForm(board, task),
  );
  summary.onclick = () => (board.pinFormOpen = !section.open);
  return section;
}

function taskFacts({ schedule }, task) {
  const { tasks, bars, clock, resources, texts, looks } = schedule;
  const lengths = new Map();
  const workers = new Set();
  bars.task.forEach((own, bar) => {
    if (own !== task || looks[bars.look[bar]].role === "planned") return;
    if (bars.worker[bar] !== NONE) workers.add(resources.worker[bars.worker[bar]].label);
    const { label } = looks[bars.look[bar]];
    lengths.set(label, (lengths.get(label) ?? 0) + bars.end[bar] - bars.start[bar]);
  });
  const takes = [...lengths]
    .map(([label, length]) => `${label.toLowerCase()} ${clock.span(length)}`)
    .join(", ");
  return facts(
    ["When", clock.period(tasks.start[task], tasks.end[task])],
    ["Time", !tasks.past[task] && takes.charAt(0).toUpperCase() + takes.slice(1)],
    ["Machine", resources.machine[tasks.machine[task]]?.label],
    ["Worker", [...workers].join(", then ")],
    ["Tool", texts[tasks.tool[task]]],
    ["AGV", resources.agv[tasks.agv[task]]?.label],
    ["Way", tasks.trip[task] && texts[tasks.name[task]]],
  );
}

function orderFacts(schedule, order, name) {
  const when = (time) => time !== null && schedule.clock.when(time);
  return facts(
    ["Order", name],
    ["Size", counted(order.pieces, "piece")],
    ["Family", order.family],
    ["Due", when(order.due)],
    ["Done", when(order.finish)],
    [
      "Result",
      element("span", { className: isLate(order) ? "late" : "" }, schedule.verdictOf(order)),
    ],
  );
}

function reasons(board) {
  const { why } = board.status;
  if (why?.task !== board.task) return [element("p", { className: "muted" }, "Asking the twin…")];
  return why.reasons.map(({ text, task }) => {
    const link =
      task !== NONE && button({ className: "link", onclick: () => board.goToTask(task) }, "Show");
    return element("p", {}, `${text} `, link);
  });
}

// With a step selected, the path of its lot; otherwise of every lot.
function orderPath(board) {
  const { schedule, task: selected } = board;
  const { tasks, lots, clock } = schedule;
  const steps = board.path.filter(
    (task) => selected === NONE || tasks.lot[task] === tasks.lot[selected],
  );
  const item = (task) => {
    const lot = lots[tasks.lot[task]];
    const split = lot.label !== schedule.orders[lot.order].id;
    const name = `${split ? `lot ${lot.number} ` : ""}${schedule.stepLabel(task)}`;
    const where = element(
      "span",
      { className: "muted" },
      ` ${schedule.resourcesOf(tasks, task)[0].id}`,
    );
    return element(
      "li",
      {},
      button(
        {
          onclick: () => board.goToTask(task),
          ariaCurrent: task === selected,
          title: schedule.taskLabel(task),
        },
        element("span", {}, name[0].toUpperCase() + name.slice(1), where),
        element("span", { className: "muted" }, clock.when(tasks.start[task])),
      ),
    );
  };
  const more = steps.length - MOST_PATH_STEPS;
  return [
    element("h4", {}, "Path"),
    element("ul", { className: "path" }, ...steps.slice(0, MOST_PATH_STEPS).map(item)),
    more > 0 &&
      element(
        "p",
        { className: "muted" },
        `And ${counted(more, "more step")}. The rows by order show them all.`,
      ),
    !steps.length &&
      element("p", { className: "muted" }, "None of its steps runs in this schedule."),
  ];
}

function pinList(board) {
  const item = (pin) =>
    element(
      "li",
      {},
      pin.task === NONE
        ? element("span", {}, pin.text)
        : button({ className: "link", onclick: () => board.goToTask(pin.task) }, pin.text),
      button({ onclick: () => board.unpin(pin) }, "Unpin"),
    );
  return [
    titled("Pins", () => board.setPinListOpen(false)),
    element("ul", { className: "pin-list" }, ...board.status.pins.map(item)),
  ];
}
