"""Whatever has a place as GeoJSON (RFC 7946): one feature for each record."""

from collections.abc import Iterator
from typing import Any

import orjson

from catalog.documents.records import points_of
from catalog.documents.render import RecordDict
from catalog.formats.base import Format, Listing, joined
from catalog.resources import Resource

PLACED = {
    *("geolocations", "venues", "events", "routes", "itineraries", "itinerary-steps"),
    *("stores", "restaurants", "accommodations", "sales-promotions"),
}
#: Not the feed's `from` and `to`, which move with the clock while the ETag stays.
META = ("total", "period", "current_page", "per_page", "last_page", "next_page_url")


class GeoJson(Format):
    name = "geojson"
    media_type = "application/geo+json"
    is_file = True

    def offers(self, resource: Resource) -> bool:
        return resource.name in PLACED

    def write(self, listing: Listing) -> Iterator[bytes]:
        features = (orjson.dumps(_feature(record)) for record in listing.localised())
        if listing.is_single:
            yield from features
            return
        envelope = listing.envelope.get("meta", listing.envelope)
        meta = {key: envelope[key] for key in META if key in envelope}
        yield b'{"type":"FeatureCollection","features":['
        yield from joined(features)
        yield b'],"meta":' + orjson.dumps(meta) + b"}"


def _feature(record: RecordDict) -> dict[str, Any]:
    geometry = record.pop("geometry", None) or _geometry_of_parts(record)
    return {"type": "Feature", "id": record["id"], "geometry": geometry, "properties": record}


def _geometry_of_parts(record: RecordDict) -> dict[str, Any] | None:
    """Its places and, for an itinerary, the lines of its routes."""
    parts = [line for route in record.get("routes", ()) if (line := route.pop("geometry"))]
    positions = [[point.lon, point.lat] for point in dict.fromkeys(points_of(record))]
    if len(positions) == 1:
        parts.append({"type": "Point", "coordinates": positions[0]})
    elif positions:
        parts.append({"type": "MultiPoint", "coordinates": positions})
    if len(parts) > 1:
        return {"type": "GeometryCollection", "geometries": parts}
    return next(iter(parts), None)
