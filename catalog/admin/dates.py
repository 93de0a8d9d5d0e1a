"""A schedule on the page of what it times: one date, several, or a rule."""

from collections.abc import Iterator
from copy import copy
from functools import cached_property
from itertools import islice
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog import services
from catalog.admin import widgets
from catalog.admin.forms import RecordForm, Subform
from catalog.admin.rules import CancelledDates, SpanForm, with_translations
from catalog.dates.ends import minutes_stating
from catalog.dates.timetable import ListedDate, Timetable, Window, extent
from catalog.models import EventOccurrence, Recurrence, Schedule
from catalog.models.schedules import MAX_CHILDREN, MAX_DURATION_MINUTES
from catalog.services.schedules import check_cancelled_dates
from tenants.backoffice import site
from tenants.scoping import whole_tenant

SHOWN_DATES = 8
SPAN = ["start_datetime", "end_datetime"]
BREAK = ["break_start", "break_end"]
RULE = [
    *("frequency", "interval", "weekdays", "numbered_days", "until", "count"),
    *("start_time", "end_time", "duration", "month_days", "months", "except_dates"),
]


class Mode(models.TextChoices):
    ONCE = "once", _("One date or period")
    SEVERAL = "several", _("Several dates")
    REPEATS = "repeats", _("It repeats")


class HeadForm(SpanForm):
    mode = forms.ChoiceField(
        choices=Mode.choices, widget=forms.RadioSelect({"class": "office-chips"})
    )
    cancelled_dates = CancelledDates(
        label=_("Dates called off"),
        help_text=_("One a line, with the reason if you like. Visitors see it struck through."),
        required=False,
        widget=widgets.text_input(2, placeholder=_("13/06/2027 rain")),
    )

    def clean_cancelled_dates(self) -> list[dict[str, Any]]:
        return with_translations(self.cleaned_data["cancelled_dates"], self.stored.cancelled_dates)

    def clean(self) -> Any:
        mode, end = self.cleaned_data.get("mode"), self.cleaned_data.get("end_datetime")
        lacks_start = self.cleaned_data.get("start_datetime", "invalid") is None
        if lacks_start and (mode == Mode.REPEATS or (end and "end_datetime" in self.changed_data)):
            self.add_error("start_datetime", gettext("Give the first date."))
        return super().clean()


class Rows(forms.BaseFormSet):
    """A schedule's dates or rules. Its forms stand for the stored rows in order, then for new."""

    deletion_widget = forms.HiddenInput

    def __init__(self, *args: Any, schedule: Schedule, stored: list[Any], **kwargs: Any) -> None:
        self.schedule, self.stored = schedule, stored
        super().__init__(*args, **kwargs | {"initial": [{} for _row in stored]})

    def initial_form_count(self) -> int:
        """A rule counts as it is first shown, with nothing typed; an empty date does not."""
        is_rules = self.model is Recurrence
        return self.total_form_count() if self.is_bound and is_rules else len(self.stored)

    @property
    def model(self) -> Any:
        return self.form._meta.model

    def get_form_kwargs(self, index: int | None) -> dict[str, Any]:
        is_stored = index is not None and index < len(self.stored)
        row = copy(self.stored[index or 0]) if is_stored else self.model()
        row.schedule = self.schedule
        return {"instance": row}

    def wanted(self) -> list[Any]:
        return [form for form in self.forms if not form["DELETE"].data]

    def kept(self) -> list[Any]:
        """The rows as they will be, once it is valid."""
        return [form.instance for form in self.wanted() if form.cleaned_data]


class Dates(Subform):
    def __init__(self, host: RecordForm, name: str, field_names: list[str]) -> None:
        super().__init__(host, name, field_names)
        self.schedule = self.schedule_of(host.instance)
        with whole_tenant():
            self.stored = {
                name: list(getattr(self.schedule, name).all()) if self.schedule.pk else []
                for name in MAX_CHILDREN
            }
        # The page tells rows apart by their place, and rules have no order of their own.
        self.stored["recurrences"].sort(key=lambda rule: rule.pk)
        for rule in self.stored["recurrences"]:
            if rule.duration == _implied_duration(rule, self.schedule):
                rule.duration = None  # The first date's end shows it, and may change it.
        head = self._form_class(Schedule, [*SPAN, "cancelled_dates"], HeadForm)
        self.form = self.bind(head, instance=self.schedule, initial={"mode": self._stored_mode()})
        has_breaks = any(
            row.break_start or row.break_end for row in self.stored["event_occurrences"]
        )
        self.days = self._rows("event_occurrences", EventOccurrence, SPAN + BREAK * has_breaks)
        self.rules = self._rows("recurrences", Recurrence, RULE)

    def schedule_of(self, record: Any) -> Schedule:
        return copy(record.schedule) or Schedule(schedulable_type=record._meta.model_name)

    def _stored_mode(self) -> Mode:
        if self.stored["recurrences"]:
            return Mode.REPEATS
        return Mode.SEVERAL if self.stored["event_occurrences"] else Mode.ONCE

    def _form_class(self, model: Any, names: list[str], base: Any = None) -> Any:
        page: Any = site.get_model_admin(model)
        return page.form_with(self.host.request, names, base)

    def _rows(self, name: str, model: Any, names: list[str]) -> Any:
        rows = forms.formset_factory(
            self._form_class(model, names),
            Rows,
            extra=0,
            can_delete=True,
            max_num=max(MAX_CHILDREN[name], len(self.stored[name])),
            validate_max=True,
        )
        return self.bind(rows, name, schedule=self.schedule, stored=self.stored[name])

    @cached_property
    def active(self) -> dict[str, Rows]:
        """The rows that the chosen mode uses."""
        days, mode = {"event_occurrences": self.days}, self.form["mode"].value()
        return {Mode.SEVERAL: days, Mode.REPEATS: days | {"recurrences": self.rules}}.get(mode, {})

    def has_changed(self) -> bool:
        return self.form.has_changed() or any(
            form.has_changed() or (form.is_new and rows is self.rules)
            for rows in self.active.values()
            for form in rows
        )

    def errors(self) -> dict[str, Any]:
        errors = dict(self.form.errors)  # First, because the rules count from its start.
        for name, rows in self.active.items():
            if not rows.is_valid():
                errors[name] = self.form.error_class([gettext("Check the dates.")])
        if not errors and self.has_changed():
            errors = self._cancellation_errors()
        if "schedule" in self.host.changed_data and self.has_changed():
            message = gettext("Choose a shared schedule or write the dates: not both.")
            self.host.add_error("schedule", message)
        return errors

    def _cancellation_errors(self) -> dict[str, Any]:
        days = self.schedule.cancelled_dates, self.form.stored.cancelled_dates
        try:
            check_cancelled_dates(self._timetable(self.children()), *days)
        except ValidationError as error:
            self.form.add_error(None, error)
        return dict(self.form.errors)

    def _timetable(self, children: dict[str, list[Any]]) -> Timetable:
        values = {name: list(map(vars, rows)) for name, rows in children.items()}
        return Timetable.of(vars(self.schedule) | values, timezone.get_default_timezone())

    def first_error(self) -> str:
        every = (self.form, *(form for rows in self.active.values() for form in rows.wanted()))
        return next((errors[0] for form in every for errors in form.errors.values()), "")

    def is_shared(self) -> bool:
        record = self.host.stored
        return bool(record.schedule_id) and not services.is_own(record, "schedule")

    def children(self) -> dict[str, list[Any]]:
        return {n: self.active[n].kept() if n in self.active else [] for n in MAX_CHILDREN}

    def next_dates(self) -> dict[str, Any] | None:
        """What the page holds now, stored or typed, unless it has an error."""
        if self.form.is_bound and self.errors():
            return None
        timetable = self._timetable(self.children() if self.form.is_bound else self.stored)
        coming = _first(timetable.listed(Window(timezone.now())))
        dates = coming or _first(timetable.listed())
        return {"dates": dates[:SHOWN_DATES], "more": dates[SHOWN_DATES:], "are_past": not coming}

    def before_save(self, record: Any) -> None:
        if not self.has_changed():
            return
        schedule, children = self.schedule, self.children()
        is_own = schedule.pk and services.is_own(self.host.stored, "schedule")
        if self.form["mode"].value() == Mode.SEVERAL:
            _span_all(schedule, children["event_occurrences"])
        if not (schedule.start_datetime or any(children.values())):
            record.schedule = None
            if is_own:
                schedule.delete()
            return
        if not is_own:
            schedule = services.detached(schedule)
            schedule.name = record.name["it"][:255]
            children = {name: list(map(services.detached, rows)) for name, rows in children.items()}
        schedule.domain_id = record.domain_id
        _write(schedule, children)
        record.schedule = schedule


class OwnDates(Dates):
    """On a schedule's own page, where a change is meant for every record that uses it."""

    def schedule_of(self, record: Any) -> Schedule:
        return record

    def is_shared(self) -> bool:
        return False

    def before_save(self, record: Any) -> None:
        if self.has_changed():
            children = self.children()
            if self.form["mode"].value() == Mode.SEVERAL:
                _span_all(record, children["event_occurrences"])
            _write(record, children)


def _first(dates: Iterator[ListedDate]) -> list[ListedDate]:
    return list(islice(dates, SHOWN_DATES + 1))


def _implied_duration(rule: Recurrence, schedule: Schedule) -> int | None:
    """The minutes that the schedule's start and end give to a rule that has no end time."""
    if rule.end_time is not None or not schedule.start_datetime:
        return None
    zone = timezone.get_default_timezone()
    length = extent(vars(rule) | {"duration": None}, vars(schedule), zone).length
    start = rule.start_time or timezone.localtime(schedule.start_datetime).time()
    minutes = minutes_stating(start, length) if length else None
    return minutes if minutes and minutes <= MAX_DURATION_MINUTES else None


def _span_all(schedule: Schedule, days: list[EventOccurrence]) -> None:
    """With several dates its own start and end are not on the page, so they follow those."""
    schedule.start_datetime = min((day.start_datetime for day in days), default=None)
    schedule.end_datetime = max((d.end_datetime or d.start_datetime for d in days), default=None)


def _write(schedule: Schedule, children: dict[str, list[Any]]) -> None:
    schedule.save()
    for rule in children["recurrences"]:  # Stated outright, so that no later edit reinterprets it.
        rule.duration = rule.duration or _implied_duration(rule, schedule)
    for name, rows in children.items():
        getattr(schedule, name).exclude(pk__in=[row.pk for row in rows if row.pk]).delete()
        for row in rows:
            row.schedule, row.domain_id = schedule, schedule.domain_id
            row.save()
