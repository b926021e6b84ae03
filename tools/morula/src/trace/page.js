// Draws the model. Every name goes in as a text node, never as markup.
"use strict";

const byId = (id) => document.getElementById(id);
const model = JSON.parse(byId("model").textContent);
const processes = new Map(model.processes.map((it) => [it.pid, it]));
const COLOURS = ["#6750a4", "#00796b", "#c2185b", "#1565c0", "#b45309", "#558b2f", "#7b5e57"];
const CHAIN = ["init", "zygote", "system_server", "org.morula.launcher", "org.morula.lab"];
const SVG_TAGS = ["svg", "line", "path", "text", "circle"];

const parts = model.parts.map(([start, name], index) => {
  return { name, start, end: model.parts[index + 1]?.[0] ?? model.end };
});
if (parts.length === 0) parts.push({ name: "Trace", start: 0, end: model.end });
let part = parts.find((it) => `#${it.name}` === location.hash) ?? parts[0];

const isBoot = parts[0].name === "Boot";
const chosen = model.processes.filter((it) => !isBoot || CHAIN.includes(it.name));
const shown = new Set(chosen.map((it) => it.pid));

function make(tag, attributes = {}, ...children) {
  const element = SVG_TAGS.includes(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children) element.append(child);
  return element;
}

const ranked = [...new Set([...shown, ...processes.keys()])];
const colour = (pid) => COLOURS[ranked.indexOf(pid) % COLOURS.length];
const milliseconds = (micros) => `${(micros / 1000).toFixed(micros < 10000 ? 2 : 1)} ms`;
const overlaps = (start, end) => start <= part.end && (end ?? Infinity) >= part.start;
const isWithin = (time) => overlaps(time, time);
const isActive = (thread) => thread.runs.some(([start, end]) => overlaps(start, end));

function drawFilter() {
  byId("parts").replaceChildren(...parts.map((it) => {
    const button = make("button", { "aria-pressed": it === part }, it.name);
    button.onclick = () => { part = it; location.hash = it.name; draw(); };
    return button;
  }));
  const active = model.processes.filter((it) => it.threads.some(isActive));
  byId("processes").replaceChildren(...active.map(({ pid, name }) => {
    const box = make("input", { type: "checkbox", style: `accent-color: ${colour(pid)}` });
    box.checked = shown.has(pid);
    box.onchange = () => { box.checked ? shown.add(pid) : shown.delete(pid); drawViews(); };
    return make("label", {}, box, ` ${name} `, make("span", { class: "quiet" }, pid));
  }));
  const calls = model.calls.filter((it) => isWithin(it.time)).length;
  const lost = model.lost ? ` The ring was full: the first ${model.lost} events are missing.` : "";
  const length = milliseconds(part.end - part.start);
  const counts = `${active.length} processes, ${calls} binder calls`;
  byId("summary").textContent = `${length}, ${counts}.${lost}`;
}

function drawTimeline() {
  const span = part.end - part.start || 1;
  const zoom = 2 ** byId("zoom").value;
  const percent = (time) => (100 * Math.min(Math.max(time - part.start, 0), span)) / span;
  const place = (from, to) => `left: ${percent(from)}%; width: ${percent(to) - percent(from)}%;`;
  const [lanes, tracks] = [[], []];
  const addRow = (label, height, boxes) => {
    lanes.push(make("div", { class: "lane", style: `height: ${height}px` }, label));
    const style = `height: ${height}px; width: ${100 * zoom}%`;
    const track = make("div", { class: "track", style });
    for (const box of boxes) track.append(box);
    tracks.push(track);
  };

  const rough = span / zoom / 8;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((it) => it * power).find((it) => it >= rough);
  const ticks = Array.from({ length: Math.ceil(span / step) }, (_, index) => index * step);
  addRow("", 18, ticks.map((offset) => {
    const style = `left: ${percent(part.start + offset)}%`;
    return make("div", { class: "tick", style }, `${offset / 1000} ms`);
  }));

  for (const process of model.processes.filter((it) => shown.has(it.pid))) {
    const paint = `background: ${colour(process.pid)};`;
    const isListed = (it) => isActive(it) || it.tid === process.pid;
    for (const thread of process.threads.some(isActive) ? process.threads.filter(isListed) : []) {
      const runs = thread.runs.filter(([start, end]) => overlaps(start, end));
      const slices = thread.slices.filter((it) => overlaps(it.start, it.end));
      const depth = slices.reduce((most, it) => Math.max(most, it.depth + 1), 0);
      const isMain = thread.tid === process.pid;
      const label = isMain ? make("b", {}, process.name) : `\u2003${thread.name}`;
      addRow(label, Math.max(16, 12 + 16 * depth), [
        ...runs.map((run) => make("div", { class: "run", style: place(...run) + paint })),
        ...slices.map(({ name, start, end, depth }) => {
          const title = `${name}: ${end === null ? "does not return" : milliseconds(end - start)}`;
          const style = `${place(start, end ?? part.end)} ${paint} top: ${10 + 16 * depth}px;`;
          return make("div", { class: "slice", title, style }, name);
        }),
      ]);
    }
  }
  byId("lanes").replaceChildren(...lanes);
  byId("tracks").replaceChildren(...tracks);
}

// Calls, forks and steps, in the order in which they happened.
function events() {
  const steps = model.processes.flatMap(({ pid, threads }) => threads.flatMap(({ slices }) => {
    const own = slices.filter((it) => it.isStep && byId("steps").checked);
    return own.map(({ name, start, end }) => ({ name, time: start, end, from: pid, to: pid }));
  }));
  const forks = model.forks.map((it) => ({ ...it, name: "fork", isFork: true }));
  return [...model.calls, ...forks, ...steps]
    .filter((it) => isWithin(it.time) && shown.has(it.from) && shown.has(it.to))
    .sort((a, b) => a.time - b.time);
}

function drawSequence() {
  const rows = events();
  const involved = new Set(rows.flatMap((it) => [it.from, it.to]));
  const columns = [...processes.keys()].filter((pid) => involved.has(pid));
  const gap = Math.max(130, Math.min(260, 560 / Math.max(columns.length - 1, 1)));
  const x = (pid) => 8 + gap * columns.indexOf(pid);
  const size = { width: gap * (columns.length - 1) + 310, height: 26 };

  const picture = ({ name, from, to, isOneWay, isFork }) => {
    const lifeline = (pid) => make("line", { class: "lifeline", x1: x(pid), x2: x(pid), y2: 26 });
    const svg = make("svg", size, ...columns.map(lifeline));
    if (from === to) {
      svg.append(make("circle", { cx: x(from), cy: 13, r: 3, fill: colour(from) }));
      svg.append(make("text", { class: "step", x: x(from) + 8, y: 17 }, name));
      return svg;
    }
    const [stroke, back] = [colour(from), x(to) > x(from) ? -7 : 7];
    const dashes = isFork ? "1 3" : isOneWay ? "6 3" : "none";
    const ends = { x1: x(from), x2: x(to), y1: 20, y2: 20 };
    svg.append(make("line", { ...ends, stroke, "stroke-dasharray": dashes }));
    svg.append(make("path", { d: `M${x(to)} 20l${back} -4v8z`, fill: stroke }));
    svg.append(make("text", { x: Math.min(x(from), x(to)) + 10, y: 14 }, name));
    return svg;
  };
  const heading = make("svg", { ...size, height: 16 }, ...columns.map((pid) => {
    const name = processes.get(pid).name.replace("org.morula.", "…");
    return make("text", { x: x(pid) - 6, y: 12 }, name);
  }));
  const body = make("tbody");
  for (const row of rows) {
    body.append(make("tr", {},
      make("td", { class: "number quiet" }, milliseconds(row.time - part.start)),
      make("td", {}, picture(row)),
      make("td", { class: "number" }, row.end ? milliseconds(row.end - row.time) : ""),
      make("td", { class: "quiet" }, row.handler?.replace("userspace/", "") ?? "")));
  }
  const titles = ["At", heading, "Took", "Handler, in userspace/"].map((it) => make("th", {}, it));
  byId("sequence").replaceChildren(make("thead", {}, make("tr", {}, ...titles)), body);
}

function drawViews() {
  drawTimeline();
  drawSequence();
}

function draw() {
  drawFilter();
  drawViews();
}

byId("zoom").oninput = drawTimeline;
byId("steps").onchange = drawSequence;
byId("all").onclick = () => { processes.forEach((it) => shown.add(it.pid)); draw(); };
draw();
