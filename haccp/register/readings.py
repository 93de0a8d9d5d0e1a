"""The lines of the register's temperature tables."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import Count, Max, Min, Q
from django.utils import timezone
from django.utils.translation import gettext as _

from haccp.models import ConservationPoint, Reading, TaskCompletion
from haccp.models.records import IS_LATE, LATE_AFTER
from haccp.rules.calendar import DAY, Span
from haccp.rules.temperatures import Range
from haccp.rules.timeline import Timeline
from haccp.services.compliance import midnight
from haccp.vocabularies import ReadingStatus

#: A day's typed readings are listed one by one up to this many; a logger's are summed up.
MAX_LISTED_A_DAY = 24


class ReadingLine(NamedTuple):
    """A line of a point's table: one reading, or a day of them."""

    when: date | datetime
    lowest: float
    highest: float
    lower_limit: float | None
    upper_limit: float | None
    readings: int
    status: str
    author: str
    notes: str

    @property
    def moment(self) -> datetime:
        return self.when if isinstance(self.when, datetime) else midnight(self.when) + DAY / 2


#: A line, after its working day.
Dated = tuple[date, ReadingLine]


def lines_by_point(span: Span) -> dict[UUID, list[Dated]]:
    readings = Reading.objects.filter(day__range=(span.first, span.last))
    groups = readings.annotate(typed=Q(reading_import=None)).values(
        "conservation_point", "day", "typed", "min_temperature", "max_temperature"
    )
    lines, summed = defaultdict(list), set()
    for group in groups.annotate(
        count=Count("id"),
        critical=Count("id", filter=Q(status=ReadingStatus.CRITICAL)),
        bad=Count("non_conformity"),
        late=Max("created_at", filter=Q(reading_import=None) & IS_LATE),
        entered=Max("created_at"),
        lowest=Min("temperature"),
        highest=Max("temperature"),
    ):
        point, day = group["conservation_point"], group["day"]
        if not group["typed"] or group["count"] > MAX_LISTED_A_DAY:
            lines[point].append((day, _whole_day(group)))
            if group["typed"]:
                summed.add((point, day, Range(group["min_temperature"], group["max_temperature"])))
    for each in readings.filter(reading_import=None).order_by("created_at").iterator():
        if (each.conservation_point_id, each.day, each.limits) not in summed:
            lines[each.conservation_point_id].append((each.day, _single(each)))
    return lines


def by_version(
    timeline: Timeline[ConservationPoint], lines: Sequence[Dated], due: Collection[date]
) -> Iterator[tuple[ConservationPoint, list[ReadingLine]]]:
    """The point under each name and limits that it had when it was read, or was due to be."""
    tables: dict[tuple[str, Range], tuple[ConservationPoint, list[ReadingLine]]] = {}
    for day, line in sorted(lines, key=lambda each: each[1].moment):
        limits = Range(line.lower_limit, line.upper_limit)
        that_day = (each.value for each in reversed(timeline.during(Span(day, day))))
        point = next((e for e in that_day if e.limits == limits), None) or timeline.nearest(day)
        tables.setdefault((point.name, limits), (point, []))[1].append(line)
    for day in sorted(set(due) - {day for day, _line in lines}):
        point = timeline.nearest(day)
        tables.setdefault((point.name, point.limits), (point, []))
    yield from tables.values()


def entered_on(day: date) -> str:
    return _("entered on %s") % f"{day:%d/%m/%Y}"


def noted(record: Reading | TaskCompletion) -> str:
    """A record's notes and, if it was late, the day on which it was entered."""
    is_late = record.created_at - record.recorded_at > LATE_AFTER
    late = entered_on(timezone.localdate(record.created_at)) if is_late else ""
    return " · ".join(filter(None, (record.notes, late)))


def _whole_day(day: Mapping[str, Any]) -> ReadingLine:
    notes = [_("Out of range: %d") % day["bad"]] if day["bad"] else []
    if day["late"]:
        notes.append(entered_on(timezone.localdate(day["late"])))
    if not day["typed"]:
        notes.append(_("file uploaded on %s") % f"{timezone.localdate(day['entered']):%d/%m/%Y}")
    return ReadingLine(
        when=day["day"],
        lowest=day["lowest"],
        highest=day["highest"],
        lower_limit=day["min_temperature"],
        upper_limit=day["max_temperature"],
        readings=day["count"],
        status="critical" if day["critical"] else "warning" if day["bad"] else "compliant",
        author="" if day["typed"] else _("Data logger"),
        notes=" · ".join(notes),
    )


def _single(reading: Reading) -> ReadingLine:
    return ReadingLine(
        when=reading.recorded_at,
        lowest=reading.temperature,
        highest=reading.temperature,
        lower_limit=reading.min_temperature,
        upper_limit=reading.max_temperature,
        readings=1,
        status=reading.status,
        author=reading.recorded_by_name,
        notes=noted(reading),
    )
