"""Importing structures. What a file does not carry, or spells unreadably, is left as it is."""

from typing import IO, Any

from django.utils.translation import gettext as _
from rest_framework.exceptions import ValidationError

from structures import filters
from structures.models import CostOption, Structure
from structures.services.structures import replace_rows
from structures.tables.cells import basis_in
from structures.tables.columns import COLUMNS, FILLER
from structures.tables.layout import AVAILABILITIES, COST_OPTIONS, ROW_SETS, Item, RowSet
from structures.tables.matching import Register, says_no_more
from tenants.writes import write_batch
from unpli.core.api.errors import error_paths
from unpli.core.bulk import chunks
from unpli.core.tables import Report, Row, Table, places, read_table
from unpli.core.tables.coordinates import position
from unpli.core.tables.importing import ImportOptions, all_or_nothing
from unpli.core.tables.report import quoted
from unpli.core.text import fold

#: The new items of each set of rows, or `None` where the stored ones stand.
Sets = dict[RowSet, list[Item] | None]

#: Without these, the rest of their set would be given a default that the file contradicts.
DEFINING_COLUMNS = frozenset({"seasons", "units", "model", "availabilities", "cost_options"})


def import_structures(file: IO[bytes], options: ImportOptions) -> Report:
    """Into the tenant in scope. Raises `FileRefused`."""
    table = read_table(file, COLUMNS, overrides=options.overrides, filler=FILLER, names=["name"])
    with all_or_nothing(table.report, options):
        importer, done = _Importer(table), 0
        for rows in chunks(table, 500):
            with write_batch():
                importer.take(rows)
            options.progress(done := done + len(rows), len(table))
    return table.report


class _Importer:
    def __init__(self, table: Table) -> None:
        self.table, self.report = table, table.report
        stored = filters.with_details(Structure.objects.order_by("pk")).iterator(2000)
        self.register = Register(stored, (row["slug"] for row in table if "slug" in row))
        self.validators = {each.name: each.serializer(many=True) for each in ROW_SETS}
        #: The line that each structure, by its slug, was read from.
        self.lines: dict[str, int] = {}
        self.assumptions: set[str] = set()

    def take(self, rows: list[Row]) -> None:
        new: list[tuple[Structure, Sets]] = []
        for row in rows:
            if (structure := self._structure_for(row)) is None:
                continue
            changes = self._own_changes(row, structure)
            sets = {each: self._changed_items(row, structure, each) for each in ROW_SETS}
            for name, value in changes.items():
                setattr(structure, name, value)
            self.register.add(structure)
            self.lines[structure.slug] = row.line
            if structure.pk is None:
                new.append((structure, sets))
            elif changes or any(items is not None for items in sets.values()):
                self._update(structure, sets)
            else:
                self.report.unchanged += 1
        self._create(new)

    def _structure_for(self, row: Row) -> Structure | None:
        """The stored structure, or a new one; `None` for a line that repeats another."""
        wanted = Structure(
            slug=row.get("slug", ""),
            alt_id=row.get("alt_id", ""),
            name=row["name"],
            province=_province(row),
            address=_address(row),
        )
        for structure, is_certain in self.register.matches(wanted):
            if structure.slug not in self.lines:
                if not wanted.slug and fold(structure.name) != fold(wanted.name):
                    row.warn("alt_id", _("This id belonged to “%s”, now renamed.") % structure.name)
                return structure
            if is_certain:
                row.skip("name", _("Line %d has the same structure.") % self.lines[structure.slug])
                return None
        return wanted

    def _own_changes(self, row: Row, structure: Structure) -> dict[str, Any]:
        values = {name: row[name] for name in ("name", "alt_id", "type") if name in row}
        if not (structure.type or "type" in row):
            self._assume(row, "type", _("A structure with no type was taken to be a house."))
            values["type"] = Structure.Type.HOUSE
        if (province := _province(row)) or _carries(row, "province"):
            values["province"] = province
        address = _address(row)
        if not says_no_more(address, structure.address):
            values["address"] = address
        elif not address and _carries(row, "address"):
            values["address"] = ""
        values |= _coordinates(row, structure)
        return {name: value for name, value in values.items() if value != getattr(structure, name)}

    def _changed_items(self, row: Row, structure: Structure, kind: RowSet) -> list[Item] | None:
        """The set that the line describes; `None` if the stored one stands."""
        stored = kind.items(kind.stored_rows(structure))
        if (described := self._described_items(row, kind, stored)) is None:
            return None
        try:
            valid = self.validators[kind.name].run_validation(described)
        except ValidationError as error:
            path, problem = next(error_paths(error.detail))
            column = kind.name if kind.name in row else str(path[-1])
            what = kind.serializer.Meta.model._meta.verbose_name_plural
            message = _("The %(rows)s were left out, because of “%(field)s”: %(problem)s")
            field = path[-1] if path else kind.name
            row.warn(column, message % {"rows": what, "field": field, "problem": problem})
            return None
        items = kind.items(kind.serializer.Meta.model(**item) for item in valid)
        return None if items == stored else items

    def _described_items(self, row: Row, kind: RowSet, stored: list[Item]) -> Any:
        if kind.name in row:
            return row[kind.name]
        given = {name: row.get(name) for name in kind.columns if _carries(row, name)}
        if not given or DEFINING_COLUMNS & {kind.name, *kind.columns} & {*row.unreadable}:
            return None
        kept = kind.to_cells(stored)
        if kept is None and not _carries(row, kind.name):
            if filled := [name for name in given if name in row]:
                row.warn(filled[0], _("Left out: one cell cannot replace several stored rows."))
            return None
        cells = (kept or {}) | given
        items = kind.from_cells(cells)
        if kind is AVAILABILITIES and items and not cells.get("seasons"):
            self._assume(
                row, "seasons", _("A structure with no season was taken to be open all year.")
            )
        if kind is COST_OPTIONS and items and "model" not in row:
            items[0]["model"] = self._basis(row, items[0].get("model"))
        return items

    def _basis(self, row: Row, stored: str | None) -> str:
        if known := basis_in(self.table.headings.get("amount", "")) or stored:
            return known
        self._assume(row, "amount", _("A bare price was taken to be per person and night."))
        return CostOption.Basis.PER_PERSON_NIGHT

    def _assume(self, row: Row, field: str, message: str) -> None:
        """Say it once, at the first line that it concerns."""
        if field not in self.assumptions:
            self.assumptions.add(field)
            row.warn(field, message)

    def _update(self, structure: Structure, sets: Sets) -> None:
        structure.save()
        for kind, items in sets.items():
            if items is not None:
                for item, stored in zip(items, kind.stored_rows(structure), strict=False):
                    item["id"] = stored.pk
                replace_rows(getattr(structure, kind.name), items)
        self.report.updated += 1

    def _create(self, new: list[tuple[Structure, Sets]]) -> None:
        Structure.objects.bulk_create(structure for structure, _sets in new)
        for kind in ROW_SETS:
            model = kind.serializer.Meta.model
            model.objects.bulk_create(
                model(structure=structure, **item)
                for structure, sets in new
                for item in sets[kind] or ()
            )
        self.report.created += len(new)


def _carries(row: Row, field: str) -> bool:
    """The line has a value for the field, or an empty cell that clears it."""
    return field in row.table.headings and field not in row.unreadable


def _province(row: Row) -> str:
    town = places.split_town(row.get("town", ""))
    return row.get("province") or town.province or places.province_of(town.name)


def _address(row: Row) -> str:
    street = " ".join(row[name] for name in ("address", "street_number") if name in row)
    parts = [street] if street else []
    for name in ("hamlet", "town", "postcode"):
        if name in row and not says_no_more(row[name], ", ".join(parts)):
            parts.append(row[name])
    return ", ".join(parts)


def _coordinates(row: Row, structure: Structure) -> dict[str, float | None]:
    names = ("latitude", "longitude")
    if not any(name in row.table.headings for name in (*names, "point")):
        return {}
    # An export comes back as it left, even with one coordinate or a workbook's rounding.
    if "point" not in row and all(_same(row.get(n), getattr(structure, n)) for n in names):
        return {}
    if point := position(row, *names, "point"):
        town, province = places.split_town(row.get("town", "")).name, _province(row)
        # A row of an export is its structure's own word.
        if "slug" in row or not places.is_far(point, town, province):
            return dict(zip(names, point, strict=True))
        message = _("The position is far from %s, and is left out.") % quoted(town or province)
        row.warn("latitude" if "latitude" in row else "point", message)
    is_faulty = any(row.get(name) or name in row.unreadable for name in (*names, "point"))
    return {} if is_faulty else dict.fromkeys(names)


def _same(one: float | None, other: float | None) -> bool:
    return one == other or (one is not None and other is not None and abs(one - other) < 1e-9)
