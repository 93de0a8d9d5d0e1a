"""What becomes of a stored schedule when a row gives other dates."""

from datetime import datetime, time, timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.dates.ends import END_OF_DAY
from catalog.transfer import schedules
from catalog.transfer.cells import Cells
from catalog.transfer.layouts import REFERENCE
from unpli.core.tables import CellError, Row

#: A schedule's start, its end, and the rest of it as a cell has it.
Dates = tuple[datetime | None, datetime | None, dict[str, Any]]


def dates_after(row: Row, old: Cells, changes: Cells) -> Dates:
    """Raises `CellError` for an edit that cannot be made."""
    cells = old | changes
    start, end = cells.get("start_date"), cells.get("end_date")
    rest = dict(cells["schedule"].value) if cells.get("schedule") else {}
    if not (start and old.get("start_date")):
        return start, end, rest
    if REFERENCE in row and "schedule" in row:
        return start, end, rest if "schedule" in changes else _edited(rest, old, start, end)
    stored = old["schedule"].value if old.get("schedule") else {}
    if "schedule" in row:
        # What a sheet cannot say is not taken away by it.
        rest = {k: v for k, v in stored.items() if k not in schedules.CHILDREN} | rest
    else:
        rest.pop("event_occurrences", None)  # They would hide the row's own date.
        if "start_date" in changes and rest.pop("recurrences", None):
            row.warn("start_date", _("The row has no repeat rule, so the stored one is removed."))
    if "end_date" not in row and end:
        # An end that was added by hand moves with its day, but not with a new time.
        shift = _wall(start) - _wall(old["start_date"])
        end = None if shift % timedelta(days=1) else _moved(end, shift)
    return start, end, rest


def _edited(
    rest: dict[str, Any], old: Cells, start: datetime, end: datetime | None
) -> dict[str, Any]:
    """An export's date and time cells were edited, and its `schedule` was not."""
    shifts = {
        name: _wall(new) - _wall(old[f"{name}_date"]) if new and old.get(f"{name}_date") else None
        for name, new in (("start", start), ("end", end))
    }
    days = {
        _wall(new).date() - _wall(old[name]).date()
        for name, new in (("start_date", start), ("end_date", end))
        if new and old.get(name)
    }
    dates, rules = rest.get("event_occurrences", []), rest.get("recurrences", [])
    is_end_changed = bool(end) != bool(old.get("end_date"))
    if dates and (rules or len(days) > 1 or is_end_changed):
        raise CellError(
            _("It has several dates: change them in the column “schedule”, or empty that.")
        )
    rules = [_rule_at(rule, old, {"start": start, "end": end}) for rule in rules]
    dates = [_date_moved(each, shifts["start"], shifts["end"]) for each in dates]
    return schedules.checked(rest | {"event_occurrences": dates, "recurrences": rules})


def _date_moved(
    dates: dict[str, Any], start: timedelta | None, end: timedelta | None
) -> dict[str, Any]:
    moved = {
        name: _moved(
            datetime.fromisoformat(text), (end if name == "end_datetime" else start) or timedelta()
        )
        for name, text in dates.items()
    }
    # A whole day that is given a start has no end any more.
    if "end_datetime" in moved and _wall(moved["start_datetime"]).time() != time.min:
        was_all_day = dates["start_datetime"][11:19] == "00:00:00"
        if was_all_day and _wall(moved["end_datetime"]).time() == END_OF_DAY:
            del moved["end_datetime"]
    return {name: moment.isoformat() for name, moment in moved.items()}


def _rule_at(rule: dict[str, Any], old: Cells, new: dict[str, datetime | None]) -> dict[str, Any]:
    """A rule's own hours outrank the schedule's, so they follow an edit."""
    for name, moment in new.items():
        before = old.get(f"{name}_date")
        if (
            moment
            and f"{name}_time" in rule
            and (not before or _wall(before).time() != _wall(moment).time())
        ):
            rule = rule | {f"{name}_time": _wall(moment).time().isoformat()}
    return rule


def _wall(moment: datetime) -> datetime:
    return timezone.make_naive(moment, timezone.get_default_timezone())


def _moved(moment: datetime, shift: timedelta) -> datetime:
    return timezone.make_aware(_wall(moment) + shift, timezone.get_default_timezone())
