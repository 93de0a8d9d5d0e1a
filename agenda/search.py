"""What a visitor asks for, read from the query string."""

from calendar import SATURDAY
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import QueryDict
from django.utils import timezone
from django.utils.html import format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from agenda.owners import LISTED
from agenda.wording import day_text
from catalog.dates.timetable import ALWAYS, Window
from catalog.documents.query import Criteria
from catalog.models import EventType
from haccp.vocabularies import Allergen
from unpli.core import comuni
from unpli.core.comuni.lookup import UnknownPlace, comune_from, label_of, province_from, region_from
from unpli.core.geo import Point
from unpli.core.moments import FIRST_YEAR, LAST_YEAR
from unpli.core.provinces import PROVINCES
from unpli.core.text import clean

DEFAULT_RADIUS_KM = 20
RADII_KM = (5, 10, 20, 50, 100)
WHEN = {"today": _("Today"), "weekend": _("This weekend")}
VIEWS = ("map", "print", "running")
#: The parameters that narrow a search. The others choose how it is shown.
FILTERS = ("q", "type", "when", "from", "to", "near", "lat", "lon", "radius", "region", "province")
#: A visitor may expect these to add up when they are repeated.
SINGLE = ("type", "when", "near", "region", "province")


def _day(label: Any) -> forms.DateField:
    return forms.DateField(label=label, input_formats=["%Y-%m-%d"], required=False)


def _one_of(label: Any, *values: str) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=[(v, v) for v in values], required=False)


def _area(read: Callable[[str], str], text: str) -> str:
    try:
        return text and read(text)
    except UnknownPlace as error:
        raise forms.ValidationError(str(error)) from error


class SearchForm(forms.Form):
    """A bad value is shown, and the rest is used."""

    q = forms.CharField(label=_("Words"), max_length=200, required=False)
    type = _one_of(_("Type"), *EventType.values)
    when = _one_of(_("When"), *WHEN)
    to = _day(pgettext_lazy("day", "To"))
    near = forms.CharField(label=_("Near"), max_length=100, required=False)
    lat = forms.FloatField(label=_("Latitude"), min_value=-90, max_value=90, required=False)
    lon = forms.FloatField(label=_("Longitude"), min_value=-180, max_value=180, required=False)
    radius = forms.IntegerField(label=_("Within"), min_value=1, max_value=500, required=False)
    region = forms.CharField(label=_("Region"), max_length=100, required=False)
    province = forms.CharField(label=_("Province"), max_length=100, required=False)
    page = forms.IntegerField(label=_("Page"), min_value=1, max_value=10**6, required=False)
    view = _one_of(pgettext_lazy("of an agenda", "View"), *VIEWS)
    format = _one_of(_("Format"), "ics", "atom", "gpx")
    hide = forms.MultipleChoiceField(label=_("Allergens"), choices=Allergen.choices, required=False)

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.fields["from"] = _day(pgettext_lazy("day", "From"))
        self.towns_meant: list[str] = []
        #: Says that the town is a guess.
        self.town_note = ""
        self.full_clean()

    def clean_q(self) -> str:
        return clean(self.cleaned_data["q"])

    def clean_from(self) -> date | None:
        return self._day_in_range("from")

    def clean_to(self) -> date | None:
        return self._day_in_range("to")

    def _day_in_range(self, name: str) -> date | None:
        if (day := self.cleaned_data[name]) and not FIRST_YEAR <= day.year <= LAST_YEAR:
            raise forms.ValidationError(self.fields[name].error_messages["invalid"])
        return day

    def clean_near(self) -> comuni.Comune | None:
        try:
            return comune_from(text) if (text := self.cleaned_data["near"]) else None
        except UnknownPlace as error:
            if len(error.candidates) == 1:
                [town] = error.candidates
                note = gettext("Showing %(town)s for “%(typed)s”.")
                self.town_note = note % {"town": label_of(town), "typed": text}
                return town
            self.towns_meant = list(map(label_of, error.candidates))
            raise forms.ValidationError(str(error)) from error

    def clean_region(self) -> str:
        return _area(region_from, self.cleaned_data["region"])

    def clean_province(self) -> str:
        return _area(province_from, self.cleaned_data["province"])

    def clean(self) -> None:
        asked = self.cleaned_data
        for name in SINGLE:
            if isinstance(self.data, QueryDict) and len(set(self.data.getlist(name))) > 1:
                self.add_error(name, gettext("Give only one."))
        if asked.get("from") or asked.get("to"):
            asked["when"] = ""
        if asked.get("to") and asked["to"] < (asked.get("from") or timezone.localdate()):
            self.add_error("to", gettext("The last day comes before the first."))
        lacking = [name for name in ("lat", "lon") if asked.get(name) is None]
        if len(lacking) == 1 and lacking[0] not in self.errors:
            self.add_error(lacking[0], gettext("Give both the latitude and the longitude."))
        if lacking or asked.get("near"):
            asked["lat"] = asked["lon"] = None

    @property
    def days(self) -> tuple[date, date | None]:
        """The first and, if there is one, the last."""
        today, asked = timezone.localdate(), self.cleaned_data
        saturday = today + timedelta(SATURDAY - today.weekday())
        match asked.get("when"):
            case "today":
                return today, today
            case "weekend":
                return max(today, saturday), saturday + timedelta(1)
        return asked.get("from") or today, asked.get("to")

    @property
    def window(self) -> Window:
        first, last = self.days
        end = timezone.make_aware(datetime.combine(last, time.max)) if last else ALWAYS.end
        return Window(timezone.make_aware(datetime.combine(first, time.min)), end)

    @property
    def centre(self) -> Point | None:
        asked = self.cleaned_data
        if town := asked.get("near"):
            return town.position
        return None if asked.get("lat") is None else Point(asked["lat"], asked["lon"])

    @property
    def radius_km(self) -> int:
        return self.cleaned_data.get("radius") or DEFAULT_RADIUS_KM

    @property
    def radii_km(self) -> list[int]:
        return sorted({*RADII_KM, self.radius_km})

    @property
    def criteria(self) -> Criteria:
        asked = self.cleaned_data
        return Criteria(
            statuses=LISTED,
            occurs=self.window,
            text=asked.get("q", ""),
            event_types=self._listed("type"),
            provinces=self._listed("province"),
            regions=self._listed("region"),
            near=asked.get("near"),
            centre=None if asked.get("near") else self.centre,
            radius_km=self.radius_km if self.centre else None,
        )

    def _listed(self, name: str) -> list[str]:
        return [self.cleaned_data[name]] if self.cleaned_data.get(name) else []

    @property
    def filters(self) -> dict[str, str]:
        """Those in use, as they were typed."""
        used = [name for name in FILTERS if self.cleaned_data.get(name) not in (None, "")]
        typed = {name: self.data.get(name, self.cleaned_data[name]) for name in used}
        return {name: text for name, text in typed.items() if name != "radius" or self.centre}

    def query(self, **changes: object) -> str:
        """This search's query string, with nothing empty in it."""
        return "?" + urlencode({k: v for k, v in (self.filters | changes).items() if v})

    def terms(self) -> list[tuple[str, tuple[str, ...]]]:
        """Each part of the search in words, with the parameters that make it."""
        asked = self.cleaned_data
        town = asked["near"].name if asked.get("near") else None
        near = (
            gettext("within %(km)d km of %(town)s") if town else gettext("within %(km)d km of me")
        )
        terms = [
            (asked.get("type") and EventType(asked["type"]).label, ("type",)),
            (asked.get("q") and f"“{asked['q']}”", ("q",)),
            (WHEN.get(asked.get("when", "")) or self._dates_text(), ("when", "from", "to")),
            (
                self.centre and near % {"km": self.radius_km, "town": town},
                ("near", "lat", "lon", "radius"),
            ),
            (PROVINCES.get(code := asked.get("province", ""), code), ("province",)),
            (asked.get("region"), ("region",)),
        ]
        return [(str(text), names) for text, names in terms if text]

    def _dates_text(self) -> str:
        first, last = (day and day_text(day, "j F Y") for day in self.days)
        if last:
            return " – ".join(dict.fromkeys([str(first), last]))
        return gettext("from %s") % first if self.cleaned_data.get("from") else ""


# These two are kept: a template takes longer over their 127 options than over the events.


@cache
def region_options(chosen: str) -> SafeString:
    return _options({each.region: each.region for each in comuni.all_comuni()}, chosen)


@cache
def province_options(chosen: str) -> SafeString:
    return _options({chosen: chosen} | PROVINCES if chosen else PROVINCES, chosen)


def _options(names: dict[str, str], chosen: str) -> SafeString:
    in_order = sorted(names.items(), key=lambda pair: pair[1])
    rows = ((value, " selected" * (value == chosen), name) for value, name in in_order)
    return format_html_join("", '<option value="{}"{}>{}</option>', rows)
