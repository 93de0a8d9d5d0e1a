// A new page would forget the chosen file, so a form with `data-answer` shows its answer in place.
for (const form of document.querySelectorAll("form[data-answer]")) {
  const answer = document.getElementById(form.dataset.answer);
  form.addEventListener("change", () => answer.replaceChildren());
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const body = new FormData(form, event.submitter);
    try {
      const response = await fetch(location.href, { method: "POST", body });
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      answer.replaceChildren(...page.getElementById(answer.id).childNodes);
    } catch {
      answer.textContent = form.dataset.failure;
    }
    answer.scrollIntoView();
  });
}
