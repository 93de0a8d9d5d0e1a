"""What tells one record from another: its name, its place and its date."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import NamedTuple

from django.utils import timezone

from catalog.models.fields import lines_of
from catalog.transfer.cells import Cells
from unpli.core.geo import Point, distance_km
from unpli.core.tables.places import is_same_town, split_town
from unpli.core.text import fold
from unpli.core.tuples import GrownTuple

#: With no address to go by, two places of one name are one if they are this near.
SAME_SPOT_KM = 0.25
#: A name that more records than this share says nothing about which is meant.
MAX_NAMESAKES = 200

_NOT_LETTERS = re.compile(r"[\W_]+")


def letters(text: str | None) -> str:
    """What two spellings of a name or an address have in common."""
    return _NOT_LETTERS.sub("", fold(text)) or text if text else ""


class Facts(NamedTuple):
    name: str
    city: str
    street: str
    venue: str
    point: Point | None
    start: datetime | None

    @classmethod
    def of(cls, cells: Cells) -> "Facts":
        point = None
        if cells.get("geometry"):
            point = lines_of(cells["geometry"].value)[0][0]
        elif cells.get("latitude") is not None and cells.get("longitude") is not None:
            point = Point(cells["latitude"], cells["longitude"])
        return cls(
            letters(cells.get("name") or cells.get("name_en")),
            letters(split_town(cells.get("city") or "").name),
            letters((cells.get("street") or "") + (cells.get("street_number") or "")),
            letters(cells.get("venue")),
            point and Point(round(point.lat, 5), round(point.lon, 5)),
            (start := cells.get("start_date")) and start.astimezone(UTC).replace(microsecond=0),
        )

    @property
    def day(self) -> date | None:
        return timezone.localdate(self.start) if self.start else None

    def is_in_town_of(self, other: "Facts") -> bool:
        return not (self.city and other.city) or is_same_town(self.city, other.city)

    def agree_with(self, other: "Facts") -> bool:
        """Whether nothing in the place or the day says that they are two."""
        spots = (self.street, other.street)
        if not all(spots):
            spots = (self.venue, other.venue)
        is_placed = all(spots) or (self.city and other.city)
        gap = distance_km(self.point, other.point) if self.point and other.point else 0
        if (gap > SAME_SPOT_KM and not is_placed) or not self.is_in_town_of(other):
            return False
        return all(one == two for one, two in (spots, (self.day, other.day)) if one and two)


@dataclass(frozen=True)
class Stored(GrownTuple):
    _fields = ("pk", "alt_id", "facts", "is_own_kind")

    pk: int
    alt_id: str
    facts: Facts
    #: False for the store of another kind of business, whose ids come from another list.
    is_own_kind: bool
    #: As a report shows it.
    name: str = ""
