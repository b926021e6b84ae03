// Draws the filter and the timeline. Every name goes in as a text node, never as markup.
"use strict";

const byId = (id) => document.getElementById(id);
const model = JSON.parse(byId("model").textContent);
const processes = new Map(model.processes.map((it) => [it.pid, it]));
const COLOURS = ["#6750a4", "#00796b", "#c2185b", "#1565c0", "#b45309", "#558b2f", "#7b5e57"];
const CHAIN = [
  "kernel", "init", "zygote", "system_server", "org.morula.launcher", "org.morula.lab",
];

const parts = model.parts.map(([start, name], index) => {
  return { name, start, end: model.parts[index + 1]?.[0] ?? model.end };
});
if (parts.length === 0) parts.push({ name: "Trace", start: 0, end: model.end });
// `#Launch/ActivityThread.main` shows that part, with the rows of that name open.
const [wanted, opened] = decodeURIComponent(location.hash.slice(1)).split("/");
window.onhashchange = () => location.reload();
let part = parts.find((it) => it.name === wanted) ?? parts[0];

const isBoot = parts[0].name === "Boot";
const chosen = model.processes.filter((it) => !isBoot || CHAIN.includes(it.name));
const shown = new Set(chosen.map((it) => it.pid));

function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children) element.append(child);
  return element;
}

const ranked = [...new Set([...shown, ...processes.keys()])];
const colour = (pid) => COLOURS[ranked.indexOf(pid) % COLOURS.length];
const milliseconds = (micros) => `${(micros / 1000).toFixed(micros < 10000 ? 2 : 1)} ms`;
const overlaps = (start, end) => start <= part.end && (end ?? Infinity) >= part.start;
const isWithin = (time) => overlaps(time, time);
const isCall = ({ kind }) => kind === "call" || kind === "oneway";
const isActive = (thread) => thread.runs.some(([start, end]) => overlaps(start, end))
  || thread.slices.some((it) => isWithin(it.start));

function drawFilter() {
  byId("parts").replaceChildren(...parts.map((it) => {
    const button = make("button", { "aria-pressed": it === part }, it.name);
    button.onclick = () => { part = it; history.replaceState(null, "", `#${it.name}`); draw(); };
    return button;
  }));
  const active = model.processes.filter((it) => it.threads.some(isActive));
  byId("processes").replaceChildren(...active.map(({ pid, name }) => {
    const box = make("input", { type: "checkbox", style: `accent-color: ${colour(pid)}` });
    box.checked = shown.has(pid);
    box.onchange = () => { box.checked ? shown.add(pid) : shown.delete(pid); drawViews(); };
    return make("label", {}, box, ` ${name} `, make("span", { class: "quiet" }, pid));
  }));
  const calls = model.arrows.filter((it) => isCall(it) && isWithin(it.time)).length;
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

function drawViews() {
  drawTimeline();
  drawSequence();
}

function draw() {
  drawFilter();
  drawViews();
}
