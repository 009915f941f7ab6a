// Plays FILM, which film.py makes from the twin's log. Names only ever go into textContent.
"use strict";
const $ = (id) => document.getElementById(id);
const AGV_RADIUS = 12;
// From centre to centre, with room for the ring that shows a battery's charge.
const AGV_SPACING = 2 * AGV_RADIUS + (FILM.agvs.some((agv) => agv.charge.length) ? 10 : 3);
const FONT = getComputedStyle(document.body).fontFamily;
const ruler = document.createElement("canvas").getContext("2d");
let now = FILM.start;
// The animation frame that is asked for, or null while the film stands still.
let nextFrame = null;
let lastFrameTime = null;
let painters = [];

function add(parent, tag, attributes = {}, text = "") {
  const node = document.createElementNS(parent.namespaceURI, tag);
  set(node, attributes);
  node.textContent = text;
  return parent.appendChild(node);
}

function set(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
}

function write(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

// Writes as much of a text as fits the width, measured in the font that the browser really has.
function fitting(node, size, weight, width) {
  set(node, { "font-size": size, "font-weight": weight });
  let written = null;
  return (text) => {
    if (text === written) return;
    written = text;
    ruler.font = `${weight} ${size}px ${FONT}`;
    const letters = [...text];
    while (letters.length && ruler.measureText(text).width > width) {
      letters.pop();
      text = letters.join("").trimEnd() + "…";
    }
    node.textContent = text;
  };
}

// The last row that began by now. Rows start with their time and are sorted by it.
const latest = (rows) => rows[begun(rows) - 1];

function begun(rows) {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rows[middle][0] <= now) low = middle + 1;
    else high = middle;
  }
  return low;
}

// States are [start, end, look, ...two texts].
function stateOf(resource) {
  const row = latest(resource.states);
  const [, , look, first, second] = row && now < row[1] ? row : [0, 0, "idle", 0, 0];
  return { name: look, ...FILM.looks[look], first: FILM.texts[first], second: FILM.texts[second] };
}

function clockText() {
  if (FILM.origin === null) return `${now.toFixed(FILM.end < 100 ? 1 : 0)} ${FILM.unit}`;
  const ahead = latest(FILM.ahead)?.[1] ?? 0;
  // In whole seconds, as twenty minutes are no whole number of ticks of an hour.
  const passed = Math.round((now * FILM.unitMilliseconds) / 1000) * 1000;
  const date = new Date(FILM.origin + passed + ahead).toUTCString().split(" ");
  return `${date[0].slice(0, 3)} ${+date[1]} ${date[2]} ${date[4].slice(0, 5)}`;
}

// On a travel matrix, AGVs stop just below each box. On tracks they stop on the track.
const dockRoom = () => (FILM.agvs.length && !FILM.lanes.length ? AGV_SPACING + 2 : 0);

// Maps floor coordinates into the drawing, north up.
function projection(width, height, box) {
  const scale = (axis, from, to, widestStep) => {
    const values = FILM.points.map((point) => point[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    let step = high > low ? (to - from) / (high - low) : 0;
    // Without a layout the points are a grid, which need not fill the drawing.
    if (!FILM.agvs.length) step = Math.sign(step) * Math.min(Math.abs(step), widestStep);
    return (value) => (from + to) / 2 + step * (value - (low + high) / 2);
  };
  const edge = FILM.lanes.length ? box.height + 32 : box.height / 2 + 14;
  const x = scale(0, box.width / 2 + 14, width - box.width / 2 - 14, box.width * 1.2);
  const y = scale(1, height - edge - dockRoom(), edge, box.height * 1.5);
  return FILM.points.map((point) => ({ x: x(point[0]), y: y(point[1]) }));
}

const overlap = (a, b, width, height) =>
  Math.max(0, width - Math.abs(a.x - b.x)) * Math.max(0, height - Math.abs(a.y - b.y));

// How much of the line from a to b lies in the rectangle around a place.
function lengthInside(a, b, place, width, height) {
  let [enters, leaves] = [0, 1];
  for (const [axis, half] of [["x", width / 2], ["y", height / 2]]) {
    const [from, way] = [a[axis] - place[axis], b[axis] - a[axis] || 1e-9];
    const [one, other] = [(-half - from) / way, (half - from) / way];
    enters = Math.max(enters, Math.min(one, other));
    leaves = Math.min(leaves, Math.max(one, other));
  }
  return Math.max(0, leaves - enters) * Math.hypot(b.x - a.x, b.y - a.y);
}

// Each box takes the spot near its stop that covers least of the lanes and of other boxes.
function besideTracks(stops, lanes, box, width, height) {
  const clear = AGV_SPACING / 2 + 2;
  const [across, down] = [box.width / 2 + clear, box.height / 2 + clear];
  const steps = [0, -0.5, 0.5, -1, 1, -1.6, 1.6];
  const places = [];
  const cost = (i, place) => {
    const outX = Math.max(0, Math.abs(place.x - width / 2) + box.width / 2 + 6 - width / 2);
    const outY = Math.max(0, Math.abs(place.y - height / 2) + box.height / 2 + 11 - height / 2);
    let sum = 40 * (outX + outY) + Math.hypot((place.x - stops[i].x) / across, (place.y - stops[i].y) / down) * 30;
    for (const [a, b] of lanes) sum += 3 * lengthInside(a, b, place, 2 * across - 2, 2 * down - 2);
    places.forEach((other, j) => {
      if (j !== i) sum += overlap(place, other, box.width + 8, box.height + 12) / 2;
    });
    return sum;
  };
  // A second round lets the first boxes make way for the last.
  for (const i of [...stops.keys(), ...stops.keys()]) {
    const spots = steps.flatMap((x) => steps.map((y) => ({ x: stops[i].x + x * across, y: stops[i].y + y * down })));
    const costs = spots.map((spot) => cost(i, spot));
    places[i] = spots[costs.indexOf(Math.min(...costs))];
  }
  return places;
}

// Boxes that still overlap are pushed apart.
function placeBoxes(stops, lanes, box, width, height) {
  const places = lanes.length ? besideTracks(stops, lanes, box, width, height) : stops.map((stop) => ({ ...stop }));
  const within = (value, half, size) => Math.max(half + 3, Math.min(size - half - 3, value));
  for (let round = 0, moved = true; moved && round < 120; round++) {
    moved = false;
    places.forEach((a, i) => {
      for (const b of places.slice(i + 1)) {
        const overX = box.width + 5 - Math.abs(a.x - b.x);
        const overY = box.height + 9 + dockRoom() - Math.abs(a.y - b.y);
        if (overX <= 0 || overY <= 0) continue;
        const [axis, over] = overX / box.width < overY / box.height ? ["x", overX] : ["y", overY];
        const push = (a[axis] > b[axis] ? 1 : -1) * (over / 2 + 0.5);
        a[axis] += push;
        b[axis] -= push;
        moved = true;
      }
      a.x = within(a.x, box.width / 2, width);
      a.y = within(a.y, box.height / 2 + 8, height - dockRoom());
    });
  }
  return places;
}

function drawStation(svg, station, place, box) {
  const group = add(svg, "g", { class: "station", transform: `translate(${place.x} ${place.y})` });
  const tip = add(group, "title");
  const { width, height } = box;
  const shape = { x: -width / 2, y: -height / 2, width, height, rx: 6, stroke: "#94A1AE" };
  const frame = add(group, "rect", shape);
  const lines = box.lines.map((what, i) => {
    const node = add(group, "text", { y: (i - (box.lines.length - 1) / 2) * box.leading });
    const bold = what === "id";
    return [what, fitting(node, box.size + (bold ? 0.5 : 0), bold ? 700 : 400, width - 8)];
  });
  if (station.chargers) {
    const sign = add(group, "g", { class: "charger", transform: `translate(${-width / 2 + 4} ${-height / 2})` });
    add(sign, "circle", { r: 8, fill: "#F0E442", stroke: "#17212B" });
    add(sign, "polygon", { points: "1.5,-6 -3.5,1 -0.5,1 -1.5,6 3.5,-1 0.5,-1", fill: "#17212B" });
  }
  const badge = add(group, "g", { transform: `translate(${width / 2 - 8} ${-height / 2 - 4})` });
  add(badge, "rect", { x: -13, y: -7, width: 26, height: 14, rx: 7, fill: "#17212B" });
  const level = add(badge, "text", { fill: "white", "font-size": 9.5, "font-weight": 700 });
  return () => {
    const state = stateOf(station);
    const waiting = latest(station.levels)?.[1] ?? 0;
    set(frame, { fill: state.fill });
    set(group, { fill: state.ink, "data-state": state.name });
    set(badge, { visibility: waiting ? "visible" : "hidden" });
    write(level, station.buffer === null ? `${waiting}` : `${waiting}/${station.buffer}`);
    const doing = station.machine ? state.label : station.note;
    const places = station.chargers ? `Charging places: ${station.chargers}` : "";
    write(tip, [station.label, doing, state.first, state.second, places].filter(Boolean).join("\n"));
    const texts = { id: station.id, name: station.name, order: state.first || doing, worker: state.second };
    for (const [what, writeLine] of lines) writeLine(texts[what]);
  };
}

// The share of a full charge, or null without a battery. Points are [time, share].
function chargeOf({ charge }) {
  if (!charge?.length) return null;
  const next = begun(charge);
  const [[since, before], [until, after]] = [charge[Math.max(0, next - 1)], charge[Math.min(next, charge.length - 1)]];
  return until > since ? before + ((after - before) * (now - since)) / (until - since) : before;
}

// Moves are [start, end, from point, to point].
function whereIs(agv, points) {
  const [start, end, from, to] = latest(agv.moves) ?? [now, now, agv.home, agv.home];
  const share = now < end ? (now - start) / (end - start) : 1;
  const between = (axis) => points[from][axis] + share * (points[to][axis] - points[from][axis]);
  return { x: between("x"), y: between("y"), goal: points[to], stands: share === 1 };
}

// The nearest spot that `isFree` accepts, looking to the sides first.
function nearestFree(place, isFree) {
  for (let reach = 0; reach < 12 * AGV_SPACING; reach += AGV_SPACING / 3) {
    const tries = Math.max(1, 4 * Math.ceil(reach / 8));
    for (let i = 0; i < tries; i++) {
      const angle = Math.PI * (i % 2) + (2 * Math.PI * (i >> 1)) / tries;
      const spot = { x: place.x + reach * Math.cos(angle), y: place.y + reach * Math.sin(angle) };
      if (isFree(spot)) return spot;
    }
  }
  return place;
}

function drawAgv(svg, ground, agv) {
  const route = add(ground, "polyline", { class: "route" });
  const group = add(svg, "g", { class: "agv" });
  const ring = add(group, "circle", { class: "charge", r: AGV_RADIUS + 2.5, pathLength: 1 });
  const disc = add(group, "circle", { r: AGV_RADIUS, stroke: "#17212B", "stroke-width": 1.5 });
  add(group, "text", { "font-size": agv.label.length > 2 ? 8.5 : 10, "font-weight": 700 }, agv.label);
  return (place, spot) => {
    const [state, charge] = [stateOf(agv), chargeOf(agv)];
    set(route, { points: [spot, place, place.goal].map(({ x, y }) => `${x},${y}`).join(" ") });
    set(ring, { "stroke-dasharray": `${charge ?? 0} 1` });
    set(disc, { fill: state.fill });
    set(group, { transform: `translate(${spot.x} ${spot.y})`, fill: state.ink, "data-state": state.name });
  };
}

// No badge covers another. Those that stand are placed first, off the boxes, so that they keep still.
function drawFleet(svg, ground, points, isClear) {
  const badges = FILM.agvs.map((agv) => drawAgv(svg, ground, agv));
  return () => {
    const places = FILM.agvs.map((agv) => whereIs(agv, points));
    const taken = [];
    const isApart = (spot) => taken.every(({ x, y }) => Math.hypot(x - spot.x, y - spot.y) > AGV_SPACING - 0.1);
    for (const i of [...places.keys()].sort((a, b) => places[b].stands - places[a].stands)) {
      taken.push(nearestFree(places[i], (spot) => isApart(spot) && (!places[i].stands || isClear(spot))));
      badges[i](places[i], taken.at(-1));
    }
  };
}

// As many lines of text as the room allows.
function boxFor(width, height) {
  const room = Math.sqrt((width * height) / FILM.stations.length);
  const [wide, high] = FILM.agvs.length ? [0.64, 0.33] : [0.84, 0.58];
  const size = room > 140 && !FILM.agvs.length ? 12 : 10.5;
  const leading = size + 2.5;
  const wanted = ["id", "order"];
  if (FILM.stations.some((station) => station.name)) wanted.push("name");
  if (FILM.workers.length) wanted.push("worker");
  const kept = wanted.slice(0, Math.max(1, Math.floor((room * high - 6) / leading)));
  const lines = ["id", "name", "order", "worker"].filter((what) => kept.includes(what));
  const tall = Math.min(lines.length * leading + 9, Math.max(12, room * high));
  return { width: Math.max(26, Math.min(160, room * wide)), height: tall, lines, size, leading };
}

function drawRoster(title, resources) {
  if (resources.length) add($("roster"), "h3", {}, title);
  return resources.map((resource) => {
    const row = add($("roster"), "div");
    const swatch = add(row, "i");
    add(row, "b", {}, resource.label);
    const doing = add(row, "span");
    return () => {
      const state = stateOf(resource);
      swatch.style.background = state.fill;
      const charge = chargeOf(resource);
      write(doing, (charge === null ? "" : `${Math.round(100 * charge)}% · `) + (state.first || state.label));
      row.title = [resource.label, state.label, state.first, state.second].filter(Boolean).join(" · ");
    };
  });
}

function build() {
  const svg = $("floor");
  svg.replaceChildren();
  $("roster").replaceChildren();
  painters = [...drawRoster("Who works where", FILM.workers), ...drawRoster("AGVs", FILM.agvs)];
  const { width, height } = svg.getBoundingClientRect();
  const box = boxFor(width, height);
  const points = projection(width, height, box);
  const ground = add(svg, "g");
  const link = (a, b, kind) => add(ground, "line", { class: kind, x1: a.x, y1: a.y, x2: b.x, y2: b.y });
  const lanes = FILM.lanes.map((lane) => lane.map((end) => points[end]));
  for (const [from, to] of lanes) link(from, to, "lane");
  const stops = FILM.stations.map((station) => points[station.point]);
  const places = placeBoxes(stops, lanes, box, width, height);
  stops.forEach((stop, i) => {
    if (dockRoom()) Object.assign(stop, { x: places[i].x, y: places[i].y + (box.height + dockRoom()) / 2 });
    link(stop, places[i], "leader");
    add(ground, "circle", { cx: stop.x, cy: stop.y, r: 3.5, fill: "#5B6875" });
  });
  FILM.stations.forEach((station, i) => painters.push(drawStation(svg, station, places[i], box)));
  const isClear = (spot) =>
    Math.min(spot.x, spot.y, width - spot.x, height - spot.y) > AGV_RADIUS &&
    !places.some((place) => overlap(spot, place, box.width / 2 + AGV_RADIUS, box.height / 2 + AGV_RADIUS));
  painters.push(drawFleet(svg, ground, points, isClear));
  paint();
}

function paint() {
  for (const painter of painters) painter();
  $("time").value = now;
  write($("clock"), clockText());
}

function frame(time) {
  const seconds = Math.min(0.25, (time - (lastFrameTime ?? time)) / 1000);
  lastFrameTime = time;
  now = Math.min(FILM.end, now + seconds * FILM.pace * $("speed").value);
  const quiet = latest(FILM.quiet);
  if ($("skip").checked && quiet) now = Math.max(now, quiet[1]);
  paint();
  if (now >= FILM.end) pause();
  else nextFrame = requestAnimationFrame(frame);
}

function play() {
  if (now >= FILM.end) now = FILM.start;
  lastFrameTime = null;
  nextFrame = requestAnimationFrame(frame);
  write($("play"), "Pause");
}

function pause() {
  cancelAnimationFrame(nextFrame);
  nextFrame = null;
  write($("play"), "Play");
}

$("play").onclick = () => (nextFrame === null ? play() : pause());
$("time").oninput = () => {
  now = Number($("time").value);
  paint();
};
set($("time"), { min: FILM.start, max: FILM.end });
$("skip").parentNode.hidden = !FILM.quiet.length;
for (const look of Object.values(FILM.looks)) {
  const entry = add($("legend"), "span");
  add(entry, "i").style.background = look.fill;
  entry.append(look.label);
}
add($("legend"), "span", {}, "Dark badge: lots waiting");
if (FILM.agvs.some((agv) => agv.charge.length)) add($("legend"), "span", {}, "Bolt: a charger · Ring: an AGV's charge");
new ResizeObserver(build).observe($("stage"));
