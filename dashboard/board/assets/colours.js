// The colour of each bar, by order, family, lateness or activity.

import { NONE } from "./basics.js";
import { isLate } from "./schedule.js";

export const COLOURINGS = {
  order: "Order",
  family: "Family",
  lateness: "Lateness",
  activity: "Activity",
};
// Neighbours differ in lightness as well as hue. Vermilion is left out, as it means trouble.
const HUES = [
  "#0072B2",
  "#E69F00",
  "#009E73",
  "#CC79A7",
  "#56B4E9",
  "#6B5B95",
  "#C9B458",
  "#1F5F5B",
  "#8FCB7E",
  "#8C3A62",
  "#A99BE0",
  "#7A5C2E",
];
export const SETUP_TINT = 0.45;
const MOST_FAMILIES_LISTED = HUES.length;

const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

// Mixed with white, rather than see-through, so that overlapping thin bars do not darken.
export function tinted(colour, share) {
  const mixed = channels(colour).map((value) => Math.round(255 - (255 - value) * share));
  return `#${mixed.map((value) => value.toString(16).padStart(2, "0")).join("")}`;
}

export class Colours {
  constructor(schedule, colouring) {
    Object.assign(this, { schedule, colouring, paints: new Map() });
    const { orders, theme } = schedule;
    this.families = [...new Set(orders.map((order) => order.family))]
      .filter((family) => family !== null)
      .sort();
    const familyHues = new Map(this.families.map((family, i) => [family, HUES[i % HUES.length]]));
    this.ofOrder = orders.map((order, number) => {
      if (colouring === "family") return familyHues.get(order.family) ?? theme.other;
      if (colouring !== "lateness") return HUES[number % HUES.length];
      return order.late === null ? theme.other : isLate(order) ? theme.trouble : theme.plain;
    });
  }

  // The fill and the ink of a bar, each also faded for when it is not highlighted.
  paintOf(bar) {
    const { bars, looks } = this.schedule;
    const look = looks[bars.look[bar]];
    const task = bars.task[bar];
    if (!this.recolours(look) || task === NONE) return this.paint(look.fill);
    const paint = this.paint(this.ofOrder[this.schedule.orderOf(task)]);
    return look.role === "setup"
      ? (paint.pale ??= this.paint(tinted(paint.fill, SETUP_TINT)))
      : paint;
  }

  recolours(look) {
    return this.colouring !== "activity" && (look.role === "work" || look.role === "setup");
  }

  paint(fill) {
    if (!this.paints.has(fill)) {
      const [red, green, blue] = channels(fill);
      const { ink, muted } = this.schedule.theme;
      const dark = 0.299 * red + 0.587 * green + 0.114 * blue < 135;
      this.paints.set(fill, {
        fill,
        ink: dark ? "white" : ink,
        faded: { fill: tinted(fill, 0.25), ink: muted },
      });
    }
    return this.paints.get(fill);
  }

  // What the colours mean, as [label, fill]. Orders are too many, and their bars name them.
  meanings() {
    const { orders, theme } = this.schedule;
    if (this.colouring === "lateness") {
      const all = [
        ["Late", theme.trouble],
        ["On time", theme.plain],
        ["No due date", theme.other],
      ];
      return all.filter(([, fill]) => this.ofOrder.includes(fill));
    }
    if (this.colouring !== "family") return [];
    const listed = this.families
      .slice(0, MOST_FAMILIES_LISTED)
      .map((family, i) => [family, HUES[i]]);
    const more = this.families.length - listed.length;
    if (more) listed.push([`${more} more families repeat these colours`, null]);
    return orders.some((order) => order.family === null)
      ? [...listed, ["No family", theme.other]]
      : listed;
  }
}
