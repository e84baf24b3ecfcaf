// The report's behaviour: it draws the figures, switches between views, and links them to the table.
"use strict";

const CONFIG = { responsive: true, displayModeBar: false, scrollZoom: false, showTips: false };
const MAX_MEMBERS_NAMED = 8;
// A pointer that only passes over a row does not redraw the plots.
const SETTLING_MILLISECONDS = 40;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Of some buttons, one is pressed at a time.
function makeSwitch(buttons, onPress) {
  const press = (position) => {
    buttons.forEach((button, i) => button.setAttribute("aria-pressed", i === position));
    return onPress(position);
  };
  buttons.forEach((button, i) => button.addEventListener("click", () => press(i)));
  return press(0);
}

// One shortlist. The row in focus is the one pointed at, or else the one last clicked.
class Shortlist {
  figures = new Map();
  pinned = null;
  shown = null;

  constructor(article) {
    this.find = (selector) => article.querySelector(selector);
    this.data = JSON.parse(this.find("script").textContent);
    this.lines = [...article.querySelectorAll(".chosen tbody tr")].slice(0, this.data.chosen);
    this.lines.forEach((line, place) => {
      line.querySelector(".badge").style.background = colourOf(place);
      line.onmouseenter = () => this.point(place);
      line.onmouseleave = () => this.point(null);
      line.onclick = () => this.pin(place);
      line.onkeydown = (event) => event.key === "Enter" && this.pin(place);
    });
  }

  async open() {
    const frame = this.find(".chosen").parentElement;
    this.find(".overflow").hidden = frame.scrollWidth <= frame.clientWidth && frame.scrollHeight <= frame.clientHeight;
    await this.drawFront();
    await this.draw(this.find(".shares"), sharesFigure(this.data));
  }

  // A browser allows only a few WebGL plots at once.
  close() {
    this.figures.forEach((_, plot) => Plotly.purge(plot));
    this.figures.clear();
  }

  drawFront() {
    const { data } = this, d = data.axes.length;
    const show = (figure) => {
      const plot = this.find(".front");
      plot.style.minWidth = `${figure.minWidth ?? 0}px`;
      plot.style.height = figure.height ? `${figure.height}px` : "";
      this.find(".key").textContent = `${figure.key} Point at a row here or in the table to see it in both, and click to hold it.`;
      return this.draw(plot, figure);
    };
    if (d <= 2) return show(d === 2 ? pairsFigure(data, [[0, 1]]) : parallelFigure(data));

    const lists = ["across", "upward"].map((ariaLabel, position) => element(
      "select", { ariaLabel }, ...data.axes.map((axis, j) => new Option(axis.name, j, false, j === position))));
    const picked = () => pairsFigure(data, [lists.map((list) => Number(list.value))]);
    const pair = element("span", { onchange: () => show(picked()) }, lists[1], " against ", lists[0]);
    const views = d === 3
      ? [["Pair by pair", () => pairsFigure(data, [[0, 1], [0, 2], [1, 2]])], ["In space", () => solidFigure(data)]]
      : [["All objectives", () => parallelFigure(data)], ["Two at a time", picked]];
    const buttons = views.map(([name]) => element("button", { type: "button" }, name));
    this.find(".controls").replaceChildren(element("span", { className: "switch" }, ...buttons), pair);
    return makeSwitch(buttons, (position) => {
      const [, figure] = views[position];
      pair.hidden = figure !== picked;
      return show(figure());
    });
  }

  tracesOf(figure) {
    const marks = figure.focus(this.shown).map((trace) => ({ ...trace, hoverinfo: "skip", showlegend: false }));
    return [...figure.traces, ...marks];
  }

  async draw(plot, figure) {
    this.figures.set(plot, figure);
    await Plotly.newPlot(plot, this.tracesOf(figure), figure.layout, CONFIG);
    const placeIn = (event) => event.points[0].customdata ?? null;
    plot.on("plotly_hover", (event) => this.point(placeIn(event)));
    plot.on("plotly_unhover", () => this.point(null));
    plot.on("plotly_click", (event) => this.pin(placeIn(event), true));
    plot.onmouseleave = () => this.point(null);
  }

  point(place) {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.focus(place ?? this.pinned), SETTLING_MILLISECONDS);
  }

  // A second click in the table lets go. A plot in space repeats its click, so it only ever holds.
  pin(place, holds = false) {
    this.pinned = place === this.pinned && !holds ? null : place;
    this.point(null);
  }

  focus(place) {
    if (place === this.shown) return;
    this.shown = place;
    const active = place === null || place < this.data.chosen ? place : this.data.groups[place];
    this.lines.forEach((line, i) => line.classList.toggle("active", i === active));
    this.find(".members").textContent = place === null ? "" : this.sentenceOn(place);
    this.figures.forEach((figure, plot) => Plotly.react(plot, this.tracesOf(figure), plot.layout, CONFIG));
  }

  sentenceOn(place) {
    const { data } = this, name = nameOf(data, place), group = data.groups[place];
    if (data.isExcluded[place]) return `${name} was excluded from the choice.`;
    if (group < 0) return `${name} is outside the reference point, so it covers nothing.`;
    if (group !== place) return `${name} was not chosen. ${nameOf(data, group)} stands for it.`;
    const names = membersOf(data, place).slice(0, MAX_MEMBERS_NAMED).map((member) => nameOf(data, member));
    const rest = data.counts[place] - 1 - names.length;
    if (rest) names.push(`${rest.toLocaleString("en")} more`);
    return `${name} stands for ${names.length ? new Intl.ListFormat("en").format(["itself", ...names]) : "itself alone"}.`;
  }
}

const articles = [...document.querySelectorAll("article")];
const shortlists = articles.map((article) => new Shortlist(article));
makeSwitch([...document.querySelectorAll("nav button")], async (position) => {
  shortlists.forEach((shortlist) => shortlist.close());
  articles.forEach((article, i) => (article.hidden = i !== position));
  await shortlists[position].open();
  document.body.dataset.drawn = position;
});
// Paper is narrower than the screen.
matchMedia("print").onchange = () => document.querySelectorAll("article:not([hidden]) .plot").forEach((plot) => Plotly.relayout(plot, { autosize: true }));
