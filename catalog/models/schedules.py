"""When things take place. `catalog.dates.timetable` turns these rows into dates."""

from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.dates.recurrence import LAST_DAY, Weekday
from catalog.dates.timetable import Series, Timetable, extent
from catalog.dates.words import day_in_words
from catalog.models import fields
from catalog.models.base import Record
from tenants.writes import write_batch

MAX_COUNT = 1000
MAX_DURATION_MINUTES = 366 * 24 * 60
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
    cancelled_dates = fields.CancelledDatesField(_("dates called off"), default=list, blank=True)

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

    def is_season(self) -> bool:
        """Whether its start and end only frame its dates, and are not a date themselves."""
        rules = self.recurrences.all() if self.start_datetime else ()
        return self.event_occurrences.exists() or any(rule.closes_season() for rule in rules)

    def forget_empty_season(self) -> None:
        """With its last date gone, a season's start and end would pass for one long date."""
        if not (self.event_occurrences.exists() or self.recurrences.exists()):
            self.start_datetime = self.end_datetime = None
            self.save()


class ScheduleChild(Record):
    parent_link = "schedule"

    schedule: Any

    class Meta:
        abstract = True

    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        with write_batch():
            schedule = Schedule.objects.get(pk=self.schedule.pk)
            was_season = schedule.is_season()
            deleted = super().delete(*args, **kwargs)
            if was_season:
                schedule.forget_empty_season()
            return deleted


class EventOccurrence(ScheduleChild):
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


class Recurrence(ScheduleChild):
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
    duration = models.PositiveIntegerField(
        _("length of each date, in minutes"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MAX_DURATION_MINUTES)],
    )
    weekdays = fields.WeekdaysField(_("days of the week"), default=list, blank=True)
    month_days = fields.MonthDaysField(_("days of the month"), default=list, blank=True)
    months = fields.MonthsField(_("months"), default=list, blank=True)
    except_dates = fields.DaysField(_("except on"), default=list, blank=True)

    class Meta:
        verbose_name = _("repeat rule")
        verbose_name_plural = _("repeat rules")

    def __str__(self) -> str:
        days = (day_in_words(Weekday.parse(day)) for day in self.weekdays)
        return ", ".join([self.get_frequency_display(), *days])

    def series(self) -> Series:
        return Series.of(vars(self), vars(self.schedule), timezone.get_default_timezone())

    def clean(self) -> None:
        if not (self.frequency and self.interval and hasattr(self, "schedule")):
            return  # A form has reported that already.
        if self.count and self.until:
            raise ValidationError({"until": gettext("Give a number of times or an end, not both.")})
        if self.duration and self.end_time is not None:
            raise ValidationError({"duration": gettext("Give a length or an end time, not both.")})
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
            message = gettext("This rule never gives a date.")
            if self.closes_season():
                message = gettext("This rule gives no date before the schedule's end.")
            raise ValidationError({field: message})

    def closes_season(self) -> bool:
        """Whether its schedule's end is that of the season, and not of the first date."""
        zone = timezone.get_default_timezone()
        return extent(vars(self), vars(self.schedule), zone).last_day < LAST_DAY
