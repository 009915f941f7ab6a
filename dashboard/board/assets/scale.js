// From times to pixels and back. A "place" is a time less the folded hours before it.

import { clamp, firstIndex } from "./basics.js";

const MARGIN = 10;
// At the closest zoom, the window shows this share of the plan.
const LEAST_SHARE_SHOWN = 1 / 20_000;

export class Scale {
  // `left` is the place at the window's left edge, and `zoom` the pixels for a unit of time.
  left = 0;
  zoom = 1;
  width = 1;

  setHours(folds, end, horizon) {
    let folded = 0;
    this.folds = folds.map(([start, stop]) => {
      const place = start - folded;
      folded += stop - start;
      return { start, end: stop, place };
    });
    this.end = this.placeOf(end) || 1;
    this.horizon = Math.max(this.placeOf(horizon), this.end * 1.05);
  }

  foldBefore(time) {
    return this.folds[firstIndex(this.folds.length, (i) => this.folds[i].start > time) - 1];
  }

  // The time itself, or the end of the fold that hides it.
  unfolded(time) {
    return Math.max(time, this.foldBefore(time)?.end ?? time);
  }

  placeOf(time) {
    const fold = this.foldBefore(time);
    return fold ? fold.place + Math.max(0, time - fold.end) : time;
  }

  // On a fold, this is the moment at which the shop opens again.
  timeOf(place) {
    const fold = this.folds[firstIndex(this.folds.length, (i) => this.folds[i].place > place) - 1];
    return fold ? fold.end + place - fold.place : place;
  }

  xOfPlace(place) {
    return (place - this.left) * this.zoom;
  }
  placeAt(x) {
    return this.left + x / this.zoom;
  }
  xOf(time) {
    return this.xOfPlace(this.placeOf(time));
  }
  timeAt(x) {
    return this.timeOf(this.placeAt(x));
  }

  foldsInSight() {
    const from = (place) => firstIndex(this.folds.length, (i) => this.folds[i].place >= place);
    return this.folds.slice(from(this.left), from(this.placeAt(this.width)));
  }

  // The times between the margins, which is what `show` is given the places of.
  hoursShown() {
    return [this.timeAt(MARGIN), this.timeAt(this.width - MARGIN)];
  }

  show(from, to) {
    this.setZoom(Math.max(1, this.width - 2 * MARGIN) / Math.max(to - from, 1e-9));
    this.moveTo(from - MARGIN / this.zoom);
  }

  zoomAt(x, factor) {
    const place = this.placeAt(x);
    this.setZoom(this.zoom * factor);
    this.moveTo(place - x / this.zoom);
  }

  panBy(pixels) {
    this.moveTo(this.left + pixels / this.zoom);
  }

  // Pans no further than it takes, and keeps the start in sight if the whole does not fit.
  reveal(from, to) {
    this.panBy(Math.max(0, this.xOfPlace(to) - this.width + MARGIN));
    this.panBy(Math.min(0, this.xOfPlace(from) - MARGIN));
  }

  setZoom(zoom) {
    this.zoom = clamp(
      zoom,
      Math.max(1, this.width - 2 * MARGIN) / this.horizon,
      this.width / (this.end * LEAST_SHARE_SHOWN),
    );
  }

  moveTo(left) {
    const first = -MARGIN / this.zoom;
    this.left = clamp(
      left,
      first,
      Math.max(first, this.horizon - (this.width - MARGIN) / this.zoom),
    );
  }
}
