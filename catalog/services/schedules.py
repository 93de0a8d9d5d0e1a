"""The rules that span a schedule and its repeat rules."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.dates.timetable import Timetable, day_of
from catalog.models import (
    Schedule,
)


def check_rules(schedule: Schedule) -> None:
    """Its rules count from its start, so a new start can leave one with no date."""
    for recurrence in schedule.recurrences.all():
        try:
            recurrence.clean()
        except ValidationError as error:
            message = _("It does not suit the rule “%(rule)s”. %(reason)s")
            details = {"rule": recurrence, "reason": error.messages[0]}
            raise ValidationError({"start_datetime": message % details}) from None


def check_cancelled_dates(timetable: Timetable, items: list[Any], earlier: list[Any]) -> None:
    """A day that is newly called off must be one of the dates, or a typo would leave that on."""
    zone = timezone.get_default_timezone()
    known = {str(day_of(each.span, zone)) for each in timetable.cancelled}
    known |= {item["date"] for item in earlier}
    for day in (date.fromisoformat(item["date"]) for item in items if item["date"] not in known):
        message = _("No date starts on %s, so there is none to call off.") % f"{day:%d/%m/%Y}"
        raise ValidationError({"cancelled_dates": message})
