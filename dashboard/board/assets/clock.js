// Times as the other pages write them, on the shop's own clock.

const MINUTE_MS = 60_000;
const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;

const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const ROUND_MS = [
  ...[1, 5, 15, 30].map((seconds) => seconds * 1000),
  ...[1, 2, 5, 10, 15, 30].map((minutes) => minutes * MINUTE_MS),
  ...[1, 2, 4, 6, 12, 24].map((hours) => hours * HOUR_MS),
];

// A time is off by up to a tick, which is 86 ms in a shop that counts in days.
const TICK_ERROR_MS = 90;

const shortNumber = (time) => String(Math.abs(time) >= 1 ? +time.toFixed(2) : +time.toPrecision(3));

// A "wall" value is the clock's reading in milliseconds, as if the shop were in UTC.
export class Clock {
  constructor({ unit, unitMs, start, ahead }) {
    Object.assign(this, { unit, unitMs, start, ahead, dated: start !== null });
  }

  // Twenty minutes are no whole number of ticks of an hour, yet must not read 00:19.
  millisecondsOf(time) {
    const exact = time * this.unitMs;
    const second = Math.round(exact / 1000) * 1000;
    return Math.abs(exact - second) < TICK_ERROR_MS ? second : Math.round(exact);
  }

  wall(time) {
    const passed = this.millisecondsOf(time);
    return this.start + passed + (this.ahead.findLast(([since]) => since <= passed)?.[1] ?? 0);
  }

  // When the clock shows `wall`, unless the clocks change between then and the time `near`.
  timeAtWall(wall, near) {
    return (this.millisecondsOf(near) + wall - this.wall(near)) / this.unitMs;
  }

  midnightBefore(time) {
    const midnight = Math.floor(this.wall(time) / DAY_MS) * DAY_MS;
    // Twice, as the clocks may have changed since.
    return this.timeAtWall(midnight, this.timeAtWall(midnight, time));
  }

  // The first time after `time` at which the wall clock shows a multiple of `stepMs`.
  nextOnWall(time, stepMs) {
    const wanted = (Math.floor(this.wall(time) / stepMs) + 1) * stepMs;
    const guess = this.timeAtWall(wanted, time);
    // The clocks may change on the way. An hour that comes twice has round times of its own.
    if (this.wall(guess) % stepMs === 0) return guess;
    const mended = this.timeAtWall(wanted, guess);
    return mended > time && this.wall(mended) === wanted ? mended : guess;
  }

  // The shortest round length of time that is at least `least`.
  roundStep(least) {
    if (this.dated)
      return (ROUND_MS.find((ms) => ms >= least * this.unitMs) ?? DAY_MS) / this.unitMs;
    const power = 10 ** Math.floor(Math.log10(least));
    return power * [1, 2, 5, 10].find((factor) => power * factor >= least);
  }

  nextRound(time, step) {
    if (this.dated) return this.nextOnWall(time, Math.round(step * this.unitMs));
    return +((Math.floor(time / step + 1e-9) + 1) * step).toPrecision(12);
  }

  nearestRound(time, step) {
    return this.nextRound(time - step / 2, step);
  }

  // From the longest way to write the day to the shortest.
  dayNames(time) {
    const date = new Date(this.wall(time));
    const day = date.getUTCDate();
    const weekday = WEEKDAYS[date.getUTCDay()];
    const month = MONTHS[date.getUTCMonth()];
    return [`${weekday} ${day} ${month}`, `${day} ${month}`, `${day}`];
  }

  monthName(time) {
    const date = new Date(this.wall(time));
    return `${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
  }

  // As a date-and-time field holds it.
  typed(time) {
    return this.dated ? new Date(this.wall(time)).toISOString().slice(0, 16) : String(time);
  }

  timeOfDay(time, withSeconds = false) {
    return new Date(this.wall(time)).toISOString().slice(11, withSeconds ? 19 : 16);
  }

  when(time) {
    return this.dated ? `${this.dayNames(time)[0]} ${this.timeOfDay(time)}` : this.plain(time);
  }

  period(start, end) {
    const oneDay = this.dated && this.dayNames(start)[0] === this.dayNames(end)[0];
    return `${this.when(start)} to ${oneDay ? this.timeOfDay(end) : this.when(end)}`;
  }

  span(time) {
    let seconds = this.unit ? Math.round((time * this.unitMs) / 1000) : 0;
    if (!seconds) return this.plain(time);
    if (seconds >= 3600) seconds = Math.round(seconds / 60) * 60;
    const parts = [
      [Math.floor(seconds / 3600), "h"],
      [Math.floor(seconds / 60) % 60, "min"],
      [seconds % 60, "s"],
    ];
    return parts
      .filter(([amount]) => amount)
      .map((part) => part.join(" "))
      .join(" ");
  }

  plain(time) {
    return `${shortNumber(time)} ${this.unit ?? ""}`.trim();
  }
}
