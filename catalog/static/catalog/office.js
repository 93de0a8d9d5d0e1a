// The behaviour of the catalogue's pages: pickers and the dates section.
"use strict";
(() => {
  const { all, show, labelPickers } = office;

  const fold = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();

  function startPickers(root) {
    for (const select of all("select.office-picker", root)) {
      const language = select.lang; // Of its terms. Select2 would take it for that of its messages.
      select.removeAttribute("lang");
      django
        .jQuery(select)
        .select2({
          width: "100%",
          language: document.documentElement.lang,
          placeholder: select.getAttribute("placeholder") ?? "",
          tokenSeparators: [","],
          // What exists comes first, so that "Sag" and Enter is "Sagre", and not a new term.
          insertTag: (found, typed) => found.some(({ text }) => fold(text) === fold(typed.text)) || found.push(typed),
        })
        // Select2 tells only jQuery of a change.
        .on("change", () => select.dispatchEvent(new Event("input", { bubbles: true })));
      if (language) select.lang = language;
    }
    labelPickers(root);
  }

  function addRow(rows) {
    const total = rows.querySelector("[name$=TOTAL_FORMS]");
    const template = rows.querySelector("template");
    template.insertAdjacentHTML("beforebegin", template.innerHTML.replaceAll("__prefix__", total.value++));
    startPickers(template.previousElementSibling);
  }

  function startDates(section) {
    const form = section.closest("form");
    const mode = () => section.querySelector("[name=dates-mode]:checked")?.value;
    const showMode = () => {
      for (const part of all("[data-modes]", section)) {
        part.hidden = !part.dataset.modes.includes(mode()) && !part.querySelector(".errorlist");
      }
      // Each mode starts with a row to fill in.
      const prefix = { several: "event_occurrences", repeats: "recurrences" }[mode()];
      const rows = section.querySelector(`[data-rows=${prefix}]`);
      if (rows && !rows.querySelector(".office-row:not([hidden])")) addRow(rows);
    };
    let timer;
    const changed = () => {
      showMode();
      clearTimeout(timer);
      timer = setTimeout(() => {
        const texts = [...new FormData(form)].filter(([, value]) => typeof value === "string");
        show(section.querySelector("aside"), section.dataset.preview, new URLSearchParams(texts));
      }, 300);
    };
    section.addEventListener("input", changed);
    section.addEventListener("click", ({ target }) => {
      if (target.matches("[data-add]")) addRow(target.closest("[data-rows]"));
      else if (target.matches("[data-remove]")) {
        const row = target.closest(".office-row");
        row.querySelector("[name$=DELETE]").value = "on";
        row.hidden = true;
      } else if (target.matches("[data-call-off]")) {
        const lines = section.querySelector("[name=dates-cancelled_dates]");
        lines.value = `${lines.value.trim()}\n${target.dataset.callOff} `.trimStart();
        lines.focus();
      } else return;
      changed();
    });
    showMode();
  }

  document.addEventListener("DOMContentLoaded", () => {
    startPickers(document);
    // As the form's first submit button, it would be the one that Enter presses.
    for (const button of all("[data-submit-as]")) {
      button.addEventListener("click", () => Object.assign(button, { type: "submit", name: button.dataset.submitAs }));
    }
    all(".office-dates").forEach(startDates);
  });
})();
