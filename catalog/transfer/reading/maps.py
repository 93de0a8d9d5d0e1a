"""GPX, KML and GeoJSON: tracks are routes, and points are places."""

import re
from pathlib import PurePath
from statistics import fmean
from typing import Any

from django.utils.translation import gettext as _

from catalog.transfer.layouts import Layout
from catalog.transfer.reading import kml
from unpli.core.tables import FileRefused, Report, limits
from unpli.core.tables.documents import parse_json, parse_xml
from unpli.core.tables.encoding import decode
from unpli.core.tables.grids import Grid, grid_of, without_fence

_GPX = re.compile(rb"\W{0,200}<(?s:.*?)(?<=[<:])gpx[\s>]")
_GEOJSON = re.compile(rb'"type"\s*:\s*"(Feature|FeatureCollection|(Multi)?LineString)"')
_LINES = ("LineString", "MultiLineString")
_OSM_WAY = {"highway", "@relations", "railway", "aerialway"}
_GPX_FIELDS = {"name": "name", "desc": "description", "cmt": "more_info", "type": "categories"}


def read_map(
    layout: Layout, data: bytes, filename: str, report: Report
) -> tuple[Grid, dict[str, str]] | None:
    """A grid and the fields of the headings that are certain; `None` for another kind of file."""
    start = data[:4096].replace(b"\0", b"")
    stem = PurePath(filename).stem[:255]
    if _GPX.match(start):
        return _read_gpx(layout, data, stem, report)
    if source := kml.document_in(data):
        features = kml.features(parse_xml(decode(source, report), "KML"))
        collection = {"type": "FeatureCollection", "features": features}
        return _read_geojson(layout, collection, stem, report)
    if re.match(rb"\W{0,200}?(\w{0,9}\s+)?\{", start) and _GEOJSON.search(data.replace(b"\0", b"")):
        document = parse_json(without_fence(decode(data, own := Report())))
        kind = document.get("type") if isinstance(document, dict) else None
        if kind in ("FeatureCollection", "Feature", *_LINES):
            report.warnings += own.warnings
            return _read_geojson(layout, document, stem, report)
    return None


def _read_gpx(
    layout: Layout, data: bytes, stem: str, report: Report
) -> tuple[Grid, dict[str, str]]:
    root = parse_xml(decode(data, report), "GPX")
    tracks, points = [*root.iterfind("{*}trk"), *root.iterfind("{*}rte")], root.findall("{*}wpt")
    elements = tracks if layout.name == "routes" else points
    _require_some(layout, elements)
    if others := points if layout.name == "routes" else tracks:
        _warn_of_others(layout, others[0].sourceline, len(others), report)
    limits.check_row_count(len(elements))
    items = [_described(element) for element in elements]
    if layout.name == "routes":
        metadata = root.find("{*}metadata")
        shared = _described(root if metadata is None else metadata)
        for number, (item, track) in enumerate(zip(items, tracks, strict=True), 1):
            item |= {"geometry": _track(track, report)}
            _name(item, shared.get("name") or stem, number, len(items))
        items = [shared | items[0]] if len(items) == 1 else items
    else:
        for item, point in zip(items, points, strict=True):
            item |= {"name": item.get("name"), "lat": point.get("lat"), "lon": point.get("lon")}
            item |= {"ele": _number(point.findtext("{*}ele"))}
    fields = {name: _GPX_FIELDS[name] for item in items for name in item if name in _GPX_FIELDS}
    return grid_of(items, [element.sourceline for element in elements]), fields


def _described(element: Any) -> dict[str, Any]:
    texts = {name: (element.findtext(f"{{*}}{name}") or "").strip() for name in _GPX_FIELDS}
    link = element.find("{*}link")
    texts["link"] = "" if link is None else link.get("href", "")
    return {name: text for name, text in texts.items() if text}


def _name(item: dict[str, Any], fallback: str, number: int, total: int) -> None:
    if not item.get("name"):
        item["name"] = f"{fallback} {number}" if fallback and total > 1 else fallback


def _track(track: Any, report: Report) -> dict[str, Any]:
    lines = []
    for segment in track.findall("{*}trkseg") or [track]:
        points = (*segment.iterfind("{*}trkpt"), *segment.iterfind("{*}rtept"))
        line = [position for point in points if (position := _position(point, report))]
        lines += [line] if len(line) > 1 else []
    if len(lines) == 1:
        return {"type": "LineString", "coordinates": lines[0]}
    return {"type": "MultiLineString", "coordinates": lines}


def _position(point: Any, report: Report) -> list[float] | None:
    lon, lat = _number(point.get("lon")), _number(point.get("lat"))
    if lon is None or lat is None or abs(lon) > 180 or abs(lat) > 90 or not (lon or lat):
        report.warn(point.sourceline, "geometry", _("This point has no position in degrees."))
        return None
    height = _number(point.findtext("{*}ele"))
    return [lon, lat] if height is None else [lon, lat, round(height, 2)]


def _number(text: str | None) -> float | None:
    try:
        number = float((text or "").replace(",", "."))
    except ValueError:
        return None
    return number if abs(number) <= 100_000 else None


def _read_geojson(
    layout: Layout, document: dict[str, Any], stem: str, report: Report
) -> tuple[Grid, dict[str, str]]:
    features = {
        "FeatureCollection": document.get("features"),
        "Feature": [document],
    }.get(document["type"], [{"geometry": document}])
    if not isinstance(features, list) or not all(isinstance(each, dict) for each in features):
        raise FileRefused(_("The file is not valid GeoJSON: its features must be objects."))
    is_routes = layout.name == "routes"
    wanted, others = {}, []
    for number, feature in enumerate(features, 1):
        geometry = feature.get("geometry")
        if isinstance(geometry, dict) and (geometry.get("type") in _LINES) != is_routes:
            others.append(number)
        else:
            wanted[number] = feature
    _require_some(layout, wanted)
    if others:
        _warn_of_others(layout, others[0], len(others), report)
    by_number = {number: _feature(feature, is_routes) for number, feature in wanted.items()}
    if is_routes and any("route" in item for item in by_number.values()):
        by_number = _osm_routes(by_number, report)
    items = list(by_number.values())
    if is_routes and not any(item.keys() - {"geometry", "id"} for item in items):
        for number, item in enumerate(items, 1):
            _name(item, stem, number, len(items))
    return grid_of(items, list(by_number)), {"geometry": "geometry" if is_routes else "point"}


def _osm_routes(items: dict[int, dict[str, Any]], report: Report) -> dict[int, dict[str, Any]]:
    """OpenStreetMap exports a route with the streets that it follows, and often with no name."""
    streets = [n for n, item in items.items() if "route" not in item and _OSM_WAY & item.keys()]
    if streets:
        message = _("Streets and paths that are only parts of a route were left out: %d.")
        report.warn(streets[0], None, message % len(streets))
    routes = {number: items[number] for number in sorted(items.keys() - set(streets))}
    for item in routes.values():
        if item.get("type") in ("route", "superroute"):
            del item["type"]  # The kind of relation, and no category.
        ends = [str(place) for key in ("from", "to") if (place := item.pop(key, None))]
        own = " ".join(filter(None, [str(item.get("ref") or ""), " - ".join(ends)]))
        if item.get("name") and ends:
            item.setdefault("abstract", " - ".join(ends))
        item["name"] = item.get("name") or own
    return routes


def _feature(feature: dict[str, Any], is_route: bool) -> dict[str, Any]:
    properties, geometry = feature.get("properties"), feature.get("geometry")
    item = {"id": feature["id"]} if "id" in feature else {}
    item |= properties if isinstance(properties, dict) else {}
    if isinstance(geometry, dict):
        coordinates = geometry.get("coordinates")
        if is_route:
            geometry = {"type": geometry["type"], "coordinates": _trimmed(coordinates)}
        else:
            geometry = {"coordinates": _centre(coordinates)}
    return item | {"geometry": geometry}


def _trimmed(coordinates: Any, depth: int = 3) -> Any:
    """Without the time or the measure that some programs add to each position."""
    if not (isinstance(coordinates, list) and coordinates and depth):
        return coordinates
    if isinstance(coordinates[0], list):
        return [_trimmed(inner, depth - 1) for inner in coordinates]
    return [number for number in coordinates[:3] if number is not None]


def _centre(coordinates: Any) -> Any:
    """A point itself; for an area, the middle of its first outline."""
    try:
        outline = [coordinates]
        while isinstance(outline[0][0], list):
            outline = outline[0]
        corners = outline[:-1] if len(outline) > 1 and outline[0] == outline[-1] else outline
        return [fmean(float(corner[axis]) for corner in corners) for axis in (0, 1)]
    except (TypeError, ValueError, LookupError, OverflowError):
        return coordinates


def _require_some(layout: Layout, found: Any) -> None:
    if not found and layout.name == "routes":
        raise FileRefused(_("The file has no tracks. If it has points, import it as venues."))
    if not found:
        raise FileRefused(_("The file has no points. If it has tracks, import it as routes."))


def _warn_of_others(layout: Layout, line: int, count: int, report: Report) -> None:
    if layout.name == "routes":
        message = _("Points that were left out: %d. To keep them, import the file as venues too.")
    else:
        message = _("Tracks that were left out: %d. To keep them, import the file as routes too.")
    report.warn(line, None, message % count)
