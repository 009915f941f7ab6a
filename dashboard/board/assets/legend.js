// The key beneath the chart. It lists only what the chosen rows can show.

import { NONE, element } from "./basics.js";
import { STEP_THICKNESS, barHeight } from "./bars.js";
import { SETUP_TINT, tinted } from "./colours.js";
import { isLate } from "./schedule.js";

const SAMPLE_ROW = 20;

export function attachLegend(root, board) {
  board.on("view status", () =>
    root.querySelector(".legend").replaceChildren(...legendEntries(board)),
  );
}

function legendEntries({ schedule, rows, colours, scale, status }) {
  const { bars, looks, theme, orders } = schedule;
  const entry = (label, style, sign) =>
    element("span", {}, style && element("i", { style }, sign), label);
  const swatch = (label, fill, thickness = STEP_THICKNESS) =>
    entry(label, fill && `background: ${fill}; height: ${barHeight(thickness, SAMPLE_ROW)}px`);
  const used = new Set();
  bars[rows.column].forEach((row, bar) => row !== NONE && used.add(looks[bars.look[bar]]));
  const lookEntry = (look) => {
    if (!colours.recolours(look)) return swatch(look.label, look.fill, rows.thicknessOf(look));
    return swatch(
      look.role === "setup" ? `${look.label} (paler)` : look.label,
      tinted(theme.muted, look.role === "setup" ? SETUP_TINT : 1),
      rows.thicknessOf(look),
    );
  };
  return [
    ...colours.meanings().map(([label, fill]) => swatch(label, fill)),
    ...looks.filter((look) => used.has(look)).map(lookEntry),
    rows.all.some((row) => schedule.closed[row.closed]?.length) &&
      swatch("Closed hours", theme.closed, 1),
    scale.folds.length &&
      entry(
        "Folded hours",
        `min-width: 4px; height: 14px; border: solid ${theme.other}; border-width: 0 1px`,
      ),
    rows.all.some((row) => row.charge) && entry("Charge", `height: 1px; background: ${theme.ink}`),
    orders.some((order) => order.due !== null) && entry("Due", `color: ${theme.muted}`, "◆"),
    orders.some(isLate) && entry("Due, and late", `color: ${theme.trouble}`, "◆"),
    status.pins.length && entry("Pinned", `color: ${theme.ink}`, "●"),
    status.moved.length &&
      entry(
        "Moved",
        `height: 11px; border-bottom: 2px solid ${theme.ink}; background: ${theme.closed}`,
      ),
    status.origins.length && entry("Was here", `height: 11px; border: 1px dashed ${theme.ink}`),
  ].filter(Boolean);
}
