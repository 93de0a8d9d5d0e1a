"""What a schedule has beyond its start and end: in a cell it is JSON, as the API writes it."""

from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.documents.render import RecordDict, encoder_of
from catalog.models import EventOccurrence, Recurrence, Schedule
from catalog.models.fields import UntilField
from catalog.models.schedules import MAX_CHILDREN
from catalog.transfer.reading.parsers import Verbatim, structure, validated
from unpli.core.moments import parse_moment
from unpli.core.tables import CellError
from unpli.core.tables.report import quoted
from unpli.core.tables.style import Style

CHILDREN = {"event_occurrences": EventOccurrence, "recurrences": Recurrence}
_FIELDS = {
    Schedule: ("name", "description", "cancelled_dates"),
    EventOccurrence: ("start_datetime", "end_datetime", "break_start", "break_end"),
    Recurrence: (
        *("frequency", "interval", "count", "until", "start_time", "end_time", "duration"),
        *("weekdays", "month_days", "months", "except_dates"),
    ),
}


def rest_of(schedule: RecordDict) -> dict[str, Any]:
    """The cell's value for a stored schedule."""
    children = {name: [_brief(m, each) for each in schedule[name]] for name, m in CHILDREN.items()}
    return _brief(Schedule, schedule) | {name: items for name, items in children.items() if items}


def parse(cell: str, style: Style) -> Verbatim:
    return Verbatim(checked(structure(cell, style)))


def checked(rest: Any) -> dict[str, Any]:
    """`rest` as `rest_of` would give it once stored. Raises `CellError`."""
    if not isinstance(rest, dict):
        raise CellError(_("Must be a JSON object."))
    result = _rendered(Schedule, {k: v for k, v in rest.items() if k not in CHILDREN})
    for name, model in CHILDREN.items():
        items = rest.get(name) or []
        if not isinstance(items, list) or len(items) > MAX_CHILDREN[name]:
            limit = {"name": name, "limit": MAX_CHILDREN[name]}
            raise CellError(_("“%(name)s” must be a list of up to %(limit)d items.") % limit)
        if items:
            result[name] = [_rendered(model, item) for item in items]
    for dates in result.get("event_occurrences", ()):
        validated(EventOccurrence.clean, EventOccurrence(**typed(EventOccurrence, dates)))
    result.get("event_occurrences", []).sort(
        key=lambda dates: datetime.fromisoformat(dates["start_datetime"])
    )
    return result


def check_with(start: datetime | None, end: datetime | None, rest: dict[str, Any]) -> None:
    """Raise `CellError` unless the dates and the rules make a schedule together."""
    if start and end and end < start:
        raise CellError(_("The end comes before the start."))
    for rule in rest.get("recurrences", ()):
        schedule = Schedule(start_datetime=start, end_datetime=end)
        validated(Recurrence.clean, Recurrence(schedule=schedule, **typed(Recurrence, rule)))


def typed(model: Any, item: Any) -> dict[str, Any]:
    """The values that `model` stores for `item`."""
    if not isinstance(item, dict):
        raise CellError(_("Must be a JSON object."))
    if unknown := item.keys() - set(_FIELDS[model]):
        raise CellError(_("There is no field %s.") % quoted(min(unknown)))
    values = {}
    for name in _FIELDS[model]:
        field, value = model._meta.get_field(name), item.get(name)
        if value is not None or not (field.blank or field.has_default() or model is Schedule):
            try:
                values[name] = field.clean(_moment(field, value), None)
            except (ValidationError, ValueError, TypeError) as error:
                problem = getattr(error, "messages", [error])[0]
                raise CellError(f"{name}: {problem}") from None
    return values


def _moment(field: Any, value: Any) -> Any:
    if not isinstance(field, models.DateTimeField):
        return value
    return parse_moment(str(value), timezone.get_default_timezone(), isinstance(field, UntilField))


def _rendered(model: Any, item: Any) -> dict[str, Any]:
    values = {
        name: encode(value) if (encode := encoder_of(model._meta.get_field(name))) else value
        for name, value in typed(model, item).items()
        if value is not None
    }
    return _brief(model, values)


def _brief(model: Any, values: RecordDict) -> dict[str, Any]:
    """Without what has its default."""
    return {
        name: values[name]
        for name in _FIELDS[model]
        if values.get(name) not in (None, model._meta.get_field(name).get_default())
    }
