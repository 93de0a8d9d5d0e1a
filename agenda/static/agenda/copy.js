// A button that copies a piece of code. Where the clipboard is refused, the code is left selected.
"use strict";
for (const button of document.querySelectorAll("[data-copies]")) {
  button.addEventListener("click", () => {
    const code = document.getElementById(button.dataset.copies);
    getSelection().selectAllChildren(code);
    navigator.clipboard?.writeText(code.textContent).then(() => (button.textContent = button.dataset.done), () => {});
  });
}
