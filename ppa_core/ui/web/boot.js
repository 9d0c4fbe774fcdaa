// Streamlit runs this from memory, where an import has no address to be relative to.
// A page is one level below the app's root, or is the root itself, so its own address serves.

/** @param {Mount} mount */
export default async function (mount) {
  const main = await import(new URL(`${mount.data.scripts.web}main.js`, location.href).href);
  return main.default(mount);
}
