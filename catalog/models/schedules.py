"""When things take place. `catalog.dates.timetable` turns these rows into dates."""

from datetime import timedelta

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.dates.recurrence import Weekday
from catalog.dates.timetable import Series, Timetable
from catalog.models import fields
from catalog.models.base import Record

MAX_COUNT = 1000
MAX_CHILDREN = {"event_occurrences": 1000, "recurrences": 50}
#: Long enough for a 29 February that falls on a given weekday.
SEARCHED_FOR_A_FIRST_DATE = timedelta(days=41 * 365)

_UP_TO_MAX_COUNT = [MinValueValidator(1), MaxValueValidator(MAX_COUNT)]


class Schedule(Record):
    class Type(models.TextChoices):
        EVENT = "event", _("Event")
        ITINERARY = "itinerary", _("Itinerary")
        ROUTE = "route", _("Route")

    name = models.CharField(_("name"), max_length=255)
    schedulable_type = models.CharField(_("used for"), max_length=9, choices=Type, default="event")
    description = fields.FlexibleField(_("description"), fields.Usually.TRANSLATED)
    start_datetime = models.DateTimeField(_("start"), null=True, blank=True)
    end_datetime = models.DateTimeField(_("end"), null=True, blank=True)

    class Meta:
        verbose_name = _("schedule")
        verbose_name_plural = _("schedules")

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        self.require_order("start_datetime", "end_datetime")

    def timetable(self) -> Timetable:
        children = {
            name: [vars(child) for child in getattr(self, name).all()]
            for name in ("event_occurrences", "recurrences")
        }
        return Timetable.of(vars(self) | children, timezone.get_default_timezone())


class EventOccurrence(Record):
    parent_link = "schedule"

    schedule = models.ForeignKey(
        Schedule, models.CASCADE, "event_occurrences", verbose_name=_("schedule")
    )
    start_datetime = models.DateTimeField(_("start"))
    end_datetime = models.DateTimeField(_("end"), null=True, blank=True)
    break_start = models.DateTimeField(_("start of the break"), null=True, blank=True)
    break_end = models.DateTimeField(_("end of the break"), null=True, blank=True)

    class Meta:
        ordering = ["start_datetime", "id"]
        verbose_name = _("date")
        verbose_name_plural = _("dates")

    def __str__(self) -> str:
        return f"{timezone.localtime(self.start_datetime):%d/%m/%Y %H:%M}"

    def clean(self) -> None:
        self.require_order("start_datetime", "end_datetime")
        self.require_order("start_datetime", "break_start")
        self.require_order("break_start", "break_end")
        self.require_order("break_end", "end_datetime")


class Recurrence(Record):
    parent_link = "schedule"

    class Frequency(models.TextChoices):
        DAILY = "daily", _("Daily")
        WEEKLY = "weekly", _("Weekly")
        MONTHLY = "monthly", _("Monthly")
        YEARLY = "yearly", _("Yearly")

    schedule = models.ForeignKey(
        Schedule, models.CASCADE, "recurrences", verbose_name=_("schedule")
    )
    frequency = models.CharField(_("frequency"), max_length=7, choices=Frequency)
    interval = models.PositiveIntegerField(_("interval"), default=1, validators=_UP_TO_MAX_COUNT)
    count = models.PositiveIntegerField(
        _("number of times"), null=True, blank=True, validators=_UP_TO_MAX_COUNT
    )
    until = fields.UntilField(_("until"), null=True, blank=True)
    start_time = models.TimeField(_("start time"), null=True, blank=True)
    end_time = models.TimeField(_("end time"), null=True, blank=True)
    weekdays = fields.WeekdaysField(_("days of the week"), default=list, blank=True)
    month_days = fields.MonthDaysField(_("days of the month"), default=list, blank=True)
    months = fields.MonthsField(_("months"), default=list, blank=True)
    except_dates = fields.DaysField(_("except on"), default=list, blank=True)

    class Meta:
        verbose_name = _("repeat rule")
        verbose_name_plural = _("repeat rules")

    def __str__(self) -> str:
        return f"{self.get_frequency_display()} {' '.join(self.weekdays)}".strip()

    def series(self) -> Series:
        return Series.of(vars(self), vars(self.schedule), timezone.get_default_timezone())

    def clean(self) -> None:
        if not (self.frequency and self.interval and hasattr(self, "schedule")):
            return  # A form has reported that already.
        if self.count and self.until:
            raise ValidationError({"until": gettext("Give a number of times or an end, not both.")})
        is_short = self.frequency in (self.Frequency.DAILY, self.Frequency.WEEKLY)
        if is_short and any(Weekday.parse(day).nth for day in self.weekdays):
            message = gettext("A numbered day, such as -1SA, needs a monthly or yearly rule.")
            raise ValidationError({"weekdays": message})
        if self.frequency == self.Frequency.WEEKLY and self.month_days:
            raise ValidationError({"month_days": gettext("A weekly rule cannot have these.")})
        if not self.schedule.start_datetime:
            raise ValidationError({"frequency": gettext("The schedule needs a start to repeat.")})
        rule = self.series().rule
        if not any(rule.days(until=rule.first_day + SEARCHED_FOR_A_FIRST_DATE)):
            given = ("month_days", "weekdays", "until", "except_dates", "frequency")
            field = next(name for name in given if getattr(self, name))
            raise ValidationError({field: gettext("This rule never gives a date.")})
