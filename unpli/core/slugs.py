"""Slugs made from names."""

from itertools import count

from django.db.models import QuerySet
from django.utils.text import slugify


def free_slug(name: str, rivals: QuerySet, fallback: str) -> str:
    """The slug of `name`, with `-2`, `-3` and so on if one of `rivals` has it."""
    stem = slugify(name.replace("'", " ").replace("’", " "))[:90].strip("-_") or fallback
    taken = set(rivals.filter(slug__startswith=stem).values_list("slug", flat=True))
    candidates = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(slug for slug in candidates if slug not in taken)
