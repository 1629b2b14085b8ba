"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const entries = [...document.querySelectorAll("#members details")];
const searched = entries.map((entry) => plain([...entry.firstElementChild.children].map((cell) => cell.textContent).join(" ") + " " + entry.dataset.id));
const COLOURS = [[0, "#3b7fc4"], [0.5, "#5cb87a"], [0.75, "#f0d64b"], [0.833, "#f09a36"], [0.834, "#c01b1b"], [1, "#c01b1b"]];

function plain(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

function filter() {
  const form = byId("filters").elements;
  const words = plain(form.text.value).split(/\s+/);
  entries.forEach((entry, i) => {
    const chosen = ["kind", "status", "storey"].every((key) => !form[key].value || form[key].value === entry.dataset[key]);
    entry.hidden = !(chosen && words.every((word) => searched[i].includes(word)));
  });
  byId("count").value = `${entries.filter((entry) => !entry.hidden).length} / ${entries.length}`;
}

function follow() {
  const entry = byId(location.hash.slice(1));
  if (entry && entry.tagName === "DETAILS") {
    entry.hidden = false;
    entry.open = true;
    entry.scrollIntoView();
  }
}

function mesh(numbers, style) {
  const trace = { type: "mesh3d", x: [], y: [], z: [], i: [], j: [], k: [], owners: [], values: [], flatshading: true, hoverinfo: "none", ...style };
  trace.lighting = { ambient: 0.7, diffuse: 0.5, specular: 0, facenormalsepsilon: 0 };
  for (const number of numbers) {
    const [status, utilisation, corners, faces] = data.members[number];
    const first = trace.x.length;
    corners.forEach((value, n) => trace["xyz"[n % 3]].push(value / 1000));
    faces.forEach((value, n) => trace["ijk"[n % 3]].push(value + first));
    for (let n = 0; n < corners.length; n += 3) {
      trace.owners.push(number);
      // The scale turns red at 1, and only a member that fails may show red.
      trace.values.push(status === "failed" ? 1.1 : Math.min(utilisation, 0.98));
    }
  }
  return style.colorscale ? { ...trace, intensity: trace.values } : trace;
}

function bars(cage, links) {
  const trace = { type: "scatter3d", mode: "lines", x: [], y: [], z: [], hoverinfo: "skip" };
  trace.line = links ? { color: "#14538c", width: 3 } : { color: "#c01b1b", width: 6 };
  for (const [shape, , [a, b, c, d, e, f], origins] of cage.sets.filter((set) => set[1] === links)) {
    const points = data.shapes[shape];
    const axes = [[a, d, b * f - c * e], [b, e, c * d - a * f], [c, f, a * e - b * d]];
    for (let bar = 0; bar < origins.length; bar += 3) {
      for (let n = 0; n < points.length; n += 3) {
        const [x, y, z] = axes.map((row, i) => row[0] * points[n] + row[1] * points[n + 1] + row[2] * points[n + 2] + origins[bar + i]);
        cage.matrix.forEach((row, i) => trace["xyz"[i]].push((row[0] * x + row[1] * y + row[2] * z + row[3]) / 1000));
      }
      for (const axis of "xyz") trace[axis].push(null);
    }
  }
  return trace;
}

let traceCount = 0;

function draw(traces) {
  const hidden = { visible: false };
  const camera = { eye: { x: -1.05, y: -1.5, z: 0.8 } };
  // True proportions, with the longest side fitting the view: "data" lets a slender member run out of it.
  const sides = ["x", "y", "z"].map((axis) => {
    const values = traces.flatMap((trace) => Array.from(trace[axis])).filter((value) => value !== null);
    return values.reduce((a, b) => Math.max(a, b), -Infinity) - values.reduce((a, b) => Math.min(a, b), Infinity);
  });
  const scale = Math.min(1.3 / sides[2], 2.6 / Math.hypot(sides[0], sides[1]), 1 / Math.cbrt(sides[0] * sides[1] * sides[2]));
  const [x, y, z] = sides.map((side) => side * scale || 1);
  const scene = { aspectmode: "manual", aspectratio: { x, y, z }, xaxis: hidden, yaxis: hidden, zaxis: hidden, camera };
  const layout = { margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false, scene };
  // A mesh that Plotly reuses keeps the colours of the one before.
  traces.forEach((trace) => (trace.uid = `trace${++traceCount}`));
  return Plotly.react("model", traces.filter((trace) => trace.x.length), layout, { displaylogo: false, responsive: true });
}

function name(number) {
  const cells = number === undefined ? [] : [...byId(`m${number}`).firstElementChild.children];
  byId("shown").textContent = cells.map((cell) => cell.textContent).join(" · ");
  byId("shown").href = `#m${number}`;
}

function showBuilding() {
  const having = (...statuses) => [...data.members.keys()].filter((number) => statuses.includes(data.members[number][0]));
  const colorbar = { title: { text: byId("model").dataset.legend }, len: 0.6, thickness: 14 };
  name();
  return draw([
    mesh(having("designed", "failed"), { colorscale: COLOURS, cmin: 0, cmax: 1.2, colorbar }),
    mesh(having("unsupported"), { color: "#8a6fb0" }),
    mesh(byId("others").checked ? having("ignored") : [], { color: "#b8c0c6", opacity: 0.3 }),
  ]);
}

function showCage(number) {
  const cages = data.cages.filter((cage) => cage.of.includes(number));
  const concrete = mesh(new Set([number, ...cages.flatMap((cage) => cage.of)]), { color: "#b8c0c6", opacity: 0.2, hoverinfo: "skip" });
  name(number);
  return draw([concrete, ...cages.flatMap((cage) => [bars(cage, 0), bars(cage, 1)])]);
}

byId("filters").addEventListener("input", filter);
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("whole").addEventListener("click", showBuilding);
byId("others").addEventListener("change", showBuilding);
byId("members").addEventListener("click", ({ target }) => {
  if (target.dataset.cage) showCage(Number(target.dataset.cage)).then(() => byId("view").scrollIntoView());
});
addEventListener("hashchange", follow);

let opened = [];
addEventListener("beforeprint", () => {
  opened = entries.filter((entry) => !entry.hidden && !entry.open && entry.dataset.status !== "ignored");
  opened.forEach((entry) => (entry.open = true));
});
addEventListener("afterprint", () => opened.forEach((entry) => (entry.open = false)));

filter();
follow();
showBuilding().then((plot) => {
  const owner = ({ points: [point] }) => point.data.owners?.[point.pointNumber];
  plot.on("plotly_hover", (event) => name(owner(event)));
  // Plotly is still inside its own drawing when it reports a click.
  plot.on("plotly_click", (event) => owner(event) === undefined || setTimeout(showCage, 150, owner(event)));
});
