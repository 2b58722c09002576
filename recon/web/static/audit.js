// Sending bill registers in slices, and ticking a page of rows. Every page works without this.
"use strict";

const TRIES = 7;

// A slice says where it belongs, so sending it again after a lost answer cannot double it.
async function post(form, fields) {
  const body = new FormData();
  body.append("_token", form.elements._token.value);
  for (const field of fields) body.append(...field);
  for (let tries = 1; ; tries++) {
    const answer = await fetch(form.dataset.slices, { method: "POST", body }).catch(() => null);
    const said = await answer?.json().catch(() => null);
    if (said?.error) throw new Error(said.error);
    if (said && answer.ok) return;
    if (answer && !said && answer.status < 500) throw new Error("Reload the page, and sign in if it asks.");
    if (tries === TRIES) throw new Error("The server does not answer, or a file has changed. Try again.");
    await new Promise((resume) => setTimeout(resume, 250 * 2 ** tries));
  }
}

async function sendInSlices(form, files, show) {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  const batch = ["batch", Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("")];
  const whole = files.reduce((sum, file) => sum + file.size, 0);
  const step = Number(form.dataset.sliceBytes);
  await post(form, [batch, ...files.flatMap((file) => [["name", file.name], ["size", file.size]])]);
  let sent = 0;
  for (const [number, file] of files.entries()) {
    for (let offset = 0; offset < file.size; offset += step) {
      const slice = file.slice(offset, offset + step);
      await post(form, [batch, ["number", number], ["offset", offset], ["slice", slice, "slice"]]);
      show((sent += slice.size), whole);
    }
  }
  return batch[1];
}

for (const panel of document.querySelectorAll("[data-slices]")) {
  const form = panel.closest("form");
  const [bar, status] = [panel.querySelector("progress"), panel.querySelector("[role=status]")];
  const [input, button] = [form.elements.files, form.querySelector("button")];
  const megabytes = (bytes) => (bytes / 2 ** 20).toLocaleString("en-US", { maximumFractionDigits: 1 });
  Object.assign(form.dataset, panel.dataset);
  form.addEventListener("submit", async (event) => {
    if (!input.files.length) return;
    event.preventDefault();
    [panel.hidden, button.disabled, bar.value] = [false, true, 0];
    status.className = "";
    status.textContent = "Sending. Keep this page open.";
    try {
      form.elements.batch.value = await sendInSlices(form, [...input.files], (sent, whole) => {
        bar.value = (100 * sent) / whole;
        status.textContent = `Sent ${megabytes(sent)} of ${megabytes(whole)} MB. Keep this page open.`;
      });
      input.value = "";
      form.submit();
    } catch (error) {
      status.className = "error";
      status.textContent = `Nothing was re-rated. ${error.message}`;
    }
    button.disabled = false;
  });
}

for (const button of document.querySelectorAll("[data-ticks]")) {
  const boxes = [...button.form.querySelectorAll(`input[type=checkbox][name=${button.dataset.ticks}]`)];
  button.hidden = false;
  button.addEventListener("click", () => {
    const on = boxes.some((box) => !box.checked);
    for (const box of boxes) box.checked = on;
  });
}
