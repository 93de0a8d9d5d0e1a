"""A page that only shows its rows, with JSON columns in words."""

from functools import cache
from typing import Any

from django.contrib import admin
from django.db.models import JSONField

from tenants.backoffice.base import ScopedAdmin
from tenants.backoffice.history import in_words


class ReadOnlyPage(ScopedAdmin):
    read_only = True
    in_menu = False
    #: Columns that mean nothing to a person.
    unshown: tuple[str, ...] = ()

    def get_fields(self, request: Any, obj: Any = None) -> list[Any]:
        columns = (each for each in self.opts.concrete_fields if each.name not in self.unshown)
        shown = (each for each in columns if each.editable and not each.primary_key)
        return [_worded(each) if isinstance(each, JSONField) else each.name for each in shown]

    def get_readonly_fields(self, request: Any, obj: Any = None) -> list[Any]:
        return self.get_fields(request, obj)


@cache  # Django finds a read-only field among the fields by its identity.
def _worded(column: Any) -> Any:
    @admin.display(description=column.verbose_name)
    def shown(row: Any) -> str:
        return in_words(column, getattr(row, column.name)) or "-"

    return shown
