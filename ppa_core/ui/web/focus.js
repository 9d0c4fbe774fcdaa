// A rerun may remove the control that has the focus, as "Present" does. The keyboard then carries on from the page's top.

/** @type {EventTarget | null} */
let last = null;

function recover() {
  const main = document.querySelector("[data-testid=stMain]");
  const lost = last instanceof Element && !last.isConnected && document.activeElement === document.body;
  if (!lost || !(main instanceof HTMLElement)) return;
  if (!main.hasAttribute("tabindex")) main.tabIndex = -1;
  main.focus({ preventScroll: true });
}

addEventListener("focusin", ({ target }) => (last = target));
// Streamlit clears away the last rerun's elements when this one ends.
const app = document.querySelector("[data-testid=stApp]");
if (app) new MutationObserver(() => setTimeout(recover, 100)).observe(app, { attributeFilter: ["data-test-script-state"] });
