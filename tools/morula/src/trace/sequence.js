
// The sequence diagram: a row for each call, message, fork and step, which opens to its details.

const stepsByName = new Map(model.names.entries.flatMap((entry) => {
  return entry.step ? entry.names.map((name) => [name, entry]) : [];
}));

// Those of this part, in the order in which they happened.
function events() {
  const steps = model.processes.flatMap(({ pid, threads }) => threads.flatMap(({ slices }) => {
    const own = slices.filter((it) => it.isStep && byId("steps").checked);
    return own.map(({ name, start, end }) => {
      return { kind: "step", name, time: start, end, from: pid, to: pid };
    });
  }));
  return [...model.arrows, ...steps]
    .filter((it) => isWithin(it.time) && shown.has(it.from) && shown.has(it.to))
    .sort((a, b) => a.time - b.time);
}

// The docs put code between backquotes.
function prose(text) {
  return text.split("`").map((piece, index) => (index % 2 ? make("code", {}, piece) : piece));
}

function sourceOf({ file, line, source }) {
  const lines = source.split("\n").map((text) => {
    return make("span", { class: text.trim().startsWith("//") ? "quiet" : "" }, `${text}\n`);
  });
  return [make("p", { class: "place quiet" }, `${file}:${line}`), make("pre", {}, ...lines)];
}

function detailsOfStep(name, entry) {
  const { title, paragraphs } = model.names.tour[entry.step];
  const others = entry.names.filter((it) => it !== name).map((it) => `\`${it}\``).join(", ");
  const remarks = [entry.note, others && `Its other names in Android: ${others}.`].filter(Boolean);
  return [
    make("h3", {}, `Step ${entry.step}. `, ...prose(title)),
    ...[...paragraphs, ...remarks].map((it) => make("p", {}, ...prose(it))),
    ...sourceOf(entry),
  ];
}

function detailsOfArrow({ kind, from, to, contents, reply, handler }) {
  const process = (pid) => `${processes.get(pid).name} (${pid})`;
  const facts = [
    ["From", process(from)],
    [kind === "fork" ? "Child" : "To", process(to)],
    ["Carries", contents],
    ["Then", reply],
  ].filter(([, text]) => text);
  const terms = facts.flatMap(([term, text]) => [make("dt", {}, term), make("dd", {}, text)]);
  return [make("dl", {}, ...terms), ...(handler ? sourceOf(model.handlers[handler]) : [])];
}

// `x` gives a process's lifeline, in per cent of the width.
function drawRow(event, x) {
  const { kind, name, time, end, from, to, contents, reply } = event;
  const stepName = name.split("(")[0];
  const step = kind === "step" ? stepsByName.get(stepName) : undefined;
  const [left, width] = [Math.min(x(from), x(to)), Math.abs(x(from) - x(to))];
  const direction = x(to) < x(from) ? "left" : "right";

  const said = [contents, reply].filter((it) => it && it !== "returns").join("  ⇒  ");
  const label = make("div", { class: "label" }, make("b", {}, name));
  if (said) label.append(" ", make("span", { class: "quiet" }, said));
  const mark = kind === "step"
    ? make("div", { class: "number" }, step?.step ?? "")
    : make("div", { class: `arrow ${direction}` });
  const style = `--left: ${left}%; --width: ${width}%; --colour: ${colour(from)}`;
  const row = make("details", { class: kind }, make("summary", {},
    make("span", { class: "time quiet" }, milliseconds(time - part.start)),
    make("div", { class: "picture", style }, label, mark),
    make("span", { class: "time took" }, end > time ? milliseconds(end - time) : "")));

  // A boot has hundreds of rows, so each gets its details only when it is opened.
  const fill = () => {
    const details = step ? detailsOfStep(stepName, step) : detailsOfArrow(event);
    row.append(make("div", { class: "details" }, ...details));
  };
  row.open = name === opened;
  if (row.open) fill();
  else row.addEventListener("toggle", fill, { once: true });
  return row;
}

function drawSequence() {
  const all = events();
  const rows = all.filter((it) => !it.isForTools || byId("tools").checked);
  const forTools = all.filter((it) => it.isForTools).length;
  byId("tool-calls").textContent = `Calls that only our tools cause (${forTools})`;

  const involved = new Set(rows.flatMap((it) => [it.from, it.to]));
  const columns = [...processes.keys()].filter((pid) => involved.has(pid));
  const gap = 100 / (columns.length + 0.4);
  const x = (pid) => gap * columns.indexOf(pid);
  const names = columns.map((pid) => {
    const { name } = processes.get(pid);
    const style = `width: ${gap}%; color: ${colour(pid)}`;
    return make("b", { style, title: `${name} (${pid})` }, name.replace("org.morula.", "…"));
  });
  const heading = make("div", { class: "heading" },
    make("span", { class: "time quiet" }, "At"),
    make("div", { class: "columns" }, ...names),
    make("span", { class: "time took quiet" }, "Took"));
  const gaps = columns.length - 1;
  byId("sequence").style = `--gaps: ${gaps || 1}; --lifelines: ${gap * gaps}%`;
  byId("sequence").replaceChildren(heading);
  for (const row of rows) byId("sequence").append(drawRow(row, x));
}

byId("zoom").oninput = drawTimeline;
byId("steps").onchange = drawSequence;
byId("tools").onchange = drawSequence;
byId("all").onclick = () => { processes.forEach((it) => shown.add(it.pid)); draw(); };
draw();
document.querySelector("details[open]")?.scrollIntoView({ block: "center" });
