// The controls above the chart: rows, colours, filter, folding and zoom.

import { button } from "./basics.js";
import { COLOURINGS } from "./colours.js";
import { ZOOM_STEP } from "./keyboard.js";
import { GROUPS, groupsOf } from "./rows.js";

export function attachToolbar(root, board) {
  const find = (selector) => root.querySelector(`.toolbar ${selector}`);
  const colouring = find(".colouring");
  const filter = find(".filter");
  const folding = find(".folding input");
  const groups = Object.entries(GROUPS).map(([group, name]) =>
    button({ value: group, onclick: () => board.set({ group }) }, name),
  );
  find(".groups").append(...groups);
  colouring.append(...Object.entries(COLOURINGS).map(([value, name]) => new Option(name, value)));
  colouring.onchange = () => board.set({ colouring: colouring.value });
  filter.oninput = () => board.set({ filter: filter.value });
  folding.onchange = () => board.set({ folded: folding.checked });
  find(".in").onclick = () => board.zoomBy(ZOOM_STEP);
  find(".out").onclick = () => board.zoomBy(1 / ZOOM_STEP);
  find(".fit").onclick = () => board.showAll();
  board.on("view", () => {
    for (const each of groups) {
      each.hidden = !groupsOf(board.schedule).includes(each.value);
      each.ariaPressed = each.value === board.group;
    }
    if (filter.value !== board.filter) filter.value = board.filter;
    find(".folding").hidden = !board.schedule.folds.steps.length;
  });
}
