"""What a format is given, and what it gives back."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import orjson

from catalog.documents.records import in_language
from catalog.documents.render import RecordDict
from catalog.resources import Resource


@dataclass(frozen=True)
class Listing:
    resource: Resource
    #: The records as JSON, in both languages. They can be read once, and may be very many.
    bodies: Iterable[bytes]
    #: The server's scheme and host.
    origin: str
    #: The name of the domain or tenant that they belong to.
    title: str
    #: The one language that was asked for, if any.
    language: str | None = None
    #: What stands beside the records: the page's keys, or the feed's `meta`.
    envelope: dict[str, Any] = field(default_factory=dict)
    #: It is one record's detail.
    is_single: bool = False

    def records(self) -> Iterator[RecordDict]:
        return map(orjson.loads, self.bodies)

    def localised(self) -> Iterator[RecordDict]:
        """The records for a format that has room for one language: Italian, unless asked."""
        return (in_language(record, self.language or "it") for record in self.records())


class Format:
    name: str
    media_type: str
    #: False where a reader wants every record unless it asks for a page, as a calendar does.
    is_paged = False
    #: People save it and open it elsewhere, so it comes with a file name.
    is_file = False

    def offers(self, resource: Resource) -> bool:
        return True

    def clock_state(self) -> object:
        """What its output depends on beside the records, such as today's date. For the ETag."""
        return None

    def write(self, listing: Listing) -> Iterator[bytes]:
        raise NotImplementedError


def joined(parts: Iterable[bytes], separator: bytes = b",") -> Iterator[bytes]:
    for index, part in enumerate(parts):
        if index:
            yield separator
        yield part
