"""A time zone as a VTIMEZONE, with its clock changes written as yearly rules."""

from calendar import monthrange
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from typing import NamedTuple

from catalog.dates.recurrence import Weekday

#: Europe's present rules date from the first. One that holds in the last is taken to go on.
FIRST_YEAR, LAST_YEAR = 1996, 2037
STAMP = "%Y%m%dT%H%M%S"

_WEEK, _MINUTE = timedelta(weeks=1), timedelta(minutes=1)


class Observance(NamedTuple):
    kind: str
    name: str
    offset_from: str
    offset_to: str

    @classmethod
    def between(cls, before: datetime, after: datetime) -> "Observance":
        kind = "DAYLIGHT" if after.dst() else "STANDARD"
        return cls(kind, f"{after:%Z}", f"{before:%z}", f"{after:%z}")

    def lines(self, onset: datetime, rule: str | None = None) -> Iterator[str]:
        yield f"BEGIN:{self.kind}"
        yield f"DTSTART:{onset:{STAMP}}"
        if rule:
            yield f"RRULE:{rule}"
        yield f"TZNAME:{self.name}"
        yield f"TZOFFSETFROM:{self.offset_from}"
        yield f"TZOFFSETTO:{self.offset_to}"
        yield f"END:{self.kind}"


@cache
def zone_lines(zone: tzinfo) -> tuple[str, ...]:
    lines = [line for observance, onsets in _runs(zone) for line in _run_lines(observance, onsets)]
    if not lines:
        always = datetime(FIRST_YEAR, 1, 1, tzinfo=zone)
        lines += Observance.between(always, always).lines(always)
    return ("BEGIN:VTIMEZONE", f"TZID:{zone}", *lines, "END:VTIMEZONE")


def _run_lines(observance: Observance, onsets: list[datetime]) -> Iterator[str]:
    first, last = onsets[0], onsets[-1]
    rule = _yearly_rule(first)
    if last.year < LAST_YEAR:
        rule += f";UNTIL={last.astimezone(UTC):{STAMP}}Z"
    return observance.lines(first, rule if len(onsets) > 1 else None)


def _runs(zone: tzinfo) -> list[tuple[Observance, list[datetime]]]:
    """The changes, gathered where one rule gives them year after year."""
    runs: list[tuple[Observance, list[datetime]]] = []
    latest: dict[object, list[datetime]] = defaultdict(list)
    for change in _changes(zone):
        before = (change - _MINUTE).astimezone(zone)
        onset = change.astimezone(timezone(before.utcoffset() or timedelta()))  # On the old clock.
        observance = Observance.between(before, change.astimezone(zone))
        key = (observance, _yearly_rule(onset), onset.time())
        if not latest[key] or latest[key][-1].year != onset.year - 1:
            latest[key] = []
            runs.append((observance, latest[key]))
        latest[key].append(onset)
    return runs


def _yearly_rule(onset: datetime) -> str:
    is_last = onset.day + 7 > monthrange(onset.year, onset.month)[1]
    weekday = Weekday(onset.weekday(), -1 if is_last else (onset.day + 6) // 7)
    return f"FREQ=YEARLY;BYMONTH={onset.month};BYDAY={weekday}"


def _changes(zone: tzinfo) -> Iterator[datetime]:
    """The moments at which the offset changes. `zoneinfo` does not list them, so search."""

    def offset(moment: datetime) -> timedelta | None:
        return moment.astimezone(zone).utcoffset()

    week = datetime(FIRST_YEAR, 1, 1, tzinfo=UTC)
    while week.year <= LAST_YEAR:
        low, high = week, (week := week + _WEEK)
        if offset(low) != offset(high):
            while high - low > _MINUTE:
                middle = low + (high - low) // _MINUTE // 2 * _MINUTE
                low, high = (middle, high) if offset(middle) == offset(low) else (low, middle)
            yield high
