"""Rows that may be stored records with a corrected date, place or name."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import timedelta
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from django.utils import timezone

from catalog.transfer.facts import MAX_NAMESAKES, Facts, Stored

#: Further apart than this, two dates are two years' editions.
_SAME_EDITION = timedelta(days=300)
#: A week apart, they may be two dates of a weekly event.
_SLIP = timedelta(days=6)


class Likeness(NamedTuple):
    row: int
    stored: Stored
    #: True if it is plain even where no other row of the file is a stored record.
    is_close: bool
    #: False if it is never plain, and only worth a warning.
    may_be_plain: bool = True


def corrections(
    rows: Sequence[Facts], free: Sequence[Stored], known: int
) -> tuple[list[Likeness], list[Likeness]]:
    """The plain corrections, and the doubtful ones. `known` rows of the file matched already.

    Another file may well have another event of the same name. So a correction is plain only if it
    is the one likeness of both its sides, and the file is mostly a list that was imported before.
    """
    found = list(_likenesses(rows, free))
    sides = Counter[Any](side for each in found for side in (each.row, (each.stored.pk,)))
    single = [
        each
        for each in found
        if sides[each.row] == sides[each.stored.pk,] == 1 and each.may_be_plain
    ]
    if known:
        plain = single if 2 * (known + len(single)) >= known + len(rows) else []
    else:
        # One row with another day may be one more evening.
        is_moved = len(rows) == 1 and any(rows[0].day != each.stored.facts.day for each in single)
        is_all = sum(each.is_close for each in single) == len(rows)
        plain = single if is_all and not is_moved else []
    settled = {each.row for each in plain}
    doubtful = {
        e.row: e for e in reversed(found) if e.row not in settled and _is_likely(rows[e.row], e)
    }
    return plain, list(doubtful.values())


def _is_likely(row: Facts, likeness: Likeness) -> bool:
    other = likeness.stored.facts
    return row.is_in_town_of(other) and _are_alike(row.name, other.name)


def _likenesses(rows: Sequence[Facts], free: Sequence[Stored]) -> Iterator[Likeness]:
    groups: dict[Any, list[Stored]] = defaultdict(list)
    for each in free:
        for key in _keys(each.facts):
            groups[key].append(each)
    for index, row in enumerate(rows):
        near = (groups.get(key, ()) for key in _keys(row))
        for stored in {
            each.pk: each for group in near if len(group) <= MAX_NAMESAKES for each in group
        }.values():
            if verdict := _compare(row, stored.facts):
                yield Likeness(index, stored, *verdict)


def _keys(facts: Facts) -> list[Any]:
    spot = facts.start or facts.street or facts.point
    return [facts.name, *([(spot, facts.city, facts.venue)] if spot else [])]


def _compare(row: Facts, stored: Facts) -> tuple[bool, bool] | None:
    """`Likeness.is_close` and `may_be_plain`, if they are alike at all."""
    is_same_place = row._replace(start=None).agree_with(stored)
    if row.name != stored.name:
        is_alike = _are_alike(row.name, stored.name)
        # Two shops may share an address, but two events seldom share their place and time.
        return (
            (is_alike, True) if is_same_place and (is_alike or (row.start and row.venue)) else None
        )
    if not (row.start and stored.start) or row.day == stored.day:
        return bool(row.start) and row.is_in_town_of(stored), bool(row.start) or row.is_in_town_of(
            stored
        )
    if (gap := abs(row.start - stored.start)) >= _SAME_EDITION:
        return None
    # A list that drops what is over and adds what is new corrects nothing.
    has_rolled = gap > _SLIP and stored.start < timezone.now() < row.start
    return gap <= _SLIP, is_same_place and not has_rolled


def _are_alike(one: str, other: str) -> bool:
    """`Festa 1` and `Festa 2` are two, but `12ª Sagra` may have been `Sagra`."""
    numbers = [re.findall(r"\d+", name) for name in (one, other)]
    if all(numbers) and numbers[0] != numbers[1]:
        return False
    return one in other or other in one or SequenceMatcher(None, one[:99], other[:99]).ratio() > 0.8
