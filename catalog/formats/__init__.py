"""The forms in which partners read published records, chosen by `?format=`."""

from catalog.formats.base import Format
from catalog.formats.geojson import GeoJson
from catalog.formats.gpx import Gpx
from catalog.formats.ical import ICalendar
from catalog.formats.jsonld import JsonLd

#: Those for calendars, maps and search engines. The public API and the open feed both offer them.
SPECIAL_FORMATS: tuple[Format, ...] = (ICalendar(), GeoJson(), Gpx(), JsonLd())
