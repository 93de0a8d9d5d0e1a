"""Schedules, by themselves or inline in the record that they time."""

from copy import copy
from datetime import datetime, time
from typing import Any

from django.utils import timezone
from rest_framework import serializers

from catalog import services
from catalog.models import EventOccurrence, Recurrence, Schedule
from catalog.models.schedules import MAX_CHILDREN
from catalog.serializers.base import (
    RecordSerializer,
    Values,
    errors_renamed,
    errors_under,
    render_for,
)
from catalog.serializers.fields import LinkId
from catalog.services.schedules import check_cancelled_dates
from unpli.core.api.fields import as_id


class EventOccurrenceSerializer(RecordSerializer):
    class Meta:
        model = EventOccurrence


class RecurrenceSerializer(RecordSerializer):
    class Meta:
        model = Recurrence

    def write(self, record: Any, values: Values) -> None:
        if not (schedule := record.schedule).start_datetime:
            today = datetime.combine(
                timezone.localdate(), time.min, timezone.get_default_timezone()
            )
            first = schedule.event_occurrences.first()
            schedule.start_datetime = first.start_datetime if first else today
            schedule.clean()
            schedule.save()
        super().write(record, values)


class InlineOccurrenceSerializer(EventOccurrenceSerializer):
    id = LinkId(required=False, allow_null=True)


class InlineRecurrenceSerializer(RecurrenceSerializer):
    id = LinkId(required=False, allow_null=True)


class ScheduleSerializer(RecordSerializer):
    """A list of occurrences or recurrences, if sent, replaces the stored one."""

    #: It was sent an empty list, which is not the same as a schedule that mentions none.
    drops_dates = False

    event_occurrences = InlineOccurrenceSerializer(
        many=True, required=False, max_length=MAX_CHILDREN["event_occurrences"]
    )
    recurrences = InlineRecurrenceSerializer(
        many=True, required=False, max_length=MAX_CHILDREN["recurrences"]
    )

    class Meta:
        model = Schedule

    def write(self, record: Any, values: Values) -> None:
        children = {name: values.pop(name) for name in MAX_CHILDREN if name in values}
        before = copy(record)
        had_season = bool(record.pk and children and record.is_season())
        super().write(record, values)
        for name, items in children.items():
            self._write_children(record, name, items, is_new=before.pk is None)
        if "recurrences" not in children:
            services.check_rules(record)
        ends = [(each.start_datetime, each.end_datetime) for each in (before, record)]
        if had_season and ends[0] == ends[1] and self.drops_dates:
            record.forget_empty_season()
        if record.cancelled_dates:
            check_cancelled_dates(
                record.timetable(), record.cancelled_dates, before.cancelled_dates
            )

    def to_internal_value(self, data: Any) -> Values:
        values = super().to_internal_value(data)
        self.drops_dates = any(values.get(name) == [] for name in MAX_CHILDREN)
        return values

    def _write_children(
        self, schedule: Schedule, name: str, items: list[Values], is_new: bool = False
    ) -> None:
        """Rows are reused, by id or else in order, so the same list again changes nothing."""
        serializer: Any = self.fields[name]
        model = serializer.child.Meta.model
        spare = {} if is_new else {row.pk: row for row in getattr(schedule, name).order_by("-pk")}
        rows = [spare.pop(item.pop("id", None), None) for item in items]
        for index, (row, item) in enumerate(zip(rows, items, strict=True)):
            row = row or (spare.popitem()[1] if spare else model(domain_id=schedule.domain_id))
            with errors_under(name, index):
                row.schedule = schedule
                serializer.child.replace(row, item)
        if spare:
            model.objects.filter(pk__in=spare).delete()


class InlineScheduleSerializer(ScheduleSerializer):
    """It takes its domain from its record, and its name and type too unless it gives them."""

    def add_fields(self, fields: dict[str, serializers.Field]) -> None:
        del fields["domain_id"]
        fields["name"].required = False


class ScheduledSerializer(RecordSerializer):
    schedule = InlineScheduleSerializer(required=False, allow_null=True)

    #: The body's key that holds the inline schedule.
    schedule_key = "schedule"
    _new_schedule: Values | None = None

    def to_internal_value(self, data: Any) -> Values:
        if isinstance(data, dict) and "schedule" not in data and self._edits_schedules(data):
            listed = data["schedules"] or [None]
            if not isinstance(listed, list) or len(listed) > 1:
                raise serializers.ValidationError({"schedules": ["Must be a list of one at most."]})
            data, self.schedule_key = data | {"schedule": listed[0]}, "schedules.0"
            data.pop("schedule_id", None)
        with errors_renamed("schedule", self.schedule_key):
            return super().to_internal_value(data)

    def _edits_schedules(self, data: Values) -> bool:
        """Whether `schedules` is more than what a read gave, sent back."""
        if "schedules" not in data:
            return False
        if self.instance is None:
            return bool(data["schedules"]) and not data.get("schedule_id")
        request, pk = self.context["request"], self.instance.pk
        shown = render_for(request, self.Meta.model, [pk])[0]["schedules"]
        is_relinked = as_id(data.get("schedule_id")) not in (None, self.instance.schedule_id)
        return (data["schedules"] or []) != shown and not is_relinked

    def write(self, record: Any, values: Values) -> None:
        if "schedule" not in values:
            return super().write(record, values)
        if (inline := values.pop("schedule")) is None:
            return super().write(record, {"schedule_id": None} | values)
        if values.pop("schedule_id", None) not in (None, record.schedule_id):
            raise serializers.ValidationError({"schedule_id": ["Send it or a schedule, not both."]})
        if record.pk is None:
            self._new_schedule = inline
            return super().write(record, values)
        super().write(record, values)
        self._write_schedule(record, inline)
        return record.save()

    def save_row(self, record: Any) -> None:
        if record.pk is None and self._new_schedule is not None:
            self._write_schedule(record, self._new_schedule)  # First, so that one save is enough.
        super().save_row(record)

    def _write_schedule(self, record: Any, inline: Values) -> None:
        own = record.schedule_id and Schedule._base_manager.filter(pk=record.schedule_id).first()
        record.schedule = own  # As it is now: it may just have moved with its record.
        is_own = own and services.is_own(record, "schedule")
        schedule = own if is_own else Schedule(domain_id=record.domain_id)
        defaults = {
            "name": record.name["it"][:255],
            "schedulable_type": record._meta.model_name,
            **{name: [] for name in MAX_CHILDREN},
        }
        serializer: Any = self.fields["schedule"]
        with errors_under(self.schedule_key):
            serializer.replace(schedule, defaults | inline)
        record.schedule = schedule
