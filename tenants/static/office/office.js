// What any page may have: pickers, uploads, towns and the import.
"use strict";
const office = (() => {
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

  /** Select2 hides the labelled select behind inputs of its own, which have no name. */
  function labelPickers(root) {
    for (const select of all("select.select2-hidden-accessible", root)) {
      const label = select.labels[0] ?? select.closest(".field-line, .office-field")?.querySelector("label");
      const name = [label?.textContent.trim(), select.getAttribute("aria-label")].filter(Boolean).join(", ");
      for (const part of all("[role=combobox], [role=textbox], input", select.nextElementSibling)) {
        part.setAttribute("aria-label", name);
        part.removeAttribute("aria-labelledby");
      }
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

  /** Suggest comuni and, once the name is one, fill in its province and tell the map. */
  function startTown(input) {
    const beside = (name) => input.form.elements[input.name.replace(/city$/, name)];
    const list = Object.assign(document.createElement("datalist"), { id: `${input.id}-towns` });
    input.after(list);
    input.setAttribute("list", list.id);
    input.addEventListener("input", async () => {
      const typed = input.value;
      const answer = await fetch(`${input.dataset.towns}?${new URLSearchParams({ q: typed })}`)
        .then((response) => response.json())
        .catch(() => null);
      if (!answer || typed !== input.value) return;
      list.replaceChildren(...answer.towns.map((town) => new Option(`${town.name} (${town.province})`, town.name)));
      const exact = answer.towns.filter((town) => town.exact);
      for (const name of ["province", "region"].filter(beside)) {
        const field = beside(name);
        // "Besana" is not "Besano": what was filled in on the way goes again.
        if (exact.length === 1) field.value = field.filledIn = exact[0][name];
        else if (field.value === field.filledIn) field.value = "";
      }
      if (exact.length === 1) input.dispatchEvent(new CustomEvent("town", { detail: exact[0], bubbles: true }));
    });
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
    all("[data-towns]").forEach(startTown);
    all("form#import").forEach(startImport);
    for (const input of all(".office-upload input[type=file]")) {
      input.addEventListener("change", () => previewUpload(input));
    }
  });
  // Django starts its own pickers late, and again in each new inline row.
  window.addEventListener("load", () => django.jQuery(() => labelPickers(document)));
  document.addEventListener("formset:added", () => setTimeout(labelPickers));

  return { all, show, labelPickers };
})();
