// The chart's size and scrolling, its row labels, and painting it at most once a frame.

import { NONE, clamp, element } from "./basics.js";
import { AXIS_HEIGHT, daysOf, paintAxis, ticksOf } from "./axis.js";
import { STEP_THICKNESS, barHeight, paintRows } from "./bars.js";
import { paintMarks } from "./marks.js";

const ROW_HEIGHTS = [22, 44];
const LABEL_WIDTHS = [64, 190];
const TRACK_HEIGHT = 12;
// What the page shows above and below the chart, and the least height of use in a small window.
const PAGE_AROUND = 272;
const LEAST_HEIGHT = 380;

export class Chart {
  rowHeight = ROW_HEIGHTS[0];
  labelWidth = LABEL_WIDTHS[0];

  constructor(root, board) {
    this.board = board;
    for (const name of [
      "body",
      "axis",
      "scroller",
      "sheet",
      "window",
      "bars",
      "labels",
      "selected",
      "empty",
      "track",
      "thumb",
      "panel",
    ]) {
      this[name] = root.querySelector(`.${name}`);
    }
    this.scroller.addEventListener("scroll", () => this.repaint());
    new ResizeObserver(() => board.resized()).observe(this.scroller);
  }

  // After the rows or the window have changed.
  layOut() {
    const { rows, scale, schedule } = this.board;
    const frame = AXIS_HEIGHT + TRACK_HEIGHT + 2;
    const room = Math.max(LEAST_HEIGHT, window.innerHeight - PAGE_AROUND) - frame;
    this.rowHeight = clamp(Math.floor(room / rows.shown.length), ...ROW_HEIGHTS);
    const needed = rows.shown.length * this.rowHeight;
    this.height = this.panel.hidden ? clamp(needed, 3 * ROW_HEIGHTS[1], room) : room;
    const pen = this.bars.getContext("2d");
    pen.font = `600 13px ${schedule.theme.font}`;
    const longest = rows.all.reduce(
      (most, { label }) => (label.length > most.length ? label : most),
      "",
    );
    this.labelWidth = clamp(Math.ceil(pen.measureText(longest).width) + 22, ...LABEL_WIDTHS);
    this.body.style.cssText = `height: ${this.height + frame}px; --labels: ${this.labelWidth}px`;
    this.sheet.style.height = `${Math.max(needed, this.height)}px`;
    this.window.style.height = `${this.height}px`;
    this.empty.hidden = rows.shown.length > 0;
    scale.width = Math.max(1, this.scroller.clientWidth - this.labelWidth);
  }

  get rowsInSight() {
    const top = this.scroller.scrollTop;
    return this.board.rows.shown.slice(
      Math.floor(top / this.rowHeight),
      Math.ceil((top + this.height) / this.rowHeight),
    );
  }

  get bottom() {
    return Math.min(this.height, this.board.rows.shown.length * this.rowHeight);
  }

  topOf(row) {
    return row.position * this.rowHeight - Math.round(this.scroller.scrollTop);
  }

  box(row, start, end) {
    const { scale } = this.board;
    const height = barHeight(STEP_THICKNESS, this.rowHeight);
    const left = scale.xOf(start);
    const top = this.topOf(row) + Math.floor((this.rowHeight - 1 - height) / 2);
    return { left, top, width: Math.max(2, scale.xOf(end) - left), height };
  }

  boxOf(task) {
    const extent = this.board.rows.extentOf(task);
    return extent && this.box(extent.row, extent.start, extent.end);
  }

  // A pointer's position, with x from the left edge of the bars and y from the top of the rows.
  pointOf(event) {
    const { left, top } = this.window.getBoundingClientRect();
    return { x: event.clientX - left - this.labelWidth, y: event.clientY - top };
  }

  rowAt(y) {
    return this.board.rows.shown[Math.floor((y + this.scroller.scrollTop) / this.rowHeight)];
  }

  revealRow(row) {
    const top = row.position * this.rowHeight;
    this.scroller.scrollTop = clamp(
      this.scroller.scrollTop,
      top + this.rowHeight - this.height,
      top,
    );
  }

  repaint() {
    this.frame ??= requestAnimationFrame(() => this.paint());
  }

  paint() {
    cancelAnimationFrame(this.frame);
    this.frame = undefined;
    const { board } = this;
    if (!board.rows) return;
    const ticks = ticksOf(board);
    const days = daysOf(board);
    this.withPen(this.axis, AXIS_HEIGHT, board.schedule.theme.panel, (pen) =>
      paintAxis(pen, board, ticks, days),
    );
    this.withPen(this.bars, this.height, "white", (pen) => {
      paintRows(pen, board, this, ticks, days);
      paintMarks(pen, board, this);
    });
    this.placeLabels();
    this.placeSelection();
    const { left, width, zoom, horizon } = board.scale;
    const share = (place) => `${100 * clamp(place / horizon, 0, 1)}%`;
    Object.assign(this.thumb.style, { left: share(left), width: share(width / zoom) });
  }

  withPen(canvas, height, background, paint) {
    const width = this.labelWidth + this.board.scale.width;
    const ratio = window.devicePixelRatio;
    const pixels = [width, height].map((length) => Math.round(length * ratio));
    if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) {
      [canvas.width, canvas.height] = pixels;
      canvas.style.cssText = `width: ${width}px; height: ${height}px`;
    }
    const pen = canvas.getContext("2d");
    pen.save();
    pen.scale(ratio, ratio);
    pen.fillStyle = background;
    pen.fillRect(0, 0, width, height);
    pen.translate(this.labelWidth, 0);
    pen.beginPath();
    pen.rect(0, 0, this.board.scale.width, height);
    pen.clip();
    pen.textBaseline = "middle";
    paint(pen);
    pen.restore();
  }

  // Only the rows in sight have a label, and the elements are used again as they scroll.
  placeLabels() {
    const { rowsInSight: rows, labels } = this;
    const move = this.board.held;
    while (labels.children.length > rows.length) labels.lastChild.remove();
    rows.forEach((row, i) => {
      const label = labels.children[i] ?? labels.appendChild(element("div"));
      if (label.textContent !== row.label) label.textContent = label.title = row.label;
      label.className = move ? (move.accepts(row) ? "accepts" : "refuses") : "";
      label.style.cssText = `top: ${this.topOf(row)}px; line-height: ${this.rowHeight}px`;
    });
  }

  placeSelection() {
    const { task, scale } = this.board;
    const box = task !== NONE && this.boxOf(task);
    this.selected.hidden = !box || box.left > scale.width || box.left + box.width < 0;
    if (this.selected.hidden) return;
    const left = Math.max(-4, box.left);
    const width = Math.min(scale.width + 4, box.left + box.width) - left;
    this.selected.style.cssText = `left: ${left}px; top: ${box.top}px; width: ${width}px; height: ${box.height}px`;
  }
}
