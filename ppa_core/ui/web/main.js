// Hands each of the dashboard's elements to the module that serves it.

import "./clicker.js";
import "./focus.js";
import { mountDock } from "./dock.js";
import { setOutbox } from "./edits.js";
import { keep } from "./keeper.js";
import { locateLibraries } from "./libraries.js";
import { mountSlot } from "./slots.js";

/** @param {Mount} mount */
export default function ({ data, parentElement, setStateValue }) {
  locateLibraries(data.scripts);
  if (data.role === "outbox") return setOutbox((message) => setStateValue("message", message));
  if (data.role === "dock") return mountDock(parentElement);
  if (data.role === "keeper") return keep(data);
  return mountSlot(parentElement, data);
}
