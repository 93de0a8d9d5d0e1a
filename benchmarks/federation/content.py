"""A generated federation: a Pro Loco for each of many real comuni, with a year of events."""

from datetime import UTC, datetime, timedelta
from functools import partial
from random import Random

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from benchmarks.content import EVENTS_A_VENUE, Place, add_events, add_venues, in_tenant, settle
from benchmarks.federation.setting import ADMIN, event_at, volunteer
from catalog import models
from catalog.resources import RESOURCES
from tenants.credentials.sessions import open_bearer_session
from tenants.models import ApiScope, ApiToken, Domain, Role, User
from tenants.writes import in_turn, write_batch
from unpli.core import comuni
from unpli.core.bulk import chunks
from unpli.core.sql import Sql

#: The first domain has this many events, whatever the federation's size.
BUSY_DOMAIN_EVENTS = 100
#: The first domains have a volunteer each.
VOLUNTEERS = 10


def add_federation(domains: int, events: int, secret: str) -> None:
    """Sizes are uneven: most have a few events and some have hundreds.

    A quarter of the year is past. `secret` is everyone's password, and opens the tokens.
    """
    chance = Random(0)
    towns = chance.sample(comuni.all_comuni(), domains)
    year = datetime.now(UTC).replace(hour=19, minute=0, second=0, microsecond=0) - timedelta(91)
    with in_tenant():
        made = Domain.objects.bulk_create(
            Domain(name=f"Pro Loco {town.name}", slug=f"pro-loco-{number}")
            for number, town in enumerate(towns, 1)
        )
        _add_people(made, secret)
        places = [
            Place(town.name, *town.position, d.pk) for town, d in zip(towns, made, strict=True)
        ]
        weights = [chance.lognormvariate(0, 1.2) for _ in places[1:]]
        others = max(events - BUSY_DOMAIN_EVENTS, 0) // EVENTS_A_VENUE
        places = places[:1] * (BUSY_DOMAIN_EVENTS // EVENTS_A_VENUE) + (
            chance.choices(places[1:], weights, k=others) if others else []
        )
        for chunk in chunks(places, 200):
            in_turn(made[0].tenant_id, None, partial(_add_content, chance, chunk, year))
        every = list(models.Event.objects.order_by("pk").values_list("pk", flat=True))
        for event in models.Event.objects.filter(pk__in=every[::500]):
            event.name = dict.fromkeys(event.name, "Sagra della polenta")
            event.save()
    settle()


@write_batch()
def _add_content(chance: Random, places: list[Place], year: datetime) -> None:
    venues = add_venues([_nearby(chance, place) for place in places])
    add_events(chance, venues * EVENTS_A_VENUE, year)


def _nearby(chance: Random, place: Place) -> Place:
    north, east = (chance.uniform(-0.02, 0.02) for _ in range(2))
    return place._replace(lat=place.lat + north, lon=place.lon + east)


def _add_people(domains: list[Domain], secret: str) -> None:
    people = [User(email=ADMIN, role=Role.ADMIN)] + [
        User(email=volunteer(domain.pk), role=Role.USER, domain=domain)
        for domain in domains[:VOLUNTEERS]
    ]
    for person in people:
        person.tenant_id = domains[0].tenant_id
        person.set_password(secret)
        person.save()
    token = ApiToken(name="One domain", scope=ApiScope.values, domain=domains[0])
    token.set_secret(f"domain-{secret}")
    token.save()


def statements_to_create_an_event() -> int:
    """Of the whole request, with its sign-in check, BEGIN and COMMIT."""
    with in_tenant():
        venue = models.Venue.objects.filter(domain=1).earliest("pk")
        token = open_bearer_session(User.objects.get(email=volunteer(1)))
    client = Client(headers={"Authorization": f"Bearer {token}", "Host": "localhost"})
    with CaptureQueriesContext(connection) as statements:
        answer = client.post("/api/events", event_at(venue.pk), "application/json")
    if answer.status_code != 201:
        raise RuntimeError(f"The event was refused: {answer.content!r}")
    return len(statements)


def merge_into_two_domains() -> None:
    """Only the records move: what a tenant's admin is shown reads no document's domain."""
    for model in (*(resource.model for resource in RESOURCES), User, ApiToken):
        Sql(f"UPDATE {model._meta.db_table} SET domain_id = 2 WHERE domain_id > 2").run()
        Sql(f"VACUUM FULL {model._meta.db_table}").run()
    Sql(f"DELETE FROM {Domain._meta.db_table} WHERE id > 2").run()
    settle()
