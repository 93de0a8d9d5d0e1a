"""What else a page offers: where to eat and sleep nearby, and a Pro Loco's outings."""

from agenda.listings import Listing, Reader
from catalog.documents.query import Criteria
from catalog.documents.selection import Selection
from catalog.models import Status
from catalog.resources import BY_NAME
from tenants.scoping import whole_tenant
from unpli.core.geo import Point

RADIUS_KM = 10
SHOWN = 3
PUBLISHED = [Status.PUBLISHED.value]


def nearest(reader: Reader, kind: str, to: Listing) -> list[Listing]:
    """A Pro Loco shows its own, and its neighbours' only if it has none."""
    if not to.points or to.resource.name == kind:
        return []
    found = _within_reach(reader, kind, to.points[0])
    if found or not reader.owner.domain:
        return found
    with whole_tenant():
        return _within_reach(reader, kind, to.points[0])


def outings(reader: Reader) -> list[Listing]:
    """The latest itineraries and routes."""
    listings = []
    for kind in ("itineraries", "routes"):
        found = Selection(BY_NAME[kind], Criteria(statuses=PUBLISHED), descending=True)
        listings += reader.read(found, found.page(slice(0, SHOWN))[0])
    return listings


def _within_reach(reader: Reader, kind: str, centre: Point) -> list[Listing]:
    near = Criteria(statuses=PUBLISHED, centre=centre, radius_km=RADIUS_KM)
    found = Selection(BY_NAME[kind], near, "distance")
    return reader.read(found, found.page(slice(0, SHOWN))[0], centre)
