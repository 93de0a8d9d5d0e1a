from dataclasses import replace

from structures.models import (
    Availability,
    Camp,
    Candidate,
    CostOption,
    Member,
    Quote,
    Structure,
    Task,
)
from tenants.models import User
from tenants.scoping import scope
from tests.isolation.samples import (
    ABROAD,
    HOLDS_NO_ROWS,
    MEMBERS,
    NORTH,
    OURS,
    SIGNS_IN,
    STEM,
    Audience,
    Own,
    Sample,
    Upload,
    own,
)
from tests.structures.planner import SUMMER, Planner, price

#: The catalogue is the whole tenant's. Those who have no tenant get the default one's.
CATALOGUE = Audience(lambda caller: OURS if caller.is_ours else (ABROAD,))


#: A superadmin who names no tenant is in the default one, where a quote is 403 rather than 404.
QUOTE_READERS = Audience(lambda caller: caller.belongs if caller.is_ours else (ABROAD,))
#: A superadmin who names no tenant is in the default one.
TENANT_ADMINS = Audience(lambda c: CATALOGUE.homes_of(c) if c.is_admin else (), "admin")
STRUCTURE = own(Structure, name__endswith="libera")
ARGUMENTS = {
    "event_id": own(Camp),
    "member_id": own(Member, role="viewer"),
    "candidate_id": own(Candidate),
    "booking_id": own(Candidate),
    "task_id": own(Task),
    "quote_id": own(Quote),
    "structure_id": STRUCTURE,
    "slug": own(Structure, "slug"),
}
ASSIGNEE = {"assigned_user_id": Own(lambda home: str(home.user.uuid))}
NEW_STRUCTURE = {"name": "Nuova", "slug": "nuova", "type": "house"}
NEW_CAMP = {"title": "Nuovo", "branch": "LC", "start_date": "2028-07-01", "end_date": "2028-07-05"}
AVAILABILITY, COST = SUMMER | {"id": own(Availability)}, price(9, id=own(CostOption))
SEARCHES = ({"q": STEM}, {"season": "summer", "unit": "LC", "sort": "name"})

#: What each route needs besides its path, which is here less `/api/v1/`.
DETAILS = {
    "POST structures": {"body": NEW_STRUCTURE},
    "GET structures/search": {"variants": SEARCHES},
    "POST structures/import": {"body": {"file": Upload("name,type\nImportata,house\n")}},
    "GET structures/export": {"variants": ({"format": "csv"}, {"format": "xlsx"}, *SEARCHES)},
    "PUT structures/{structure_id}": {"body": NEW_STRUCTURE},
    "PATCH structures/{structure_id}": {"body": NEW_STRUCTURE},
    "POST structures/{structure_id}/availabilities": {"body": AVAILABILITY},
    "PUT structures/{structure_id}/availabilities": {"body": [AVAILABILITY]},
    "POST structures/{structure_id}/cost-options": {"body": COST},
    "PUT structures/{structure_id}/cost-options": {"body": [COST]},
    "GET structures/{structure_id}/busy": {
        "path": {"structure_id": own(Structure)},
        "shows": "2027",
    },
    "GET events": {"variants": ({"q": STEM}, {"status": "draft"})},
    "POST events": {"body": NEW_CAMP},
    "GET events/{event_id}": {"variants": ({"include": "candidates,tasks"},)},
    "PATCH events/{event_id}": {"body": NEW_CAMP},
    "GET events/{event_id}/summary": {"shows": '"confirmed":1'},
    "POST events/{event_id}/members": {
        "body": {"email": Own(lambda home: f"{home.marker}.amico@example.org")}
    },
    "PATCH events/{event_id}/members/{member_id}": {"body": {"role": "collab"}},
    "POST events/{event_id}/candidates": {"body": {"structure_id": STRUCTURE} | ASSIGNEE},
    "PATCH events/{event_id}/candidates/{candidate_id}": {"body": ASSIGNEE},
    "POST events/{event_id}/tasks": {"body": {"structure_id": STRUCTURE} | ASSIGNEE},
    "PATCH events/{event_id}/tasks/{task_id}": {"body": {"structure_id": STRUCTURE} | ASSIGNEE},
    "POST events/{event_id}/quotes": {"body": {"structure_id": STRUCTURE}},
    "POST quotes/calc": {
        "body": {"structure_id": STRUCTURE, "event_id": own(Camp)},
        "shows": "breakdown",
    },
    "GET quotes/{quote_id}": {"shows": "breakdown"},
    "GET quotes/{quote_id}/export": {"variants": ({"format": "html"}, {"format": "xlsx"})},
}
#: These take or show any of the tenant's structures or people, so only other tenants are hidden.
TENANT_WIDE = ("structure_id", "email")


def fill(home):
    planner = Planner(home.user)
    house = planner.structure(home.marker, [SUMMER], [price(10)])
    planner.structure(f"{home.marker} libera", [SUMMER], [price(10)])
    camp = planner.camp(title=home.marker)
    with scope(home.tenant):
        viewer, _ = (
            User.objects.create(name=home.marker, email=email, role="guest", domain=home.domain)
            for email in (f"{home.marker}.socio@example.org", f"{home.marker}.amico@example.org")
        )
    planner.invite(camp, viewer, "viewer")
    planner.book(camp, house)
    planner.create(f"{camp}/tasks", structure_id=house["id"], notes=home.marker)
    planner.create(f"{camp}/quotes", structure_id=house["id"])


def samples(route):
    path = route.path.removeprefix("/api/v1/")
    if path == "health":
        return HOLDS_NO_ROWS
    if path.startswith("auth/"):
        return SIGNS_IN
    if not set(route.arguments) <= ARGUMENTS.keys():
        return None
    details = {"path": {name: ARGUMENTS[name] for name in route.arguments}}
    details |= DETAILS.get(f"{route.method} {path}", {})
    if "/bookings" in path:
        details["path"]["structure_id"] = own(Candidate, "structure_id")
        return [Sample(TENANT_ADMINS, **details)]
    if path.startswith("structures"):
        return [Sample(CATALOGUE, **details)]
    if str(route) == "POST /api/v1/events":  # A camp is opened in the catalogue's tenant.
        return [Sample(CATALOGUE, **details)]
    if "quote_id" in route.arguments:
        return [Sample(QUOTE_READERS, **details, admits_existence=True)]
    if path.endswith("/suggest"):  # To a member, it shows the whole catalogue.
        return [Sample(Audience(lambda c: OURS if NORTH in c.belongs else c.belongs), **details)]
    body = details.get("body", {})
    if not body.keys() & TENANT_WIDE:
        return [Sample(MEMBERS, **details)]
    pinned = {key: replace(body[key], is_swapped=False) for key in body.keys() & TENANT_WIDE}
    return [
        Sample(MEMBERS, **details | {"body": body | pinned}),
        Sample(CATALOGUE, **details),
    ]
