"""What `/api/docs` opens with, and the order of its groups."""

from typing import Any

GUIDE = """\
Tourist content, group lodgings and food-safety records for the Pro Loco.

### For partners

1. **Try the open feed**, which needs no token: `GET /api/e015/events?format=json`. Without `format`
   it is E015 XML, and `format=ics` is a calendar.
2. **Ask a Pro Loco, or the federation, for a token.** Send it to the **public** routes as
   `Authorization: Bearer <token>`, or paste it under *Authorize* here.
3. **Search:** `GET /api/public/events?q=sagra&occurs_from=2027-06-01&lat=45.67&lon=9.24&radius=15`.
4. **Keep a copy** by calling `/api/public/changes` with the cursor of your last call. It lists
   deletions too. Send a page's `ETag` as `If-None-Match`, and an unchanged one is 304.

Over a rate limit, the answer is 429 with `Retry-After`. Ignore keys that you do not know: any
release may add some. The groups below are in order of who uses them.
"""

#: Who uses each group. A name that ends in a colon stands for every group that starts with it.
AUDIENCES = {
    "For partners.": ["public", "e015"],
    "For a Pro Loco's own programs.": [
        *("auth", "me", "events", "venues", "routes", "itineraries", "stores", "restaurants"),
        *("accommodations", "sales-promotions", "schedules", "media-resources", "addresses"),
        *("geolocations", "contacts", "categories", "tags", "classifications", "api-tokens"),
    ],
    "For the federation and its managers.": ["users", "domains", "tenant", "admin"],
    "For scout leaders.": ["structures: auth", "structures: catalogue", "structures:"],
    "For kitchens.": [
        *("HACCP: accounts", "HACCP: onboarding", "HACCP: daily work", "HACCP: inventory"),
        *("HACCP: organisation", "HACCP:"),
    ],
}


def order_groups(result: dict[str, Any], **kwargs: Any) -> dict[str, Any]:
    """The OpenAPI hook that lists the groups in use."""
    operations = (operation for path in result["paths"].values() for operation in path.values())
    used = sorted({tag for operation in operations for tag in operation["tags"]})
    described = {
        tag: audience
        for audience, names in AUDIENCES.items()
        for name in names
        for tag in used
        if tag == name or (name.endswith(":") and tag.startswith(name))
    }
    return result | {"tags": [{"name": tag, "description": who} for tag, who in described.items()]}
