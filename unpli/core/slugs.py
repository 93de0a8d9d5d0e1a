"""Slugs made from names."""

from collections.abc import Container
from itertools import count

from django.db.models import QuerySet
from django.utils.text import slugify


def free_slug(name: str, rivals: QuerySet, fallback: str) -> str:
    """The slug of `name`, with `-2`, `-3` and so on if one of `rivals` has it."""
    stem = slug_of(name, fallback)
    return numbered(stem, set(rivals.filter(slug__startswith=stem).values_list("slug", flat=True)))


def slug_of(name: str, fallback: str) -> str:
    return slugify(name.replace("'", " ").replace("’", " "))[:90].strip("-_") or fallback


def numbered(stem: str, taken: Container[str]) -> str:
    candidates = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(slug for slug in candidates if slug not in taken)
