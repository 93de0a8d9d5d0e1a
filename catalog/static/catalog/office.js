// The behaviour of the catalogue's pages: pickers, previews, the dates section and the import.
"use strict";
(() => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];

  /** Post to a view and show its HTML in `target`. A late answer never replaces a newer one. */
  async function show(target, url, body) {
    const turn = (target.turn = (target.turn ?? 0) + 1);
    const html = await fetch(url, { method: "POST", body })
      .then((response) => (response.ok && !response.redirected ? response.text() : null))
      .catch(() => null);
    if (turn !== target.turn) return;
    if (html === null) target.textContent = target.dataset.failure;
    else target.innerHTML = html;
  }

  function startPickers(root) {
    for (const select of all("select.office-picker", root)) {
      django
        .jQuery(select)
        .select2({
          width: "100%",
          placeholder: select.getAttribute("placeholder") ?? "",
          tokenSeparators: [","],
          language: { noResults: () => "" },
        })
        // Select2 tells only jQuery of a change.
        .on("change", () => select.dispatchEvent(new Event("input", { bubbles: true })));
    }
  }

  function previewUpload(input) {
    const thumbs = input.closest(".office-upload").querySelector(".office-thumbs");
    thumbs.querySelector(".new")?.remove();
    if (input.files[0]?.type.startsWith("image/")) {
      const src = URL.createObjectURL(input.files[0]);
      thumbs.prepend(Object.assign(new Image(), { src, alt: "", className: "new" }));
    }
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

  function startImport(form) {
    const outcome = form.querySelector("#outcome");
    const send = async (button) => {
      if (!form.elements.file.files.length) return outcome.replaceChildren();
      const body = new FormData(form, button);
      const focused = document.activeElement.id;
      outcome.setAttribute("aria-busy", (form.inert = true));
      await show(outcome, location.pathname, body);
      outcome.setAttribute("aria-busy", (form.inert = false));
      document.getElementById(focused)?.focus();
    };
    form.addEventListener("change", ({ target }) => {
      if (target.name === "file") outcome.replaceChildren(); // Its columns were the last file's.
      send();
    });
    django.jQuery(form.elements.domain).on("change", () => send()); // Select2 tells only jQuery.
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      send(event.submitter);
    });
  }

  document.addEventListener("DOMContentLoaded", () => {
    startPickers(document);
    all(".office-dates").forEach(startDates);
    all("form#import").forEach(startImport);
    for (const input of all(".office-upload input[type=file]")) {
      input.addEventListener("change", () => previewUpload(input));
    }
  });
})();
