"""The rules that span a schedule and its repeat rules."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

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
