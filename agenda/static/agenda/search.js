// What the search form gains with scripts: suggested towns, "near me", and a tidy address.
"use strict";
(() => {
  const form = document.querySelector("form.search");
  const near = form.elements.near;
  const locate = form.querySelector(".locate");
  const PAUSE_MS = 150;

  let waiting;
  near.addEventListener("input", () => {
    clearTimeout(waiting);
    const typed = near.value.trim();
    if (typed.length < 2 || typed.endsWith(")")) return;
    waiting = setTimeout(async () => {
      const answer = await fetch(`${near.dataset.towns}?q=${encodeURIComponent(typed)}`).catch(() => null);
      if (!answer?.ok) return;
      const { towns } = await answer.json();
      if (near.value.trim() === typed) near.list.replaceChildren(...towns.map((name) => new Option(name)));
    }, PAUSE_MS);
  });

  function searchAround({ coords }) {
    // To about a kilometre: the address is shared and logged.
    for (const [name, degrees] of [["lat", coords.latitude], ["lon", coords.longitude]]) {
      form.elements[name]?.remove();
      form.append(Object.assign(document.createElement("input"), { type: "hidden", name, value: degrees.toFixed(2) }));
    }
    near.value = "";
    form.requestSubmit(form.querySelector(".go"));
  }

  function sayItFailed() {
    form.querySelector(".alert")?.remove();
    form.append(Object.assign(document.createElement("p"), { className: "alert", role: "alert", textContent: locate.dataset.failed }));
    near.focus();
  }

  locate.hidden = !navigator.geolocation;
  locate.addEventListener("click", () => navigator.geolocation.getCurrentPosition(searchAround, sayItFailed, { timeout: 15000 }));

  form.addEventListener("formdata", ({ formData }) => {
    for (const [name, value] of [...formData]) if (!value) formData.delete(name);
    if (formData.has("near")) for (const name of ["lat", "lon"]) formData.delete(name);
    else if (!formData.has("lat")) formData.delete("radius");
  });
})();
