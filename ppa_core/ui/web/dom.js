/**
 * A new last child.
 * @template {keyof HTMLElementTagNameMap} Name
 * @param {Element} parent @param {Name} name @param {Record<string, string | number>} attributes
 */
export function child(parent, name, attributes = {}) {
  const element = parent.appendChild(document.createElement(name));
  setAttributes(element, attributes);
  return element;
}

/** Only what differs is touched, as each change costs the browser a look at its styles.
 * @param {Element} element @param {Record<string, string | number | boolean>} attributes */
export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (element.getAttribute(name) !== String(value)) element.setAttribute(name, String(value));
  }
}

/** @param {Element} element @param {string} text */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @param {number} value */
export const clamp = (value, low = 0, high = 1) => Math.min(Math.max(value, low), high);
