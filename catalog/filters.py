"""The query parameters that search documents, on all three of the tourism APIs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from django.db.models import F
from django.utils import timezone
from rest_framework import serializers
from rest_framework.filters import BaseFilterBackend
from rest_framework.request import Request

from catalog.dates.timetable import ALWAYS, Window
from catalog.documents.query import Criteria, filter_by_criteria, may_mention, relevance_of
from catalog.documents.selection import SORTS
from catalog.models import Event, EventType, Status
from catalog.models.fields import LANGUAGES
from unpli.core.api.fields import FiniteFloatField, MomentField
from unpli.core.api.filters import FieldFilterBackend
from unpli.core.api.form_input import BOX
from unpli.core.api.query import CommaList, Ids, Params, QuerySerializer
from unpli.core.comuni.lookup import UnknownPlace, comune_from, province_from, region_from
from unpli.core.geo import Box, Point
from unpli.core.moments import is_date_alone

MAX_RADIUS_KM = 50
NEAR_RADIUS_KM = 20
PERIODS = {"last_24h": timedelta(hours=24), "last_7d": timedelta(days=7), "all": None}


class Choices(CommaList):
    values: Sequence[str] = ()

    def read(self, part: str) -> str:
        if part not in self.values:
            raise serializers.ValidationError(f"Must be among: {', '.join(self.values)}.")
        return part


class Statuses(Choices):
    values = Status.values


class EventTypes(Choices):
    values = EventType.values


class Terms(CommaList):
    def to_internal_value(self, data: Any) -> list[Any]:  # type: ignore[override]
        return [data, *super().to_internal_value(data)]  # A term may have a comma of its own.


def _place(read: Callable[[str], Any], text: str) -> Any:
    try:
        return read(text)
    except UnknownPlace as error:
        raise serializers.ValidationError(str(error)) from error


class ComuneField(serializers.CharField):
    def run_validation(self, data: Any = serializers.empty) -> Any:
        return _place(comune_from, super().run_validation(data))


class Provinces(CommaList):
    def read(self, part: str) -> str:
        return _place(province_from, part)


class Regions(CommaList):
    def read(self, part: str) -> str:
        return _place(region_from, part)


class WindowEnd(MomentField):
    """A date alone takes in the whole of that day."""

    def to_internal_value(self, value: Any) -> datetime:
        self.end_of_day = True
        rest = timedelta(microseconds=999_999 if is_date_alone(value) else 0)
        return super().to_internal_value(value) + rest


def _degrees(limit: int, text: str) -> FiniteFloatField:
    return FiniteFloatField(min_value=-limit, max_value=limit, help_text=text)


class OccursQuery(QuerySerializer):
    occurs_from = MomentField(help_text="Keep what overlaps the window that starts here.")
    occurs_to = WindowEnd(help_text="The end of that window. A date means its whole day.")


class SearchQuery(OccursQuery):
    q = serializers.CharField(max_length=200, help_text="Words to find, singular or plural.")
    near = ComuneField(
        help_text=f"A comune, as Castro (BG) or 108033. Its radius is {NEAR_RADIUS_KM} by default."
    )
    lat = _degrees(90, "With lon: the centre for radius and sort=distance.")
    lon = _degrees(180, "The centre's longitude.")
    radius = FiniteFloatField(
        min_value=0,
        max_value=MAX_RADIUS_KM,
        help_text="In km.",
    )
    minLat = _degrees(90, "The south side of a box.")
    minLon = _degrees(180, "Its west side.")
    maxLat = _degrees(90, "Its north side.")
    maxLon = _degrees(180, "Its east side.")
    bbox = serializers.CharField(help_text="The same four, with commas between them.")
    top_level = serializers.BooleanField(help_text="Events that are part of no programme.")
    event_type = EventTypes(help_text=f"A comma list of: {', '.join(EventType.values)}.")
    updated_since = MomentField(help_text="Changed, itself or in what it embeds, from then on.")


class AreaQuery(SearchQuery):
    province = Provinces(help_text="A comma list of codes or names.")
    region = Regions(help_text="A comma list of names or ISTAT codes.")


class LanguageQuery(QuerySerializer):
    lang = serializers.ChoiceField(LANGUAGES, help_text="Give each text in this language alone.")


# A class statement cannot declare a keyword, or a name with brackets.
FromQuery: Any = type(
    "FromQuery", (QuerySerializer,), {"from": MomentField(help_text="The same as updated_since.")}
)
OneLanguageQuery: Any = type(
    "OneLanguageQuery",
    (QuerySerializer,),
    {
        f"{name}[{language}]": serializers.CharField(max_length=200, help_text="Contains the text.")
        for name in ("name", "categories", "tags")
        for language in LANGUAGES
    },
)


class PublishedQuery(AreaQuery, LanguageQuery, FromQuery, OneLanguageQuery):
    id = Ids(help_text="A comma list.")
    name = serializers.CharField(max_length=200, help_text="Contains the text.")
    parent_id = Ids(help_text="A comma list: the events in those programmes.")
    venue_ids = Ids(help_text="A comma list: what takes place at any of those venues.")
    status = Statuses(help_text="A comma list.")
    categories = Terms(help_text="A comma list, in either language.")
    tags = Terms(help_text="A comma list, in either language.")
    to = WindowEnd(help_text="Last changed by then.")
    period = serializers.ChoiceField(list(PERIODS), help_text="Last changed within it.")
    date_from = MomentField(help_text="Issued from then on.")
    date_to = WindowEnd(help_text="Issued by then.")
    date_start = MomentField(help_text="The same as date_from.")
    date_end = WindowEnd(help_text="The same as date_to.")
    sort = serializers.ChoiceField([sign + name for name in SORTS for sign in ("", "-")])


def criteria_of(params: Params) -> Criteria:
    if params.get("sort", "").endswith("relevance") and "q" not in params:
        raise serializers.ValidationError({"q": ["Required: sort=relevance needs words."]})
    centre, radius_km = _circle(params)
    if period := PERIODS.get(params.get("period", "all")):
        params = params | {"period": timezone.now() - period}
    changed_since = ("from", "updated_since", *(["period"] if period else []))
    return Criteria(
        ids=params.get("id", ()),
        statuses=params.get("status", ()),
        categories=params.get("categories", ()),
        tags=params.get("tags", ()),
        text=params.get("q", ""),
        centre=centre,
        near=params.get("near"),
        radius_km=radius_km,
        provinces=params.get("province", ()),
        regions=params.get("region", ()),
        box=_box(params),
        occurs=window_of(params, ["occurs_from"], ["occurs_to"]),
        changed=window_of(params, changed_since, ["to"]),
        event_types=params.get("event_type", ()),
        parent_ids=params.get("parent_id", ()),
        venue_ids=params.get("venue_ids", ()),
        is_top_level=params.get("top_level"),
        mentions={key: text for key, text in params.items() if key == "name" or "[" in key},
        issued=window_of(params, ["date_from", "date_start"], ["date_to", "date_end"]),
    )


def _circle(params: Params) -> tuple[Point | None, float | None]:
    if "near" in params:
        if "lat" in params or "lon" in params:
            raise serializers.ValidationError({"near": ["Send either near, or lat and lon."]})
        return None, params.get("radius", NEAR_RADIUS_KM)
    is_by_distance = params.get("sort", "").endswith("distance")
    centre = _together(params, ("lat", "lon"))
    if not centre and (is_by_distance or "radius" in params):
        message = "Required: a distance is measured from near, or from lat and lon."
        raise serializers.ValidationError({"lat": [message], "lon": [message]})
    radius_km = params.get("radius", None if is_by_distance else MAX_RADIUS_KM)
    return Point(*centre) if centre else None, radius_km


def _together(params: Params, names: tuple[str, ...]) -> list[float]:
    missing = [name for name in names if name not in params]
    if missing and len(missing) < len(names):
        message = f"Required: {', '.join(names)} go together."
        raise serializers.ValidationError({name: [message] for name in missing})
    return [params[name] for name in names if name in params]


def _box(params: Params) -> Box | None:
    if not (sides := _together(params, BOX)):
        return None
    for low, high in (("minLat", "maxLat"), ("minLon", "maxLon")):
        if params[low] > params[high]:
            raise serializers.ValidationError({low: [f"Must not be above {high}."]})
    return Box(*sides)


def window_of(params: Params, starts: Sequence[str], ends: Sequence[str]) -> Window | None:
    """The narrowest window that the parameters `starts` and `ends` give, if any is there."""
    start = max(((params[name], name) for name in starts if name in params), default=None)
    end = min(((params[name], name) for name in ends if name in params), default=None)
    if start and end and end[0] < start[0]:
        raise serializers.ValidationError({end[1]: [f"Must not be before {start[1]}."]})
    if start or end:
        return Window(start[0] if start else ALWAYS.start, end[0] if end else ALWAYS.end)
    return None


class SearchBackend(BaseFilterBackend):
    """The private API's searches by text, place and date. `SortBackend` then puts them in order."""

    sort_aliases = ["relevance"]

    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        params = getattr(view, "search_query", SearchQuery).parse(request)
        if FieldFilterBackend in getattr(view, "filter_backends", ()):
            for key, values in request.query_params.lists():
                if len(values) == 1 and (name := key.partition("[")[0]) in view.field_paths():
                    queryset = may_mention(queryset, name, values[0])
        if queryset.model is Event and "top_level" in params:
            # By the column: a document does not show a parent that is a draft.
            queryset = queryset.filter(parent__isnull=params.pop("top_level"))
        if (sort := request.query_params.get("sort")) in ("relevance", "-relevance"):
            return _with_relevance(queryset, criteria_of(params | {"sort": sort}))
        return filter_by_criteria(queryset, criteria_of(params)) if params else queryset


def _with_relevance(records: Any, criteria: Criteria) -> Any:
    if not filter_by_criteria(records, criteria).exists():
        criteria = replace(criteria, has_typo=True)
    rank = relevance_of(records.model, phrase) if (phrase := criteria.phrase) else F("pk")
    return filter_by_criteria(records, criteria).alias(relevance=rank)
