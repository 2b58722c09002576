// Shows derivations, on the review page and in the application. Every value arrives as finished
// text, and goes into the page as a text node: nothing here computes, or is read as markup.
"use strict";

(() => {
const byId = (id) => document.getElementById(id);
const dialog = byId("derivation");
// A page either carries all its steps, or has an address from which to fetch each one.
const address = dialog.dataset.address;
const steps = new Map(Object.entries(JSON.parse(byId("steps")?.textContent ?? "[]")));
const fetched = new Set();
const PREFIX = "#figure=";
const NOTATION =
  "Parentheses mark a negative amount, square brackets group, and braces give a month or " +
  "category. round(x, 2) rounds to two places, halves away from zero.";
const UNKNOWN = { label: "There is no such figure", trouble: "This page does not have it." };
const UNANSWERED = {
  label: "This cannot be shown",
  trouble: "rider-recon did not answer. Reload the page, and it will say why.",
};
const LONGEST_FORMULA = 400;
const PATIENCE = 1000;
let trail = [];
let opener = null;
let lastClicked = null;
let goingBack = 0;

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter(Boolean));
  return made;
}

function button(className, action, ...children) {
  const made = element("button", className, ...children);
  made.type = "button";
  made.addEventListener("click", action);
  return made;
}

function part(title, ...children) {
  return element("section", "", element("h3", "", title), ...children);
}

function linked(className, text, href) {
  const made = element(href ? "a" : "span", className, text);
  if (href) made.href = href;
  return made;
}

function operand(name) {
  const { label, context, value } = steps.get(String(name));
  const words = element("span", "", element("span", "name", label), element("small", "", context));
  const made = button("line", () => open(name), words, element("b", "", value));
  made.dataset.operand = name;
  return element("li", "", made);
}

function entry([place, amount, description, details, href]) {
  const words = element(
    "span",
    "",
    linked("place", place, href),
    description && element("span", "description", description),
    details && element("small", "", details),
  );
  return element("li", "line", words, element("b", "", amount));
}

// A year's sum has dozens of terms, which would push its operands out of sight. Paper has room.
function formula(text) {
  const whole = element("p", "formula", text);
  if (text.length <= LONGEST_FORMULA) return whole;
  const folded = element("details", "", element("summary", "", "Show this long formula"), whole);
  return element("div", "", folded, element("p", "formula printed", text));
}

function partsOf(step) {
  return [
    step.context && element("p", "context", step.context),
    step.value && element("p", "value", step.value),
    step.trouble && element("p", "notice", step.trouble),
    step.aside && element("p", "notice", step.aside),
    step.provisional && element("p", "notice", "DRAFT. This rests on a month that is not closed."),
    step.citation && part("Tariff", element("p", "", step.citation)),
    step.words && part("Formula", formula(step.words)),
    step.values && part("In values", formula(step.values), element("p", "note", NOTATION)),
    step.operands && part("Worked out from", element("ul", "", ...step.operands.map(operand))),
    step.source && part("Read from", element("p", "", linked("place", step.source, step.link))),
    step.note && element("p", step.entries ? "notice" : "", step.note),
    step.all && element("p", "", linked("", "See these entries in the ledger", step.all)),
    step.entries && part(`The sum of ${step.count}`, element("ul", "", ...step.entries.map(entry))),
  ].filter(Boolean);
}

function crumb(name, depth) {
  const { label, context } = steps.get(name) ?? UNKNOWN;
  const words = context ? `${label} (${context})` : label;
  return element("li", "", button("", () => backTo(depth + 1), words));
}

// The last step is always asked for again, since the book may have changed.
async function stepAt(names) {
  try {
    for (const name of address ? names : []) {
      if (fetched.has(name) && name !== names.at(-1)) continue;
      const answer = await (await fetch(address + name)).json();
      for (const each of Object.entries(answer)) steps.set(...each);
      fetched.add(name);
    }
  } catch {
    return UNANSWERED;
  }
  return steps.get(names.at(-1)) ?? UNKNOWN;
}

function put(crumbs, step) {
  byId("trail").replaceChildren(...crumbs.map(crumb));
  byId("step-label").textContent = step.label;
  byId("step").replaceChildren(...partsOf(step));
  if (!dialog.open) dialog.showModal();
  dialog.scrollTop = 0;
  byId("step-label").focus();
}

async function show(names) {
  const left = trail[names.length];
  trail = names;
  if (!names.length) return dialog.close();
  opener ??= document.querySelector(`button[data-step="${names[0]}"]`);
  if (address) put([], { label: "Reading the book…" });
  const step = await stepAt(names);
  if (trail !== names || (address && !dialog.open)) return;
  put(names.slice(0, -1), step);
  // The focus returns to the operand by which the reader left this step.
  dialog.querySelector(`[data-operand="${left}"]`)?.focus();
}

// The address holds the trail, and the browser's history has an entry for each step of it.
const addressOf = (names) =>
  location.href.split("#")[0] + (names.length ? PREFIX + names.join("/") : "");

function follow() {
  clearTimeout(goingBack);
  goingBack = 0;
  const asked = location.hash.startsWith(PREFIX) ? location.hash.slice(PREFIX.length) : "";
  const names = asked.match(/\w+/g) ?? [];
  if (names.length && !history.state?.laid) {
    history.replaceState(null, "", addressOf([]));
    names.forEach((_, at) => history.pushState({ laid: true }, "", addressOf(names.slice(0, at + 1))));
  }
  show(names);
}

function open(name) {
  if (goingBack) return;
  history.pushState({ laid: true }, "", addressOf([...trail, name]));
  follow();
}

function backTo(length) {
  if (goingBack) return;
  const wanted = addressOf(trail.slice(0, length));
  // A browser keeps only so much history, and says nothing when asked for more.
  goingBack = setTimeout(() => {
    history.replaceState({ laid: true }, "", wanted);
    follow();
  }, PATIENCE);
  history.go(length - trail.length);
}

// The second click of two would land on whatever the first has put under the pointer.
document.addEventListener("click", (event) => {
  const isOurs = (target) => target?.closest("#derivation, [data-step]") || !target?.isConnected;
  const isStray = event.target !== lastClicked || event.target.closest("[data-step]");
  if (event.detail > 1 && isOurs(lastClicked) && isStray) {
    event.preventDefault();
    return event.stopPropagation();
  }
  lastClicked = event.target;
}, true);
byId("report").addEventListener("click", (event) => {
  const figure = event.target.closest("[data-step]");
  if (!figure) return;
  // A chart's point takes no focus; its table, which the keyboard uses, does.
  opener = figure.matches("button") ? figure : figure.closest("figure").querySelector("summary");
  open(figure.dataset.step);
});
const back = () => backTo(trail.length - 1);
byId("step-back").addEventListener("click", back);
byId("step-close").addEventListener("click", () => dialog.close());
dialog.addEventListener("close", () => {
  if (dialog.open) return;
  if (trail.length) backTo(0);
  opener?.focus({ preventScroll: true });
});
dialog.addEventListener("click", (event) => {
  const onBackdrop = event.target === dialog && event.offsetX < 0;
  if (onBackdrop) dialog.close();
});
document.addEventListener("keydown", (event) => {
  if (dialog.open && event.key === "Backspace") {
    event.preventDefault();
    back();
  }
});
window.addEventListener("popstate", follow);
follow();

// What is wider than its place says so, and keeps as many label columns in sight as leave room.
const LABELS_SHARE = 0.6;

function markEnd(box) {
  box.classList.toggle("more", box.scrollLeft + box.clientWidth < box.scrollWidth - 1);
}

function fixLabels(box, table) {
  const rows = [...table.rows].filter((row) => !row.matches(".section"));
  const labels = [...rows[0].cells].slice(0, Number(table.dataset.labels));
  let left = 0;
  labels.map((cell) => cell.getBoundingClientRect().width).forEach((width, index) => {
    const fits = left + width <= box.clientWidth * LABELS_SHARE;
    for (const row of rows) {
      row.cells[index].classList.toggle("fixed", fits);
      row.cells[index].style.left = `${left}px`;
    }
    left += width;
  });
}

function fit() {
  for (const box of document.querySelectorAll(".scroll")) {
    const table = box.querySelector("table[data-labels]");
    if (box.classList.toggle("cut", box.scrollWidth > box.clientWidth + 1) && table) {
      fixLabels(box, table);
    }
    markEnd(box);
  }
}
document.addEventListener("scroll", ({ target }) => target.matches?.(".scroll") && markEnd(target), true);
document.addEventListener("toggle", fit, true);
window.addEventListener("resize", fit);
fit();

// The style sheet puts this in the margin of each printed sheet.
const marking = document.querySelector(".marking")?.textContent ?? "";
document.documentElement.style.setProperty("--marking", JSON.stringify(marking));
})();
