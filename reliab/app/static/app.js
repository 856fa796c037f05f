// Sends what the user does to the server, which holds the state, and draws what comes back.
"use strict";

const body = document.body;
const base = `/page/${body.dataset.page}`;
const drawn = {};
const unsent = `unsent ${base}`;
const typed = new Map(JSON.parse(sessionStorage.getItem(unsent) || "[]")); // left by a reload
let version = Number(body.dataset.version);
let queue = Promise.resolve();
let waiting = 0;
let typing, polling;

history.replaceState(null, "", location.pathname); // a cookie now holds the token

function say(text, refused) {
  const notice = document.getElementById("notice");
  notice.hidden = !text;
  notice.className = refused ? "refused" : "";
  notice.firstElementChild.textContent = text;
}

function redraw(element, html) {
  const active = element.contains(document.activeElement) ? document.activeElement : null;
  const opened = [...element.querySelectorAll("details[open]")].map((x) => x.id);
  const scrolled = [...element.querySelectorAll(".wide")].map((x) => [x.scrollLeft, x.scrollTop]);
  const held = [...element.querySelectorAll("input[data-on], select[data-on]")]
    .filter((x) => x === active || (x.dataset.on === "action" && x.value))
    .map((x) => [x.name, x.value]);
  element.innerHTML = html;
  opened.forEach((id) => document.getElementById(id)?.setAttribute("open", ""));
  element.querySelectorAll(".wide").forEach((x, i) => scrolled[i] && x.scrollTo(...scrolled[i]));
  for (const [name, value] of [...held, ...typed]) {
    const field = document.getElementsByName(name)[0];
    if (field && element.contains(field) && field.type !== "checkbox") field.value = value;
  }
  if (active) {
    const again = (active.id && document.getElementById(active.id)) || element.querySelector("a, button") || element;
    again.focus({ preventScroll: true });
    if (again.type === "text" && active.type === "text") again.setSelectionRange(active.selectionStart, active.selectionEnd);
  }
}

// The fields must show what the results rest on, even if another tab has changed that.
function agree(html) {
  const theirs = Object.assign(document.createElement("template"), { innerHTML: html }).content;
  for (const field of theirs.querySelectorAll("[name]:not([data-on])")) {
    const ours = document.getElementById(field.id);
    const key = field.type === "checkbox" ? "checked" : "value";
    if (ours && !typed.has(field.name) && ours[key] !== field[key]) ours[key] = field[key];
  }
}

function show(state) {
  if (state.version !== version) redraw(document.getElementById("form"), state.form);
  else agree(state.form);
  version = state.version;
  for (const [name, html] of Object.entries(state.outputs)) {
    if (drawn[name] !== html) redraw(document.getElementById(`part-${name}`), html);
    drawn[name] = html;
  }
  for (const place of document.querySelectorAll("[data-error]")) {
    const text = state.errors[place.dataset.error] || "";
    if (place.textContent !== text) place.textContent = text;
    document.getElementsByName(place.dataset.error)[0]?.setAttribute("aria-invalid", String(Boolean(text)));
  }
  for (const bar of document.querySelectorAll("[data-work]")) {
    const [done, total] = state.work[bar.dataset.work] || [0, 0];
    if (total) Object.assign(bar, { max: total * 1.15, value: done }); // the last part has no steps
  }
  if (Object.keys(state.work).length) polling = setTimeout(() => ask("/state"), 400);
  body.dataset.busy = typed.size || Object.keys(state.work).length ? "yes" : "no";
}

// One request at a time, so that the server sees the changes in their order.
function ask(path, options, page = base) {
  clearTimeout(polling);
  waiting += 1;
  queue = queue.then(async () => {
    try {
      const response = await fetch(page + path, options);
      if (!response.ok) return say(await response.text(), true);
      const state = await response.json();
      if (state.notice) say(state.notice, state.refused);
      if (waiting === 1 && page === base) show(state);
    } catch {
      say("reliab has stopped. Start it again with `reliab app`.", true);
    } finally {
      waiting -= 1;
    }
  });
  return queue;
}

function send(more = {}, page = base) {
  clearTimeout(typing);
  const content = JSON.stringify({ fields: Object.fromEntries(typed), ...more });
  typed.clear();
  sessionStorage.removeItem(unsent);
  body.dataset.busy = "yes";
  if (more.action) say("");
  const headers = { "Content-Type": "application/json" };
  return ask("/change", { method: "POST", headers, body: content }, page);
}

function upload(file) {
  if (!file) return;
  const most = Number(body.dataset.mostMb);
  if (file.size > most * 1e6) return say(`${file.name} is too large: the limit is ${most} MB.`, true);
  const form = new FormData();
  form.append("file", file);
  say("");
  if (typed.size) send();
  body.dataset.busy = "yes";
  ask("/open", { method: "POST", body: form });
}

document.addEventListener("input", ({ target }) => {
  if (!target.name || target.dataset.on) return;
  typed.set(target.name, target.type === "checkbox" ? (target.checked ? "on" : "") : target.value);
  sessionStorage.setItem(unsent, JSON.stringify([...typed]));
  body.dataset.busy = "yes";
  clearTimeout(typing);
  typing = setTimeout(send, target.type === "checkbox" ? 0 : 350);
});

document.addEventListener("change", ({ target }) => {
  if (target.type === "file") {
    upload(target.files[0]);
    target.value = "";
  } else if (target.dataset.on === "change") {
    typed.set(target.name, target.value);
    send();
  }
});

document.addEventListener("click", async (event) => {
  const target = event.target.closest("button, a[href^='/']");
  if (!target) return;
  if (target.id === "dismiss") {
    say("");
  } else if (target.dataset.show) {
    document.getElementById(`error-${target.dataset.show}`)?.scrollIntoView({ block: "center" });
    document.getElementsByName(target.dataset.show)[0]?.focus({ preventScroll: true });
  } else if (target.dataset.go) {
    await send({ action: target.dataset.action }, `/page/${target.dataset.go}`);
    location.assign(`/page/${target.dataset.go}`);
  } else if (target.dataset.action) {
    if (target.dataset.action === "new" && !confirm("Discard what you have entered on this page?")) return;
    for (const field of target.parentElement.querySelectorAll("[data-on='action']")) {
      typed.set(field.name, field.value);
      field.value = "";
    }
    send({ action: target.dataset.action });
  } else if (typed.size || waiting) {
    // A file, or another page, must have what has just been typed.
    event.preventDefault();
    await (typed.size ? send() : queue);
    const link = target.id ? document.getElementById(target.id) : target;
    if (link) location.assign(link.href);
    else say("Your last change is being worked through. Download it when that is done.");
  }
});

document.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!event.target.matches?.("[data-cell]") || !/[\t\n]/.test(text.trim())) return;
  event.preventDefault();
  send({ action: `paste:${event.target.name}`, text });
});

// Enter and the arrow keys move down and up a table, as in a spreadsheet.
document.addEventListener("keydown", (event) => {
  const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step || !event.target.matches("[data-cell]")) return;
  const cell = event.target.closest("td");
  const next = cell.closest("table").rows[cell.parentElement.rowIndex + step]?.cells[cell.cellIndex]?.querySelector("input");
  event.preventDefault();
  next?.focus();
  next?.select();
});

document.addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  body.classList.add("dragging");
});
document.addEventListener("dragleave", () => body.classList.remove("dragging"));
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  body.classList.remove("dragging");
  upload(event.dataTransfer.files[0]);
});

addEventListener("pageshow", () => send());
addEventListener("focus", () => waiting || ask("/state"));
