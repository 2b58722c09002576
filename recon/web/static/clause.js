// The formula that is shown must be the form's, so it goes once the form changes.
"use strict";

const clause = document.getElementById("clause");
function fit() {
  const months = clause.elements.period_months.value;
  clause.querySelector("[data-with-factor]").hidden = months === "0";
  clause.elements.first_month.closest(".field").hidden = months === "1";
}
clause.addEventListener("input", () => {
  fit();
  for (const part of document.querySelectorAll("[data-as-shown]")) part.hidden = true;
  document.querySelector("[data-when-changed]").hidden = false;
});
fit();
