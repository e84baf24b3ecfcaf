// The report's figures, as Plotly's traces and layouts.
//
// A row is known by its place in the data of plot_data.py, where the chosen ones come first. Every
// trace has those places as `customdata`. A figure's `focus` gives the traces that highlight a row.
"use strict";

// They stay apart for colour-blind readers, and each is dark enough for a white number.
const COLOURS = ["#0b6fb0", "#d55e00", "#00875f", "#b0508c", "#9a7400", "#5a4fcf", "#2a8fa3", "#b3263e", "#5f7f1f", "#6b4a36"];
const INK = "#1c2733", GREY = "#8793a1", GRID = "#e8edf2";
const MAX_NUMBERED = 40, MAX_HOVER_VALUES = 8;
// A line can only be pointed at near a vertex, so a chosen one has so many between two axes.
const STEPS_BETWEEN_AXES = 12;

const count = (n) => Array.from({ length: n }, (_, i) => i);
const colourOf = (place) => (place < 0 ? GREY : COLOURS[place % COLOURS.length]);
const nameOf = (data, place) => data.labels?.[place] || `row ${data.rows[place]}`;
const membersOf = (data, chosen) => count(data.rows.length).filter((i) => i >= data.chosen && data.groups[i] === chosen);
// The end of a name often holds its unit.
const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 9)}…${text.slice(-8)}` : text);
// Plotly reads tags and entities in every text.
const literal = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const numberText = (value, digits = 6) => String(Number(value.toPrecision(digits)));
const percentText = (share) => `${(100 * share).toFixed(share > 0.999 && share < 1 ? 3 : 1)}%`;
const senseOf = (axis) => (axis.sign > 0 ? "lower is better" : "higher is better");

function digitsOf({ range: [low, high] }) {
  return Math.min(6 + Math.floor(Math.log10(Math.max(Math.abs(high) / (high - low || Infinity), 1))), 17);
}

function hoverText(data, place) {
  const group = data.groups[place];
  let role = group < 0 ? "outside the reference point" : `represented by ${literal(nameOf(data, group))}`;
  if (data.isExcluded[place]) role = "excluded";
  if (place < data.chosen) role = `chosen as number ${place + 1}`;
  const values = data.axes.slice(0, MAX_HOVER_VALUES).map(
    (axis, j) => `${literal(shortened(axis.name, 40))}: ${numberText(data.values[j][place], digitsOf(axis))}`);
  return [`<b>${literal(nameOf(data, place))}</b>`, role, ...values].join("<br>");
}

function hoverOf(data, places) {
  data.hoverTexts ??= data.rows.map((_, place) => hoverText(data, place));
  return { customdata: places, hovertext: places.map((place) => data.hoverTexts[place]), hoverinfo: "text" };
}

function layoutWith(own) {
  return {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: INK },
    margin: { l: 56, r: 12, t: 12, b: 48 },
    hovermode: "closest",
    hoverlabel: { bgcolor: "#fff", bordercolor: GREY, font: { color: INK }, align: "left" },
    showlegend: false,
    // On a touch screen, dragging must scroll the page.
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    ...own,
  };
}

// The chosen rows as numbered discs, as in the table.
function badges(data, places) {
  const isNumbered = data.chosen <= MAX_NUMBERED;
  return {
    mode: isNumbered ? "markers+text" : "markers",
    text: places.map((place) => String(place + 1)),
    textposition: "middle center",
    textfont: { color: "#fff", size: 11 },
    marker: { size: isNumbered ? 20 : 8, color: places.map(colourOf), opacity: 1, line: { color: "#fff", width: 1 } },
    cliponaxis: false,
  };
}

const RING = { symbol: "circle-open", size: 28, color: INK, line: { width: 3 } };

// An axis's range with a margin, in the units that Plotly draws.
function drawnRange(axis, margin) {
  const [low, high] = axis.range.map((value) => (axis.isLog ? Math.log10(value) : value));
  const room = high > low ? margin * (high - low) : Math.abs(high) / 10 || 1;
  return [low - room, high + room];
}

function axisLayout(axis, title) {
  const type = axis.isLog ? "log" : "linear";
  return { title: { text: title, font: { size: 13 }, standoff: 6 }, type, range: drawnRange(axis, 0.06), gridcolor: GRID, zeroline: false, exponentformat: "e", minorloglabels: "complete" };
}

// The rows that were not chosen, in one list for each colour.
function crowdByColour(data) {
  const lists = new Map();
  for (let place = data.chosen; place < data.rows.length; place++) {
    const colour = colourOf(data.groups[place]);
    (lists.get(colour) ?? lists.set(colour, []).get(colour)).push(place);
  }
  return [...lists];
}

// The traces of one scatter plot of two or three objectives, and its `focus`.
function scatter(data, objectives, common) {
  const isSolid = objectives.length === 3, chosen = count(data.chosen), scale = isSolid ? 0.6 : 1;
  const coordinates = (valuesOf) => Object.fromEntries(objectives.map((j, i) => ["xyz"[i], valuesOf(j)]));
  const trace = (places, look) => ({ ...common, mode: "markers", ...coordinates((j) => places.map((place) => data.values[j][place])), ...look });
  const size = scale * Math.max(3.5, 9 * Math.min(1, (60 / data.rows.length) ** 0.22));
  const corner = { ...coordinates((j) => [data.axes[j].ref]), marker: { symbol: isSolid ? "cross" : "x", size: 10, color: INK } };
  const traces = [
    ...crowdByColour(data).map(([color, places]) => trace(places, { marker: { size, color, opacity: 0.45 }, ...hoverOf(data, places) })),
    trace([], { ...corner, hovertext: "the reference point", hoverinfo: "text" }),
    trace(data.rival, { marker: { symbol: "diamond-open", size: data.rival.map((place) => (place < data.chosen ? 23 : 13) * scale), color: INK, line: { width: 1.5 } }, hoverinfo: "skip" }),
    trace(chosen, { ...badges(data, chosen), ...(isSolid && solidBadges(data)), ...hoverOf(data, chosen) }),
  ];
  const focus = (place) => [
    trace(place === null ? [] : membersOf(data, place), { marker: { size: size + 2, color: colourOf(place ?? -1), line: { color: INK, width: data.rows.length > 1000 ? 0 : 1 } } }),
    trace(place === null ? [] : [place], { marker: { ...RING, size: RING.size * scale } }),
  ];
  return { traces, focus };
}

function scatterKey(data) {
  return "Each small dot is a row, in the colour of the chosen row that stands for it. The cross is the reference point"
    + (data.groups.includes(-1) ? `, and grey rows are outside it${data.isExcluded.includes(1) ? " or excluded" : ""}.` : ".")
    + (data.rival.length ? " Diamonds mark your own pick." : "");
}

// A scatter plot for each pair of objectives: side by side, or one above the other on a phone.
function pairsFigure(data, pairs) {
  const isNarrow = innerWidth < 700, layout = {};
  const panels = pairs.map((pair, i) => {
    const number = i ? i + 1 : "";
    pair.forEach((j, side) => {
      const axis = data.axes[j], title = `${literal(shortened(axis.name, 30))} (${senseOf(axis)})`;
      layout[`${"xy"[side]}axis${number}`] = { ...axisLayout(axis, title), automargin: true };
    });
    return scatter(data, pair, { xaxis: `x${number}`, yaxis: `y${number}` });
  });
  const [rows, columns] = isNarrow ? [pairs.length, 1] : [1, pairs.length];
  const isWhole = data.axes.length === 2;
  return {
    traces: [...(isWhole ? [staircase(data)] : []), ...panels.flatMap((panel) => panel.traces)],
    focus: (place) => panels.flatMap((panel) => panel.focus(place)),
    height: pairs.length > 1 && 340 * rows,
    layout: layoutWith({ ...layout, grid: { rows, columns, pattern: "independent", xgap: 0.2, ygap: 0.22 } }),
    key: scatterKey(data) + (isWhole ? " The shaded area is what the chosen rows cover." : ""),
  };
}

// In space a disc would hide its own number, which therefore stands above it.
function solidBadges(data) {
  const marker = { size: data.chosen <= MAX_NUMBERED ? 9 : 5, color: count(data.chosen).map(colourOf), opacity: 1, line: { color: INK, width: 1 } };
  return { marker, textposition: "top center", textfont: { color: INK, size: 15 } };
}

// Three objectives in space, seen from the best side.
function solidFigure(data) {
  const [xaxis, yaxis, zaxis] = data.axes.map((axis) => ({
    ...axisLayout(axis, `${literal(shortened(axis.name, 24))}<br>(${senseOf(axis)})`),
    nticks: 6, showspikes: false, gridcolor: "#cfd7e0",
  }));
  if (data.axes[2].sign > 0) zaxis.range.reverse();
  const distance = innerWidth < 700 ? 2.1 : 1.4;
  const eye = { x: -distance * data.axes[0].sign, y: -distance * data.axes[1].sign, z: 0.6 * distance };
  const scene = { xaxis, yaxis, zaxis, camera: { eye, center: { x: 0, y: 0, z: -0.18 } }, aspectmode: "cube", dragmode: "turntable" };
  return {
    ...scatter(data, [0, 1, 2], { type: "scatter3d" }),
    layout: layoutWith({ scene, margin: { l: 0, r: 0, t: 0, b: 0 } }),
    key: `${scatterKey(data)} Drag to turn the plot.`,
  };
}

// The area that the chosen rows cover in two objectives.
function staircase({ axes, values: [xs, ys], chosen, groups }) {
  const x = [], y = [];
  let level = axes[1].ref;
  for (const place of count(chosen).sort((a, b) => axes[0].sign * (xs[a] - xs[b]))) {
    if (groups[place] < 0 || axes[1].sign * (ys[place] - level) >= 0) continue;
    x.push(xs[place], xs[place]);
    y.push(level, (level = ys[place]));
  }
  x.push(axes[0].ref, axes[0].ref, x[0]);
  y.push(level, axes[1].ref, axes[1].ref);
  return { x, y, mode: "lines", fill: "toself", fillcolor: "rgba(11, 92, 148, 0.07)", line: { color: "#9dbbd1", width: 1 }, hoverinfo: "skip" };
}

function roundTicks(axis) {
  const [low, high] = axis.range;
  if (high === low) return [low];
  if (axis.isLog && high > 100 * low) {
    const powers = roundTicks({ range: axis.range.map(Math.log10) });
    return powers.filter(Number.isInteger).map((power) => 10 ** power);
  }
  const unit = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = unit * [1, 2, 5, 10].find((factor) => (high - low) / (factor * unit) <= 6);
  const first = Math.ceil(low / step);
  return count(Math.floor(high / step) - first + 1).map((i) => (first + i) * step);
}

// Parallel coordinates, made of plain lines: Plotly's own kind cannot name the row under the pointer.
function parallelFigure(data) {
  const d = data.axes.length, chosen = count(data.chosen), others = count(data.rows.length).slice(data.chosen);
  const ranges = data.axes.map((axis) => drawnRange(axis, 0));
  const heightAt = (j, value) => {
    const share = ((data.axes[j].isLog ? Math.log10(value) : value) - ranges[j][0]) / (ranges[j][1] - ranges[j][0]);
    return data.axes[j].sign > 0 ? 1 - share : share;
  };
  const height = (j, place) => heightAt(j, data.values[j][place]);
  // Every second row runs backward, so that all make one path whose joints lie hidden on the axes.
  const lines = (places, line, steps = 1) => {
    const x = [], y = [], owners = [], last = (d - 1) * steps;
    places.forEach((place, i) => {
      for (let taken = 0; taken <= last; taken++) {
        const step = i % 2 ? last - taken : taken, j = Math.floor(step / steps), part = (step % steps) / steps;
        x.push(step / steps);
        y.push(part ? (1 - part) * height(j, place) + part * height(j + 1, place) : height(j, place));
        owners.push(place);
      }
      if (line.width > 1) [x, y, owners].forEach((list) => list.push(null)); // Its joint would show.
    });
    const markers = { mode: "markers", marker: { color: line.color } };
    return { x, y, mode: "lines", line: { simplify: false, ...line }, ...(d === 1 && markers), ...hoverOf(data, owners) };
  };
  const opacityOf = (places) => Math.min(0.55, 0.55 * (30 / places.length) ** 0.5);
  // Lines of one trace do not darken each other, so many traces show where the crowd is dense.
  const batches = count(Math.min(others.length, 24)).map((first, _, all) => others.filter((_, i) => i % all.length === first));
  const byColour = COLOURS.map((colour) => [colour, chosen.filter((place) => colourOf(place) === colour)]);
  const steps = data.chosen <= MAX_NUMBERED ? STEPS_BETWEEN_AXES : 1;
  // A row's number stands on the axis where the other chosen rows leave it the most room.
  const roomAt = (j, place) => Math.min(...chosen.map((other) => (other === place ? 1 : Math.abs(height(j, other) - height(j, place)))));
  const homes = chosen.map((place) => (steps > 1 ? count(d).reduce((a, b) => (roomAt(b, place) > roomAt(a, place) ? b : a)) : d - 1));
  const traces = [
    ...batches.map((places) => lines(places, { color: `rgba(110, 124, 140, ${opacityOf(others)})`, width: others.length > 300 ? 0.5 : 1 })),
    { ...lines(data.rival, { color: INK, width: 1.5, dash: "dash" }), hoverinfo: "skip" },
    ...byColour.map(([color, places]) => lines(places, { color, width: steps > 1 ? 2.5 : 1 }, steps)),
    { x: count(d).flatMap((j) => [j, j, null]), y: count(d).flatMap(() => [0, 1, null]), mode: "lines", line: { color: INK, width: 1.2 }, hoverinfo: "skip" },
    { x: count(d), y: data.axes.map((axis, j) => heightAt(j, axis.ref)), mode: "markers", marker: { symbol: "x", size: 9, color: INK }, hovertext: "the reference point", hoverinfo: "text" },
    { x: homes, y: homes.map((j, place) => height(j, place)), ...badges(data, chosen), ...hoverOf(data, chosen) },
  ];
  const focus = (place) => {
    const members = place === null ? [] : membersOf(data, place), own = place === null ? [] : [place];
    const color = place < data.chosen ? colourOf(place) : INK;
    const veil = { x: [-1, d, d, -1], y: [-1, -1, 2, 2], mode: "none", fill: "toself", fillcolor: `rgba(255, 255, 255, ${own.length && 0.7})` };
    return [veil, { ...lines(members, { color, width: members.length > 100 ? 0.5 : 1 }), opacity: Math.max(opacityOf(members), 0.3) }, lines(own, { color, width: 5 })];
  };
  const ticks = data.axes.flatMap((axis, j) => roundTicks(axis).map((tick) => ({
    x: j, y: heightAt(j, tick), text: numberText(tick, digitsOf(axis)), showarrow: false, xanchor: "right", xshift: -10,
    font: { size: 11 }, bgcolor: "rgba(255, 255, 255, 0.8)", borderpad: 0,
  })));
  const ticktext = data.axes.map((axis) => `<b>${wrapped(axis.name, d > 6 || innerWidth < 700 ? 11 : 18)}</b><br>${senseOf(axis).replace(" better", "<br>better")}`);
  return {
    traces,
    focus,
    minWidth: 74 * d,
    layout: layoutWith({
      xaxis: { range: [-0.15, d - 0.85], tickvals: count(d), ticktext, tickangle: 0, tickfont: { size: 11 }, showgrid: false, zeroline: false, fixedrange: true, automargin: true },
      yaxis: { range: [-0.04, 1.04], visible: false, fixedrange: true },
      annotations: ticks,
      margin: { l: 36, r: 30, t: 12, b: 56 },
    }),
    key: "Each line is a row, and the chosen ones are coloured. The best value of every objective is at the top, and × marks the reference point."
      + (data.rival.length ? " Dashed lines are your own pick." : ""),
  };
}

// A name on a few lines, broken after a space or an underscore where it can be.
function wrapped(name, width) {
  const lines = shortened(name, 3 * width).match(new RegExp(`.{1,${width}}$|.{1,${width - 1}}[ _]|.{${width}}`, "gsu")) ?? [];
  return lines.map(literal).join("<br>");
}

// The share of the whole volume against the number of rows.
function sharesFigure(data) {
  const { sizes, running, rivalSize } = data, ks = sizes.map((size) => size.k), chosen = count(data.chosen);
  const about = (isEstimate) => (isEstimate ? "about " : "");
  const steps = (places) => ({ x: places.map((place) => place + 1), y: places.map((place) => running[place]) });
  const isOpen = sizes.some((size) => size.bound > size.share + 1e-6);
  const disc = badges(data, chosen);
  const best = (some) => ({ x: some.map((size) => size.k), y: some.map((size) => size.share) });
  // Where a point lies under a chosen row's disc, the pointer must find the disc.
  const apart = sizes.filter((size) => !(Math.abs(size.share - running[size.k - 1]) < 0.03));
  const traces = [
    {
      ...best(apart), mode: "none", showlegend: false, hoverinfo: "text",
      hovertext: apart.map((size) => `${size.k} of the rows can cover ${about(size.isEstimate)}${percentText(size.share)}`),
    },
    {
      name: `the best found${data.hasKeptRows ? " with the kept rows" : ""}${sizes.some((size) => size.isEstimate) ? " (estimated)" : ""}`,
      ...best(sizes), mode: "lines+markers", line: { color: GREY, width: 2 }, marker: { size: 6 }, hoverinfo: "skip",
    },
    { name: "upper bound", x: ks, y: sizes.map((size) => size.bound), mode: "lines", line: { color: GREY, width: 1, dash: "dot" }, fill: "tonexty", fillcolor: "rgba(135, 147, 161, 0.15)", hoverinfo: "skip", visible: isOpen },
    {
      name: "the chosen rows, one by one", ...steps(chosen), ...disc, marker: { ...disc.marker, size: data.chosen > 12 ? 8 : 18 }, mode: data.chosen > 12 ? "markers" : disc.mode,
      customdata: chosen, hoverinfo: "text",
      hovertext: chosen.map((place) => `<b>${literal(nameOf(data, place))}</b><br>brings the share to ${about(data.isEstimate)}${percentText(running[place] ?? 0)}`),
    },
  ];
  if (rivalSize) {
    const marker = { symbol: "diamond-open", size: 13, color: INK, line: { width: 1.5 } };
    traces.push({ name: "your own pick", x: [rivalSize.k], y: [rivalSize.share], mode: "markers", marker, hoverinfo: "text", hovertext: `your own pick covers ${about(data.isEstimate)}${percentText(rivalSize.share)}` });
  }
  const last = Math.max(...ks, rivalSize?.k ?? 1);
  return {
    traces,
    focus: (place) => [{ ...steps(place === null || data.groups[place] < 0 ? [] : [data.groups[place]]), mode: "markers", marker: { ...RING, size: 25 } }],
    layout: layoutWith({
      xaxis: { title: { text: "number of rows, k" }, range: [0.4, 1.05 * last], gridcolor: GRID, zeroline: false, fixedrange: true, ...(last <= 10 && { dtick: 1 }) },
      yaxis: { title: { text: "share of the whole volume" }, range: [0, 1.04], tickformat: ".0%", gridcolor: GRID, zeroline: false, fixedrange: true },
      showlegend: true,
      legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal", itemclick: false, itemdoubleclick: false },
    }),
  };
}
