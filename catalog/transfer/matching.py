"""Which rows of a file repeat each other, and which stored record each of the others is."""

from collections import defaultdict, deque
from collections.abc import Iterator
from itertools import chain, islice, repeat
from typing import Any

from django.utils.translation import gettext as _

from catalog.dates.timetable import Span
from catalog.transfer.cells import reference
from catalog.transfer.corrections import corrections
from catalog.transfer.facts import MAX_NAMESAKES, Facts, Stored
from catalog.transfer.layouts import REFERENCE, Layout
from catalog.transfer.reading.parsers import Verbatim
from catalog.transfer.reading.timing import add_dates, listed_dates
from tenants.scoping import current_scope
from unpli.core.tables import CellError, Row, Table
from unpli.core.tables.report import quoted


class MatchedRow:
    """A row, with the record that it is and the number of rows that went into it."""

    __slots__ = ("facts", "pk", "row", "rows")

    def __init__(self, row: Row) -> None:
        self.row, self.facts, self.rows = row, Facts.of(row), 1
        self.pk: int | None = None


def distinct_rows(table: Table) -> list[MatchedRow]:
    """The rows, less those that repeat another."""
    entries = list(map(MatchedRow, table))
    _drop_ids_that_repeat(table, entries)
    kept, seen, dates = (
        [],
        defaultdict[Any, list[MatchedRow]](list),
        defaultdict[MatchedRow, list[Span]](list),
    )
    for entry in entries:
        row = entry.row
        earlier = seen[row.get(REFERENCE) or row.get("alt_id") or entry.facts]
        if twin := next((each for each in earlier[-20:] if each.row == row), None):
            table.report.skipped += 1
            row.warn("alt_id", _("This row repeats line %d, and is left out.") % twin.row.line)
        elif not earlier or REFERENCE in row or "alt_id" not in row:
            earlier.append(entry)
            kept.append(entry)
        elif _is_another_date(earlier[0], entry):
            dates[earlier[0]].extend(listed_dates(row))
            earlier[0].rows += 1
        else:
            row.skip(
                "alt_id", _("Line %d has the same id, and other values.") % earlier[0].row.line
            )
    for entry, spans in dates.items():
        try:
            add_dates(entry.row, [*listed_dates(entry.row), *spans])
            entry.facts = Facts.of(entry.row)
        except CellError as error:
            entry.row.warn("start_date", str(error))
    return kept


def _is_another_date(first: MatchedRow, other: MatchedRow) -> bool:
    """Portals give an event one row for each of its dates."""
    return (
        first.facts._replace(start=None) == other.facts._replace(start=None)
        and first.facts.start != other.facts.start
        and bool(listed_dates(first.row) and listed_dates(other.row))
    )


def _drop_ids_that_repeat(table: Table, entries: list[MatchedRow]) -> None:
    """A column called `codice` may hold the code of a town or of a category."""
    own = [each for each in entries if each.row.get("alt_id") and REFERENCE not in each.row]
    ids = {each.row["alt_id"] for each in own}
    if table.headings.get("alt_id") == "_id":  # CKAN numbers the rows anew at each upload.
        table.report.columns["_id"] = None
        for entry in own:
            del entry.row["alt_id"]
        return
    clashes = len({(each.row["alt_id"], each.facts.name) for each in own}) - len(ids)
    if clashes > max(2, len(own) // 10):
        heading = table.headings["alt_id"]
        table.report.columns[heading] = None
        table.report.warn(None, heading, _("Many rows share a value, so it is not read as an id."))
        for entry in own:
            del entry.row["alt_id"]


def match(layout: Layout, entries: list[MatchedRow]) -> None:
    """Set each entry's `pk`. No two get the same, and the surest matches are made first."""
    matcher = _Matcher(layout, _are_row_numbers(entries))
    sure = [matcher.by_reference, matcher.by_id, matcher.by_facts, matcher.by_likeness]
    for step in sure:
        if not (step == matcher.by_id and matcher.has_row_numbers):
            step([entry for entry in entries if entry.pk is None])
    if matcher.has_row_numbers and not matcher.has_renumbered(entries):
        matcher.by_id([entry for entry in entries if entry.pk is None])
    matcher.by_correction([entry for entry in entries if entry.pk is None])


def _are_row_numbers(entries: list[MatchedRow]) -> bool:
    """Ids that count the rows shift when one is added, so they yield to names, places and dates."""
    ids = [entry.row.get("alt_id") for entry in entries]
    return len(ids) > 1 and any(
        all(own == str(number) for number, own in enumerate(ids, first)) for first in (0, 1)
    )


class _Matcher:
    def __init__(self, layout: Layout, has_row_numbers: bool) -> None:
        self.layout, self.has_row_numbers = layout, has_row_numbers
        self.stored = list(_stored(layout))
        self.taken: set[int] = set()

    def _give(self, entry: MatchedRow, pk: int | None) -> None:
        if pk is not None and pk not in self.taken:
            entry.pk = pk
            self.taken.add(pk)

    def _free(self, key: str) -> dict[Any, deque[Stored]]:
        groups: dict[Any, deque[Stored]] = defaultdict(deque)
        for each in self.stored:
            if each.pk not in self.taken:
                groups[each.facts.name if key == "name" else getattr(each, key)].append(each)
        return groups

    def has_renumbered(self, entries: list[MatchedRow]) -> bool:
        ids = {each.pk: each.alt_id for each in self.stored}
        return any(ids.get(e.pk or 0) not in (None, "", e.row["alt_id"]) for e in entries)

    def by_reference(self, entries: list[MatchedRow]) -> None:
        """Anywhere in scope, where the other steps look at the domain that new records get."""
        if referring := [entry for entry in entries if REFERENCE in entry.row]:
            stored = self.layout.model.objects.values_list("pk", "created_at")
            known = {reference(pk, created_at): pk for pk, created_at in stored}
            for entry in referring:
                self._give(entry, known.get(entry.row[REFERENCE]))

    def by_id(self, entries: list[MatchedRow]) -> None:
        groups = self._free("alt_id")
        # A lodging's national code was once kept as its id.
        keys = (
            (e, e.row["cin"] if e.row.get("cin") in groups else e.row.get("alt_id"))
            for e in entries
        )
        found = [(entry, groups.get(key, deque())) for entry, key in keys if key]
        found = [(entry, group) for entry, group in found if 0 < len(group) <= MAX_NAMESAKES]
        for entry, group in found:
            same = (each for each in group if each.facts.name == entry.facts.name)
            for each in sorted(same, key=lambda each: each.facts != entry.facts):
                if entry.pk is None:
                    self._give(entry, each.pk)
        renamed = [
            (entry, each)
            for entry, group in found
            for each in group
            if entry.pk is None and each.is_own_kind and each.pk not in self.taken
        ]
        strangers = [entry for entry, each in renamed if not entry.facts.agree_with(each.facts)]
        if len(strangers) > max(1, (len(found) + self.has_row_numbers * len(self.taken)) // 2):
            # Two lists that are both numbered from 1.
            message = _("Other records have these ids, so the rows were not matched by id.")
            strangers[0].row.warn("alt_id", message)
            return
        for entry, each in renamed:
            if entry.pk is None and each.pk not in self.taken:
                self._give(entry, each.pk)
                entry.row.warn("alt_id", _("The record with this id has changed its name."))

    def by_facts(self, entries: list[MatchedRow]) -> None:
        groups = self._free("facts")
        for entry in entries:
            group = groups.get(entry.facts, deque())
            while group and group[0].pk in self.taken:
                group.popleft()
            fitting = (each for each in islice(group, MAX_NAMESAKES) if self._may_be(entry, each))
            self._give(entry, next((each.pk for each in fitting), None))

    def by_likeness(self, entries: list[MatchedRow]) -> None:
        """One side may lack part of the place, or the date."""
        groups = self._free("name")
        near = defaultdict(list)
        for each in (each for group in groups.values() for each in group):
            near[each.facts.name, each.facts.city, each.facts.day].append(each)
        for entry in entries:
            facts = entry.facts
            for group in (near.get((facts.name, facts.city, facts.day)), groups.get(facts.name)):
                if group and entry.pk is None and len(group) <= MAX_NAMESAKES:
                    fitting = (each for each in group if self._may_be(entry, each))
                    alike = (each.pk for each in fitting if facts.agree_with(each.facts))
                    self._give(entry, next(alike, None))

    def by_correction(self, entries: list[MatchedRow]) -> None:
        has_ids = not self.has_row_numbers and all(each.row.get("alt_id") for each in entries)
        free = [
            each
            for each in self.stored
            if each.pk not in self.taken and each.is_own_kind and not (has_ids and each.alt_id)
        ]
        plain, doubtful = (
            corrections([each.facts for each in entries], free, len(self.taken))
            if free
            else ([], [])
        )
        for is_plain, each in chain(zip(repeat(True), plain), zip(repeat(False), doubtful)):
            entry, facts = entries[each.row], each.stored.facts
            known_as = quoted(each.stored.name) + (f" ({facts.day:%d/%m/%Y})" if facts.day else "")
            if not self._may_be(entry, each.stored):
                continue
            if is_plain:
                self._give(entry, each.stored.pk)
                entry.row.warn("name", _("Taken as a correction of %s.") % known_as)
            else:
                message = _("Likely a duplicate of %s, which stays: if so, delete one of them.")
                entry.row.warn("name", message % known_as)

    def _may_be(self, entry: MatchedRow, stored: Stored) -> bool:
        """Two ids that differ are two records."""
        has_other_id = entry.row.get("alt_id") and stored.alt_id and stored.is_own_kind
        return stored.pk not in self.taken and (self.has_row_numbers or not has_other_id)


def _stored(layout: Layout) -> Iterator[Stored]:
    place = "venues__" if layout.is_scheduled else ""
    paths = {"name": "name", "alt_id": "alt_id"}
    paths |= {name: f"{place}address__{name}" for name in ("city", "street", "street_number")}
    paths |= {
        "latitude": f"{place}geolocation__y_coord",
        "longitude": f"{place}geolocation__x_coord",
    }
    order = ["pk"]
    if layout.is_scheduled:
        paths |= {"venue": "venues__name", "start_date": "schedule__start_datetime"}
        paths |= {"geometry": "geometry"} if layout.name == "routes" else {}
        order.append("venues__id")
    kinds = ("restaurant", "accommodation") if hasattr(layout.model, "restaurant") else ()
    own_kind = [layout.extension._meta.model_name] if layout.extension else []
    rows = layout.model.objects.filter(domain=current_scope().domain_id).order_by(*order)
    last = None
    for pk, *values in rows.values_list("pk", *paths.values(), *kinds).iterator():
        if pk != last:  # An event is known by its first venue.
            last, cells = pk, dict(zip((*paths, *kinds), values, strict=True))
            for name in ("name", "venue"):
                cells[name] = cells.get(name) and cells[name]["it"]
            cells["geometry"] = cells.get("geometry") and Verbatim(cells["geometry"])
            has = [kind for kind in kinds if cells[kind]]
            is_own_kind = own_kind[0] in has if own_kind else not has
            yield Stored(pk, cells["alt_id"], Facts.of(cells), is_own_kind, cells["name"])
