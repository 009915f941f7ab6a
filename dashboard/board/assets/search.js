// Finding an order by its id, name or family.

import { NONE, clamp, element } from "./basics.js";
import { isLate, orderLabel } from "./schedule.js";

const MOST_MATCHES = 10;

// Whole ids first, then those that begin so. With nothing typed, the latest orders come first.
function matchingOrders({ orders }, text) {
  const wanted = text.trim().toLowerCase();
  const rank = ({ id, name, family }) => {
    const own = id.toLowerCase();
    if (id === text.trim()) return 0;
    if (own.startsWith(wanted)) return own === wanted ? 1 : 2;
    return [id, name, family ?? ""].some((each) => each.toLowerCase().includes(wanted)) ? 3 : NONE;
  };
  const ranked = orders
    .map((order, number) => ({ order, number, rank: rank(order) }))
    .filter((each) => each.rank !== NONE);
  const lateness = ({ order }) => Math.max(0, order.late);
  return ranked.sort((a, b) => a.rank - b.rank || lateness(b) - lateness(a));
}

export function attachSearch(root, board) {
  const input = root.querySelector(".search input");
  const list = root.querySelector("#matches");
  let matches = [];
  let current = 0;

  const setOpen = (open) => {
    list.hidden = !open;
    input.ariaExpanded = open;
  };
  const choose = ({ number }) => {
    input.value = "";
    board.goToOrder(number);
    board.chart.scroller.focus({ preventScroll: true });
  };
  const item = (match, i) => {
    const late =
      isLate(match.order) &&
      element("span", { className: "late" }, ` ${board.schedule.verdictOf(match.order)}`);
    const properties = {
      id: `match-${i}`,
      role: "option",
      ariaSelected: i === current,
      onclick: () => choose(match),
    };
    return element("li", properties, orderLabel(match.order), late);
  };
  const show = () => {
    const all = matchingOrders(board.schedule, input.value);
    const more = all.length - MOST_MATCHES;
    matches = all.slice(0, MOST_MATCHES);
    const remark =
      more > 0 ? `And ${more.toLocaleString("en")} more` : all.length ? "" : "No order matches.";
    list.replaceChildren(
      ...matches.map(item),
      remark && element("li", { className: "muted" }, remark),
    );
    input.setAttribute("aria-activedescendant", `match-${current}`);
    setOpen(true);
  };

  input.onfocus = input.oninput = () => {
    current = 0;
    show();
  };
  input.onblur = () => setOpen(false);
  // Or the field would lose the focus, and the list close, before the click arrives.
  list.onmousedown = (event) => event.preventDefault();
  input.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      current = clamp(current + step, 0, matches.length - 1);
      show();
    } else if (event.key === "Enter" && matches[current]) {
      choose(matches[current]);
    } else if (event.key === "Escape") {
      board.chart.scroller.focus({ preventScroll: true });
    }
  };
}
