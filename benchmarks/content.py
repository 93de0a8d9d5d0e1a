"""Generated events, each with a venue, two contacts, a picture and its dates.

They come in ten blocks. Each has its own towns, area and year, so that a search aimed at the first
finds as much when the other nine have been added.
"""

from contextlib import AbstractContextManager
from datetime import UTC, datetime, time, timedelta
from random import Random
from typing import Any, NamedTuple

from django.db import connection

from catalog import models
from tenants.models import ApiScope, ApiToken, Tenant
from tenants.scoping import all_tenants, scope
from tenants.writes import write_batch
from unpli.core.bulk import chunks

KINDS = ("Sagra", "Festa", "Concerto", "Mostra", "Mercatino", "Palio", "Visita", "Fiera")
THEMES = ("del vino", "del patrono", "della castagna", "in piazza", "in villa", "del libro")
SENTENCE = "Musica, cucina e giochi per tutta la famiglia, a cura dei volontari del paese. "
EVENTS_A_VENUE = 5


class Place(NamedTuple):
    town: str
    lat: float
    lon: float
    domain_id: int | None = None


def set_up(secret: str) -> None:
    with all_tenants():
        tenant = Tenant.objects.create(name="Benchmark", slug="benchmark")
    with scope(tenant):
        token = ApiToken(name="Benchmark", scope=ApiScope.values)
        token.set_secret(secret)
        token.save()


def add_blocks(blocks: range, size: int, towns: list[str]) -> None:
    """`towns` has as many names for each of the ten blocks."""
    with in_tenant():
        for block in blocks:
            chance = Random(block)
            south, west = 45 - 2 * (block // 4), 8 + 2 * (block % 4)
            for chunk in chunks(range(size), 1000):
                places = [
                    Place(town, south + 1.5 * chance.random(), west + 1.5 * chance.random())
                    for town in chance.choices(towns[block::10], k=len(chunk) // EVENTS_A_VENUE)
                ]
                with write_batch():
                    venues = chance.choices(add_venues(places), k=len(chunk))
                    year = datetime(2027 - block, 1, 1, 19, tzinfo=UTC)
                    add_events(chance, venues, year, rules_end=bool(block))
    settle()


def in_tenant() -> AbstractContextManager[None]:
    with all_tenants():
        return scope(Tenant.objects.get())


def settle() -> None:
    if connection.vendor == "postgresql":
        connection.cursor().execute("VACUUM ANALYZE")  # As autovacuum would, a minute later.


def _both(text: str) -> dict[str, str]:
    return {"it": text, "en": f"{text} (English)"}


def add_venues(places: list[Place]) -> list[models.Venue]:
    street = {"street": "Via Roma", "street_number": "1", "zip_code": "20841"}
    addresses = models.Address.objects.bulk_create(
        models.Address(city=each.town, domain_id=each.domain_id, **street) for each in places
    )
    positions = models.Geolocation.objects.bulk_create(
        models.Geolocation(y_coord=each.lat, x_coord=each.lon, domain_id=each.domain_id)
        for each in places
    )
    return models.Venue.objects.bulk_create(
        models.Venue(
            name=_both(f"Villa di {address.city}"),
            address=address,
            geolocation=position,
            domain_id=address.domain_id,
        )
        for address, position in zip(addresses, positions, strict=True)
    )


def add_events(chance: Random, venues: list[Any], year: datetime, rules_end: bool = False) -> None:
    """One at each of `venues`, and in its domain, in the 365 days from `year`."""
    schedules = _schedules(chance, [venue.domain_id for venue in venues], year, rules_end)
    events = models.Event.objects.bulk_create(
        models.Event(
            name=_both(f"{kind} {chance.choice(THEMES)} a {venue.address.city}"),
            description=_both(SENTENCE * 3),
            tags={"it": ["tradizione", "famiglie"], "en": ["tradition", "families"]},
            categories={"it": [kind], "en": [kind]},
            status=chance.choices(["published", "cancelled"], [9, 1])[0],
            issue_datetime=datetime(2026, chance.randint(1, 12), 1, tzinfo=UTC),
            schedule=schedule,
            domain_id=venue.domain_id,
        )
        for venue, schedule in zip(venues, schedules, strict=True)
        for kind in [chance.choice(KINDS)]
    )
    _link("venues", events, venues)
    for kind, value in (("phone", "0362 000000"), ("email", "info@example.org")):
        contacts = (models.Contact(type=kind, value=value, domain_id=e.domain_id) for e in events)
        _link("contacts", events, models.Contact.objects.bulk_create(contacts))
    pictures = (
        models.MediaResource(
            name=_both("Locandina"),
            url=f"https://example.org/{event.pk}.jpg",
            domain_id=event.domain_id,
        )
        for event in events
    )
    _link("media_resources", events, models.MediaResource.objects.bulk_create(pictures))


def _schedules(
    chance: Random, domain_ids: list[int | None], year: datetime, rules_end: bool
) -> list[models.Schedule]:
    """Of a hundred: 89 have two evenings, 5 last a month, 5 repeat eight times, 1 many more."""
    starts = [year + timedelta(chance.randrange(365)) for _ in domain_ids]
    schedules = models.Schedule.objects.bulk_create(
        models.Schedule(name="Date", start_datetime=start, domain_id=domain_id)
        for start, domain_id in zip(starts, domain_ids, strict=True)
    )
    dates: list[Any] = []
    rules = []
    for number, (schedule, start) in enumerate(zip(schedules, starts, strict=True)):
        parent = {"schedule": schedule, "domain_id": schedule.domain_id}
        if number % 100 < 94:
            length = timedelta(days=30) if number % 100 < 5 else timedelta(hours=3)
            days = [start] if length.days else [start, start + timedelta(1)]
            dates += [
                models.EventOccurrence(start_datetime=at, end_datetime=at + length, **parent)
                for at in days
            ]
        else:
            rule = models.Recurrence(frequency="weekly", end_time=time(23), **parent)
            if number % 100 < 99:
                rule.count = 8
            elif rules_end:
                rule.frequency, rule.count = "daily", 100
            rules.append(rule)
    models.EventOccurrence.objects.bulk_create(dates)
    models.Recurrence.objects.bulk_create(rules)
    return schedules


def _link(name: str, events: list[models.Event], targets: list[Any]) -> None:
    field: Any = models.Event._meta.get_field(name)
    through, column = field.remote_field.through, field.m2m_reverse_field_name()
    through.objects.bulk_create(
        through(event=event, **{column: target})
        for event, target in zip(events, targets, strict=True)
    )
