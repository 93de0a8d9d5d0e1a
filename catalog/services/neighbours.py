"""What else is on when an event is: one like it in its domain, and others nearby."""

import re
from collections.abc import Iterator
from datetime import datetime, time
from difflib import SequenceMatcher
from itertools import islice
from typing import NamedTuple

from django.db.models import Q, QuerySet
from django.utils import timezone

from catalog.dates.timetable import Span, Window
from catalog.documents.query import Criteria, filter_by_criteria
from catalog.models import Event, Status, Venue
from tenants.scoping import whole_tenant
from unpli.core import comuni
from unpli.core.geo import Point, box_around, distance_km
from unpli.core.text import fold

NEAR_KM = 15
#: Bounds on the work of one save.
COMPARED_DATES, COMPARED_EVENTS = 60, 200
LIKENESS = 0.85

_EMPTY_WORDS = {"del", "dell", "della", "dello", "delle", "dei", "degli", "gli", "edizione"}
_LINKS = (
    *("schedule__event_occurrences", "schedule__recurrences"),
    *("venues__geolocation", "venues__address"),
)


class Found(NamedTuple):
    event: Event
    #: Its first date on those days.
    span: Span | None
    km: float | None = None


def lookalikes(event: Event) -> list[Found]:
    """Of its domain, drafts included, with nearly its name and a day in common, or no date too."""
    others = Event.objects.filter(domain=event.domain_id).exclude(
        Q(pk__in=[event.pk, event.parent_id or 0]) | Q(parent=event)
    )
    with whole_tenant():  # A domain's record may use the tenant's schedules and venues.
        days = _days_of(event)
        others = _during(others, days) if days else others.filter(schedule=None)
        names = others.values_list("pk", "name")
        alike = [pk for pk, name in names if is_same_name(name["it"], event.name["it"])]
        found = Event.objects.filter(pk__in=alike[:COMPARED_EVENTS]).prefetch_related(*_LINKS)
        dated = (Found(each, _first_on(each, days)) for each in found.order_by("pk"))
        return [each for each in dated if each.span or not days]


def nearby(event: Event) -> list[Found]:
    """The tenant's published events on its days, nearest first, less its own programme."""
    with whole_tenant():
        days, centre = _days_of(event), _position_of(event)
        if not (days and centre):
            return []
        festival = event.parent_id or event.pk
        published = Event.objects.filter(
            Q(domain=None) | Q(domain__is_active=True), status=Status.PUBLISHED, parent=None
        ).exclude(pk=festival)
        around = _during(published.filter(_around(centre)), days).values("pk")
        events = Event.objects.filter(pk__in=around).select_related("domain").order_by("-pk")
        found = []
        for each in events.prefetch_related(*_LINKS)[:COMPARED_EVENTS]:
            span, position = _first_on(each, days), _position_of(each)
            if span and position and (km := distance_km(centre, position)) <= NEAR_KM:
                found.append(Found(each, span, km))
    return sorted(found, key=lambda each: (each.km, each.event.pk))


def is_same_name(one: str, other: str) -> bool:
    """Whatever its year or edition, its articles, the order of its words, or a slip of a letter."""
    ours, theirs = (
        " ".join(sorted(set(re.findall(r"[^\W\d_]{3,}", name)) - _EMPTY_WORDS)) or name
        for name in (fold(one), fold(other))
    )
    return SequenceMatcher(None, ours[:200], theirs[:200]).ratio() >= LIKENESS


def _days_of(event: Event) -> list[Window]:
    """The whole days of its coming dates or, if all are past, of its first."""
    if event.schedule is None:
        return []
    timetable, zone = event.schedule.timetable(), timezone.get_default_timezone()
    spans = list(islice(timetable.spans(Window(timezone.now())), COMPARED_DATES))
    return [
        Window(
            datetime.combine(timezone.localdate(span.start), time.min, zone),
            max(datetime.combine(timezone.localdate(span.start), time.max, zone), span.finish),
        )
        for span in spans or islice(timetable.spans(), COMPARED_DATES)
    ]


def _during(events: QuerySet, days: list[Window]) -> QuerySet:
    whole = Window(days[0].start, max(day.end for day in days))
    return filter_by_criteria(events, Criteria(occurs=whole))


def _first_on(event: Event, days: list[Window]) -> Span | None:
    if event.schedule is None:
        return None
    timetable = event.schedule.timetable()
    return next((span for day in days for span in timetable.spans(day)), None)


def _around(centre: Point) -> Q:
    box = box_around(centre, NEAR_KM)
    towns = [
        each.name for each in comuni.all_comuni() if distance_km(centre, each.position) <= NEAR_KM
    ]
    inside = Q(
        venues__geolocation__y_coord__range=(box.min_lat, box.max_lat),
        venues__geolocation__x_coord__range=(box.min_lon, box.max_lon),
    )
    spellings = [*towns, *map(str.upper, towns), *map(str.lower, towns)]
    return inside | Q(venues__address__city__in=spellings) | Q(domain__city__in=towns)


def _position_of(event: Event) -> Point | None:
    """That of its venue, or of the venue's town, or else of its Pro Loco's."""
    venues = event.venues.all() or (event.parent.venues.all() if event.parent else ())
    known = (point for venue in venues if venue.status != Status.DRAFT for point in _points(venue))
    return next(known, None) or (event.domain.position if event.domain else None)


def _points(venue: Venue) -> Iterator[Point]:
    if spot := venue.geolocation:
        yield Point(spot.y_coord, spot.x_coord)
    if (address := venue.address) and (town := comuni.find(address.city, address.province)):
        yield town.position
