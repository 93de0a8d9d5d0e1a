"""Finding one structure, and replacing its rows."""

from collections.abc import Mapping, Sequence
from typing import Any

from rest_framework.exceptions import NotFound

from structures.models import Structure


def find_structure(lock: bool = False, **lookup: Any) -> Structure:
    """With `lock`, other writers of this structure wait until the transaction ends."""
    structures = Structure.objects.filter(**lookup)
    structure = (structures.select_for_update(no_key=True) if lock else structures).first()
    if structure is None:
        raise NotFound("Structure not found")
    return structure


def replace_rows(rows: Any, items: Sequence[Mapping[str, Any]]) -> None:
    """Make a structure's availabilities or cost options exactly `items`.

    An item keeps its `id` if that is one of these rows; any other is a new row.
    """
    spare = {row.pk: row for row in rows.all()}
    new = []
    for item in items:
        row = rows.model(**{**item, "id": None, "structure": rows.instance})
        if stored := spare.pop(item.get("id"), None):
            row.pk = stored.pk
            row.save()
        else:
            new.append(row)
    rows.model.objects.filter(pk__in=spare).delete()
    rows.model.objects.bulk_create(new)
