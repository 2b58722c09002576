// A figure goes where the cursor was. Without this, it goes at the end of the chosen box.
"use strict";

const answerForm = document.querySelector("form#answer");
if (answerForm) {
  const { into, at } = answerForm.elements;
  const mark = answerForm.querySelector("[data-mark]");
  let box = null;

  for (const each of answerForm.querySelectorAll(".writing textarea")) {
    each.addEventListener("focus", () => {
      box = each;
      if (into) into.value = each.name;
    });
  }

  answerForm.addEventListener("submit", () => {
    // The server trims the text, and counts characters where a browser counts UTF-16 units.
    const isThere = box && into && box.name === into.value;
    at.value = isThere ? [...box.value.slice(0, box.selectionEnd).trimStart()].length : "";
  });

  mark.hidden = false;
  mark.addEventListener("click", () => {
    if (!box) return;
    const chosen = box.value.slice(box.selectionStart, box.selectionEnd);
    box.setRangeText(`[[${chosen}]]`, box.selectionStart, box.selectionEnd, "end");
    if (!chosen) box.selectionStart = box.selectionEnd -= 2;
    box.focus();
  });
}
