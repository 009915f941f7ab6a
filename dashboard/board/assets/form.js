// Pinning a step by typing: any of its machine, worker and start.

import { NONE, button, element } from "./basics.js";

export function pinForm(board, task) {
  const { schedule } = board;
  const { clock, tasks, resources } = schedule;
  const pin = board.pinOf(task);
  const idOf = (select) => select.selectedOptions[0].resource;
  const offer = (select, role, numbers, chosen) => {
    const option = (label, number, resource) =>
      Object.assign(new Option(label, number, false, resource === chosen), { resource });
    const options = numbers.map((number) =>
      option(resources[role][number].label, number, resources[role][number].id),
    );
    // A pin from the actuals may name a group of machines, which is no row.
    const group = role === "machine" && chosen && !options.some((each) => each.selected);
    select.replaceChildren(
      option("Any that suits", NONE, null),
      ...(group ? [option(`Any ${chosen}`, NONE, chosen)] : []),
      ...options,
    );
  };
  const machine = element("select", { id: "machine" });
  const worker = element("select", { id: "worker" });
  const offerWorkers = (chosen) =>
    offer(worker, "worker", schedule.workersFor(task, +machine.value), chosen);
  const machines = schedule.machinesFor(task);
  offer(
    machine,
    "machine",
    machines,
    pin ? pin.machine : resources.machine[tasks.machine[task]].id,
  );
  offerWorkers(pin?.worker);
  machine.onchange = () => offerWorkers(idOf(worker));

  const time = pin ? pin.start : tasks.start[task];
  const shown = time === null ? "" : clock.typed(time);
  const kind = clock.dated
    ? { type: "datetime-local" }
    : { type: "number", step: "any", min: 0, placeholder: "Any time" };
  const start = element("input", {
    id: "start",
    ...kind,
    value: shown,
    title: "Empty: any time that suits",
  });

  const onsubmit = (event) => {
    event.preventDefault();
    // The field drops the seconds, so a start that was left alone is sent as it is.
    const typed = start.value === shown ? time : start.value || null;
    board.pin(task, { machine: idOf(machine), worker: idOf(worker), start: typed });
  };
  const field = (label, input) => [element("label", { htmlFor: input.id }, label), input];
  return element(
    "form",
    { onsubmit, ariaLabel: "Pin this step" },
    ...(machines.length ? field("Machine", machine) : []),
    ...(schedule.workersFor(task).length ? field("Worker", worker) : []),
    ...field(clock.dated || !clock.unit ? "Start" : `Start (${clock.unit})`, start),
    element(
      "div",
      {},
      element("button", { className: "primary" }, pin ? "Change the pin" : "Pin"),
      pin && button({ onclick: () => board.unpin(pin) }, "Unpin"),
    ),
  );
}
