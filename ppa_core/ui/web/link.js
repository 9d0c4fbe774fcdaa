// The "Copy link" button, and word to the server when the visitor goes Back or Forward.

async function copy(field) {
  try {
    await navigator.clipboard.writeText(field.value);
    return true;
  } catch {
    field.select(); // a classroom server on plain http has no clipboard interface
    return document.execCommand("copy");
  }
}

function build(parent) {
  const root = parent.appendChild(document.createElement("div"));
  root.className = "ppa-link";
  root.innerHTML = '<button>Copy link</button><span role="status"></span><input readonly hidden aria-label="Link">';
  const [button, status, field] = root.children;
  const link = { status, field };
  button.onclick = async () => {
    field.value = `${location.origin}${location.pathname}?${link.data.query}`;
    field.hidden = false;
    const copied = (await copy(field)) ? "Copied." : "Copy it from here.";
    status.textContent = link.data.hasFile ? `${copied} A link cannot carry your file.` : copied;
  };
  window.addEventListener("popstate", () => root.isConnected && link.trigger("travel", location.search || "?"));
  return link;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const link = (parentElement.ppaLink ??= build(parentElement));
  if (data.query !== link.data?.query) {
    link.status.textContent = "";
    link.field.hidden = true;
  }
  Object.assign(link, { data, trigger: setTriggerValue });
}
