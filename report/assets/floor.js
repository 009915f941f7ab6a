// Plays FILM, which film.py makes from the twin's log. Names only ever go into textContent.
"use strict";
const $ = (id) => document.getElementById(id);
const AGV_RADIUS = 12;
let now = FILM.start;
let lastFrame = null;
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

const shortened = (text, most) => (text.length > most ? text.slice(0, most - 1) + "…" : text);

// The last row that began by now. Rows start with their time and are sorted by it.
function latest(rows) {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rows[middle][0] <= now) low = middle + 1;
    else high = middle;
  }
  return rows[low - 1];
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
  const date = new Date(FILM.origin + now * FILM.unitMilliseconds + ahead).toUTCString().split(" ");
  return `${date[0].slice(0, 3)} ${+date[1]} ${date[2]} ${date[4].slice(0, 5)}`;
}

// On a travel matrix, AGVs stop just below each box. On tracks they stop on the track.
const dockRoom = () => (FILM.agvs.length && !FILM.lanes.length ? 2 * AGV_RADIUS + 4 : 0);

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
  const edge = FILM.lanes.length ? box.height + 28 : box.height / 2 + 14;
  const x = scale(0, box.width / 2 + 14, width - box.width / 2 - 14, box.width * 1.3);
  const y = scale(1, height - edge - dockRoom(), edge, box.height * 1.8);
  return FILM.points.map((point) => ({ x: x(point[0]), y: y(point[1]) }));
}

// On tracks a box stands beside its stop, away from the middle. Overlaps are then pushed apart.
function placeBoxes(stops, box, width, height) {
  const offset = FILM.lanes.length ? box.height / 2 + 18 : 0;
  const places = stops.map(({ x, y }) => ({ x, y: y + (y > height / 2 + 1 ? offset : -offset) }));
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
  const roomy = height >= 44;
  const letters = Math.floor(width / 6.3);
  const line = (y, more) => add(group, "text", { y: y * height, "font-size": 10.5, ...more });
  const name = line(roomy ? -0.28 : 0, { "font-weight": 700, "font-size": roomy ? 11 : 10 });
  write(name, shortened(roomy ? station.label : station.id, letters));
  const [order, worker] = roomy ? [line(0.02), line(0.3)] : [];
  const badge = add(group, "g", { transform: `translate(${width / 2 - 8} ${-height / 2 - 3})` });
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
    write(tip, [station.label, doing, state.first, state.second].filter(Boolean).join("\n"));
    if (!roomy) return;
    write(order, shortened(state.first || doing, letters + 1));
    write(worker, shortened(state.second, letters + 1));
  };
}

// Moves are [start, end, from point, to point]. `taken` fans out AGVs that stand at one stop.
function drawAgv(svg, agv, points) {
  const route = add(svg, "line", { class: "route" });
  const group = add(svg, "g", { class: "agv" });
  const disc = add(group, "circle", { r: AGV_RADIUS, stroke: "#17212B", "stroke-width": 1.5 });
  add(group, "text", { "font-size": 10, "font-weight": 700 }, agv.label);
  return (taken) => {
    const [start, end, from, to] = latest(agv.moves) ?? [now, now, agv.home, agv.home];
    const share = now < end ? (now - start) / (end - start) : 1;
    let x = points[from].x + share * (points[to].x - points[from].x);
    const y = points[from].y + share * (points[to].y - points[from].y);
    set(route, { x1: x, y1: y, x2: points[to].x, y2: points[to].y });
    if (share === 1) {
      const place = (taken[to] = (taken[to] ?? 0) + 1);
      x += (place % 2 ? -1 : 1) * Math.min(5, place >> 1) * AGV_RADIUS * 1.5;
    }
    const state = stateOf(agv);
    set(disc, { fill: state.fill });
    set(group, { transform: `translate(${x} ${y})`, fill: state.ink, "data-state": state.name });
  };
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
      write(doing, state.first || state.label);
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
  const room = Math.sqrt((width * height) / FILM.stations.length);
  const box = room > 125 ? { width: Math.min(150, room * 0.68), height: 50 }
    : { width: Math.max(26, room * 0.62), height: Math.max(12, Math.min(24, room * 0.33)) };
  const points = projection(width, height, box);
  const link = (a, b, kind) => add(svg, "line", { class: kind, x1: a.x, y1: a.y, x2: b.x, y2: b.y });
  for (const [from, to] of FILM.lanes) link(points[from], points[to], "lane");
  const stops = FILM.stations.map((station) => points[station.point]);
  const places = placeBoxes(stops, box, width, height);
  stops.forEach((stop, i) => {
    if (dockRoom()) Object.assign(stop, { x: places[i].x, y: places[i].y + (box.height + dockRoom()) / 2 });
    link(stop, places[i], "leader");
    add(svg, "circle", { cx: stop.x, cy: stop.y, r: 3.5, fill: "#5B6875" });
  });
  FILM.stations.forEach((station, i) => painters.push(drawStation(svg, station, places[i], box)));
  for (const agv of FILM.agvs) painters.push(drawAgv(svg, agv, points));
  paint();
}

function paint() {
  const taken = {};
  for (const painter of painters) painter(taken);
  $("time").value = now;
  write($("clock"), clockText());
}

function frame(time) {
  if ($("play").textContent === "Play") return;
  const seconds = Math.min(0.25, (time - (lastFrame ?? time)) / 1000);
  lastFrame = time;
  now = Math.min(FILM.end, now + seconds * FILM.pace * $("speed").value);
  const quiet = latest(FILM.quiet);
  if ($("skip").checked && quiet) now = Math.max(now, quiet[1]);
  paint();
  if (now >= FILM.end) write($("play"), "Play");
  else requestAnimationFrame(frame);
}

$("play").onclick = () => {
  const starting = $("play").textContent === "Play";
  write($("play"), starting ? "Pause" : "Play");
  if (now >= FILM.end) now = FILM.start;
  lastFrame = null;
  if (starting) requestAnimationFrame(frame);
};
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
add($("legend"), "span", {}, "The dark badge counts the lots waiting at a machine.");
new ResizeObserver(build).observe($("stage"));
