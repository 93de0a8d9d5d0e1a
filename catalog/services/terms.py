"""The tags and categories that records use."""

from collections.abc import Iterator
from typing import Any

from catalog.documents.progress import current_progress
from catalog.documents.query import select
from catalog.models import Category, Content, Tag
from catalog.models.documents import TermFacet
from catalog.models.fields import LANGUAGES
from catalog.models.terms import term_key
from catalog.resources import RESOURCES, Resource
from tenants.scoping import current_scope
from unpli.core.sql import Sql

#: A term, with its language or else an empty text for both.
Spelled = tuple[str, str]


def classifications(resource: Resource | None = None) -> dict[str, dict[str, list[str]]]:
    """The tags and categories in use, each once. Without `resource`, the dictionaries' too."""
    resources = [resource] if resource else [r for r in RESOURCES if issubclass(r.model, Content)]
    # Facets know no domain, and may be out of date just after an upgrade.
    read = _in_records if current_scope().domain_id or current_progress() else _in_facets
    found = {}
    for kind, dictionary in (("tags", Tag), ("categories", Category)):
        names: Any = [] if resource else dictionary.objects.values_list("name", flat=True)
        terms = {(name, "") for name in names}.union(*(read(each, kind) for each in resources))
        found[kind] = {language: _once_each(terms, language) for language in LANGUAGES}
    return found


def _in_records(resource: Resource, kind: str) -> Iterator[Spelled]:
    path = kind if issubclass(resource.model, Content) else f"store__{kind}"
    for value in resource.model.objects.values_list(path, flat=True).distinct():
        yield from ((term, language) for language in LANGUAGES for term in value.get(language, ()))


def _in_facets(resource: Resource, kind: str) -> Iterator[Spelled]:
    """It skips through the index from each spelling to the next, however many records have it."""
    columns = "term, language, spelling"

    def first(selected: str, *conditions: Sql) -> Sql:
        rows = select(selected, TermFacet, resource, Sql("kind = %s", kind), *conditions)
        return Sql(f"%s ORDER BY {columns} LIMIT 1", rows)

    after = Sql(f"({columns}) > (last.t, last.l, last.s)")
    # Each step takes all the terms of a record that has the next one. UNION drops those it has.
    walk = Sql(
        f"WITH RECURSIVE last (t, l, s) AS (SELECT * FROM (%s) head UNION SELECT {columns}"
        f" FROM last, {TermFacet._meta.db_table} WHERE document_id = (%s) AND kind = %s)"
        " SELECT * FROM last",
        *(first(columns), first("document_id", after), kind),
    )
    return ((spelling or term, language) for term, language, spelling in walk.rows())


def _once_each(terms: set[Spelled], language: str) -> list[str]:
    spellings: dict[str, str] = {}
    for term in sorted(term for term, own in terms if own in ("", language)):
        spellings.setdefault(term_key(term), term)
    return [spellings[key] for key in sorted(spellings)]
