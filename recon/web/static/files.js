// Pasting into the grid, and a mapping's live result. Every page works without this.
"use strict";

// Excel parts cells with tabs, and quotes one that holds a tab or a line break.
function cellsOf(text) {
  const rows = [[]];
  const cell = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/g;
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n+$/, "").matchAll(cell)) {
    rows.at(-1).push(quoted === undefined ? plain : quoted.replaceAll('""', '"').replaceAll("\n", " "));
    if (!end) break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}

function addRow(body) {
  const row = body.lastElementChild.cloneNode(true);
  const number = body.rows.length;
  row.cells[0].textContent = number + 2;
  row.querySelectorAll("input").forEach((input, at) => {
    input.name = `c${number}-${at}`;
    input.value = "";
    input.ariaLabel = input.ariaLabel.replace(/\d+$/, number + 2);
  });
  body.append(row);
}

for (const body of document.querySelectorAll(".typed tbody")) {
  const inputsOf = (row) => [...row.querySelectorAll("input")];
  body.addEventListener("input", (event) => {
    if (event.target.closest("tr") === body.lastElementChild) addRow(body);
  });
  // As in Excel, Enter goes down a row. It must not record a table that is half typed.
  body.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    const row = event.target.closest("tr");
    if (row.nextElementSibling) inputsOf(row.nextElementSibling)[inputsOf(row).indexOf(event.target)].focus();
  });
  body.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    const rows = cellsOf(text);
    const start = event.target.closest("tr");
    const left = inputsOf(start).indexOf(event.target);
    const isTooWide = rows.some((cells) => left + cells.length > inputsOf(start).length);
    const hasHeadings = rows.length > 1 && rows[0].length > 1 && !/\d/.test(rows[0].join(""));
    // The server matches headings to columns, and names any cell that has none.
    if (isTooWide || hasHeadings || rows.length > 500) {
      const box = document.querySelector("[name=pasted]");
      box.closest("details").open = true;
      box.value += (box.value && !box.value.endsWith("\n") ? "\n" : "") + text;
      return box.focus();
    }
    rows.forEach((cells, down) => {
      const at = start.sectionRowIndex + down;
      if (at >= body.rows.length - 1) addRow(body);
      cells.forEach((value, across) => (inputsOf(body.rows[at])[left + across].value = value));
    });
  });
}

// Each change is sent, and the page that answers takes this one's place. Until the server has taken
// a choice, the tab keeps it, through a reload too, and puts it back on each page that comes.
const live = document.querySelector("#live[data-live]");
if (live) {
  const form = () => live.querySelector("#mapping");
  const store = form().action;
  const unsaved = new Map(JSON.parse(sessionStorage.getItem(store)));
  const keep = () => sessionStorage.setItem(store, JSON.stringify([...unsaved]));
  const keyOf = (field) => field.id || [field.tagName, field.name, field.value, field.hidden].join();
  const fieldOf = (key) => [...form().elements].find((each) => keyOf(each) === key);
  const held = (field) => (field.type === "checkbox" ? "checked" : "value");
  const isText = (field) => field.matches("#live input:not([type=checkbox])");
  const isRefusal = (page) => page.querySelector("main .alert.bad, #live [aria-invalid]");
  const offerPointing = () => live.querySelector("[data-pointing]")?.removeAttribute("hidden");
  const questionAbout = (label) => [...form().elements].find((each) => each.ariaLabel === `${label} means`);
  let isSending = false;
  let isSwapping = false;
  let afterwards = null;
  let pointedAt = "";

  const putBack = () => {
    for (const [key, value] of unsaved) {
      const field = fieldOf(key);
      const isOffered = field && (!field.options || [...field.options].some((each) => each.value === value));
      if (isOffered) field[held(field)] = value;
      else unsaved.delete(key);
    }
    keep();
  };

  const swapIn = (page, sent) => {
    const focused = document.activeElement;
    const open = [...live.querySelectorAll("details")].map((each) => each.open);
    const scrolled = [...live.querySelectorAll(".cells, .scroll")].map((each) => each.scrollLeft);
    isSwapping = true;
    live.replaceChildren(...page.querySelector("#live").childNodes);
    isSwapping = false;
    live.querySelectorAll("details").forEach((each, at) => (each.open ||= open[at]));
    live.querySelectorAll(".cells, .scroll").forEach((each, at) => (each.scrollLeft = scrolled[at] ?? 0));
    putBack();
    const twin = fieldOf(keyOf(focused));
    const isHalfTyped = twin && isText(twin) && focused.value !== (sent.get(twin.id) ?? focused.defaultValue);
    if (isHalfTyped) twin.value = focused.value;
    twin?.focus({ preventScroll: true });
    offerPointing();
  };

  const send = async () => {
    if (isSending) return;
    isSending = live.ariaBusy = true;
    try {
      while (unsaved.size) {
        const sent = new Map(unsaved);
        const body = new URLSearchParams(new FormData(form()));
        const answer = await fetch(store, { method: "POST", body });
        const page = new DOMParser().parseFromString(await answer.text(), "text/html");
        const state = page.querySelector("#live [name=_state]")?.value;
        // A form that was only out of date is sent again. Any other refusal is for the person.
        if (!state || (isRefusal(page) && state === body.get("_state"))) return location.assign(answer.url);
        if (!isRefusal(page)) sent.forEach((value, key) => unsaved.get(key) === value && unsaved.delete(key));
        swapIn(page, sent);
      }
      if (pointedAt) questionAbout(pointedAt)?.focus();
    } catch {
      live.querySelector("#result").textContent = "rider-recon does not answer. Start it again, and reload this page.";
    }
    const next = !unsaved.size && afterwards;
    isSending = false;
    live.ariaBusy = afterwards = null;
    pointedAt = "";
    if (next) next();
  };

  const choose = (field) => {
    if (isSwapping || field.form !== form()) return;
    unsaved.set(keyOf(field), field[held(field)]);
    keep();
    send();
  };
  const putOff = (event, action) => {
    event.preventDefault();
    afterwards = action;
    send();
  };

  live.addEventListener("change", ({ target }) => choose(target));
  // Text that was put back on a new page raises no change of its own.
  live.addEventListener("focusout", ({ target }) => isText(target) && target.value !== target.defaultValue && choose(target));
  live.addEventListener("click", (event) => {
    const text = event.target.closest("#sheet td:not(.right, .reading)")?.firstChild;
    if (text?.nodeType !== Node.TEXT_NODE || !form().another) return;
    if (questionAbout(text.data)) return questionAbout(text.data).focus();
    form().another.value = pointedAt = text.data;
    choose(form().another);
  });
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href]");
    if (link && isSending) putOff(event, () => location.assign(link.href));
  });
  document.addEventListener("submit", (event) => {
    if (event.target !== form()) return sessionStorage.removeItem(store);
    const button = event.submitter && keyOf(event.submitter);
    if (unsaved.size) putOff(event, () => form().requestSubmit(fieldOf(button)));
  });
  offerPointing();
  putBack();
  if (unsaved.size && !isRefusal(document)) send();
}
