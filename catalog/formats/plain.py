"""Records as they are stored: in JSON, or in XML with the same keys."""

from collections.abc import Iterator

import orjson

from catalog.documents.records import in_language
from catalog.documents.render import RecordDict
from catalog.formats.base import Format, Listing, joined
from unpli.core.api.renderers import XMLRenderer


def _records(listing: Listing) -> Iterator[RecordDict]:
    return (in_language(record, listing.language) for record in listing.records())


class Json(Format):
    name = "json"
    media_type = "application/json"
    is_paged = True

    def write(self, listing: Listing) -> Iterator[bytes]:
        bodies = map(orjson.dumps, _records(listing)) if listing.language else listing.bodies
        if listing.is_single:
            yield from bodies
            return
        yield b'{"data":['
        yield from joined(bodies)
        yield b"]," + orjson.dumps(listing.envelope)[1:]


class Xml(Format):
    name = "xml"
    media_type = "application/xml; charset=utf-8"
    is_paged = True

    def write(self, listing: Listing) -> Iterator[bytes]:
        records = list(_records(listing))
        data = records[0] if listing.is_single else {"data": records, **listing.envelope}
        yield XMLRenderer().render(data).encode()
