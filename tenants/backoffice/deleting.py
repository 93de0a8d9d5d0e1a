"""What the page that confirms a deletion says."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from django.db import models

from tenants.backoffice.site import site
from tenants.writes.rows import incoming, linking_to

NAMED = 10


class Users(NamedTuple):
    """The rows of one kind that use what is being deleted."""

    kind: str
    #: The name and the page of some that the person may open.
    named: list[tuple[str, str]]
    others: int


class Deletion(NamedTuple):
    names: list[str]
    users: list[Users]
    #: How many days it can be restored for, if at all.
    days_in_bin: int
    #: Why it may not be deleted, if that is not for what uses it.
    refusal: str = ""


def users_of(request: Any, model: Any, rows: Sequence[models.Model]) -> Iterator[Users]:
    pks = {row.pk for row in rows}
    by_model: dict[Any, set[Any]] = {}
    for field in incoming(model):
        if getattr(field.remote_field, "on_delete", None) is not models.CASCADE:
            ids = linking_to(field, pks) - (pks if field.model is model else set())
            by_model.setdefault(field.model, set()).update(ids)
    for user, ids in by_model.items():
        page: Any = site.get_model_admin(user)
        shown = []
        if ids and page.has_view_permission(request):
            shown = list(page.get_queryset(request).filter(pk__among=ids).order_by("pk")[:NAMED])
        if ids:
            named = [(str(row), page.url("change", row.pk)) for row in shown]
            yield Users(user._meta.verbose_name_plural, named, len(ids) - len(named))
