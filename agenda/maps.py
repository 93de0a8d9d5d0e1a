"""What `agenda/map.js` draws."""

from collections.abc import Iterable
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from agenda.listings import Listing
from agenda.wording import ordinary_case
from catalog.documents.records import places_of, point_of
from unpli.core.geo import Point


def of_events(events: Iterable[Listing], suffix: str) -> dict[str, Any]:
    """One marker for each point, with all that is on there."""
    by_point: dict[Point, list[dict[str, str]]] = {}
    for event in events:
        note = " · ".join(map(str, filter(None, [event.notice, event.when, event.where])))
        for point in set(event.points):
            entry = {"name": event.name, "note": note, "url": event.path + suffix}
            by_point.setdefault(point, []).append(entry)
    return _drawing([{"at": tuple(at), "entries": each} for at, each in by_point.items()], [])


def of_record(listing: Listing) -> dict[str, Any] | None:
    record = listing.record
    markers = [
        {"at": tuple(point_of(at)), "entries": [{"name": ordinary_case(place["name"])}]}
        for place in places_of(record)
        if (at := place["geolocation"])
    ]
    lines = [each["geometry"] for each in record.get("routes", [record]) if each.get("geometry")]
    return _drawing(markers, lines) if markers or lines else None


def _drawing(markers: list[dict[str, Any]], lines: list[dict[str, Any]]) -> dict[str, Any]:
    return {
        "markers": markers,
        "lines": lines,
        "tiles": settings.MAP_TILE_URL,
        "attribution": settings.MAP_ATTRIBUTION,
        "zoom": {"zoomInTitle": _("Zoom in"), "zoomOutTitle": _("Zoom out")},
    }
