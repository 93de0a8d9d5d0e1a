"""Generated events, each with a venue, two contacts, a picture and its dates.

They come in ten blocks. Each has its own towns, area and year, so that a search aimed at the first
finds as much when the other nine have been added.
"""

from datetime import UTC, datetime, time, timedelta
from random import Random
from typing import Any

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


def set_up(secret: str) -> None:
    with all_tenants():
        tenant = Tenant.objects.create(name="Benchmark", slug="benchmark")
    with scope(tenant):
        token = ApiToken(name="Benchmark", scope=ApiScope.values)
        token.set_secret(secret)
        token.save()


def add_blocks(blocks: range, size: int, towns: list[str]) -> None:
    """`towns` has as many names for each of the ten blocks."""
    with all_tenants():
        tenant = Tenant.objects.get()
    with scope(tenant):
        for block in blocks:
            chance = Random(block)
            for chunk in chunks(range(size), 1000):
                with write_batch():
                    count = len(chunk) // EVENTS_A_VENUE
                    _add_events(chance, block, len(chunk), _venues(chance, block, count, towns))
    if connection.vendor == "postgresql":
        connection.cursor().execute("VACUUM ANALYZE")  # As autovacuum would, a minute later.


def _both(text: str) -> dict[str, str]:
    return {"it": text, "en": f"{text} (English)"}


def _venues(chance: Random, block: int, count: int, towns: list[str]) -> list[models.Venue]:
    south, west = 45 - 2 * (block // 4), 8 + 2 * (block % 4)
    cities = chance.choices(towns[block::10], k=count)
    addresses = models.Address.objects.bulk_create(
        models.Address(street="Via Roma", street_number="1", city=city, zip_code="20841")
        for city in cities
    )
    positions = models.Geolocation.objects.bulk_create(
        models.Geolocation(
            y_coord=south + 1.5 * chance.random(), x_coord=west + 1.5 * chance.random()
        )
        for _ in cities
    )
    return models.Venue.objects.bulk_create(
        models.Venue(name=_both(f"Villa di {address.city}"), address=address, geolocation=position)
        for address, position in zip(addresses, positions, strict=True)
    )


def _add_events(chance: Random, block: int, count: int, venues: list[Any]) -> None:
    places = chance.choices(venues, k=count)
    events = models.Event.objects.bulk_create(
        models.Event(
            name=_both(f"{kind} {chance.choice(THEMES)} a {venue.address.city}"),
            description=_both(SENTENCE * 3),
            tags={"it": ["tradizione", "famiglie"], "en": ["tradition", "families"]},
            categories={"it": [kind], "en": [kind]},
            status=chance.choices(["published", "cancelled"], [9, 1])[0],
            issue_datetime=datetime(2026, chance.randint(1, 12), 1, tzinfo=UTC),
            schedule=schedule,
        )
        for venue, schedule in zip(places, _schedules(chance, block, count), strict=True)
        for kind in [chance.choice(KINDS)]
    )
    _link("venues", events, places)
    for kind, value in (("phone", "0362 000000"), ("email", "info@example.org")):
        contacts = (models.Contact(type=kind, value=value) for _ in events)
        _link("contacts", events, models.Contact.objects.bulk_create(contacts))
    pictures = (
        models.MediaResource(name=_both("Locandina"), url=f"https://example.org/{event.pk}.jpg")
        for event in events
    )
    _link("media_resources", events, models.MediaResource.objects.bulk_create(pictures))


def _schedules(chance: Random, block: int, count: int) -> list[models.Schedule]:
    """Of a hundred: 89 have two evenings, 5 last a month, 5 repeat eight times, 1 many more."""
    year = datetime(2027 - block, 1, 1, 19, tzinfo=UTC)
    starts = [year + timedelta(chance.randrange(365)) for _ in range(count)]
    schedules = models.Schedule.objects.bulk_create(
        models.Schedule(name="Date", start_datetime=start) for start in starts
    )
    dates: list[Any] = []
    rules = []
    for number, (schedule, start) in enumerate(zip(schedules, starts, strict=True)):
        if number % 100 < 94:
            length = timedelta(days=30) if number % 100 < 5 else timedelta(hours=3)
            days = [start] if length.days else [start, start + timedelta(1)]
            dates += [
                models.EventOccurrence(
                    schedule=schedule, start_datetime=at, end_datetime=at + length
                )
                for at in days
            ]
        else:
            rule = models.Recurrence(schedule=schedule, frequency="weekly", end_time=time(23))
            if number % 100 < 99:
                rule.count = 8
            elif block:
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
