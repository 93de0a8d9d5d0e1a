"""Released names that nothing of ours uses any more. `unpli.moved` points their old paths here."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from django.db import models

from unpli.core.tables.columns import Matcher
from unpli.core.tables.grids import Grid
from unpli.core.tables.header import Header, find_headers
from unpli.core.tables.report import Report
from unpli.core.tables.sections import Context

PREFILLED = ("auth_permission", "django_content_type", "catalog_documentfingerprint")


@contextmanager
def no_effect() -> Iterator[None]:
    """Stands for a context manager or a decorator whose work is no longer done."""
    yield


def digest_of_sources(paths: Iterable[Path]) -> str:
    return sha256(b"".join(path.read_bytes() for path in sorted(paths))).hexdigest()


def find_header(
    grids: Sequence[Grid], matcher: Matcher, needs: Sequence[Sequence[str]], report: Report
) -> Header | None:
    return next(iter(find_headers(grids, matcher, needs, report)), None)


def listed_spans(columns: str, resource: Any, window: Any) -> Any:
    query = import_module("catalog.documents.query")
    return query.spans_in(columns, query.Facets(resource), window)


def next_starts(resource: Any, window: Any) -> Any:
    query = import_module("catalog.documents.query")
    return query.series_starts(query.Facets(resource), window)


class State(NamedTuple):
    record_id: int
    tenant_id: int
    domain_id: int | None
    is_public: bool
    is_withheld: bool
    digest: int
    changed_at: datetime
    revision: int


def text_rows(record: dict[str, Any]) -> Iterator[tuple[str]]:
    for text, _name_length in import_module("catalog.documents.facets").text_facets(record):
        yield (text.strip(),)


def term_rows(record: dict[str, Any]) -> Iterator[tuple[str, str]]:
    terms = {row[:2] for row in import_module("catalog.documents.facets").term_facets(record)}
    return (row for row in sorted(terms) if row[0] in ("tags", "categories"))


def point_rows(record: dict[str, Any]) -> Iterator[tuple[float, ...]]:
    rows = import_module("catalog.documents.facets").point_facets(record)
    return (tuple(point) for *point, is_town in rows if not is_town)


def _targets(graph: Any) -> dict[Any, dict[int, list[int]]]:
    by_relation = {
        field.remote_field if backwards else field: ids
        for (field, backwards), ids in graph.links.items()
    }
    return defaultdict(dict, by_relation)


def _title_year(timing: Any) -> int | None:
    found = timing.years._years_in(Context(titles=tuple(timing.years.table.preamble)))
    return found[0] if found and not found[1] else None


def _set_title_year(timing: Any, year: int | None) -> None:
    timing.years._years_in = lambda context: (year, False) if year else None


def _set_has_named_year(timing: Any, is_named: bool) -> None:
    module = import_module("catalog.transfer.reading.years")
    years = module.dates.YEARS if is_named else ()
    timing.years._reported = {(str(module.YEAR_TAKEN), year) for year in years}


targets = property(_targets)
title_year = property(_title_year, _set_title_year)
has_named_year = property(lambda timing: bool(timing.years._reported), _set_has_named_year)


def will_delete(self: Any, model: Any, pks: Iterable[Any]) -> None:
    """A batch notes the rows, those that go with them, and those that lose a link."""
    rows = import_module("tenants.writes.rows")
    pending, done = [(model, set(pks))], defaultdict[Any, set](set)
    while pending:
        model, doomed = pending.pop()
        if not (doomed := doomed - done[model]):
            continue
        done[model] |= doomed
        self.will_change(model, doomed)
        for field in rows.incoming(model):
            if field.remote_field.on_delete is models.CASCADE:
                pending.append((field.model, rows.linking_to(field, doomed)))
            elif field.remote_field.on_delete is not models.PROTECT:
                self.will_change(field.model, rows.linking_to(field, doomed))
