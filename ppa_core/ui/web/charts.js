// Plotly charts that update in place. legend.js and player.js are loaded ahead of this file.

const AXES = ["xaxis", "yaxis"];
const PAUSE_MS = 300;
const CONFIG = { displaylogo: false, doubleClick: false, showTips: false, modeBarButtons: [["toImage"]] };

// Pages are one level below the app's root, or are the root itself, so a relative address finds the script.
function loadPlotly(address) {
  return (window.ppaPlotly ??= new Promise((resolve, reject) => {
    const script = document.head.appendChild(document.createElement("script"));
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => reject((window.ppaPlotly = undefined));
    script.src = address;
  }));
}

function build(parent) {
  const root = parent.appendChild(document.createElement("div"));
  root.className = "ppa-charts";
  root.setAttribute("role", "figure");
  root.innerHTML = '<div class="ppa-legend"></div><div class="ppa-panels"></div>';
  const view = { root, legend: root.firstChild, grid: root.lastChild, panels: [], hidden: new Set(), step: null };
  view.redraw = () => {
    view.frame ||= requestAnimationFrame(() => {
      view.frame = 0;
      if (root.isConnected && window.Plotly) draw(view);
    });
  };
  // Sizes are noted when they change: asking for one during a draw would make the browser lay the page out early.
  view.sizes = new ResizeObserver((entries) => {
    for (const { target, contentRect } of entries) Object.assign(target.panel, { width: contentRect.width, height: contentRect.height });
    view.redraw();
  });
  return view;
}

function addPanel(view) {
  const cell = view.grid.appendChild(document.createElement("div"));
  const panel = { cell, plot: cell.appendChild(document.createElement("div")), held: {}, zoom: {} };
  panel.reset = Object.assign(cell.appendChild(document.createElement("button")), { textContent: "Reset zoom", hidden: true });
  panel.reset.onclick = () => {
    Object.assign(panel, { held: {}, zoom: {} });
    view.redraw();
  };
  cell.panel = panel;
  view.sizes.observe(cell);
  view.panels.push(panel);
}

function listen(view, panel) {
  panel.plot.on("plotly_doubleclick", panel.reset.onclick);
  panel.plot.on("plotly_relayout", (change) => {
    for (const name of AXES) {
      if (Object.keys(change).some((key) => key.startsWith(`${name}.range[`))) panel.zoom[name] = [...panel.plot.layout[name].range];
    }
    panel.reset.hidden = !Object.keys(panel.zoom).length;
  });
  // Plotly's own click needs a hover first, and is lost when the map is redrawn as its cells arrive.
  panel.plot.addEventListener("pointerdown", (down) => {
    if (down.button || !down.target.classList.contains("nsewdrag")) return;
    const values = valuesAt(panel.plot, down.target.getBoundingClientRect(), down);
    const still = (up) => Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < 5;
    if (values) addEventListener("pointerup", (up) => still(up) && view.trigger("pick", values), { once: true, capture: true });
  });
}

// The parameter values of the map's cell under the pointer, if this is a map.
function valuesAt(plot, area, { clientX, clientY }) {
  const trace = plot.data.find((trace) => trace.meta?.pick);
  if (!trace) return null;
  const entry = ({ name, values }, edges, { range: [low, high], type }, share) => {
    const along = low + share * (high - low);
    const passed = edges.filter((edge) => edge <= (type === "log" ? 10 ** along : along)).length;
    return [name, values[Math.min(Math.max(passed - 1, 0), values.length - 1)]];
  };
  return Object.fromEntries([
    entry(trace.meta.pick.columns, trace.x, plot.layout.xaxis, (clientX - area.left) / area.width),
    entry(trace.meta.pick.rows, trace.y, plot.layout.yaxis, (area.bottom - clientY) / area.height),
  ]);
}

// Keep the old range while the curves fit it and fill a fair part of it; when they outgrow it, leave room.
function steady(held, wanted, isLog) {
  if (!held) return wanted;
  const slack = isLog ? 0 : 0.1 * (wanted[1] - wanted[0]);
  const fits = held[0] <= wanted[0] && wanted[1] - slack <= held[1];
  if (fits && wanted[1] - wanted[0] > 0.4 * (held[1] - held[0])) return held;
  return fits || isLog ? wanted : [wanted[0], wanted[1] + 3 * slack];
}

function themed(view, panel, figure, theme) {
  const { scene } = view.data;
  const layout = { ...figure.layout, showlegend: false, height: panel.height, width: panel.width, hovermode: "closest" };
  layout.margin = { l: 4.6 * theme.size, r: 12, t: layout.title.text ? 2 * theme.size : 12, b: 3.2 * theme.size };
  layout.paper_bgcolor = layout.plot_bgcolor = "rgba(0,0,0,0)";
  layout.font = { family: theme.font, color: theme.ink, size: theme.size - 1 };
  layout.title = { ...layout.title, font: { size: theme.size + 1, weight: 600 } };
  layout.modebar = { bgcolor: "rgba(0,0,0,0)", color: "#8a8f9c", activecolor: theme.ink };
  layout.hoverlabel = { namelength: -1 };
  for (const name of AXES) {
    const axis = { zeroline: false, automargin: Boolean(layout[name].ticktext), showline: true, ...layout[name] };
    axis.title = { ...axis.title, font: { size: theme.size } };
    Object.assign(axis, { gridcolor: "rgba(138,143,156,0.22)", linecolor: "#8a8f9c", zerolinecolor: "#8a8f9c" });
    if (axis.range && scene !== null) axis.range = panel.held[name] = steady(panel.held[name], axis.range, axis.type === "log");
    if (panel.zoom[name]) Object.assign(axis, { range: panel.zoom[name], autorange: false });
    layout[name] = axis.range ? { ...axis, range: [...axis.range] } : axis;
  }
  // A finger on a chart should scroll the page.
  return matchMedia("(pointer: coarse)").matches ? { ...layout, dragmode: false } : layout;
}

function draw(view) {
  const style = getComputedStyle(view.root);
  const theme = { ink: style.color, font: style.fontFamily, size: parseFloat(style.fontSize) };
  const figures = JSON.parse(JSON.stringify(view.data.figures).replaceAll(`"color":"${view.data.ink}"`, `"color":"${theme.ink}"`));
  while (view.panels.length < figures.length) addPanel(view);
  for (const panel of view.panels.splice(figures.length)) {
    window.Plotly.purge(panel.plot);
    view.sizes.unobserve(panel.cell);
    panel.cell.remove();
  }
  if (!view.panels.every((panel) => panel.width)) return;
  drawLegend(view, figures);
  drawPlayer(view, figures);
  figures.forEach((figure, index) => {
    const panel = view.panels[index];
    if (panel.scene !== view.data.scene) Object.assign(panel, { scene: view.data.scene, held: {}, zoom: {} });
    const traces = figure.data.map((trace) => ({ ...revealed(trace, view.step), visible: !view.hidden.has(trace.meta?.label) }));
    for (const trace of traces) if (trace.type === "scatter") trace.line = { ...trace.line, simplify: false };
    const fresh = !panel.plot.on;
    const layout = themed(view, panel, figure, theme);
    const frame = JSON.stringify([layout, traces.map(({ x, y, ...style }) => style)]);
    // With a transition, even an instant one, Plotly redraws only the curves.
    if (frame === panel.frame && traces.every((trace) => trace.mode === "lines")) layout.transition = { duration: 0 };
    panel.frame = frame;
    window.Plotly.react(panel.plot, traces, layout, CONFIG);
    panel.reset.hidden = !Object.keys(panel.zoom).length;
    if (fresh) listen(view, panel);
  });
  view.root.dataset.draws = Number(view.root.dataset.draws ?? 0) + 1;
  view.root.dataset.ack = view.data.ack;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const view = (parentElement.ppaCharts ??= build(parentElement));
  Object.assign(view, { data, trigger: setTriggerValue });
  view.root.setAttribute("aria-label", data.label);
  // Heights are given for a screen 768 pixels high, and grow with a taller one.
  view.root.style.setProperty("--height", `clamp(${data.height}px, ${data.height / 7.68}vh, ${1.5 * data.height}px)`);
  // Said before drawing, so that the server works on the next value while this one is painted.
  window.dispatchEvent(new CustomEvent("ppa-drawn", { detail: data.ack }));
  clearTimeout(view.pause);
  const failed = () => (view.legend.textContent = "The chart library did not load. Reload the page.");
  const paint = () => loadPlotly(data.library).then(() => view.root.isConnected && draw(view), failed);
  view.pause = setTimeout(paint, data.minor && view.panels.length ? PAUSE_MS : 0);
  // Plotly keeps listeners on a chart, which would outlive its page.
  return () => setTimeout(() => view.root.isConnected || view.panels.forEach((panel) => window.Plotly?.purge(panel.plot)), 1000);
}
