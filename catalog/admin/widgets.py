"""Inputs that the theme lacks. `catalog/office.js` brings them to life."""

from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _
from unfold import widgets

from catalog.models.fields import LANGUAGES
from unpli.core.geo import Point

INPUT_STYLE = " ".join(widgets.INPUT_CLASSES)


def day_input() -> forms.DateInput:
    return forms.DateInput({"type": "date", "class": INPUT_STYLE}, "%Y-%m-%d")


def clock_input() -> forms.TimeInput:
    return forms.TimeInput({"type": "time", "class": INPUT_STYLE}, "%H:%M")


def text_input(rows: int = 1, **attrs: Any) -> forms.Widget:
    if rows == 1:
        return forms.TextInput(attrs | {"class": INPUT_STYLE})
    return widgets.UnfoldAdminTextareaWidget(attrs | {"rows": rows})


class Pair(forms.MultiWidget):
    """Two inputs side by side, which show what `split` makes of a stored value."""

    template_name = "catalog/office/pair.html"

    def __init__(self, inputs: dict[str, Any], split: Any) -> None:
        self.split = split
        super().__init__(inputs)

    def decompress(self, value: Any) -> list[Any]:
        return self.split(value) if value else [None, None]

    def id_for_label(self, id_: str) -> str:
        return f"{id_}_0"


class Languages(Pair):
    """An English text that repeats the Italian shows as empty, and so goes on following it."""

    def __init__(self, italian: forms.Widget, english: forms.Widget) -> None:
        italian.attrs |= {"lang": "it", "aria-label": _("Italian")}
        english.attrs |= {"lang": "en", "aria-label": _("English")}
        english.attrs["placeholder"] = _("Same as the Italian")
        super().__init__(dict(zip(LANGUAGES, (italian, english), strict=True)), _by_language)


def _by_language(value: dict[str, Any]) -> list[Any]:
    return [value["it"], None if value["en"] == value["it"] else value["en"]]


class Picker(widgets.UnfoldAdminSelect2MultipleWidget):
    """Several choices, as chips."""

    class Media:
        extend = False  # It uses the page's Select2: a second one has no Italian.

    def __init__(self, attrs: Any = None, choices: Any = ()) -> None:
        super().__init__(attrs, choices)
        self.attrs["class"] = "office-picker"


class TermPicker(Picker):
    """It suggests the terms in use, and takes new ones."""

    suggestions: Any = staticmethod(list)

    def __init__(self) -> None:
        super().__init__({"data-tags": "true"})

    def optgroups(self, name: str, value: list[str], attrs: Any = None) -> Any:
        self.choices = [(term, term) for term in dict.fromkeys([*value, *self.suggestions()])]
        return super().optgroups(name, value, attrs)


class Map(forms.Widget):
    """It moves the latitude and longitude beside it or, given a line, draws that."""

    template_name = "catalog/office/map.html"
    #: Where it opens while it has nothing to show.
    town: Point | None = None

    class Media:
        css = {"all": ["catalog/leaflet/leaflet.css"]}
        js = ["catalog/leaflet/leaflet.js", "catalog/map.js"]

    def format_value(self, value: Any) -> Any:
        return value

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        tiles = {"tiles": settings.MAP_TILE_URL, "attribution": settings.MAP_ATTRIBUTION}
        return super().get_context(name, value, attrs) | tiles | {"town": self.town}
