"""Routes and itineraries as GPX 1.1: their stops as waypoints, and their lines as tracks."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from tempfile import SpooledTemporaryFile
from xml.sax.saxutils import escape, quoteattr

from catalog.documents.render import RecordDict
from catalog.formats import facts
from catalog.formats.base import Format, Listing
from catalog.models import Itinerary, Route
from catalog.resources import Resource
from unpli.core.text import clean

OPENING = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<gpx xmlns="http://www.topografix.com/GPX/1/1" version="1.1" creator="UNPLI Backend">\n'
)
HELD_IN_MEMORY = 2**22


class Gpx(Format):
    name = "gpx"
    media_type = "application/gpx+xml"
    is_file = True

    def offers(self, resource: Resource) -> bool:
        return resource.model in (Route, Itinerary)

    def write(self, listing: Listing) -> Iterator[bytes]:
        records = list(listing.localised()) if listing.is_single else listing.localised()
        title = next(iter(records))["name"] if listing.is_single else listing.title
        yield _line(f"{OPENING}<metadata>{_element('name', title)}</metadata>")
        # GPX wants every waypoint before any route, and those before any track.
        with (
            SpooledTemporaryFile(HELD_IN_MEMORY) as routes,
            SpooledTemporaryFile(HELD_IN_MEMORY) as tracks,
        ):
            for record in records:
                steps, venues = _stops(record)
                yield from (_line(_waypoint("wpt", stop)) for stop in [*steps, *venues])
                if len(steps) > 1:
                    points = "".join(_waypoint("rtept", step) for step in steps)
                    routes.write(_line(f"<rte>{_about(record)}{points}</rte>"))
                for route in record.get("routes", [record]):
                    if route["geometry"]:
                        tracks.write(_line(_track(route)))
            for held in (routes, tracks):
                held.seek(0)
                yield from held
        yield b"</gpx>\n"


def _stops(record: RecordDict) -> tuple[list[RecordDict], list[RecordDict]]:
    """Those with a position: the steps in order, as their venues renamed; and the other venues."""
    steps = [
        step["venue"] | {key: step[key] for key in ("name", "description") if step[key]}
        for step in record.get("steps", ())
        if step["venue"] and step["venue"]["geolocation"]
    ]
    visited = {step["id"] for step in steps}
    venues = record["venues"]
    return steps, [each for each in venues if each["geolocation"] and each["id"] not in visited]


def _waypoint(tag: str, venue: RecordDict) -> str:
    position = [venue["geolocation"][key] for key in ("x_coord", "y_coord", "altitude")]
    return _point(tag, position, _about(venue))


def _track(route: RecordDict) -> str:
    coordinates = route["geometry"]["coordinates"]
    lines = [coordinates] if route["geometry"]["type"] == "LineString" else coordinates
    segments = ("".join(_point("trkpt", position) for position in line) for line in lines)
    return f"<trk>{_about(route)}{''.join(f'<trkseg>{each}</trkseg>' for each in segments)}</trk>"


def _point(tag: str, position: Sequence[float], inside: str = "") -> str:
    lon, lat, altitude = (*position, None)[:3]
    elevation = "" if altitude is None else _element("ele", _decimal(altitude))
    lon = -180 if lon == 180 else lon  # GPX knows that meridian by one name only.
    return f'<{tag} lat="{_decimal(lat)}" lon="{_decimal(lon)}">{elevation}{inside}</{tag}>'


def _about(record: RecordDict) -> str:
    website = facts.website_of(record)
    return (
        _element("name", record["name"])
        + _element("desc", facts.description_of(record))
        + (f"<link href={quoteattr(facts.as_uri(website))}/>" if website else "")
    )


def _element(tag: str, text: str | None) -> str:
    return f"<{tag}>{escape(text)}</{tag}>" if text else ""


def _decimal(number: float | None) -> str:
    """Never with an exponent."""
    return f"{Decimal(repr(number)):f}"


def _line(xml: str) -> bytes:
    return f"{clean(xml)}\n".encode()
