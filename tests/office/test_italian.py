"""Nothing of ours, or of the theme, is left in English or agrees with the wrong gender."""

import re
from ast import literal_eval
from gettext import GNUTranslations
from pathlib import Path

import pytest
import unfold
from django.utils.translation import override, templatize, trans_real

from catalog.models import Recurrence
from tenants.backoffice import site
from tenants.models import AuditEntry
from tests.office.pages import Office
from tests.office.test_every_page import fill, first_row

ROOT, THEME = Path(__file__).parents[2], Path(unfold.__file__).parent
APPS = sorted(path.parent for path in ROOT.glob("*/locale"))
STRING = r"""u?(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')"""
CALL = re.compile(rf"\b(?:_|n?gettext(?:_lazy|_noop)?)\(\s*((?:{STRING}\s*)+)[,)]")
#: Of the theme's search across models and its form for Django's own users, which are both off.
UNUSED = [
    "\n                Found %(counter)s result in %(time)s seconds\n            ",
    "Raw passwords are not stored, so there is no way to see this user’s password, but you can "
    'change the password using <a href="{}" class="text-primary-600 dark:text-primary-500">this '
    "form</a>.",
]
#: Django's Italian, which assumes that every model is masculine.
MASCULINE = re.compile(r"\b[Ii]l [{%]|un altro [{%]|[}s] selezionat[io]|[Cc]ancell|questo %")


def texts_in(folder):
    for path in folder.rglob("*"):
        if path.suffix in (".py", ".html") and not {"contrib", "migrations"} & set(path.parts):
            source = path.read_text()
            code = templatize(source) if path.suffix == ".html" else source
            yield from (literal_eval(f"({text})") for text in CALL.findall(code))


def italian(text, catalogue=None):
    catalogue = catalogue or trans_real.translation("it")._catalog
    return catalogue.get(text) or catalogue.get((text, 0))


def catalogue_of(app):
    with (app / "locale/it/LC_MESSAGES/django.mo").open("rb") as file:
        return GNUTranslations(file)._catalog


def test_two_apps_never_give_one_text_two_translations():
    """Django would show the first app's in both. A text with two meanings needs a context."""
    seen = {}
    pairs = (pair for app in APPS for pair in catalogue_of(app).items() if pair[0])
    assert [text for text, said in pairs if seen.setdefault(text, said) != said] == []


@pytest.mark.parametrize("app", APPS, ids=lambda path: path.name)
def test_each_text_of_ours_is_in_its_compiled_catalogue(app):
    texts, catalogue = set(texts_in(app)), catalogue_of(app)
    assert texts
    assert sorted(text for text in texts if not italian(text, catalogue)) == []


def test_djangos_scripts_count_rows_with_no_gender(world):
    script = Office(world.a.admin, accept_language="it").get("/admin/jsi18n/").text
    assert "Righe selezionate: %(sel)s di %(cnt)s" in script
    assert "Mezzanotte" in script


@pytest.mark.parametrize(
    ("frequency", "weekdays", "name"),
    [
        ("daily", [], "Ogni giorno"),
        ("weekly", ["SA", "SU"], "Ogni settimana, sabato, domenica"),
        ("monthly", ["-1SA", "2SU"], "Ogni mese, ultimo sabato, seconda domenica"),
    ],
)
def test_a_rule_is_named_in_words(frequency, weekdays, name):
    with override("it"):
        assert str(Recurrence(frequency=frequency, weekdays=weekdays)) == name


def test_each_text_of_the_theme_has_italian():
    texts = set(texts_in(THEME))
    assert len(texts) > 100
    assert sorted(text for text in texts if text and not italian(text)) == UNUSED


def test_no_text_that_a_page_asks_for_is_english_or_masculine(world, monkeypatch):
    fill(world.a)
    office, asked = Office(world.superadmin, accept_language="it"), set()
    gettext = trans_real.DjangoTranslation.gettext
    monkeypatch.setattr(
        trans_real.DjangoTranslation,
        "gettext",
        lambda self, text: asked.add(text) or gettext(self, text),
        raising=False,
    )
    for page in site._registry.values():
        pk = first_row(page.model, world.a.tenant).pk
        for url in (page.url("changelist"), page.url("add"), page.url("delete", pk)):
            office.get(url)
        path = page.url("change", pk).removeprefix("/admin/")
        if page.read_only and page.model is not AuditEntry:
            html = office.page(path)
            for icon in html.find_class("material-symbols-outlined"):
                icon.drop_tree()  # Its text names a glyph.
            shown = html.find_class("readonly")
            texts = " ".join(each.text_content() for each in shown)
            assert shown, path
            assert not re.search(r'[\[{]\s*"|[a-z]_[a-z]|\bnull\b', texts), path
        for button in () if page.read_only else ("_save", "_continue", "_addanother"):
            office.save(path, {button: "1"})
        unnamed = (f.verbose_name for f in page.opts.fields if isinstance(f.verbose_name, str))
        labels = {each.text_content().strip().lower() for each in office.page(path).iter("label")}
        assert not labels & set(unnamed) - {"°c"}, path
    assert len(asked) > 300
    assert sorted(text for text in asked if text and not italian(text)) == ["Italiano"]
    assert sorted(italian(text) for text in asked if MASCULINE.search(italian(text) or "")) == []
