// Dropping files and following a job. Every page works without this.
"use strict";

for (const zone of document.querySelectorAll(".drop")) {
  const input = zone.querySelector("input[type=file]");
  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    if (input.multiple || event.dataTransfer.files.length === 1) {
      input.files = event.dataTransfer.files;
      input.dispatchEvent(new Event("change", { bubbles: true }));
    }
  });
}

// A file that misses its place would otherwise replace the page, with all that was typed on it.
for (const name of ["dragover", "drop"]) {
  window.addEventListener(name, (event) => {
    if (event.dataTransfer.types.includes("Files")) event.preventDefault();
  });
}

async function follow(panel) {
  try {
    const { running, percent } = await (await fetch(panel.dataset.progress)).json();
    if (!running) return location.replace(location.href);
    if (percent) panel.querySelector("progress").value = percent;
    setTimeout(follow, 400, panel);
  } catch {
    panel.querySelector("[role=status]").textContent =
      "rider-recon does not answer. Start it again, and it will say what became of this.";
  }
}
document.querySelectorAll("[data-progress]").forEach(follow);

// The server holds each of these requests for a moment, and answers 202 until the page is ready.
async function awaitPage() {
  while ((await fetch(location.href, { method: "HEAD" })).status === 202);
  location.reload();
}
if (document.querySelector("[data-awaited]")) awaitPage();

// Typing counts as being here, or a long answer could outlast the visit.
let lastHeard = Date.now();
document.addEventListener("input", () => {
  if (!document.body.dataset.stillHere || Date.now() - lastHeard < 120000) return;
  lastHeard = Date.now();
  fetch(document.body.dataset.stillHere);
});
