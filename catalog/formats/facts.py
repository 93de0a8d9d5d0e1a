"""What calendars, maps and pages all say of a record that is already in one language."""

import mimetypes
import re
from datetime import time, timedelta, tzinfo
from typing import Any
from urllib.parse import quote

from catalog.dates.ends import END_OF_DAY
from catalog.dates.timetable import DAY, Series, Span
from catalog.documents.records import places_of, texts_in
from catalog.documents.render import RecordDict
from unpli.core.markup import plain_text

_WEB_URL = re.compile(r"https?://[^\s/\\]\S*", re.IGNORECASE)
_BARE_HOST = re.compile(r"[\w-]+(\.[\w-]+)+(:\d+)?([/?#]\S*)?")


def text_of(value: Any) -> str:
    """A flexible field as a line of text: its `name` if it has one, or else all its texts."""
    if isinstance(value, dict) and value.get("name"):
        return text_of(value["name"])
    if isinstance(value, list):
        return _listed(*map(text_of, value))
    return _listed(*texts_in(value))


def description_of(record: RecordDict) -> str:
    """Its description, or else its summary, with no markup."""
    return plain_text(record.get("description") or record.get("abstract") or "")


def street_of(address: RecordDict) -> str:
    return f"{address['street']} {address['street_number']}".strip()


def address_line(address: RecordDict | None) -> str:
    if not address:
        return ""
    province = address["province"] and f"({address['province']})"
    town = " ".join(filter(None, [address["zip_code"], address["city"], province]))
    return _listed(street_of(address), town) or address["label"]


def location_line(record: RecordDict) -> str:
    places = places_of(record)
    return "; ".join(_listed(place["name"], address_line(place["address"])) for place in places)


def _listed(*texts: str) -> str:
    return ", ".join(dict.fromkeys(filter(None, texts)))


def web_link(text: str) -> str | None:
    """`text` as an http or https URL, if it is one or is a bare `www.example.org`."""
    text = text.strip()
    if _WEB_URL.fullmatch(text):
        return text
    return f"https://{text}" if _BARE_HOST.fullmatch(text) else None


def as_uri(link: str) -> str:
    """`link` with what RFC 3986 forbids escaped: a bare `%`, brackets, a second `#`."""
    origin, rest = re.findall(r"(\w+://[^/?#]*)(.*)", link)[0]
    before, mark, fragment = re.sub("%(?![0-9A-Fa-f]{2})", "%25", rest).partition("#")
    return origin + mark.join(quote(part, "%/:?@!$&'()*+,;=~") for part in (before, fragment))


def contacts_of(record: RecordDict, kind: str) -> list[str]:
    return [each["value"] for each in record.get("contacts", ()) if each["type"] == kind]


def website_of(record: RecordDict) -> str | None:
    return next(filter(None, map(web_link, contacts_of(record, "www"))), None)


def medium_of(media: RecordDict) -> str:
    """Such as `image` or `video`: by the MIME type, else the URL, else the record's own word."""
    mime_type = media["mime_type"] or mimetypes.guess_type(media["url"].partition("?")[0])[0]
    return (mime_type or media["type"]).partition("/")[0].lower()


def is_all_day(span: Span, zone: tzinfo) -> bool:
    start, finish = span.start.astimezone(zone), span.finish.astimezone(zone)
    return start.time() == time.min and finish.time() == END_OF_DAY


def whole_days(series: Series) -> timedelta | None:
    """How many days each of its dates fills, if they are whole ones."""
    if series.length and series.start_time == time.min and series.end_time == END_OF_DAY:
        return DAY * (series.length.days + 1)
    return None
