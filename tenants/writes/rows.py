"""Rows as plain dicts, read past the scope: column values, plus the ids of each set of links."""

from collections.abc import Collection
from functools import cache
from typing import Any

from django.db import models

from unpli.core.bulk import select_rows
from unpli.core.sql import Sql, among

Row = dict[str, Any]


def read_rows(model: Any, pks: Collection[Any]) -> dict[Any, Row]:
    names, key = _columns(model), model._meta.pk.attname
    found = (dict(zip(names, row, strict=True)) for row in select_rows(model, names, key, pks))
    rows = {row[key]: row for row in found}
    fields = model._meta.many_to_many
    found_links = many_link_pairs([(field, rows, False) for field in fields])
    for field, pairs in zip(fields, found_links, strict=True):
        for row in rows.values():
            row[field.name] = []
        for pk, linked in sorted(pairs):
            rows[pk][field.name].append(linked)
    return rows


def link_pairs(field: Any, pks: Collection[Any], backwards: bool = False) -> list[Any]:
    """Each link that `field` makes from the rows `pks`, or to them: their id, then the other."""
    table, ends = link_table(field)
    ends = ends[::-1] if backwards else ends
    return [pair for pair in select_rows(table, ends, ends[0], pks) if pair[1] is not None]


def many_link_pairs(questions: list[tuple[Any, Collection[Any], bool]]) -> list[list[Any]]:
    """`link_pairs` for each question, in one statement where all the ids are numbers."""
    asked = [(at, *question) for at, question in enumerate(questions) if question[1]]
    if len(asked) < 2 or not all(_links_numbers(field) for _, field, _, _ in asked):
        return [link_pairs(*question) for question in questions]
    selects = []
    for at, field, pks, backwards in asked:
        table, ends = link_table(field)
        own, other = ends[::-1] if backwards else ends
        select = f"SELECT {at}, {own}, {other} FROM {table._meta.db_table} WHERE %s"
        selects.append(Sql(select, among(own, pks)))
    answers: list[list[Any]] = [[] for _ in questions]
    for at, pk, linked in Sql.joined(" UNION ALL ", selects).rows():
        if linked is not None:
            answers[at].append((pk, linked))
    return answers


def _links_numbers(field: Any) -> bool:
    ends = (field.model, field.related_model)
    return all(isinstance(model._meta.pk, models.IntegerField) for model in ends)


def link_table(field: Any) -> tuple[Any, list[str]]:
    """The model that stores the links of `field`, and its columns for their two ends."""
    if field.many_to_many:
        ends = [f"{field.m2m_field_name()}_id", f"{field.m2m_reverse_field_name()}_id"]
        return field.remote_field.through, ends
    return field.model, [field.model._meta.pk.attname, field.attname]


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


def linking_to(field: Any, pks: Collection[Any]) -> set[Any]:
    """The ids of the rows whose `field` links to any of `pks`."""
    return {pk for _, pk in link_pairs(field, pks, backwards=True)}
