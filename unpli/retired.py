"""Released names that nothing of ours uses any more. `unpli.moved` points their old paths here."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from hashlib import sha256
from importlib import import_module
from pathlib import Path
from typing import Any

from unpli.core.tables.columns import Matcher
from unpli.core.tables.grids import Grid
from unpli.core.tables.header import Header, find_headers
from unpli.core.tables.report import Report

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
