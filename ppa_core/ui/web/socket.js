// The live socket. One request is in flight, and the next is sent before the last reply is drawn.

import { events, latestStamp, pendingEdits } from "./edits.js";
import { drawLive } from "./slots.js";

const LEAST_GAP_MS = 10; // well within the server's limit on the rate
const LONGEST_RETRY_MS = 30_000;

/** @type {WebSocket | null} */
let socket = null;
let [token, page] = ["", ""];
let [ready, asked, answered, askedAt, failures, timer] = [false, 0, 0, 0, 0, 0];

export const isLive = () => ready;

/** @param {string} visitor @param {string} openPage */
export function connect(visitor, openPage) {
  page = openPage;
  if (visitor === token && (socket || failures > 3)) return;
  [token, failures] = [visitor, visitor === token ? failures : 0];
  open();
}

function open() {
  clearTimeout(timer);
  socket?.close();
  const address = new URL("_ppa/live", location.href);
  address.protocol = address.protocol.replace("http", "ws");
  const opened = (socket = new WebSocket(address));
  setReady(false);
  opened.onopen = () => opened.send(JSON.stringify({ visitor: token }));
  opened.onmessage = ({ data }) => opened === socket && receive(JSON.parse(data));
  opened.onclose = () => {
    if (opened !== socket) return;
    socket = null;
    setReady(false);
    timer = setTimeout(open, Math.min(500 * 2 ** failures++, LONGEST_RETRY_MS));
  };
}

/** @param {boolean} now */
function setReady(now) {
  [ready, asked, answered] = [now, 0, 0];
  document.documentElement.dataset.ppaLive = String(now);
}

/** @param {{ ready?: boolean, stamp?: number | null, parts?: Record<string, string> }} reply */
function receive({ ready: greeted, stamp, parts }) {
  if (greeted) {
    failures = 0;
    setReady(true);
  }
  // A refused value needs no word here: the rerun that commits it gives the notice.
  answered = Math.max(answered, stamp ?? asked);
  ask();
  if (parts && stamp) drawLive(parts, stamp);
}

function ask() {
  const edits = pendingEdits();
  if (!ready || answered < asked || asked === latestStamp()) return;
  if (!edits.length || edits.some(([, kind]) => kind !== "set")) return;
  const early = askedAt + LEAST_GAP_MS - performance.now();
  if (early > 0) return void setTimeout(ask, early);
  [asked, askedAt] = [latestStamp(), performance.now()];
  socket?.send(JSON.stringify({ page, edits }));
}

events.addEventListener("edit", ask);
