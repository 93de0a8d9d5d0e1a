"""A person in an Italian Chromium, and what must hold on each page that they see."""

import re
from functools import cache

from django.utils.translation import trans_real

from tests.axe import serious_violations

PHONE, DESK = {"width": 390, "height": 844}, {"width": 1366, "height": 900}
ENGLISH_WORDS = re.compile(
    r"\b(the|and|of|with|your|this|select|search|results?|add|remove|delete|save|loading)\b", re.I
)
#: What is on show, and what a screen reader or a tooltip would say. Not icons' names, nor the
#: inputs that are for English.
TEXTS = """() => {
  const skipped = ".material-symbols-outlined, [data-language=en] > *";
  const shown = (e) => e.checkVisibility() && !e.closest(skipped);
  const all = [...document.body.querySelectorAll("*")].filter(shown);
  const own = (e) => [...e.childNodes].filter((n) => n.nodeType === 3).map((n) => n.textContent);
  const said = (e) => ["aria-label", "title", "placeholder"].map((name) => e.getAttribute(name));
  const texts = all.flatMap((e) => [...own(e), ...said(e)]);
  return [document.title, ...texts].map((text) => (text ?? "").trim()).filter(Boolean);
}"""
OVERFLOW = """() => Math.max(...[document.documentElement, document.querySelector("#main")]
  .filter(Boolean).map((e) => e.scrollWidth - e.clientWidth))"""


@cache
def english_texts():
    catalogue = dict(trans_real.translation("it")._catalog.items())
    italian = {text.lower() for text in catalogue.values()}
    return {text.lower() for text in catalogue if isinstance(text, str)} - italian


class Visitor:
    def __init__(self, browser, viewport):
        is_phone = viewport is PHONE
        context = browser.new_context(locale="it-IT", viewport=viewport, has_touch=is_phone)
        self.page, self.faults = context.new_page(), []
        self.page.on("console", lambda said: said.type == "error" and self._note(said.text))
        self.page.on("pageerror", lambda error: self._note(error.stack))

    def _note(self, fault):
        self.faults.append(f"{self.page.url}: {fault}")

    def sign_in(self, server, email):
        self.page.goto(f"{server.url}/admin/")
        self.look()
        self.page.fill("[name=username]", email)
        self.page.fill("[name=password]", "password")
        self.press("Accedi")

    def press(self, name, role="button"):
        """Leave the page by a button or a link, and look at the next."""
        with self.page.expect_navigation():
            self.page.get_by_role(role, name=re.compile(rf"(^|\s){name}(\s|$)")).first.click()
        self.look()

    def look(self):
        self.page.wait_for_load_state("networkidle")
        for text in set(self.page.evaluate(TEXTS)):
            if ENGLISH_WORDS.search(text) or text.lower() in english_texts():
                self._note(f"in English: {text}")
        if pixels := self.page.evaluate(OVERFLOW):
            self._note(f"scrolls sideways by {pixels} px")
        for violation in serious_violations(self.page):
            self._note(violation)
