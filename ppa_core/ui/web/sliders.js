// Range inputs that report while they are dragged, each with its admissible interval painted on its track.

const STEPS = 400;
const PATIENCE_MS = 350; // after the verdict has come, how long the curves may hold back the next value
const RESEND_MS = 2500; // a message can be lost when another widget cuts its rerun short

// The sliders share one line to the server, with one value in flight.
function newLine(panel) {
  const prefix = Math.random().toString(36).slice(2);
  const waiting = new Map();
  let flight = null, count = 0, timer = 0;

  function send() {
    clearTimeout(timer);
    flight = null;
    const [slider] = waiting.keys();
    if (!slider) return;
    flight = { slider, move: { ...waiting.get(slider), name: slider.data.name, id: `${prefix}-${++count}` }, acknowledged: false };
    waiting.delete(slider);
    panel.trigger("move", flight.move);
    timer = setTimeout(() => {
      if (!waiting.has(slider) && slider.input.isConnected) waiting.set(slider, flight.move);
      send();
    }, RESEND_MS);
  }

  window.addEventListener("ppa-drawn", ({ detail }) => detail === flight?.move.id && send());
  return {
    submit(slider, move) {
      waiting.set(slider, move);
      if (!flight) send();
    },
    acknowledge(id) {
      if (id !== flight?.move.id || flight.acknowledged) return;
      flight.acknowledged = true;
      clearTimeout(timer);
      timer = setTimeout(send, PATIENCE_MS);
    },
    // Whether the server has yet to see this slider's latest value.
    owes: (slider) => waiting.has(slider) || (flight?.slider === slider && !flight.acknowledged),
  };
}

function build(parent, line) {
  const root = parent.appendChild(document.createElement("div"));
  root.className = "ppa-slider";
  root.innerHTML = `<div><b></b><span></span></div><input type="range" role="slider" min="0" max="${STEPS}">`;
  const slider = { root, input: root.querySelector("input"), held: false, moved: false };
  const submit = () => line.submit(slider, { value: slider.value, dragging: slider.held });
  const hold = () => (slider.held = true);
  const release = () => {
    const moved = slider.held && slider.moved;
    slider.held = slider.moved = false;
    if (moved) submit();
  };
  slider.input.addEventListener("input", () => {
    slider.value = valueAt(slider, slider.input.valueAsNumber / STEPS);
    slider.moved = slider.held;
    announce(slider);
    submit();
  });
  slider.input.addEventListener("pointerdown", hold);
  slider.input.addEventListener("keydown", (event) => event.repeat && hold());
  for (const name of ["pointerup", "pointercancel", "touchend", "keyup", "blur"]) slider.input.addEventListener(name, release);
  return slider;
}

function valueAt({ data, low, high }, share) {
  const value = data.log ? low * (high / low) ** share : Math.round((low + (high - low) * share) * 1e9) / 1e9;
  return Number(value.toPrecision(data.log ? 3 : 4));
}

function shareOf({ data, low, high }, value) {
  const share = data.log ? Math.log(Math.max(value, low) / low) / Math.log(high / low) : (value - low) / (high - low);
  return Math.min(Math.max(share, 0), 1);
}

// A value set elsewhere: move the thumb, on a track that reaches it.
function adopt(slider) {
  const { value, log } = slider.data;
  let { low, high } = slider.data;
  if (log && value > 0 && (value < low || value > high)) {
    const factor = 10 ** Math.round(Math.log10(value / Math.sqrt(low * high)));
    [low, high] = [low * factor, high * factor];
  }
  while (!log && low === -high && Math.abs(value) > high) [low, high] = [2 * low, 2 * high];
  Object.assign(slider, { value, low, high });
  slider.input.value = Math.round(STEPS * shareOf(slider, value));
}

function announce({ input, value, low, high, data }) {
  const attributes = { label: `${data.symbol} (${data.name})`, valuenow: value, valuemin: low, valuemax: high, valuetext: value };
  for (const [name, text] of Object.entries(attributes)) input.setAttribute(`aria-${name}`, text);
  input.setAttribute("aria-description", `${data.help} Admissible: ${data.text}`);
}

function paint(slider) {
  const { root, data } = slider;
  const ends = data.interval?.map((end, side) => (end === null ? side : shareOf(slider, end))) ?? [0, 0];
  // The thumb's centre travels between points half a thumb from each end of the track.
  const place = (share) => (share % 1 ? `calc(9px + (100% - 18px) * ${share})` : `${100 * share}%`);
  root.style.setProperty("--from", place(ends[0]));
  root.style.setProperty("--to", place(ends[1]));
  root.classList.toggle("outside", !data.ok);
  root.title = data.help;
  root.querySelector("b").textContent = data.symbol;
  root.querySelector("span").textContent = `${data.ok ? "" : "✗ "}${data.interval && !data.ok ? "needs " : ""}${data.text}`;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const panel = (parentElement.ppaSliders ??= { sliders: [] });
  panel.trigger = setTriggerValue;
  const line = (panel.line ??= newLine(panel));
  line.acknowledge(data.ack);
  data.sliders.forEach((given, index) => {
    const slider = (panel.sliders[index] ??= build(parentElement, line));
    slider.data = given;
    if (!slider.held && !line.owes(slider) && given.value !== slider.value) adopt(slider);
    announce(slider);
    paint(slider);
  });
}
