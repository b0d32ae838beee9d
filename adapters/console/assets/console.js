// Conveniences for every page. Each form works without them.

const openDialog = () => document.querySelector(".dialog[open]");
const controlsOf = (dialog) => [...dialog.querySelectorAll(".sheet :is(input:not([type=hidden]), select, textarea, button)")];

function close(dialog) {
  dialog.open = false;
  dialog.querySelector("summary").focus();
}

document.addEventListener("toggle", ({ target }) => {
  if (target.matches(".dialog[open]")) (target.querySelector("[aria-invalid]") ?? controlsOf(target)[0]).focus();
}, true);

document.addEventListener("keydown", (event) => {
  const dialog = openDialog();
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.target.form?.requestSubmit();
  } else if (event.key === "Escape" && dialog) {
    close(dialog);
  } else if (event.key === "Tab" && dialog) {
    const controls = event.shiftKey ? controlsOf(dialog).reverse() : controlsOf(dialog);
    if (event.target !== controls.at(-1)) return;
    event.preventDefault();
    controls[0].focus();
  }
});

document.addEventListener("click", async ({ target }) => {
  if (target.matches("[data-close]")) close(target.closest(".dialog"));
  if (!target.matches("[data-copy]")) return;
  const text = target.closest(".snippet").querySelector("pre");
  getSelection().selectAllChildren(text);
  // Browsers offer the clipboard only over HTTPS and on localhost.
  const copied = await navigator.clipboard?.writeText(text.textContent).then(() => true, () => false);
  target.textContent = copied ? "Copied" : "Selected";
});

// A link carries its token after the #, which reaches no server, log or referrer.
function takeToken() {
  const tokens = document.querySelectorAll("input[name=token]");
  if (!tokens.length || !location.hash) return;
  for (const token of tokens) {
    token.value = location.hash.slice(1);
    token.closest(".field").classList.add("given");
  }
  history.replaceState(null, "", location.pathname);
}
takeToken();
addEventListener("hashchange", takeToken);

const log = document.querySelector("[data-follow]");
if (log) {
  const events = new EventSource(log.dataset.follow);
  log.scrollTop = log.scrollHeight;
  events.onmessage = ({ data, lastEventId }) => {
    if (Number(lastEventId) <= Number(log.dataset.after)) return;
    const atEnd = log.scrollHeight - log.scrollTop - log.clientHeight < 24;
    log.append(data);
    if (atEnd) log.scrollTop = log.scrollHeight;
  };
  events.addEventListener("end", () => {
    events.close();
    location.replace(log.dataset.then);
  });
}

async function refresh() {
  const part = document.querySelector("[data-live]");
  if (!part) return;
  const busy = document.hidden || part.contains(document.activeElement) || part.querySelector("[open]");
  const reply = busy ? null : await fetch(part.dataset.live).catch(() => null);
  if (reply?.ok) {
    const fresh = new DOMParser().parseFromString(await reply.text(), "text/html").getElementById(part.id);
    if (!fresh) return;
    part.replaceWith(fresh);
  }
  setTimeout(refresh, 2000);
}
setTimeout(refresh, 2000);
