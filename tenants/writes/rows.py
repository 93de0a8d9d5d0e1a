"""Rows as plain dicts, read past the scope: column values, plus the ids of each set of links."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from django.db import models

from unpli.core.bulk import chunks

Row = dict[str, Any]


def read_rows(model: Any, pks: Iterable[Any]) -> dict[Any, Row]:
    rows: dict[Any, Row] = {}
    for chunk in chunks(pks):
        found = {
            row[model._meta.pk.attname]: row
            for row in model._base_manager.filter(pk__in=chunk).values(*_columns(model))
        }
        for field in model._meta.many_to_many if found else ():
            source, target = field.m2m_field_name(), field.m2m_reverse_field_name()
            links = field.remote_field.through._base_manager.filter(**{f"{source}__in": chunk})
            for row in found.values():
                row[field.name] = []
            for pk, linked in sorted(links.values_list(source, target)):
                found[pk][field.name].append(linked)
        rows |= found
    return rows


@cache
def _columns(model: Any) -> list[str]:
    fields = model._meta.concrete_fields
    return [field.attname for field in fields if not isinstance(field, models.BinaryField)]


def linked_ids(row: Row | None, field: Any) -> set[Any]:
    """The rows that `row` links to through a foreign key or a many-to-many field."""
    value = row and row[field.attname]
    return set(value) if isinstance(value, list) else {value} - {None}


@cache
def outgoing(model: Any) -> list[Any]:
    """The fields of `model` that link to scoped rows."""
    fields = (*model._meta.concrete_fields, *model._meta.many_to_many)
    return [field for field in fields if hasattr(field.related_model, "owner_columns")]


@cache
def incoming(model: Any) -> list[Any]:
    """The fields of tracked models that link to `model`."""
    return [
        relation.field
        for relation in model._meta.get_fields(include_hidden=True)
        if isinstance(relation, models.ForeignObjectRel)
        and getattr(relation.related_model, "tracked", False)
    ]


def linking_to(field: Any, pks: Iterable[Any]) -> Iterator[Any]:
    """The ids of the rows whose `field` links to any of `pks`."""
    for chunk in chunks(pks):
        rows = field.model._base_manager.filter(**{f"{field.name}__in": chunk})
        yield from rows.order_by().values_list("pk", flat=True)
