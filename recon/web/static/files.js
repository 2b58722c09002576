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

// Each change is sent, and the page that answers takes this one's place.
const live = document.querySelector("#live[data-live]");
if (live) {
  const form = () => live.querySelector("#mapping");
  const pending = new Map();
  let isSending = false;
  let pressed = null;
  let pointedAt = "";
  const offerPointing = () => live.querySelector("[data-pointing]")?.removeAttribute("hidden");
  const questionAbout = (label) => [...form().elements].find((each) => each.ariaLabel === `${label} means`);
  offerPointing();

  const send = async () => {
    isSending = live.ariaBusy = true;
    pending.clear();
    try {
      const body = new URLSearchParams(new FormData(form()));
      const answer = await fetch(form().action, { method: "POST", body });
      const page = new DOMParser().parseFromString(await answer.text(), "text/html");
      if (!page.querySelector("#live") || page.querySelector("main > .alert.bad")) return location.assign(answer.url);
      const focused = document.activeElement;
      if (focused.matches("#live input:not([type=checkbox])")) pending.set(focused.id, focused);
      const open = [...live.querySelectorAll("details")].map((each) => each.open);
      const scrolled = [...live.querySelectorAll(".cells, .scroll")].map((each) => each.scrollLeft);
      live.replaceChildren(...page.querySelector("#live").childNodes);
      live.querySelectorAll("details").forEach((each, at) => (each.open ||= open[at]));
      live.querySelectorAll(".cells, .scroll").forEach((each, at) => (each.scrollLeft = scrolled[at] ?? 0));
      // What was changed meanwhile is put back, and sent next.
      let isChanged = false;
      for (const old of pending.values()) {
        const fresh = twinOf(old);
        if (fresh && (fresh.value !== old.value || fresh.checked !== old.checked)) {
          Object.assign(fresh, { value: old.value, checked: old.checked });
          isChanged ||= old !== focused || old.matches("select, [type=checkbox]");
        }
      }
      twinOf(focused)?.focus({ preventScroll: true });
      offerPointing();
      if (pointedAt) questionAbout(pointedAt)?.focus();
      pointedAt = "";
      if (isChanged && !pressed) return await send();
    } catch {
      live.querySelector("#result").textContent = "rider-recon does not answer. Start it again, and reload this page.";
    }
    isSending = false;
    live.ariaBusy = null;
    if (pressed) form().requestSubmit(twinOf(pressed));
    pressed = null;
  };
  const twinOf = (old) =>
    [...form().elements].find((each) =>
      old.id ? each.id === old.id : each.tagName === old.tagName && each.name === old.name && each.value === old.value && each.hidden === old.hidden);

  live.addEventListener("change", (event) => {
    if (event.target.form !== form()) return;
    if (isSending) pending.set(event.target.id || event.target, event.target);
    else send();
  });
  live.addEventListener("click", (event) => {
    const text = event.target.closest("#sheet td:not(.right, .reading)")?.firstChild;
    if (text?.nodeType !== Node.TEXT_NODE || !form().another || isSending) return;
    if (questionAbout(text.data)) return questionAbout(text.data).focus();
    form().another.value = pointedAt = text.data;
    send();
  });
  live.addEventListener("submit", (event) => {
    if (!isSending || event.target !== form()) return;
    event.preventDefault();
    pressed = event.submitter;
  });
}
